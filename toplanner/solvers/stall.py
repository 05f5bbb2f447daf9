"""When more rounds of cuts are no longer worth their time."""

from __future__ import annotations

#: With a poor plan or none, the gap is taken to be this share of the programme's value.
WIDEST_GAP = 0.1


class Stall:
    """Cutting has stalled once so many rounds have closed less than this share of the gap."""

    def __init__(self, rounds: int, share: float) -> None:
        self._rounds, self._share, self._values = rounds, share, list[float]()

    def note(self, value: float) -> None:
        self._values.append(value)

    def is_reached(self, target: float) -> bool:
        if len(self._values) <= self._rounds:
            return False
        before, now = self._values[-1 - self._rounds], self._values[-1]
        return before - now < self._share * min(now - target, WIDEST_GAP * now)
