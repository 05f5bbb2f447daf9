"""A Schedule in words, for people to check against the text that it was read from."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby

from toplanner.hours.almanac import Almanac
from toplanner.hours.clock import clock_text
from toplanner.hours.days import (
    EASTER,
    SOME_YEAR,
    WEEK,
    Date,
    Dates,
    Days,
    HalfYear,
    Period,
    Weeks,
    year_of,
)
from toplanner.hours.schedule import ALL_DAY, DayHours, Rule, Schedule, Span, Sun

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_NTH = {1: "first", 2: "second", 3: "third", 4: "fourth", 5: "5th", -1: "last"}
_A_MONDAY = dt.date(SOME_YEAR, 1, 3)


@lru_cache(maxsize=8192)
def summary(schedule: Schedule) -> str:
    """Such as `Tue-Sun 10:00-18:00, closed Mon`. Exceptions follow the usual week."""
    usual = schedule.usual
    periods = [period for days in usual.all_days for period in days.periods]
    if not all(map(_is_yearly, periods)) or any(days.are_exceptions for days in usual.all_days):
        return "; ".join(map(_rule_text, schedule.rules))
    exceptions = [rule for rule in schedule.rules if rule.days.are_exceptions]
    parts = [*_seasons(usual), *map(_rule_text, exceptions)]
    for rule in schedule.rules:
        for days in (days for days in rule.but_not if days.are_exceptions):
            if rule.closed:
                parts.append(f"not closed {_days_text(rule.days)} on {_days_text(days)}")
            elif all(replace(r.days, weekdays=days.weekdays) != days for r in exceptions):
                parts.append(f"closed {_days_text(days)}")
    return "; ".join(dict.fromkeys(parts))


def weekdays_text(weekdays: Collection[int]) -> str:
    """`Mon, Wed-Fri`. A range may run over the weekend."""
    if len(weekdays) == 7:
        return "daily"
    runs = _runs(weekdays)
    if len(runs) > 1 and runs[0][0] == 0 and runs[-1][-1] == 6 and len(runs[0] + runs[-1]) > 2:
        runs = [*runs[1:-1], runs[-1] + runs[0]]
    names = ([_WEEKDAYS[day] for day in run] for run in runs)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ", ".join(run) for run in names)


def hours_text(hours: DayHours) -> str:
    if hours.follows_sun:
        spans, rest = list(hours.spans), [f"closed {_span_text(span)}" for span in hours.breaks]
    else:
        openings = hours.on(_A_MONDAY, Almanac())
        spans = [Span(int(a), int(b), int(b - last)) for a, b, last in openings]
        rest = []
    return ", ".join([*map(_span_text, spans), *rest])


def _runs(numbers: Iterable[int]) -> list[list[int]]:
    groups = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    return [[number for _, number in run] for _, run in groups]


def _is_yearly(period: Period) -> bool:
    return isinstance(period, Dates) and all(
        date.month != EASTER and date.year is None and date.weekday is None
        for date in (period.first, period.last)
    )


def _seasons(usual: Schedule) -> list[str]:
    """The week of each part of the year in which it differs."""
    dated = [Days(periods=days.periods) for days in usual.all_days if days.periods]
    if not dated:
        return [_week_text(usual, _A_MONDAY)]
    parts: dict[str, list[list[dt.date]]] = {}
    nowhere = Almanac()
    for _, run in groupby(year_of(SOME_YEAR), lambda day: [d.hold(day, nowhere) for d in dated]):
        days = list(run)
        ranges = parts.setdefault(_week_text(usual, days[0]), [])
        if ranges and (days[0] - ranges[-1][1]).days == 1:
            ranges[-1][1] = days[-1]
        else:
            ranges.append([days[0], days[-1]])
    for ranges in parts.values():
        if len(ranges) > 1 and (ranges[-1][1] - ranges[0][0]).days == 365:
            ranges[-1][1] = ranges.pop(0)[1]
    ordered = sorted(parts.items(), key=lambda part: (part[0] == "closed", part[1][0]))
    return [
        week if len(parts) == 1 else f"{', '.join(_range_text(*r) for r in ranges)}: {week}"
        for week, ranges in ordered
    ]


def _week_text(usual: Schedule, season: dt.date) -> str:
    """As if every weekday fell on `season`."""
    nowhere = Almanac()

    def in_season(days: Days) -> bool:
        return Days(periods=days.periods).hold(season, nowhere)

    rules = tuple(
        Rule(
            Days(rule.days.weekdays),
            rule.spans,
            rule.closed,
            rule.adds,
            tuple(Days(days.weekdays) for days in rule.but_not if in_season(days)),
        )
        for rule in usual.rules
        if in_season(rule.days)
    )
    groups: dict[str, list[int]] = {}
    for weekday in sorted(WEEK):
        hours = Schedule(rules).hours_on(_A_MONDAY + dt.timedelta(weekday), nowhere)
        groups.setdefault(hours_text(hours), []).append(weekday)
    closed = groups.pop("", [])
    if not groups:
        return "closed"
    parts = [f"{weekdays_text(weekdays)} {hours}" for hours, weekdays in groups.items()]
    return ", ".join(parts + [f"closed {weekdays_text(closed)}"] * bool(closed))


def _rule_text(rule: Rule) -> str:
    days, spans = _days_text(rule.days), ", ".join(map(_span_text, rule.spans))
    but_not = f"except {', '.join(map(_days_text, rule.but_not))}" if rule.but_not else ""
    words = ["closed", days, spans] if rule.closed else [days or "daily", "also" * rule.adds, spans]
    return " ".join(filter(None, [*words, but_not]))


def _days_text(days: Days) -> str:
    nth = " and ".join(_NTH.get(n, f"{-n}. last") for n in sorted(days.nth, key=lambda n: n % 9))
    words = [
        ", ".join(map(_period_text, days.periods)),
        "public holidays" * days.public_holidays,
        "on" * bool(days.public_holidays and days.weekdays),
        nth,
        weekdays_text(days.weekdays) if days.weekdays else "",
        "of the month" * bool(nth),
    ]
    return " ".join(filter(None, words))


def _period_text(period: Period) -> str:
    if isinstance(period, Weeks):
        runs = (dict.fromkeys((run[0], run[-1])) for run in _runs(period.numbers))
        return "week " + ", ".join("-".join(map(str, run)) for run in runs)
    if isinstance(period, HalfYear):
        return "summer" if period.summer else "winter"
    if not isinstance(period, Dates):
        return "school holidays"
    first, last = period.first, period.last
    whole_months = (first.day, last.day) == (1, 31) and first.weekday is None
    return _joined([_date_text(date, whole_months) for date in (first, last)])


def _range_text(first: dt.date, last: dt.date) -> str:
    ends_month = (last + dt.timedelta(1)).day == 1 and first.day == 1
    return _period_text(
        Dates(Date(first.month, first.day), Date(last.month, 31 if ends_month else last.day))
    )


def _date_text(date: Date, whole_month: bool) -> str:
    if date.month == EASTER:
        names = {0: "Easter", -2: "Good Friday", 1: "Easter Monday"}
        text = names.get(date.day, f"Easter {date.day:+} days")
    elif date.weekday is not None:
        text = (
            f"{_NTH.get(date.day, 'last')} {_WEEKDAYS[date.weekday]} of {_MONTHS[date.month - 1]}"
        )
    else:
        text = f"{date.day} " * (not whole_month) + _MONTHS[date.month - 1]
    return f"{text} {date.year}" if date.year else text


def _joined(ends: Sequence[str]) -> str:
    return "-".join(dict.fromkeys(ends))


def _span_text(span: Span) -> str:
    if span == ALL_DAY:
        return "all day"
    text = f"{_time_text(span.opens)}-{_time_text(span.closes)}"
    if not span.entry_ends:
        return text
    if isinstance(span.closes, Sun):
        return f"{text} (last entry {span.entry_ends} min before)"
    return f"{text} (last entry {clock_text(span.closes - span.entry_ends)})"


def _time_text(time: int | Sun) -> str:
    if not isinstance(time, Sun):
        return clock_text(time)
    if not time.offset:
        return time.event
    return f"{abs(time.offset)} min {'after' if time.offset > 0 else 'before'} {time.event}"
