"""How far a method is from done, judged by what it has achieved in its own time so far.

The measure is the number of times that this time would have to double. So it means the same on any
machine, and for any size of problem.
"""

from __future__ import annotations

import bisect
import math

#: A method this far from done has stalled.
STALLED = 4.0


class Progress:
    """A value that falls as a method works, by the seconds that the method has had."""

    def __init__(self) -> None:
        self._seconds, self._values = [0.0], [math.inf]

    @property
    def value(self) -> float:
        return self._values[-1]

    def note(self, seconds: float, value: float) -> None:
        if value != self.value:
            self._seconds.append(seconds)
            self._values.append(value)

    def lowest(self, seconds: float) -> float:
        """In the last doubling up to that time. An estimate may rise for a while, and a prover that
        was paused for that would never get to correct it."""
        first, last = (bisect.bisect_right(self._seconds, at) for at in (seconds / 2, seconds))
        return min(self._values[first - 1 : last])

    def doublings_to(self, goal: float, seconds: float) -> float:
        """If each further doubling gains as much as the last one did."""
        now, before = self.lowest(seconds), self.lowest(seconds / 2)
        if now <= goal:
            return 0.0
        if math.isinf(before):  # There is no pace to go by yet.
            return STALLED / 2
        return min((now - goal) / max(before - now, 1e-300), STALLED)

    def doublings_idle(self, seconds: float) -> float:
        """Since the value last changed."""
        return min(math.log2(max(seconds, 1e-3) / max(self._seconds[-1], 1e-3)), STALLED)
