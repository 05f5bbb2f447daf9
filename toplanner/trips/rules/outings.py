"""Maps the days of a trip to the tours of its Problem."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass, replace

from toplanner.errors import InputError
from toplanner.problem import MAX_TOURS, Break
from toplanner.trips.model.settings import minutes
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.lunch import lunch_break


@dataclass(frozen=True)
class Outing:
    """One tour of the Problem in the traveller's terms: when and where it runs, and for how long.

    The rules and the evaluation learn about a tour only from this, never from its number.
    """

    #: The day, or the party, that it belongs to. It counts from 0, as `Settings.days` does.
    day: int
    date: dt.date | None
    #: In minutes after midnight. All other times of the tour count from this moment.
    departure: float
    limit: float
    start: Site
    end: Site
    pause: Break | None
    #: An evening outing is only for the places that belong to the evening.
    is_evening: bool = False
    #: An outing that is over can visit nothing.
    is_over: bool = False

    def is_on(self, day: int | None) -> bool:
        """Return whether it is on that day, counted from 1 as a place's is. None means any day."""
        return day is None or day == self.day + 1


def outings_of(trip: Trip) -> tuple[Outing, ...]:
    """Return an outing for each tour of the trip's Problem, in the order of the tours.

    Only this function decides which tours a day has. Tour k is the first outing of day k, and the
    evenings follow those of all days.
    """
    firsts = [first_outing(trip, day) for day in range(trip.settings.tours)]
    evenings = [evening_outing(trip, o.day) for o in firsts if not (o.is_evening or o.is_over)]
    outings = (*firsts, *filter(None, evenings))
    if len(outings) > MAX_TOURS:
        raise InputError(
            f"Evening outings can be planned for up to {MAX_TOURS // 2} days, and this trip has "
            f"{len(firsts)}. Plan it in parts, or without the evenings."
        )
    return outings


def first_outing(trip: Trip, day: int) -> Outing:
    """Return the first outing of a day, counted from 0. Late today, only the evening is left."""
    settings, departure = trip.settings, trip.departure(day)
    outing = Outing(day, settings.date_of(day), departure, 0.0, *trip.ends[day], None)
    if trip.is_over(day):
        return replace(outing, is_over=True)
    limit = settings.limit(day) - max(departure - minutes(settings.leaves_at(day)), 0)
    if evening := evening_outing(trip, day):
        limit = min(limit, evening.departure - departure)
        if day == trip.today and limit <= 0:
            left = max(evening.departure + evening.limit - departure, 0.0)
            return replace(outing, limit=left, is_evening=True)
    limit = max(limit, 0.0)
    return replace(outing, limit=limit, pause=lunch_break(trip, day, departure, limit))


def evening_outing(trip: Trip, day: int) -> Outing | None:
    """Return the day's evening outing, or None if it has none or begins after the evening does."""
    settings, evening = trip.settings, trip.in_force.evening
    if evening is None or evening.start < settings.leaves_at(day):
        return None
    hotel, departure = trip.ends[day][1], minutes(evening.start)
    return Outing(day, settings.date_of(day), departure, evening.length, hotel, hotel, None, True)


def with_way_home(trip: Trip, outing: Outing, way: float) -> Outing:
    """Return one of today's outings made possible: however late it is, one can still go home.

    `way` is the time from where the traveller is to the day's end.
    """
    if math.isinf(way):
        return outing
    if outing != first_outing(trip, outing.day):
        delay = max(trip.departure(outing.day) + way - outing.departure, 0.0)
        return replace(
            outing, departure=outing.departure + delay, limit=max(outing.limit - delay, 0.0)
        )
    limit, pause = max(outing.limit, way), outing.pause
    if pause and way > pause.latest and pause.earliest + pause.length + way > limit:
        pause = None
    return replace(outing, limit=limit, pause=pause)


def whole_day(trip: Trip, day: int) -> Outing:
    """Return an outing that spans the day with its evening, for looking up opening hours."""
    first, evening = first_outing(trip, day), evening_outing(trip, day)
    if evening is None:
        return first
    return replace(first, limit=max(evening.departure + evening.limit - first.departure, 0.0))
