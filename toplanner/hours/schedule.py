"""What a text of opening hours comes to: rules that give each date its times."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from toplanner.hours.almanac import Almanac
from toplanner.hours.days import SOME_YEAR, Dates, Days, HalfYear, SchoolHolidays, held, year_of

DAY, NOON = 1440, 720


class Sun(NamedTuple):
    """`event` is dawn, sunrise, sunset or dusk."""

    event: str
    offset: int = 0


class Span(NamedTuple):
    """In minutes after midnight of the day on which it opens, so `closes` may pass 24:00."""

    opens: int | Sun
    closes: int | Sun
    #: How long before closing the last visitors are let in.
    entry_ends: int = 0


class Opening(NamedTuple):
    """A Span on a known date."""

    opens: float
    closes: float
    last_entry: float


ALL_DAY = Span(0, DAY)


@dataclass(frozen=True)
class Rule:
    """It replaces what earlier rules say of its days, unless it `adds` to that.

    A `closed` rule takes its spans away, or with none, the whole day.
    """

    days: Days
    spans: tuple[Span, ...] = ()
    closed: bool = False
    adds: bool = False
    but_not: tuple[Days, ...] = ()

    def holds(self, date: dt.date, almanac: Almanac) -> bool:
        return self.days.hold(date, almanac) and not any(
            d.hold(date, almanac) for d in self.but_not
        )


class DayHours(NamedTuple):
    spans: tuple[Span, ...] = ()
    breaks: tuple[Span, ...] = ()

    @property
    def follows_sun(self) -> bool:
        return any(isinstance(t, Sun) for span in (*self.spans, *self.breaks) for t in span[:2])

    def on(self, date: dt.date, almanac: Almanac) -> list[Opening]:
        openings = merged(_timed(span, date, almanac) for span in self.spans)
        for begin, end, _ in (_timed(span, date, almanac) for span in self.breaks):
            openings = [
                part
                for o in openings
                for part in (
                    Opening(o.opens, min(o.closes, begin), min(o.last_entry, begin)),
                    o._replace(opens=max(o.opens, end)),
                )
                if part.opens < part.closes
            ]
        return openings


@dataclass(frozen=True)
class Schedule:
    """With no rules, the text was not understood.

    `unread` has the parts of the text that were left over, and `doubts` what is guessed or odd.
    """

    rules: tuple[Rule, ...] = ()
    unread: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()

    def hours_on(self, date: dt.date, almanac: Almanac) -> DayHours:
        spans: tuple[Span, ...] = ()
        breaks: tuple[Span, ...] = ()
        for rule in self.rules:
            if not rule.holds(date, almanac):
                continue
            if rule.closed and rule.spans:
                breaks += rule.spans
            elif rule.adds:
                spans += rule.spans
            else:
                spans, breaks = rule.spans, ()
        return DayHours(spans, breaks if spans else ())

    def openings(self, date: dt.date, days: int, almanac: Almanac) -> list[Opening]:
        """From midnight of `date`. A night belongs to the day on which it begins."""
        return merged(
            Opening(*(time + DAY * n for time in opening))
            for n in range(-1, days)
            for day in [date + dt.timedelta(n)]
            for opening in self.hours_on(day, almanac).on(day, almanac)
        )

    def alike_dates(
        self, dates: tuple[dt.date, ...], days: int, almanac: Almanac
    ) -> Mapping[dt.date, dt.date]:
        """Map each of the dates to the first of them that must have the same `openings`.

        Of the schedule, this depends only on `all_days` and `follows_sun`.
        """
        if self.follows_sun:
            return {date: date for date in dates}
        return _alike_dates(tuple(self.all_days), dates, days, almanac)

    @cached_property
    def usual(self) -> Schedule:
        """Without holidays and single dates, unless it is open on no others."""
        if not any(days.are_exceptions for days in self.all_days):
            return self
        rules = tuple(
            replace(rule, but_not=tuple(days for days in rule.but_not if not days.are_exceptions))
            for rule in self.rules
            if not rule.days.are_exceptions
        )
        return Schedule(rules) if any(not rule.closed for rule in rules) else self

    @cached_property
    def all_days(self) -> list[Days]:
        return [days for rule in self.rules for days in (rule.days, *rule.but_not)]

    @cached_property
    def sample_dates(self) -> tuple[dt.date, ...]:
        """One for each weekday of each part of the year in which other rules hold."""
        dated = (days for days in self.all_days if days.nth or days.periods)
        return _sample_dates(frozenset(Days(nth=days.nth, periods=days.periods) for days in dated))

    @cached_property
    def daily_hours(self) -> set[tuple[Opening, ...]]:
        """The different days that it has, holidays aside."""
        nowhere = Almanac()
        dates = set(self.alike_dates(self.sample_dates, 1, nowhere).values())
        return {tuple(self.hours_on(date, nowhere).on(date, nowhere)) for date in dates}

    @cached_property
    def depends_on_position(self) -> bool:
        by_half = any(isinstance(p, HalfYear) for days in self.all_days for p in days.periods)
        return (
            by_half or self.follows_sun or self.names_public_holidays or self.names_school_holidays
        )

    @property
    def names_public_holidays(self) -> bool:
        return any(days.public_holidays for days in self.all_days)

    @property
    def names_school_holidays(self) -> bool:
        return any(SchoolHolidays() in days.periods for days in self.all_days)

    @cached_property
    def follows_sun(self) -> bool:
        return any(DayHours(rule.spans).follows_sun for rule in self.rules)

    @property
    def opens_on_holidays(self) -> bool:
        return any(
            not rule.closed and (rule.days.public_holidays or SchoolHolidays() in rule.days.periods)
            for rule in self.rules
        )

    @property
    def is_never_open(self) -> bool:
        nowhere = Almanac()
        openings = (self.hours_on(date, nowhere).on(date, nowhere) for date in self.sample_dates)
        return not (self.opens_on_holidays or self.follows_sun or any(openings))


@lru_cache(maxsize=1024)
def _alike_dates(
    named: tuple[Days, ...], dates: tuple[dt.date, ...], days: int, almanac: Almanac
) -> Mapping[dt.date, dt.date]:
    @cache
    def holding(date: dt.date) -> tuple[bool, ...]:
        return tuple(some.hold(date, almanac) for some in named)

    first: dict[tuple[tuple[bool, ...], ...], dt.date] = {}
    kinds = (tuple(holding(date + dt.timedelta(n)) for n in range(-1, days)) for date in dates)
    return {date: first.setdefault(kind, date) for date, kind in zip(dates, kinds, strict=True)}


@lru_cache(maxsize=1024)
def _sample_dates(dated: frozenset[Days]) -> tuple[dt.date, ...]:
    if not dated:
        return tuple(year_of(SOME_YEAR)[79:86])  # At the equinox, for hours by the sun.
    periods = [period for days in dated for period in days.periods if isinstance(period, Dates)]
    named = {date.year for period in periods for date in (period.first, period.last) if date.year}
    years = sorted({*named, max(named, default=SOME_YEAR - 1) + 1})
    samples: dict[tuple[int, ...], dt.date] = {}
    for year in years[-3:]:
        parts = [held(days, year) for days in dated]
        for date in year_of(year):
            samples[date.weekday(), *(date in part for part in parts)] = date
    return tuple(sorted(samples.values()))


def merged(openings: Iterable[Opening]) -> list[Opening]:
    """In order, with those that touch as one."""
    result: list[Opening] = []
    for opening in sorted(o for o in openings if o.opens < o.closes):
        if result and opening.opens <= result[-1].closes:
            last = result.pop()
            opening = Opening(last.opens, *map(max, last[1:], opening[1:]))
        result.append(opening)
    return result


def _timed(span: Span, date: dt.date, almanac: Almanac) -> Opening:
    opens, closes = (
        almanac.sun(time.event, date) + time.offset if isinstance(time, Sun) else time
        for time in span[:2]
    )
    if closes <= NOON < opens:  # From sunset to the next morning.
        closes += DAY
    return Opening(opens, closes, closes - span.entry_ends)
