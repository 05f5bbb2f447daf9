"""When a solve has to end."""

from __future__ import annotations

import time

from toplanner.stopping import ShouldStop


class Deadline:
    def __init__(self, seconds: float, should_stop: ShouldStop) -> None:
        self._started, self._seconds = time.monotonic(), seconds
        self._should_stop = should_stop

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return self._seconds - self.elapsed

    def passed(self) -> bool:
        return self._should_stop() or self.remaining <= 0
