"""The process that `isolated` starts. It answers one request with an Outcome, or an error's text."""

from __future__ import annotations

import contextlib
import pickle
import threading
from typing import BinaryIO

from toplanner.errors import describe
from toplanner.solvers.milp.external import Outcome, run_solver
from toplanner.subprocesses import leave, take_pipes


def _leave_with_parent(incoming: BinaryIO) -> None:
    incoming.read()
    leave()


def main() -> None:
    incoming, outgoing = take_pipes()
    reply: Outcome | str
    try:
        name, formulation, network, deadline = pickle.load(incoming)
        threading.Thread(target=_leave_with_parent, args=(incoming,), daemon=True).start()
        reply = run_solver(name, formulation(network), network, deadline)
    except Exception as error:
        reply = describe(error)
    with contextlib.suppress(OSError):
        outgoing.write(pickle.dumps(reply))
        outgoing.flush()
    leave()


if __name__ == "__main__":
    main()
