"""The price of running over Tmax, or of being late at a place.

A walk that may do so can shift stops between full tours.
"""

from __future__ import annotations

import math

#: The share of rounds in which all tours should fit, and the rounds after which the price follows.
FITTING, ROUNDS = 0.6, 200
#: In mean scores, for the time of an average stop.
FIRST, LEAST, MOST = 5.0, 0.5, 1e3


class OvertimePrice:
    def __init__(self) -> None:
        self.value = FIRST

    def follow(self, fitting: int, rounds: int) -> None:
        """After so many rounds, of which `fitting` ended with no overtime."""
        factor = math.exp((FITTING * rounds - fitting) / (2 * ROUNDS))
        self.value = min(max(self.value * factor, LEAST), MOST)
