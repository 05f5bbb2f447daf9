"""Runs a method in a thread, so that the solve can end on time even if HiGHS does not."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence

from toplanner.solvers.run import Run
from toplanner.solvers.turns import Pausable

GRACE_SECONDS = 0.15


class Background(Pausable):
    def __init__(self, run: Run, work: Callable[[], None]) -> None:
        super().__init__()
        self._run, self._work = run, work
        self._error: Exception | None = None
        self.start()

    def run(self) -> None:
        try:
            self._work()
        except Exception as error:
            self._error = error

    def wait(self) -> None:
        """Until it ends or the run does. Raises what it raised."""
        self.wait_for_all(self._run, [self])

    @staticmethod
    def wait_for_all(run: Run, threads: Sequence[Background]) -> None:
        for thread in threads:
            while thread.is_alive() and not run.finished():
                thread.join(0.02)
        until = time.monotonic() + (0 if run.incumbent.proven else GRACE_SECONDS)
        for thread in threads:
            thread.join(max(until - time.monotonic(), 0))
            if thread._error:
                raise thread._error


def stragglers(patience: float = 0.0) -> bool:
    """Whether a finished solve's thread still runs. It stops at HiGHS's next look at the clock."""
    threads = [thread for thread in threading.enumerate() if isinstance(thread, Background)]
    for thread in threads:
        thread.join(patience)
    return any(thread.is_alive() for thread in threads)
