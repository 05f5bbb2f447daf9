"""Gives a trip the evening outing that a dinner, a show or a sunset needs."""

from __future__ import annotations

import datetime as dt
import math

from toplanner.problem import MAX_TOURS
from toplanner.trips.model.settings import Evening, minutes
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.outings import first_outing
from toplanner.trips.rules.times_of_day import EVENING, MEAL_TIMES, sunset_at
from toplanner.trips.rules.windows import is_only_for_dinner

#: The minutes that are allowed for the way between the hotel and the place.
WAY = 45


def with_evening_for(trip: Trip, index: int) -> Trip:
    """Return the trip with an evening that has room for the place, if its daytime has none."""
    settings, day = trip.settings, max((trip.day_of(index) or 1) - 1, trip.today or 0)
    if trip.planar or settings.plain or not day < settings.tours <= MAX_TOURS // 2:
        return trip
    daytime, visit = first_outing(trip, day), trip.visit(index) * trip.pace_factor
    usual, when = settings.evening or Evening(), trip.when(index)
    if booked := trip.booked_at(index):
        begin = minutes(booked)
    elif when == "sunset":
        begin = sunset_at(trip, index, daytime) - trip.visit(index) / 2
    elif when == "evening" and not settings.evening:
        begin = EVENING + WAY + 30
    elif (when == "dinner" and not settings.evening) or is_only_for_dinner(trip, index):
        begin = MEAL_TIMES["dinner"][1]
    else:
        return trip
    day_ends = minutes(settings.leaves_at(day)) + settings.limit(day)
    is_daytime = begin + visit + WAY / 3 <= (
        day_ends if settings.evening is None else min(day_ends, minutes(usual.start))
    )
    if is_daytime or begin < 16 * 60:
        return trip
    first = min(minutes(usual.start), 15 * math.floor((begin - WAY) / 15))
    last = max(minutes(usual.start) + usual.length, 15 * math.ceil((begin + visit + WAY) / 15))
    if last - first > 12 * 60:
        return trip
    return trip.with_settings(evening=Evening(_time(first), _time(last)))


def describe_evening(before: Trip, after: Trip) -> str:
    """Return a sentence on the evening that an edit of a place has added or lengthened, if it has."""
    evening = after.settings.evening
    if evening is None or evening == before.settings.evening:
        return ""
    return (
        f"Each day now has an evening outing from {evening.start:%H:%M} to {evening.end:%H:%M}. "
        "You can change it under “When are you going?”."
    )


def _time(minute: float) -> dt.time:
    return dt.time(*divmod(int(minute) % 1440, 60))
