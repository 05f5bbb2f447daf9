"""Runs a method in a thread, so that the solve can end on time even if HiGHS does not."""

from __future__ import annotations

import threading
from collections.abc import Callable

from toplanner.solvers.run import Run

GRACE_SECONDS = 0.15


class Background(threading.Thread):
    def __init__(self, run: Run, work: Callable[[], None]) -> None:
        super().__init__(name="toplanner-solver")
        self._run, self._work = run, work
        self._error: Exception | None = None
        self.start()

    def run(self) -> None:
        try:
            self._work()
        except Exception as error:
            self._error = error

    def wait(self) -> None:
        while self.is_alive() and not self._run.finished():
            self.join(0.02)
        self.join(0 if self._run.incumbent.proven else GRACE_SECONDS)
        if self._error:
            raise self._error


def stragglers(patience: float = 0.0) -> bool:
    """Whether a finished solve's thread still runs. It stops at HiGHS's next look at the clock."""
    threads = [thread for thread in threading.enumerate() if isinstance(thread, Background)]
    for thread in threads:
        thread.join(patience)
    return any(thread.is_alive() for thread in threads)
