"""Holidays, the sun and the time zone at a position, from opening-hours-py's data."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from functools import lru_cache
from zoneinfo import ZoneInfo

from opening_hours import OpeningHours, State

from toplanner.travel.position import Position

#: With fewer in a year, a country's list lacks its main holidays, as the United Kingdom's does.
FEWEST_HOLIDAYS = 7
#: Where there is no position, or the sun does not rise or set.
USUAL_SUN = {"dawn": 360, "sunrise": 420, "sunset": 1140, "dusk": 1200}


@dataclass(frozen=True)
class Almanac:
    """The holidays and the times of the sun at a position. With no position, it knows no holiday."""

    position: Position | None = None
    #: The name of the time zone for the sun. None takes that of the position.
    timezone: str | None = None

    @classmethod
    def near(cls, position: Position, timezone: str | None = None) -> Almanac:
        """Return an almanac that neighbours share, so that each list is looked up once."""
        return cls((round(position[0], 2), round(position[1], 2)), timezone)

    @property
    def is_southern(self) -> bool:
        return self.position is not None and self.position[0] < 0

    def is_public_holiday(self, date: dt.date) -> bool:
        return date in _holidays("PH", self.position, date.year)

    def is_school_holiday(self, date: dt.date) -> bool:
        return date in _holidays("SH", self.position, date.year)

    def knows_national_holidays(self, year: int) -> bool:
        return len(_holidays("PH", self.position, year)) >= FEWEST_HOLIDAYS

    def sun(self, event: str, date: dt.date) -> int:
        """Return the local time of an event such as `sunset`, in minutes after midnight."""
        if self.position is None:
            return USUAL_SUN[event]
        return _sun(event, self.position, date, self.timezone)


def timezone_at(position: Position) -> ZoneInfo | None:
    """Return the time zone in which a position lies."""
    # The library has the zones' borders, and shows them only by the times that it returns.
    change = OpeningHours("10:00-12:00", coords=position).next_change(dt.datetime(2020, 1, 1))
    return change.tzinfo if change and isinstance(change.tzinfo, ZoneInfo) else None


def _open_during(
    rule: str, position: Position, first: dt.date, days: int, timezone: str | None = None
) -> list[tuple[dt.datetime, dt.datetime]]:
    since = dt.datetime.combine(first, dt.time())
    until = since + dt.timedelta(days)
    hours = OpeningHours(rule, ZoneInfo(timezone) if timezone else None, coords=position)
    return [
        (begin.replace(tzinfo=None), (end or until).replace(tzinfo=None))
        for begin, end, state, _ in hours.intervals(since, until)
        if state == State.OPEN
    ]


@lru_cache(maxsize=4096)
def _holidays(kind: str, position: Position | None, year: int) -> frozenset[dt.date]:
    spans = (
        _open_during(f"{kind} 12:00-13:00", position, dt.date(year, 1, 1), 366) if position else []
    )
    return frozenset(begin.date() for begin, _ in spans)


@lru_cache(maxsize=16_384)
def _sun(event: str, position: Position, date: dt.date, timezone: str | None) -> int:
    morning = event in ("dawn", "sunrise")
    rule = f"{event}-13:00" if morning else f"13:00-{event}"
    spans = _open_during(rule, position, date, 2, timezone)
    midnight = dt.datetime.combine(date, dt.time())
    for span in spans:
        begin, end = (round((time - midnight).total_seconds() / 60) for time in span)
        if (end if morning else begin) == 780:
            return begin if morning else end
    return USUAL_SUN[event]
