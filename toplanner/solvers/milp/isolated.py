"""Runs one of Pyomo's in-process solvers in a process of its own.

While they solve, they take over the process's standard output and error, and cannot be stopped.
In a thread, one that overran would swallow the result, and block or break the next solve.
"""

from __future__ import annotations

import contextlib
import pickle
import subprocess
import threading
import time
from collections.abc import Callable
from typing import Any

from toplanner import subprocesses
from toplanner.errors import ServiceError
from toplanner.solvers.milp.external import post
from toplanner.solvers.milp.network import Network
from toplanner.solvers.milp.routing import Model
from toplanner.solvers.run import Run

POLL_SECONDS = 0.02


def solve_in_child(
    formulation: Callable[[Network], Model], network: Network, run: Run, method: str
) -> None:
    """The child builds the model itself, as one with local rules cannot be pickled."""
    name = run.options.solver
    replies: list[Any] = []
    request = pickle.dumps((name, formulation, network, time.time() + run.deadline.remaining))
    child = subprocesses.start("toplanner.solvers.milp.child")
    exchange = threading.Thread(target=_exchange, args=(child, request, replies), daemon=True)
    try:
        exchange.start()
        while exchange.is_alive():
            if run.finished():
                return
            exchange.join(POLL_SECONDS)
    finally:
        subprocesses.kill(child)
    if not replies:
        raise ServiceError(f"The solver {name} ended unexpectedly, perhaps for lack of memory.")
    if isinstance(replies[0], str):
        raise ServiceError(replies[0])
    post(replies[0], network, run, method)


def _exchange(child: subprocess.Popen[bytes], request: bytes, replies: list[Any]) -> None:
    assert child.stdin
    assert child.stdout
    with child.stdout, contextlib.suppress(OSError, ValueError, EOFError, pickle.UnpicklingError):
        child.stdin.write(request)
        child.stdin.flush()
        replies.append(pickle.load(child.stdout))
