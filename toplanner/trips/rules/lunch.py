"""When a day's break may be taken, and which visits can have it inside them.

Nothing here depends on the day's length, so a plan for a short day is also one for a longer day.
"""

from __future__ import annotations

from collections.abc import Iterator

from toplanner.hours.schedule import DAY
from toplanner.messages import Message, rules
from toplanner.problem import Break
from toplanner.trips.model.meal_places import Meal
from toplanner.trips.model.settings import Lunch, minutes
from toplanner.trips.model.trip import Trip

#: A visit of so many minutes has time for lunch: with planned meals, and in any trip.
LONG_VISIT, ALL_DAY_VISIT = 180, 240
#: The minutes that are allowed for getting from a break to a booked visit.
WAY_TO_BOOKING = 15
#: A meal that begins after so many minutes from midnight is dinner.
LATEST_LUNCH = 16 * 60 + 30
#: Whoever has missed lunch by up to an hour can still have it, within so many minutes from now.
OVERDUE, SOON = 60, 30


def lunch_break(trip: Trip, day: int, departure: float, limit: float) -> Break | None:
    """Return the first break that can still be taken after the departure, if it can fall due.

    It is also returned where a restaurant may take its place.
    """
    if (usual := _usual_break(trip, day, departure)) is None:
        return None
    pause = _around_bookings(trip, day, departure, usual)
    has_restaurants = any("lunch" in meals for meals in trip.meals.values())
    return pause if (pause.earliest if has_restaurants else pause.latest) < limit else None


def is_lunch(pause: Break, departure: float) -> bool:
    """Return whether the break can be taken around midday, so that a restaurant can be it."""
    return departure + pause.earliest < 15 * 60 and departure + pause.latest >= 11 * 60


def meals_had(trip: Trip, day: int) -> set[Meal]:
    """Return the meals that are behind the traveller on that day. The break counts as lunch."""
    now, done = trip.settings.now, trip.done_on(day)
    if now is None or day != trip.today:
        return set()
    had: set[Meal] = {"lunch"} if now.has_rested else set()
    for index in (index for index in done if index in trip.meals):
        if done_at := trip.places[index].done_at:
            is_late = done_at[1] > LATEST_LUNCH
        else:  # With no time to go by, it was dinner if the evening has come and lunch fits no better.
            is_late = trip.departure(day) >= 18 * 60 and ("lunch" in had or index == done[-1])
        had.add(trip.meals[index][-1 if is_late else 0])
    return had


def has_time_for_break(trip: Trip, index: int) -> bool:
    """Return whether the visit is long enough to have the break inside it.

    A shorter one is, too, if it is booked for a time that leaves the break no other place.
    """
    lunch, visit = trip.in_force.lunch, trip.visit(index)
    if lunch is None or visit < 2 * lunch.length or index in trip.meals:
        return False
    if visit >= (LONG_VISIT if trip.plans_meals else ALL_DAY_VISIT):
        return True
    booked = trip.booked_at(index)
    return booked is not None and _blocks(trip, index, minutes(booked), _first_break(lunch, 0))


def depends_on_pace(trip: Trip) -> bool:
    """Return whether the pace decides when the break may be, or which visits can have it inside."""
    if trip.in_force.lunch is None:
        return False
    is_flexible = (
        has_time_for_break(trip, index) or (trip.plans_meals and trip.booked_at(index))
        for index in trip.candidates
    )
    return trip.settings.now is not None or any(is_flexible)


def lunch_warnings(trip: Trip) -> Iterator[Message]:
    """Yield a warning for each day whose break may come later than the settings say."""
    for day in range(trip.settings.tours):
        departure = trip.departure(day)
        if not trip.is_over(day) and (usual := _usual_break(trip, day, departure)):
            latest = _around_bookings(trip, day, departure, usual).latest
            is_for_meal = any(index in trip.meals for _, index in _bookings(trip, day, departure))
            if latest > usual.latest and not is_for_meal:
                yield rules.LUNCH_MOVED(day=day + 1, minute=round(departure + latest))


def _usual_break(trip: Trip, day: int, departure: float) -> Break | None:
    lunch, now = trip.in_force.lunch, trip.settings.now
    if lunch is None or "lunch" in meals_had(trip, day):
        return None
    pause = _first_break(lunch, departure)
    if now and day == trip.today and now.has_rested is False:
        is_missed = pause.latest > DAY - lunch.length - OVERDUE
        if is_missed or pause.latest < SOON:
            return Break(0.0, SOON, lunch.length)
    return pause


def _first_break(lunch: Lunch, departure: float) -> Break:
    slack = (minutes(lunch.before) - minutes(lunch.after)) % DAY - lunch.length
    latest = (minutes(lunch.after) + slack - departure) % DAY
    return Break(max(latest - slack, 0), latest, lunch.length)


def _around_bookings(trip: Trip, day: int, departure: float, pause: Break) -> Break:
    """Widen the break to a booked lunch, or else to the end of a short visit that is in its way."""
    for begin, index in _bookings(trip, day, departure):
        if "lunch" in trip.meals.get(index, ()) and is_lunch(pause, departure):
            return Break(min(pause.earliest, begin), max(pause.latest, begin), pause.length)
    for begin, index in _bookings(trip, day, departure) if trip.plans_meals else ():
        if _blocks(trip, index, begin, pause) and not has_time_for_break(trip, index):
            pause = Break(
                pause.earliest, begin + trip.visit(index) * trip.pace_factor, pause.length
            )
    return pause


def _bookings(trip: Trip, day: int, departure: float) -> list[tuple[float, int]]:
    """Return the bookings that may be on the day, by their minutes after the departure."""
    return sorted(
        (minutes(time) - departure, index)
        for index, place in enumerate(trip.places)
        if place.booked_at and not place.done and (time := trip.booked_at(index))
        if trip.day_of(index) in (None, day + 1) and minutes(time) >= departure
    )


def _blocks(trip: Trip, index: int, begin: float, pause: Break) -> bool:
    """Return whether a visit that begins then leaves the break no time before it, nor after it."""
    leaves = begin + trip.visit(index) * trip.pace_factor
    return begin < pause.earliest + pause.length + WAY_TO_BOOKING and leaves > pause.latest
