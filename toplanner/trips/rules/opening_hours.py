"""When a trip's places are open, in minutes from a tour's departure."""

from __future__ import annotations

import datetime as dt
from collections.abc import Hashable, Iterable
from functools import lru_cache

from toplanner.hours import read_hours
from toplanner.hours.almanac import Almanac
from toplanner.hours.schedule import DAY, Opening, Schedule
from toplanner.problem import Window
from toplanner.trips.model.places import Place
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.outings import Outing

LONGEST_TOUR = 366 * DAY
#: The openings during an outing, for each date that it might be on.
OpeningsByDate = tuple[tuple[dt.date, tuple[Opening, ...]], ...]


def schedule_of(trip: Trip, place: Place) -> Schedule | None:
    """Return the place's opening hours, or None if it has none that are understood and count."""
    if trip.settings.plain or not place.hours:
        return None
    schedule = read_hours(place.hours)
    return schedule if schedule.rules else None


def almanac_for(trip: Trip, place: Place) -> Almanac:
    """Return the holidays and the times of the sun at the place, as far as its hours need them."""
    needed = not trip.planar and read_hours(place.hours).depends_on_position
    return Almanac.near(place.position) if needed else Almanac()


def openings_by_date(trip: Trip, place: Place, outing: Outing) -> OpeningsByDate:
    """Return the place's openings during the outing, for each date that the outing might be on.

    That is its own date if it has one, and otherwise one date for each weekday of each season.
    The result is empty where no hours apply.
    """
    if schedule_of(trip, place) is None:
        return ()
    almanac = almanac_for(trip, place)
    return _openings(place.hours, almanac, outing.date, outing.departure, _length(outing))


def calendar_of(trip: Trip, place: Place) -> Hashable:
    """Return a key that is equal for places whose hours change on the same dates."""
    schedule = schedule_of(trip, place)
    if schedule is None:
        return None
    return tuple(schedule.all_days), schedule.follows_sun, almanac_for(trip, place)


def kind_of_date(trip: Trip, place: Place, outing: Outing) -> Hashable:
    """Return a key that is equal for outings at the same hours on which the place opens alike."""
    schedule, date = schedule_of(trip, place), outing.date
    if schedule is None or date is None:
        return None
    days = _days_touched(outing.departure, _length(outing))
    return schedule.kind_of_date(date, days, almanac_for(trip, place))


def _length(outing: Outing) -> int:
    return min(int(outing.limit) + 1, LONGEST_TOUR)


def _days_touched(leaves: float, length: int) -> int:
    return int((leaves + length) // DAY) + 1


@lru_cache(maxsize=32_768)
def _openings(
    hours: str, almanac: Almanac, date: dt.date | None, leaves: float, length: int
) -> OpeningsByDate:
    schedule = read_hours(hours) if date else read_hours(hours).usual
    days = _days_touched(leaves, length)

    def on(date: dt.date) -> tuple[Opening, ...]:
        return tuple(
            Opening(max(opens - leaves, 0.0), min(closes - leaves, length), last_entry - leaves)
            for opens, closes, last_entry in schedule.openings(date, days, almanac)
            if opens < leaves + length and closes > leaves
        )

    return tuple((day, on(day)) for day in ([date] if date else schedule.sample_dates))


def beginnings(openings: Iterable[Opening], visit: float, in_hand: float = 0) -> tuple[Window, ...]:
    """Return the windows in which a visit can begin and lie wholly within one of the openings.

    The visit ends `in_hand` before closing time, as far as the opening is long enough for that.
    """
    windows: list[Window] = []
    for opens, closes, last_entry in sorted(openings):
        if opens + visit > closes + 1e-9 or opens > last_entry:
            continue
        latest = max(opens, min(closes - visit - in_hand, last_entry))
        if windows and opens <= windows[-1][1]:
            opens, earlier = windows.pop()
            latest = max(latest, earlier)
        windows.append((opens, latest))
    return tuple(windows)
