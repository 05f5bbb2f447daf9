"""When a trip's places are open, in minutes from a tour's departure."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from functools import lru_cache

from toplanner.hours import read_hours
from toplanner.hours.almanac import Almanac
from toplanner.hours.schedule import DAY, Opening
from toplanner.problem import Window
from toplanner.trips.model.places import Place
from toplanner.trips.model.settings import minutes
from toplanner.trips.model.trip import Trip

LONGEST_TOUR = 366 * DAY
#: The openings on a tour, for each date that it might be on.
Cases = tuple[tuple[dt.date, tuple[Opening, ...]], ...]


def almanac_for(trip: Trip, place: Place) -> Almanac:
    needed = not trip.planar and read_hours(place.hours).depends_on_position
    return Almanac.near(place.position) if needed else Almanac()


def cases_of(trip: Trip, place: Place, tour: int) -> Cases:
    """One for a trip with a date. Otherwise one for each weekday of each season.

    There is none where no hours apply.
    """
    if trip.settings.plain or not (place.hours and read_hours(place.hours).rules):
        return ()
    settings = trip.settings
    return _cases(
        place.hours,
        almanac_for(trip, place),
        settings.date_of(tour),
        minutes(settings.leaves_at(tour)),
        min(int(settings.limit(tour)) + 1, LONGEST_TOUR),
    )


@lru_cache(maxsize=32_768)
def _cases(hours: str, almanac: Almanac, date: dt.date | None, leaves: float, length: int) -> Cases:
    schedule = read_hours(hours) if date else read_hours(hours).usual
    days = int((leaves + length) // DAY) + 1

    def on(date: dt.date) -> tuple[Opening, ...]:
        return tuple(
            Opening(max(opens - leaves, 0.0), min(closes - leaves, length), last_entry - leaves)
            for opens, closes, last_entry in schedule.openings(date, days, almanac)
            if opens < leaves + length and closes > leaves
        )

    return tuple((day, on(day)) for day in ([date] if date else schedule.sample_dates))


def beginnings(openings: Iterable[Opening], visit: float, in_hand: float = 0) -> tuple[Window, ...]:
    """When a visit can begin, so that it lies wholly within one of the openings.

    It ends `in_hand` before closing, as far as the opening is long enough for that.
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
