"""The tolerances on scores, whatever their size."""

from __future__ import annotations

import math

import numpy as np

from toplanner.problem import Floats


def common_divisor(values: Floats) -> float:
    """The greatest one, or 0 if the values have none worth using."""
    sizes = np.abs(values)
    for decimals in range(7):
        scaled = sizes * 10**decimals
        if scaled.max(initial=0) > 1e12:
            break
        integers = np.round(scaled)
        if (np.abs(scaled - integers) <= 1e-13 * scaled).all():
            divisor = math.gcd(*(int(value) for value in integers))
            # A step below the solvers' own accuracy cannot be relied on.
            return divisor / 10**decimals if integers.max(initial=0) <= 1e6 * divisor else 0.0
    return 0.0


class ScoreScale:
    def __init__(self, scores: Floats) -> None:
        sizes = np.abs(scores)
        largest = float(sizes.max(initial=0)) or 1.0
        smallest = float(sizes[sizes > 0].min(initial=1e300))
        #: Every plan's score is a multiple of this, unless it is 0.
        self.step = common_divisor(sizes)
        #: Solvers divide scores by this, so that their tolerances mean the same on any scale.
        self.unit = self.step or largest / 1000
        #: Scores closer than this are equal.
        self.resolution = self.step / 2 or min(largest * 1e-8, smallest / 4)
        #: Added to an LP's bounds where a place's score could hide within its tolerances.
        self.lp_error = 1e-6 * largest if smallest < 1e-6 * largest else 0.0

    def round_down(self, bound: float) -> float:
        """The highest score that a plan can have under a bound from floating-point arithmetic."""
        if self.step and math.isfinite(bound):
            steps = bound / self.step
            return round(math.floor(steps + 1e-4 + 1e-9 * abs(steps)) * self.step, 9)
        return bound
