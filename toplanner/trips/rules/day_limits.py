"""The limits on a day's distance and travel time, which become the resources of the Problem."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from toplanner.messages import Message, rules
from toplanner.problem import CAPACITY_TOLERANCE, Floats
from toplanner.trips.model.trip import Trip

DayLimitName = Literal["max_km", "max_travel"]


class DayLimit(NamedTuple):
    """A limit on the sum of a day's legs, its evening included."""

    name: DayLimitName
    #: What each leg uses, between the nodes of the Problem.
    amounts: Floats
    #: For each day, the most that is left to use.
    most: tuple[float, ...]

    def excess(self, day: int, used: float) -> float:
        """Return by how much that use exceeds the day's limit, or 0 if only by rounding."""
        excess = used - self.most[day]
        return excess if excess > CAPACITY_TOLERANCE * (max(self.most) or 1) else 0.0


def day_limit_texts(trip: Trip) -> dict[DayLimitName, Message]:
    """Return words for each limit that is in force, such as `the limit of 6 km a day`."""
    settings, texts = trip.in_force, dict[DayLimitName, Message]()
    if settings.max_km is not None:
        texts["max_km"] = rules.DISTANCE_LIMIT(
            km=settings.max_km, planar=trip.planar, on_foot=trip.uses_transit
        )
    if settings.max_travel is not None:
        texts["max_travel"] = rules.TRAVEL_LIMIT(amount=settings.max_travel, planar=trip.planar)
    return texts


def binding(limits: list[DayLimit]) -> list[DayLimit]:
    """Return the limits without one that the other implies, as it does at a constant speed.

    The strongest prover knows only one resource.
    """
    for one, other in (limits, limits[::-1]) if len(limits) == 2 else ():
        days = set(zip(one.most, other.most, strict=True))
        if not other.amounts[one.amounts == 0].any() and all(
            np.all(other.amounts * own <= one.amounts * theirs * (1 + 1e-12))
            for own, theirs in days
        ):
            return [one]
    return limits
