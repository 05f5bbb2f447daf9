"""Turns opening hours, bookings, fixed days and times of day into the windows in which a visit may begin."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import product

from toplanner.hours.schedule import DAY, Opening
from toplanner.problem import Window
from toplanner.trips.model.places import Place
from toplanner.trips.model.settings import Evening, minutes
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.opening_hours import (
    alike_dates,
    beginnings,
    calendar_of,
    openings_by_date,
)
from toplanner.trips.rules.outings import Outing, evening_outing, first_outing
from toplanner.trips.rules.times_of_day import LATE_OPENING, is_for_evening, wanted_windows

ALWAYS = Opening(0.0, math.inf, math.inf)


def visit_windows(trip: Trip, index: int, outing: Outing) -> tuple[Window, ...] | None:
    """Return when a whole visit to the place can begin on the outing, or None if at any time.

    Whatever this reads of the outing must also be part of the key in `_alike_tours`.
    """
    if outing.is_over or not outing.is_on(trip.day_of(index)):
        return ()
    if outing.is_evening and not belongs_to_evening(trip, index, outing):
        return ()
    windows = _open_windows(trip, index, outing)
    # Whoever has a ticket has chosen the time.
    wanted = None if trip.booked_at(index) else wanted_windows(trip, index, outing)
    if wanted is None:
        return windows
    last = outing.limit - trip.visit(index)
    both = product([(0.0, math.inf)] if windows is None else windows, wanted)
    common = ((max(one[0], other[0]), min(one[1], other[1])) for one, other in both)
    return tuple(sorted((a, b) for a, b in common if a <= min(b, last + 1e-9)))


def belongs_to_evening(trip: Trip, index: int, outing: Outing) -> bool:
    """Return whether the place is one for an evening outing, and not a daytime sight.

    Besides those that the user has chosen, that is any which stays closed until late in the day.
    """
    if is_for_evening(trip, index):
        return True
    place = trip.places[index]
    if not place.hours or trip.when(index) not in ("", "any") or index in trip.meals:
        return False
    # From the early morning, as the small hours may belong to the night before.
    daytime = replace(outing, departure=6 * 60, limit=LATE_OPENING - 6 * 60 - 1)
    return not openings_of(trip, replace(place, window=None), daytime)


def is_only_for_dinner(trip: Trip, index: int) -> bool:
    """Return whether the place is a restaurant that the days miss, and an evening would not."""
    if trip.in_force.evening or "dinner" not in trip.meals.get(index, ()):
        return False
    days, later = range(trip.settings.tours), trip.with_settings(evening=Evening())
    evenings = filter(None, (evening_outing(later, day) for day in days))
    return not any(visit_windows(trip, index, first_outing(trip, day)) for day in days) and any(
        visit_windows(later, index, evening) for evening in evenings
    )


def _open_windows(trip: Trip, index: int, outing: Outing) -> tuple[Window, ...] | None:
    place, limit = trip.places[index], outing.limit
    booked = booked_after(trip, index, outing)
    if not trip.hours_of(place) and place.window is None and booked is None:
        return None
    cut = openings_of(trip, place, outing)
    if cut == [ALWAYS] and place.window is None and booked is None:
        return None
    visit = trip.visit(index)
    if booked is not None:
        is_open = any(a <= booked <= b + 1e-9 for a, b in beginnings(cut, visit))
        return ((booked, booked),) if is_open and booked <= limit else ()
    if any(opens <= 0 and min(closes, entry + visit) >= limit for opens, closes, entry in cut):
        return None
    fitting = (opening for opening in cut if opening.opens + visit <= limit + 1e-9)
    return beginnings(fitting, visit, in_hand=visit * (trip.pace_factor - 1))


def windows_by_tour(
    trip: Trip, indices: Sequence[int], outings: Sequence[Outing]
) -> list[dict[int, tuple[Window, ...]]]:
    """Return each outing's `Shift.windows`, where node n is the place at `indices[n]`.

    A long trip has few kinds of day, so a place's windows are worked out once for each kind.
    """
    found: list[dict[int, tuple[Window, ...]]] = [{} for _ in outings]
    groupings: dict[Hashable, list[list[int]]] = {}
    for node, index in enumerate(indices):
        key = calendar_of(trip, trip.places[index]), trip.day_of(index)
        if trip.when(index) or index in trip.meals:
            groups: list[list[int]] | None = [[tour] for tour in range(len(outings))]
        elif (groups := groupings.get(key)) is None:
            groups = groupings[key] = _alike_tours(trip, index, outings)
        for tours in groups or ():
            if (windows := visit_windows(trip, index, outings[tours[0]])) is not None:
                for tour in tours:
                    found[tour][node] = windows
    return found


def _alike_tours(trip: Trip, index: int, outings: Sequence[Outing]) -> list[list[int]]:
    """Group the tours so that the place has the same windows on all tours of a group."""
    day, dates = trip.day_of(index), alike_dates(trip, trip.places[index], outings)
    groups = defaultdict[Hashable, list[int]](list)
    for tour, (outing, date) in enumerate(zip(outings, dates, strict=True)):
        # An evening also depends on the hours of its day, which `alike_dates` does not look at.
        own = (outing.date,) if outing.is_evening else date
        groups[outing.departure, outing.limit, outing.is_on(day), outing.is_over, own].append(tour)
    return list(groups.values())


def openings_of(trip: Trip, place: Place, outing: Outing) -> list[Opening]:
    """Return the place's openings during the outing, by its hours and its own window.

    If the outing has no date, the openings of any day count.
    """
    by_date = openings_by_date(trip, place, outing)
    openings = {opening for _, listed in by_date for opening in listed} if by_date else {ALWAYS}
    if place.window is None:
        return list(openings)
    first, last = place.window
    return [Opening(max(a, first), min(b, last), last_entry) for a, b, last_entry in openings]


def booked_after(trip: Trip, index: int, outing: Outing) -> float | None:
    """Return the place's booked time, counted from the outing's departure, or None."""
    time = trip.booked_at(index)
    return None if time is None else (minutes(time) - outing.departure) % DAY
