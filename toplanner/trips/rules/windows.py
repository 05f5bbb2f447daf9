"""Clock times as times since a tour's departure."""

from __future__ import annotations

import math
from collections.abc import Iterator

from toplanner.hours.schedule import DAY, Opening
from toplanner.problem import Break, Window
from toplanner.trips.model.places import Place
from toplanner.trips.model.settings import Settings, minutes
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.opening_hours import beginnings, cases_of

ALWAYS = Opening(0.0, math.inf, math.inf)


def visit_windows(trip: Trip, index: int, tour: int) -> tuple[Window, ...] | None:
    """When the whole visit can begin, or None if it can at any time."""
    place, limit = trip.places[index], trip.settings.limit(tour)
    if trip.day_of(index) not in (None, tour + 1):
        return ()
    booked = booked_after(trip, index, tour)
    if not place.hours and place.window is None and booked is None:
        return None
    cut = openings_of(trip, place, tour)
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


def openings_of(trip: Trip, place: Place, tour: int) -> list[Opening]:
    """By its hours and its window. With no date, the openings of any day will do."""
    cases = cases_of(trip, place, tour)
    openings = {opening for _, listed in cases for opening in listed} if cases else {ALWAYS}
    first, last = place.window or (0.0, math.inf)
    return [Opening(max(a, first), min(b, last), last_entry) for a, b, last_entry in openings]


def booked_after(trip: Trip, index: int, tour: int) -> float | None:
    """The booked time, counted from the tour's departure."""
    time = trip.booked_at(index)
    return None if time is None else (minutes(time) - trip.departure(tour)) % DAY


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


def idle_rules(trip: Trip) -> Iterator[str]:
    """Warnings about what the user has set, and that can have no effect or not the expected one."""
    for index in dict.fromkeys(site.index for pair in trip.ends for site in pair):
        if index is not None and trip.booked_at(index):
            yield f"{trip.places[index].name} is a start or an end, so its booking does not count."
    settings = trip.in_force
    if settings.visit == "auto" and trip.planar:
        yield "Visit times by category are in minutes, and count here as the file's units of time."
    if settings.gtfs and settings.mode != "transit":
        yield "The timetable is not used, as the trip is not by public transport."
    if settings.detour and trip.uses_map:
        yield "The detour factor is not used, as the ways follow the map's streets."
    named = {category.casefold() for category in (*settings.at_most, *settings.at_least)}
    for category in sorted(named and named - {place.category.casefold() for place in trip.places}):
        yield f"No place has the category '{category}', for which there is a limit."
