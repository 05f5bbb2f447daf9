"""Turns a place's time of day, such as morning, dinner or sunset, into windows for its visit.

A day has at most one lunch and one dinner. Where an outing's Break stands for the meal, that sees
to it. Otherwise each such visit must include one set moment, which two visits cannot both do.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from toplanner.hours.almanac import USUAL_SUN, Almanac
from toplanner.messages import Message, rules, shortlist
from toplanner.problem import Break, Window
from toplanner.trips.model.meal_places import Meal
from toplanner.trips.model.settings import minutes
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.lunch import LATEST_LUNCH, is_lunch, meals_had
from toplanner.trips.rules.outings import Outing

NOON, EVENING = 12 * 60, 18 * 60
#: When a meal may begin, and the moment that it includes if no Break stands for it.
MEAL_TIMES: dict[Meal, tuple[int, int, int]] = {
    "lunch": (NOON, 13 * 60, 13 * 60 + 30),
    "dinner": (EVENING, 19 * 60 + 30, 21 * 60 + 30),
}
#: So many minutes of a longer visit must lie within its morning or its afternoon.
LEAST_WITHIN = 120
#: The sun sets at least so many minutes after a long visit begins, and before it ends.
SUNSET_MARGIN = 10
#: A place that opens or is booked no earlier than this belongs to the evening.
LATE_OPENING = 17 * 60


def wanted_windows(trip: Trip, index: int, outing: Outing) -> list[Window] | None:
    """Return when the place's time of day lets its visit begin, or None if it has none.

    The times count from the outing's departure.
    """
    when, visit = trip.when(index), trip.visit(index)
    spans: list[Window]
    if meals := trip.meals.get(index):
        spans = [span for meal in meals for span in _meal_span(trip, index, outing, meal)]
    elif when == "morning":
        spans = [(0, NOON - min(visit, LEAST_WITHIN))]
    elif when == "afternoon":
        spans = [(NOON, EVENING - min(visit, LEAST_WITHIN))]
    elif when == "evening" and trip.in_force.evening:
        spans = [(0, math.inf)] if outing.is_evening else []
    elif when == "evening":
        spans = [(EVENING, math.inf)]
    elif when == "sunset":
        sunset, margin = sunset_at(trip, index, outing), min(SUNSET_MARGIN, visit / 4)
        spans = [(sunset - visit + margin, sunset - margin)]
    else:
        return None
    return [(first - outing.departure, last - outing.departure) for first, last in spans]


def sunset_at(trip: Trip, index: int, outing: Outing) -> int:
    """Return the minutes after midnight at which the sun sets at the place, on the outing's date."""
    if outing.date is None or trip.planar:
        return USUAL_SUN["sunset"]
    return Almanac.near(trip.places[index].position, trip.settings.timezone).sun(
        "sunset", outing.date
    )


def meal_of_break(outing: Outing) -> Meal | None:
    """Return the meal that the outing's Break stands for."""
    if outing.is_evening:
        return "dinner"
    return "lunch" if outing.pause and is_lunch(outing.pause, outing.departure) else None


def break_with_hosts(
    trip: Trip,
    outing: Outing,
    node_of: Mapping[int, int],
    windows: Mapping[int, tuple[Window, ...]],
    inside: frozenset[int],
) -> Break | None:
    """Return the outing's Break with the nodes that can take its place: meals, and those `inside`."""
    meal = meal_of_break(outing)
    nodes = (node_of[i] for i, meals in trip.meals.items() if meal in meals and i in node_of)
    meals = frozenset(node for node in nodes if windows.get(node) != ())
    if outing.pause:
        return replace(outing.pause, inside=inside, meals=meals)
    # No tour ends after its limit, so this break is never owed. It allows just one dinner.
    return Break(0.0, outing.limit, 1.0, meals=meals) if meals else None


def meal_at(trip: Trip, index: int, minute: float) -> Meal | None:
    """Return the meal that a visit to the place is, if it begins so long after midnight."""
    meals = trip.meals.get(index)
    return meals[-1 if minute > LATEST_LUNCH else 0] if meals else None


def when_text(trip: Trip, index: int) -> str:
    """Return the place's time of day in words that can follow "for", such as `the morning`."""
    when = trip.when(index)
    return " or ".join(trip.meals.get(index, ())) or (when if when == "sunset" else f"the {when}")


def is_for_evening(trip: Trip, index: int) -> bool:
    """Return whether the user's word, or a ticket, lets the place be part of an evening outing."""
    booked, evening = trip.booked_at(index), trip.in_force.evening
    if booked and evening:
        return (minutes(booked) - minutes(evening.start)) % 1440 <= evening.length
    return trip.when(index) in ("evening", "sunset") or "dinner" in trip.meals.get(index, ())


def _meal_span(trip: Trip, index: int, outing: Outing, meal: Meal) -> Iterator[Window]:
    first: float
    last: float
    first, moment, last = MEAL_TIMES[meal]
    if _is_taken(trip, index, outing.day, meal):
        return
    if meal == "dinner" and outing.is_evening:
        yield first, max(last, outing.departure + 30)
    elif meal == meal_of_break(outing) and outing.pause:
        first, last = (
            outing.departure + time for time in (outing.pause.earliest, outing.pause.latest)
        )
        yield first, min(last, LATEST_LUNCH - 30)
    elif not (outing.is_evening or (meal == "dinner" and trip.in_force.evening)):
        yield min(max(moment - trip.visit(index) + 1, first), moment), moment


def _is_taken(trip: Trip, index: int, day: int, meal: Meal) -> bool:
    """Return whether the day's meal has been had, or is booked at another place."""
    return meal in meals_had(trip, day) or any(
        other != index and meal in meals and trip.booked_at(other) and trip.day_of(other) == day + 1
        for other, meals in trip.meals.items()
    )


def time_of_day_warnings(trip: Trip) -> Iterator[Message]:
    """Yield a warning if a visit at sunset rests on a guess."""
    names = [trip.places[i].name for i in trip.candidates if trip.when(i) == "sunset"]
    if names and (trip.settings.date is None or trip.planar):
        yield rules.SUNSET_GUESSED(minute=USUAL_SUN["sunset"], places=shortlist(names))
