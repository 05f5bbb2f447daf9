"""Which days a rule of opening hours is about."""

from __future__ import annotations

import calendar
import datetime as dt
from dataclasses import dataclass
from functools import lru_cache

from dateutil.easter import easter

from toplanner.hours.almanac import Almanac

WEEK = frozenset(range(7))
#: A period this short is an exception to the usual hours. A longer one is a season.
LONGEST_EXCEPTION = 15
#: The month of a Date that counts its days from Easter Sunday.
EASTER = 0
#: Stands for any year. It has a 29 February.
SOME_YEAR = 2028
ROUGH_DATES = "its dates are rough"


@dataclass(frozen=True)
class Date:
    """With a `weekday`, `day` counts those in the month: 1 is the first, and -1 the last."""

    month: int
    day: int
    year: int | None = None
    weekday: int | None = None

    def in_year(self, year: int) -> tuple[int, int, int]:
        """Not a `date`, as 31 stands for the end of any month."""
        if self.month == EASTER:
            date: dt.date = easter(year) + dt.timedelta(self.day)
            return date.year, date.month, date.day
        if self.weekday is None:
            return year, self.month, self.day
        weeks = calendar.Calendar().monthdayscalendar(year, self.month)
        days = [week[self.weekday] for week in weeks if week[self.weekday]]
        return year, self.month, days[min(self.day, len(days)) - 1 if self.day > 0 else -1]


@dataclass(frozen=True)
class Dates:
    """From `first` to `last`, both included. Without years, in every year."""

    first: Date
    last: Date

    def holds(self, date: dt.date, almanac: Almanac) -> bool:
        today = date.year, date.month, date.day
        years = [self.year] if self.year else [date.year, date.year - 1]
        return any(first <= today <= last for first, last in map(self._beginning_in, years))

    @property
    def year(self) -> int | None:
        """That of the first day."""
        if self.first.year or not self.last.year:
            return self.first.year
        return self.last.year - (self.last.in_year(SOME_YEAR) < self.first.in_year(SOME_YEAR))

    @property
    def is_short(self) -> bool:
        first, last = self._beginning_in(self.year or SOME_YEAR)
        days = 372 * (last[0] - first[0]) + 31 * (last[1] - first[1]) + last[2] - first[2]
        return days < LONGEST_EXCEPTION

    def _beginning_in(self, year: int) -> tuple[tuple[int, int, int], tuple[int, int, int]]:
        first, last = self.first.in_year(year), self.last.in_year(self.last.year or year)
        return first, last if last >= first or self.last.year else self.last.in_year(year + 1)


@dataclass(frozen=True)
class Weeks:
    """By their ISO numbers."""

    numbers: frozenset[int]

    def holds(self, date: dt.date, almanac: Almanac) -> bool:
        return date.isocalendar().week in self.numbers


@dataclass(frozen=True)
class HalfYear:
    """Summer or winter, where no dates are given."""

    summer: bool

    def holds(self, date: dt.date, almanac: Almanac) -> bool:
        return ((4 <= date.month <= 9) != almanac.is_southern) == self.summer


@dataclass(frozen=True)
class SchoolHolidays:
    def holds(self, date: dt.date, almanac: Almanac) -> bool:
        return almanac.is_school_holiday(date)


Period = Dates | Weeks | HalfYear | SchoolHolidays


@dataclass(frozen=True)
class Days:
    """A day must meet every part that is given. Weekdays count from Monday, 0.

    `nth` picks among a month's weekdays: 1 is the first, and -1 the last.
    """

    weekdays: frozenset[int] = frozenset()
    nth: frozenset[int] = frozenset()
    public_holidays: bool = False
    periods: tuple[Period, ...] = ()

    def hold(self, date: dt.date, almanac: Almanac) -> bool:
        if self.weekdays and date.weekday() not in self.weekdays:
            return False
        if self.nth:
            days_left = calendar.monthrange(date.year, date.month)[1] - date.day
            if not self.nth & {(date.day + 6) // 7, -1 - days_left // 7}:
                return False
        if self.public_holidays and not almanac.is_public_holiday(date):
            return False
        return not self.periods or any(period.holds(date, almanac) for period in self.periods)

    @property
    def are_exceptions(self) -> bool:
        """Single days or holidays, as against a usual week of some season."""
        short = [
            isinstance(p, SchoolHolidays) or (isinstance(p, Dates) and p.is_short)
            for p in self.periods
        ]
        return bool(self.nth) or self.public_holidays or (bool(short) and all(short))

    @property
    def are_seasonal(self) -> bool:
        return bool(self.periods) and not self.are_exceptions

    def may_meet(self, other: Days) -> bool:
        """Whether both can hold on one day of a usual week."""
        if not (self.weekdays or WEEK) & (other.weekdays or WEEK):
            return False
        if not (self.periods and other.periods) or self.periods == other.periods:
            return True
        mine, theirs = (held(Days(periods=days.periods), SOME_YEAR) for days in (self, other))
        return not mine.isdisjoint(theirs)


#: The seasons beside it take their parts of it away.
REST_OF_YEAR = Dates(Date(1, 1), Date(12, 31))


@lru_cache(maxsize=1024)
def held(days: Days, year: int) -> frozenset[dt.date]:
    """Those of the year, but for holidays."""
    nowhere = Almanac()
    return frozenset(date for date in year_of(year) if days.hold(date, nowhere))


def year_of(year: int) -> list[dt.date]:
    first = dt.date(year, 1, 1)
    return [first + dt.timedelta(n) for n in range(365 + calendar.isleap(year))]
