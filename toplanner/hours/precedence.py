"""Which rule wins where two are about one day.

OpenStreetMap's specification lets the last rule win. Writers mean that too, except that nobody
writes a rule in order to have it wiped out: a closure or an exception holds wherever it stands.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from toplanner.hours.clock import overlap, rough
from toplanner.hours.days import WEEK, Days
from toplanner.hours.schedule import Rule
from toplanner.hours.statements import Statement

TWO_ANSWERS = "it gives different hours for the same days"
MAY_ADD = "later hours were taken to replace earlier ones on the same days"


class Drafted(NamedTuple):
    rule: Rule
    source: Statement


def in_order(drafts: list[Drafted], doubts: list[str], has_unread: bool) -> tuple[Rule, ...]:
    """Rules in which the last one wins, unless it adds."""
    rules: list[Rule] = []
    every = [draft.rule for draft in drafts]
    for rule, source in drafts:
        met = [earlier for earlier in rules if _compete(earlier, rule)]
        is_unsure = source.has_unknown_words or not all(s.is_possible for s in source.spans)
        clashing = [earlier for earlier in met if _clash(earlier, rule)]
        if is_unsure and met and rule.days.weekdays and not clashing:
            rules.append(replace(rule, adds=True))  # Such as an evening's opening.
            continue
        if is_unsure and not all(_is_variant(rule, earlier) for earlier in met):
            continue  # They may be the hours of the shop, or of free entry.
        if any(earlier.days == rule.days and earlier != rule for earlier in clashing):
            doubts.append(TWO_ANSWERS)
            if has_unread:
                continue
        elif any(_straddle(earlier, rule) for earlier in clashing):
            doubts.append(TWO_ANSWERS)
        elif clashing and source.after in (",", "") and not all(_nest(e, rule) for e in clashing):
            doubts.append(MAY_ADD)
        elif met and not clashing:
            if source.adds or source.after != ";" or all(_is_covered(e, every) for e in met):
                rule = replace(rule, adds=True)
            else:
                doubts.append(MAY_ADD)
        rules.append(replace(rule, adds=True) if source.after == "|" and not rule.closed else rule)
    ordered: list[Rule] = []
    for rule in reversed(rules):
        last = max((at for at, later in enumerate(ordered) if _outlasts(rule, later)), default=-1)
        ordered.insert(last + 1, rule)
    return tuple(ordered)


def _compete(earlier: Rule, later: Rule) -> bool:
    """Whether both open on some day, and neither is an exception to the other."""
    if earlier.closed or later.closed:
        return False
    if Days(periods=earlier.days.periods) in later.but_not:
        return False
    if earlier.days.are_exceptions or later.days.are_exceptions:
        return earlier.days == later.days
    left = (later.days.weekdays or WEEK).difference(
        *(days.weekdays for days in earlier.but_not if not (days.periods or days.nth))
    )
    return bool(left) and earlier.days.may_meet(replace(later.days, weekdays=left))


def _is_variant(rule: Rule, usual: Rule) -> bool:
    """Whether it only moves the closing time, on fewer days."""
    mine, theirs = rule.days.weekdays or WEEK, usual.days.weekdays or WEEK
    fewer = mine < theirs or (mine == theirs and rule.days.periods != usual.days.periods)
    return fewer and rule.spans[0].opens == usual.spans[0].opens


def _clash(earlier: Rule, later: Rule) -> bool:
    return any(overlap(one, other) for one in earlier.spans for other in later.spans)


def _straddle(one: Rule, other: Rule) -> bool:
    """As Su-Th and Th-Sa do. Neither is then an exception to the other."""
    mine, theirs = one.days.weekdays or WEEK, other.days.weekdays or WEEK
    is_nested = mine <= theirs or theirs <= mine
    return one.days.periods == other.days.periods and one.spans != other.spans and not is_nested


def _nest(one: Rule, other: Rule) -> bool:
    """Whether the hours of one lie within the other's, from first opening to last closing."""
    (a, b), (c, d) = ((rough(r.spans[0].opens), rough(r.spans[-1].closes)) for r in (one, other))
    return (a <= c and d <= b) or (c <= a and b <= d)


def _is_covered(rule: Rule, every: list[Rule]) -> bool:
    """Whether hours at another time of day would wipe it out, as dinner would lunch."""
    others = (r for r in every if _compete(rule, r) and not _clash(rule, r))
    days = [r.days.weekdays or WEEK for r in others if r.days.periods in ((), rule.days.periods)]
    return (rule.days.weekdays or WEEK) <= frozenset[int]().union(*days)


def _outlasts(rule: Rule, later: Rule) -> bool:
    mine, theirs = rule.days, later.days
    if later.closed:
        return False
    if rule.closed and mine.are_seasonal and theirs.public_holidays:
        return True
    if mine.are_exceptions != theirs.are_exceptions:
        return mine.are_exceptions
    if rule.closed:
        if not (mine.weekdays or mine.periods or mine.are_exceptions or rule.spans):
            return not (theirs.weekdays or theirs.periods)
        # "Mo off; Jul-Aug Mo-Su 10-18" opens on Mondays in summer.
        return bool(rule.spans or mine.periods or not (theirs.periods and theirs.weekdays))
    if later.adds or mine == theirs or mine.are_exceptions:
        return False
    within = (mine.weekdays or WEEK) <= (theirs.weekdays or WEEK)
    return within and theirs.periods in ((), mine.periods) and _clash(rule, later)
