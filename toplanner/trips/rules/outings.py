"""Maps the days of a trip to the tours of its Problem."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

from toplanner.hours.schedule import DAY
from toplanner.problem import Break
from toplanner.trips.model.settings import Lunch, minutes
from toplanner.trips.model.trip import Site, Trip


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

    def is_on(self, day: int | None) -> bool:
        """Return whether it is on that day, counted from 1 as a place's is. None means any day."""
        return day is None or day == self.day + 1


def outings_of(trip: Trip) -> tuple[Outing, ...]:
    """Return an outing for each tour of the trip's Problem, in the order of the tours.

    Only this function decides which tours a day has. A second outing in the evening, or a day that
    begins in its middle, belongs here.
    """
    return tuple(daytime_outing(trip, day) for day in range(trip.settings.tours))


def daytime_outing(trip: Trip, day: int) -> Outing:
    """Return the outing that the settings describe for a day, counted from 0."""
    departure, limit = trip.departure(day), trip.settings.limit(day)
    pause = _first_break(trip.in_force.lunch, departure, limit)
    return Outing(day, trip.settings.date_of(day), departure, limit, *trip.ends[day], pause)


def _first_break(lunch: Lunch | None, departure: float, limit: float) -> Break | None:
    """Return the first break that can still be taken after the departure, if it can fall due."""
    if lunch is None:
        return None
    slack = (minutes(lunch.before) - minutes(lunch.after)) % DAY - lunch.length
    latest = (minutes(lunch.after) + slack - departure) % DAY
    return Break(max(latest - slack, 0), latest, lunch.length) if latest < limit else None
