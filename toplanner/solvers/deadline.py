"""When a solve has to end."""

from __future__ import annotations

import time

from toplanner.stopping import ShouldStop


class Deadline:
    def __init__(self, seconds: float, should_stop: ShouldStop) -> None:
        self._started, self._seconds = time.monotonic(), seconds
        self._should_stop, self.is_stopped = should_stop, False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return self._seconds - self.elapsed

    def passed(self) -> bool:
        """Once true, always true: a prover asks again to tell a closed node from an interrupted one."""
        if self._should_stop():
            self.is_stopped = True
        return self.is_stopped or self.remaining <= 0
