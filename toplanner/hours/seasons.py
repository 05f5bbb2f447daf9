"""How far a season reaches: `Apr-Oct: Mo-Fr 9-17; Sa 10-14` says nothing of Saturdays in winter."""

from __future__ import annotations

from dataclasses import replace
from itertools import takewhile

from toplanner.hours.clock import rough
from toplanner.hours.days import REST_OF_YEAR, SOME_YEAR, WEEK, Days, HalfYear, Period, held
from toplanner.hours.precedence import Drafted

UNCLEAR_SEASON = "it is unclear which days a season applies to"
#: A dated season of this many days or more is taken for the place's summer or winter.
SHORTEST_HALF = 120


def with_seasons(drafts: list[Drafted], doubts: list[str]) -> list[Drafted]:
    """An open rule with no spans is a season that stands alone."""
    alone = [d.rule.days.periods for d in drafts if not (d.rule.closed or d.rule.spans)]
    drafts = [draft for draft in drafts if draft.rule.closed or draft.rule.spans]
    if alone and not any(_is_season(draft) for draft in drafts):
        periods = tuple(period for listed in alone for period in listed)
        return [d if d.rule.closed or d.rule.days.periods else _in(d, periods) for d in drafts]
    doubts += [UNCLEAR_SEASON] * bool(alone)
    result: list[Drafted] = []
    for at, draft in enumerate(drafts):
        if _is_season(draft):
            result.append(
                draft if draft.rule.days.weekdays else _on_usual_days(draft, result, doubts)
            )
            continue
        if closing := _season_at_end(at, drafts):
            is_repeated = _is_said_again(draft, drafts)
            doubts += [UNCLEAR_SEASON] * (not is_repeated)
            result.append(_in(draft, closing.rule.days.periods) if is_repeated else draft)
            continue
        season = next(filter(_is_season, reversed(drafts[:at])), None)
        previous = result[-1] if result else None
        if season and previous and previous.source is draft.source:
            inherits = previous.rule.days.periods == season.rule.days.periods
        else:
            inherits = season is not None and _inherits(at, season, drafts, doubts)
        keeps_own = draft.rule.days.periods or not (season and inherits)
        result.append(_in(draft, season.rule.days.periods) if season and not keeps_own else draft)
    doubts += [UNCLEAR_SEASON] * any(_leaves_days_out(draft, result) for draft in result)
    # Apr-Oct Tu-Su 10-18, Nov-Mar 10-16
    counts = {len(draft.rule.days.weekdays) for draft in result if _is_season(draft)}
    doubts += [UNCLEAR_SEASON] * (counts == {0, 6})
    result = _with_half_as_rest(result, doubts)
    return [_without_other_seasons(draft, result) for draft in result]


def _with_half_as_rest(drafts: list[Drafted], doubts: list[str]) -> list[Drafted]:
    """Return the drafts with the winter of `May-Sep 9-19, winter 10-16` lasting until April's end."""
    opened = [d.rule.days for d in drafts if not (d.rule.closed or d.rule.days.are_exceptions)]
    halves = {p for days in opened for p in days.periods if isinstance(p, HalfYear)}
    if len(halves) != 1 or not all(days.periods for days in opened):
        return drafts
    half = tuple(halves)
    dated = tuple(period for days in opened for period in days.periods if period not in half)
    if not dated or len(held(Days(periods=dated), SOME_YEAR)) < SHORTEST_HALF:
        return drafts
    doubts.append("summer or winter was taken for the rest of the year")
    return [_in(d, (REST_OF_YEAR,)) if d.rule.days.periods == half else d for d in drafts]


def _leaves_days_out(draft: Drafted, drafts: list[Drafted]) -> bool:
    """`daily 10-18; Nov-Mar Tu-Su 10-16` hardly means longer hours on Mondays in winter."""
    if not _is_season(draft):
        return False
    periods, closes = draft.rule.days.periods, rough(draft.rule.spans[-1].closes)
    rules = [d.rule for d in drafts if not d.rule.days.are_exceptions]
    named = [r for r in rules if r.days.periods == periods or (r.closed and not r.spans)]
    left = WEEK.difference(
        *(r.days.weekdays or WEEK for r in named if r.days.periods in ((), periods))
    )
    usual = (
        r for r in rules if not (r.closed or r.days.periods) and r.days.may_meet(draft.rule.days)
    )
    return any(
        left & (r.days.weekdays or WEEK) and rough(r.spans[-1].closes) > closes for r in usual
    )


def _without_other_seasons(draft: Drafted, drafts: list[Drafted]) -> Drafted:
    if REST_OF_YEAR not in draft.rule.days.periods:
        return draft
    seasons = {d.rule.days.periods: None for d in drafts if d.rule.days.are_seasonal}
    others = tuple(Days(periods=periods) for periods in seasons if REST_OF_YEAR not in periods)
    return draft._replace(rule=replace(draft.rule, but_not=draft.rule.but_not + others))


def _is_season(draft: Drafted) -> bool:
    return draft.rule.days.are_seasonal and not draft.rule.closed


def _in(draft: Drafted, periods: tuple[Period, ...]) -> Drafted:
    days = replace(draft.rule.days, periods=periods)
    return draft._replace(rule=replace(draft.rule, days=days))


def _is_said_again(draft: Drafted, drafts: list[Drafted]) -> bool:
    """Then each saying is for another part of the year."""
    rule = draft.rule
    others = (d.rule for d in drafts if d is not draft)
    return bool(rule.days.weekdays) and any(other.days == rule.days for other in others)


def _season_at_end(at: int, drafts: list[Drafted]) -> Drafted | None:
    """That of `Mon-Sat 10-18, Sun 10-16 (Oct-Mar)`, which may be meant for the whole sentence."""
    rule = drafts[at].rule
    if rule.closed or rule.days.periods:
        return None
    for later in takewhile(lambda draft: draft.source.after != ";", drafts[at + 1 :]):
        if _is_season(later):
            has_other_days = later.rule.days.weekdays and not later.rule.days.may_meet(rule.days)
            return later if later.source.dates_trail and has_other_days else None
    return None


def _inherits(at: int, season: Drafted, drafts: list[Drafted], doubts: list[str]) -> bool:
    """Whether a rule with no dates is still within the season that was named before it."""
    rule, source = drafts[at]
    if rule.days.periods or season.source.dates_trail:
        return False
    if _is_said_again(drafts[at], drafts):
        return True
    more_seasons = any(map(_is_season, drafts[at + 1 :]))
    same_sentence = source.after not in (";", "|")
    before = [d.rule for d in drafts[: drafts.index(season)]]
    earlier_seasons = any(
        r.days.are_seasonal and r.days.periods != season.rule.days.periods for r in before
    )
    if rule.closed:
        if same_sentence and (more_seasons or (earlier_seasons and any(r.closed for r in before))):
            return not rule.days.are_exceptions
        doubts += [UNCLEAR_SEASON] * (earlier_seasons and source.after == "(")
        return False
    if more_seasons:
        return True
    before = [r for r in before if not r.closed]
    has_hours_otherwise = any(rule.days.weekdays & r.days.weekdays for r in before)
    if earlier_seasons and not same_sentence:
        # Days that no other season names are the same all year.
        doubts += [UNCLEAR_SEASON] * (season.source.has_heading and not has_hours_otherwise)
        return has_hours_otherwise
    if not rule.days.weekdays:
        return False
    if same_sentence or season.source.has_heading:
        return True
    is_likely = not before or (has_hours_otherwise and not season.rule.days.may_meet(rule.days))
    doubts += [UNCLEAR_SEASON] * is_likely
    return is_likely


def _on_usual_days(draft: Drafted, earlier: list[Drafted], doubts: list[str]) -> Drafted:
    """In `Tu-Su 10-19; Aug 10-15`, Mondays stay closed."""
    openings = [d for d in earlier if not d.rule.closed and not d.rule.days.are_exceptions]
    all_year = [d.rule.days.weekdays or WEEK for d in openings if not d.rule.days.periods]
    weekdays = frozenset[int]().union(*all_year)
    named = [draft for draft in openings if draft.source.has_weekdays]
    if named and named[-1].source.has_dates and not named[-1].source.days[0].days.periods:
        weekdays = named[-1].rule.days.weekdays  # Tue-Sun: Apr-Oct 9-19, Nov-Mar 9-17
    elif weekdays and weekdays != WEEK:
        doubts.append(UNCLEAR_SEASON)
    if weekdays in (frozenset(), WEEK):
        return draft
    return draft._replace(
        rule=replace(draft.rule, days=replace(draft.rule.days, weekdays=weekdays))
    )
