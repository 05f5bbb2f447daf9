"""What a list of days comes to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from toplanner.hours.days import Days, HalfYear
from toplanner.hours.statements import Listed


def combined(listed: Sequence[Listed], closed: bool) -> list[Days]:
    """`Jul-Aug Sa,Su` is both at once, and `Monday, 25 Dec` either."""
    listed = [  # In "summer (May-Sep)", the dates say what summer is.
        item
        for item, following in zip(listed, [*listed[1:], None], strict=False)
        if not (
            any(isinstance(period, HalfYear) for period in item.days.periods)
            and following
            and following.days.periods
            and (not following.apart or following.days.are_seasonal)
            and not isinstance(following.days.periods[0], HalfYear)
        )
    ]
    runs = [list(run) for _, run in groupby(listed, lambda item: bool(item.days.periods))]
    result: list[Days] = []
    while runs:
        pair = [runs.pop(0)]
        if runs:
            dated = (pair[0] if pair[0][0].days.periods else runs[0])[0].days
            if not runs[0][0].apart or (dated.are_seasonal and not closed):
                pair.append(runs.pop(0))
        every = [item.days for run in pair for item in run]
        periods = [days for days in every if days.periods]
        weekly = [days for days in every if days.are_exceptions and not days.periods]
        usual = [
            days.weekdays
            for days in every
            if days.weekdays and not (days.nth or days.public_holidays)
        ]
        weekly = [Days(frozenset().union(*usual))] * bool(usual) + weekly or [Days()]
        # Single dates and seasons differ in what they override, so they stay apart.
        groups = [
            tuple(p for days in periods if days.are_exceptions == short for p in days.periods)
            for short in (False, True)
        ]
        result += [
            replace(days, periods=group)
            for group in list(filter(None, groups)) or [()]
            for days in weekly
        ]
    return result or [Days()]
