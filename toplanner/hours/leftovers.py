"""Whether a text can be used although some of its words were not understood.

An unknown word may be a weekday, may mean "closed", or may name a part of the place. A reading is
kept only if the place cannot be open for longer than it says, as far as the text shows.
"""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Sequence

from toplanner.hours.almanac import Almanac
from toplanner.hours.clock import HOUR, Clock, Time, rough
from toplanner.hours.days import WEEK
from toplanner.hours.phrases import WHOLE_DAY
from toplanner.hours.schedule import DAY, NOON, DayHours, Opening, Rule, Schedule, Span
from toplanner.hours.selection import combined
from toplanner.hours.statements import Statement
from toplanner.hours.tokens import Token
from toplanner.hours.words import LIMIT, NAME, REASON, REMARK

#: Beside unknown words, shorter hours or hours on fewer days may be those of a tour or a service.
SHORTEST_DAY = 4 * HOUR
FEWEST_DAYS = 4
_NOWHERE = Almanac()
#: The kinds of tokens where an unknown word stands in the place of a day, "closed" or a dash.
_UNKNOWN_DAY = re.compile(
    r"\?;?[-u]+[dm](?![-u])"  # Luns-Sat
    r"|(?<![-u])[dm][-u]+\?"  # Tue-Sundy
    r"|(?:^|[;,(:])[?e],+e?[dm][-udme,:f]*(?:[tn]|$)"  # Sundy, Mon 10-18
    r"|[dm],?\?{1,2}[,:]?[dm]"  # Mon tot Fri
    r"|d,\?{1,2}[,:]?f?[tn][-u]"  # Sat, Sundy 10-18
    r"|d,d\?{1,2}c"  # Sat, Sun often closed
    r"|(?:^|;)\?{1,2}d[-ud,]*;[tn][-u]"  # Clsoed Mon; 10-18 Tue
    r"|(?<![-u])t\?t"  # 10:00 untl 18:00
)
#: A single unknown word beside a weekday, which may be a weekday that the text otherwise lacks.
_MISSING_DAY = re.compile(r"d,?\?(?![?:])|d\?{1,2}[,:]?f?[tn]|(?<!\?)\?(?:-?,f?d|d(?![-u]))")


def has_unknown_day(tokens: Sequence[Token], schedule: Schedule) -> bool:
    """Return whether an unknown word stands where it may change which days are open."""
    # Asides are no days, and a reason also ends the days before it.
    kinds = "".join(
        ";" if token.value == REASON else token.kind
        for token in tokens
        if token.kind != "?" or token.value in (None, REASON)
    )
    usual = [days for days in schedule.all_days if not days.are_exceptions]
    lacks_a_day = bool(usual) and bool(WEEK.difference(*(days.weekdays or WEEK for days in usual)))
    return bool(_UNKNOWN_DAY.search(kinds) or (lacks_a_day and _MISSING_DAY.search(kinds)))


def is_trusted(
    schedule: Schedule,
    statements: Sequence[Statement],
    clock: Clock,
    read: Callable[[Sequence[Statement]], Schedule],
) -> bool:
    """Return whether the schedule holds whatever the unknown words of its statements mean.

    `read` makes a schedule of some of the statements.
    """
    unclear = [statement for statement in statements if statement.is_unclear]
    timed = [s for s in statements if s.spans and not s.closed]
    if timed and schedule.daily_hours == {(Opening(0, DAY, DAY),)}:
        return True
    doubtful = [s for s in unclear if (s.has_value or s.days) and _may_mislead(s, timed)]
    own = [s for s in timed if s not in doubtful]
    if not timed and any(s.days or s.closed for s in doubtful):
        return False
    if timed and not own and not _look_like_opening_hours(timed, schedule):
        return False
    own = own or timed[:1]  # These are taken to give the hours of the place itself.
    limited = [s for s in timed[1:] if any(word.value == LIMIT for word in s.unknown_words)]
    unsure = [s for s in doubtful if s not in own] + limited
    if unsure and _is_shortened(schedule, statements, unsure, read):
        return False
    if any(s in doubtful and s not in own and not s.days for s in timed):
        # These hours may be for any day, so they must add nothing to the others.
        schedule = read([s for s in statements if s.days or s in own or s not in doubtful])
    return all(
        _agrees(s, schedule, clock, may_name_days=_may_mislead(s, timed))
        for s in unclear
        if s not in own[:1] or s.stray_times
    )


def _may_mislead(statement: Statement, timed: Sequence[Statement]) -> bool:
    """Return whether its unknown words may change what its days, times or "closed" are about."""
    harmless = {REMARK}
    # A museum is the place itself, unless the first hours may be those of its grounds.
    has_grounds = (
        bool(timed)
        and statement is not timed[0]
        and (timed[0].has_unknown_words or timed[0].spans == [WHOLE_DAY])
    )
    if _is_for_single_days(statement) or not (has_grounds or statement.is_in_brackets):
        harmless.add(NAME)
    kinds = [word.value for word in statement.unknown_words]
    if statement.closed and REASON in kinds:
        kinds = kinds[: kinds.index(REASON)]  # Whatever follows "because" is the reason.
    if not (statement.closed or statement.days_trail):  # "10-18 Monday free" is open on other days.
        harmless.add(LIMIT)
    return any(kind not in harmless for kind in kinds)


def _is_for_single_days(statement: Statement) -> bool:
    return bool(statement.days) and all(listed.days.are_exceptions for listed in statement.days)


def _look_like_opening_hours(timed: Sequence[Statement], schedule: Schedule) -> bool:
    """Return whether hours that all stand beside unknown words are still those of the place."""
    first = timed[0]
    if not first.days and (len(timed) > 1 or first.unknown_words[0].start == first.start):
        return False
    weekdays = {
        date.weekday()
        for date in schedule.sample_dates
        if sum(o.closes - o.opens for o in _openings(schedule, date)) >= SHORTEST_DAY
    }
    return len(weekdays) >= FEWEST_DAYS


def _is_shortened(
    schedule: Schedule,
    statements: Sequence[Statement],
    unsure: Sequence[Statement],
    read: Callable[[Sequence[Statement]], Schedule],
) -> bool:
    """Return whether the unsure statements may have taken away hours that the others give."""
    sure = [s for s in statements if s not in unsure]
    if not _includes(schedule, read(sure)):
        return True
    # What follows the hours of an office or a tower may still be about the office or the tower.
    for statement in unsure:
        before = [s for s in sure if s.start < statement.start]
        if statement.spans and any(s.spans for s in before):
            return not _includes(schedule.usual, read(before).usual)
    return False


def _includes(schedule: Schedule, other: Schedule) -> bool:
    """Return whether the schedule is open whenever the other one is."""
    dates = Schedule(schedule.rules + other.rules).sample_dates
    return all(_cover(_openings(schedule, date), _openings(other, date)) for date in dates)


def _agrees(statement: Statement, schedule: Schedule, clock: Clock, may_name_days: bool) -> bool:
    """Return whether the schedule is open on the days and at the times that a statement names."""
    if statement.closed or not all(span.is_possible for span in statement.spans):
        return True
    if not (statement.days or statement.spans or statement.stray_times):
        return True
    named = tuple(Rule(days) for days in combined(statement.days, closed=False))
    but_not = combined(statement.but_not, closed=True) if statement.but_not else []
    closures = [rule for rule in schedule.rules if rule.closed and not rule.spans]
    dates = [
        date
        for date in Schedule(schedule.rules + named).sample_dates
        if any(rule.holds(date, _NOWHERE) for rule in named)
        and not any(days.hold(date, _NOWHERE) for days in but_not)
        and not any(rule.holds(date, _NOWHERE) for rule in closures)
    ]
    open_dates = [date for date in dates if _openings(schedule, date)]
    if statement.is_about_a_part:
        return bool(open_dates) or not dates
    times = statement.stray_times
    needs_every_day = statement.has_weekdays or (
        may_name_days and (statement.spans or len(times) > 1)
    )
    if needs_every_day and {d.weekday() for d in dates} != {d.weekday() for d in open_dates}:
        return False
    if dates and not open_dates:
        return False
    if not (statement.spans or times):
        return not statement.hints & {"other hours", "evening"}
    for date in dates if statement.has_dates and statement.spans else open_dates:
        hours = schedule.hours_on(date, _NOWHERE)
        # Single dates have their own hours, whatever is said of the usual week.
        if not statement.has_dates and hours != schedule.usual.hours_on(date, _NOWHERE):
            continue
        spans = clock.spans(statement.spans, hours.spans)
        if not _cover(hours.on(date, _NOWHERE), DayHours(tuple(spans)).on(date, _NOWHERE)):
            return False
    return all(
        any(_falls_in(time, schedule.hours_on(date, _NOWHERE).spans) for date in open_dates)
        for time in times
        if open_dates
    )


def _falls_in(time: Time, spans: Sequence[Span]) -> bool:
    first = time.since_midnight
    readings = (first, first + DAY) if time.is_certain else (first, first + NOON)
    return any(rough(s.opens) <= at <= rough(s.closes) for s in spans for at in readings)


def _openings(schedule: Schedule, date: dt.date) -> list[Opening]:
    return schedule.hours_on(date, _NOWHERE).on(date, _NOWHERE)


def _cover(outer: Sequence[Opening], inner: Sequence[Opening]) -> bool:
    return all(any(o.opens <= i.opens and i.closes <= o.closes for o in outer) for i in inner)
