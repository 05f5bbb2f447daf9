"""What a solve has to say about itself. No method steers by it."""

from __future__ import annotations

import threading

from toplanner.plan import Moment


class Log:
    def __init__(self) -> None:
        self.notes: list[str] = []
        self.statistics: dict[str, float] = {}
        self.trace: list[Moment] = []
        self._lock = threading.Lock()

    def count(self, name: str, amount: float = 1) -> None:
        with self._lock:
            self.statistics[name] = self.statistics.get(name, 0) + amount

    def add_moment(self, moment: Moment) -> None:
        if not self.trace or self.trace[-1][1:] != moment[1:]:
            self.trace.append(moment)
