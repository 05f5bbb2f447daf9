"""The `toplanner` command."""

from __future__ import annotations

import gc
import io
import os
import sys

from toplanner.errors import SolverError, ToplannerError, describe
from toplanner.jobs.pool import start_worker_early
from toplanner.quick_start import without_collector
from toplanner.solvers.background import stragglers


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    arguments = sys.argv[1:]
    if not arguments or arguments[0].split("=")[0] in ("--port", "--host", "--no-browser"):
        arguments.insert(0, "serve")
    flags = {argument.split("=")[0] for argument in arguments}
    if arguments[0] == "compare" and flags.isdisjoint(("--help", "--scheduler")):
        start_worker_early()
    with without_collector():
        from toplanner.cli.commands import app  # It takes a second, in which a worker can load too.

    status = 0
    try:
        app(arguments, prog_name="toplanner")
    except SystemExit as end:
        status = end.code if isinstance(end.code, int) else 0
    except Exception as error:
        if os.environ.get("TOPLANNER_DEBUG"):
            raise
        print(f"Error: {describe(error)}", file=sys.stderr)
        foreseen = isinstance(error, ToplannerError) and not isinstance(error, SolverError)
        status = 2 if foreseen else 3
    if stragglers():
        sys.stdout.flush()
        os._exit(status)  # The result is out, so do not wait for HiGHS to notice.
    gc.freeze()  # Or Python would search all its modules for garbage as it ends.
    sys.exit(status)
