"""Clock times as times since a tour's departure."""

from __future__ import annotations

import math

from toplanner.problem import Break, Window
from toplanner.trips.hours import DAY, open_spans
from toplanner.trips.settings import Settings, minutes
from toplanner.trips.trip import Trip


def visit_windows(trip: Trip, index: int, tour: int) -> tuple[Window, ...] | None:
    """When the whole visit can begin, or None if it can at any time."""
    place, limit = trip.places[index], trip.settings.limit(tour)
    if place.required and place.day not in (None, tour + 1):
        return ()
    spans = open_spans(trip, place, tour) if place.hours else None
    if spans is None and place.window is None:
        return None
    first, last = place.window or (0.0, math.inf)
    cut = [
        (max(a, first), min(b, last)) for a, b in (((0.0, math.inf),) if spans is None else spans)
    ]
    if any(opens <= 0 and closes >= limit for opens, closes in cut):
        return None
    visit = trip.visit(index)
    fitting = [(a, b) for a, b in cut if a + visit <= min(b, limit) + 1e-9]
    return tuple((opens, max(opens, closes - visit)) for opens, closes in fitting)


def break_of(settings: Settings, tour: int) -> Break | None:
    """The first break that can still be taken after the tour leaves, if it can fall due."""
    lunch = settings.lunch
    if lunch is None:
        return None
    slack = (minutes(lunch.before) - minutes(lunch.after)) % DAY - lunch.length
    latest = (minutes(lunch.after) + slack - minutes(settings.leaves_at(tour))) % DAY
    return (
        Break(max(latest - slack, 0), latest, lunch.length)
        if latest < settings.limit(tour)
        else None
    )
