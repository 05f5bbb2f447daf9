"""Clock times as times since a tour's departure."""

from __future__ import annotations

import math

from toplanner.hours.schedule import DAY, Opening
from toplanner.problem import Break, Window
from toplanner.trips.hours import beginnings, cases_of
from toplanner.trips.settings import Settings, minutes
from toplanner.trips.trip import Trip

ALWAYS = Opening(0.0, math.inf, math.inf)


def visit_windows(trip: Trip, index: int, tour: int) -> tuple[Window, ...] | None:
    """When the whole visit can begin, or None if it can at any time."""
    place, limit = trip.places[index], trip.settings.limit(tour)
    if place.required and place.day not in (None, tour + 1):
        return ()
    cases = cases_of(trip, place, tour)
    if not cases and place.window is None:
        return None
    # With no date, the openings of any day will do.
    openings = {opening for _, listed in cases for opening in listed} if cases else {ALWAYS}
    first, last = place.window or (0.0, math.inf)
    cut = [Opening(max(a, first), min(b, last), last_entry) for a, b, last_entry in openings]
    visit = trip.visit(index)
    if any(opens <= 0 and min(closes, entry + visit) >= limit for opens, closes, entry in cut):
        return None
    return beginnings((opening for opening in cut if opening.opens + visit <= limit + 1e-9), visit)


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
