"""When a trip's places are open, in minutes from a tour's departure."""

from __future__ import annotations

import datetime as dt
from collections.abc import Hashable, Iterable, Sequence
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
    if trip.settings.plain or not (hours := trip.hours_of(place)):
        return None
    schedule = read_hours(hours)
    return schedule if schedule.rules else None


def almanac_for(trip: Trip, place: Place) -> Almanac:
    """Return the holidays and the times of the sun at the place, as far as its hours need them."""
    needed = not trip.planar and read_hours(trip.hours_of(place)).depends_on_position
    return Almanac.near(place.position, trip.settings.timezone) if needed else Almanac()


def openings_by_date(trip: Trip, place: Place, outing: Outing) -> OpeningsByDate:
    """Return the place's openings during the outing, for each date that the outing might be on.

    That is its own date if it has one, and otherwise one date for each weekday of each season.
    The result is empty where no hours apply.
    """
    if schedule_of(trip, place) is None:
        return ()
    almanac = almanac_for(trip, place)
    return _openings(trip.hours_of(place), almanac, outing.date, outing.departure, _length(outing))


def calendar_of(trip: Trip, place: Place) -> Hashable:
    """Return a key that is equal for places whose hours change on the same dates."""
    schedule = schedule_of(trip, place)
    if schedule is None:
        return None
    return tuple(schedule.all_days), schedule.follows_sun, almanac_for(trip, place)


def alike_dates(trip: Trip, place: Place, outings: Sequence[Outing]) -> list[dt.date | None]:
    """Return for each outing the first of their dates on which the place opens in the same way.

    It is None where the date does not matter, or is not known.
    """
    schedule, dates = schedule_of(trip, place), tuple(o.date for o in outings if o.date)
    if schedule is None:
        return [None] * len(outings)
    days = max(_days_touched(outing.departure, _length(outing)) for outing in outings)
    first = schedule.alike_dates(dates, days, almanac_for(trip, place))
    return [outing.date and first[outing.date] for outing in outings]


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

    if date:
        return ((date, on(date)),)
    alike = schedule.alike_dates(schedule.sample_dates, days, almanac)
    openings = {first: on(first) for first in set(alike.values())}
    return tuple((sample, openings[first]) for sample, first in alike.items())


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
