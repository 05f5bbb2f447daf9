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

    def doublings_to(self, goal: float, seconds: float) -> float:
        """If each further doubling gains as much as the last one did."""
        if self.value <= goal:
            return 0.0
        half = self._values[bisect.bisect_right(self._seconds, seconds / 2) - 1]
        if math.isinf(half):  # There is no pace to go by yet.
            return STALLED / 2
        return min((self.value - goal) / max(half - self.value, 1e-300), STALLED)

    def doublings_idle(self, seconds: float) -> float:
        """Since the value last changed."""
        return min(math.log2(max(seconds, 1e-3) / max(self._seconds[-1], 1e-3)), STALLED)
