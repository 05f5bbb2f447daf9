"""How likely a tour is to end on time, when legs and visits take longer or less than planned."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from toplanner.problem import Floats
from toplanner.trips.evaluation.pace import Event

#: Each leg and visit is stretched by its own lognormal factor, with a median of 1 and this sigma.
SIGMA = 0.25
DRAWS = 2_000


@lru_cache(maxsize=512)
def _factors(number: int) -> Floats:
    """Return the factors of a tour's nth leg and visit. They are fixed, so a plan has one figure."""
    return np.random.default_rng(number).lognormal(0, SIGMA, (2, DRAWS))


def chance_on_time(events: list[Event], limit: float) -> float:
    """Return the chance that the tour ends within the limit.

    The traveller goes on as soon as each event is over, but waits for an opening or a booking.
    """
    clock = np.zeros(DRAWS)
    for number, event in enumerate(events):
        leg, visit = _factors(number)
        clock = np.maximum(clock + event.leg * leg, event.earliest)
        clock += event.length * (1 if event.planned.kind == "break" else visit)
    return float((clock <= limit + 1e-9).mean())
