"""Pairs days with their times, or with "closed", in whichever order they are written."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from toplanner.hours.clock import Time, Written
from toplanner.hours.days import Days
from toplanner.hours.phrases import HALVES, Phrase

UNCLEAR_DAYS = "it is unclear which days go with which hours"
_VALUES = ("span", "c", "B", "C")
#: What matters to the order of a clause: days, times and "closed".
_SHAPES = {"days": "D", "span": "T", "c": "C", "B": "C", "C": "C"}


class Listed(NamedTuple):
    """Days, and whether a comma or an "and" comes before them."""

    days: Days
    apart: bool


@dataclass
class Statement:
    """`after` is what sets it apart from the one before: `;`, `,`, `(`, `|` or nothing."""

    after: str
    start: int = 0
    end: int = 0
    days: list[Listed] = field(default_factory=list)
    but_not: list[Listed] = field(default_factory=list)
    spans: list[Written] = field(default_factory=list)
    entries: list[Time | int] = field(default_factory=list)
    #: The kind of token that says so.
    closed: str = ""
    says_open: bool = False
    #: Such as "also", "only" or "evening".
    hints: frozenset[str] = frozenset()
    #: Whether the times or "closed" come before the days.
    days_trail: bool = False
    #: Whether a season comes first, with a colon or a line of its own.
    has_heading: bool = False
    #: Whether the dates come after the times.
    dates_trail: bool = False
    comments: list[Phrase] = field(default_factory=list)
    has_unknown_words: bool = False
    ends_with_days: bool = False

    @property
    def adds(self) -> bool:
        return bool(self.hints - {"only", "other hours"})

    @property
    def has_value(self) -> bool:
        return bool(self.spans or self.closed)

    @property
    def has_weekdays(self) -> bool:
        return any(not listed.days.periods for listed in self.days)

    @property
    def has_dates(self) -> bool:
        return any(listed.days.periods for listed in self.days)

    def lacks_kind_of(self, days: Sequence[Listed]) -> bool:
        return not any(self.has_dates if d.days.periods else self.has_weekdays for d in days)

    def take(self, other: Statement) -> None:
        """Takes in a neighbour."""
        first, second = (self, other) if self.start <= other.start else (other, self)
        later = [d._replace(apart=d.apart or not at) for at, d in enumerate(second.days)]
        self.after, self.start, self.end = first.after, first.start, max(first.end, second.end)
        self.dates_trail |= bool(first.spans) and second.has_dates
        self.days, self.spans = first.days + later, first.spans + second.spans
        self.but_not += other.but_not
        self.entries += other.entries
        self.closed = self.closed or other.closed
        self.comments += other.comments
        self.hints |= other.hints
        for flag in ("says_open", "has_heading", "dates_trail", "has_unknown_words"):
            setattr(self, flag, getattr(self, flag) or getattr(other, flag))


def statements_of(phrases: Sequence[Phrase]) -> tuple[list[Statement], list[str]]:
    """Also, what was guessed."""
    statements, clause, after = [], [], ";"
    for phrase in _with_exceptions([*phrases, Phrase(";", None, 0, 0)]):
        if phrase.kind not in (",", ";", "(", ")", "|"):
            clause.append(phrase)
            continue
        kind = "," if phrase.kind == ")" else phrase.kind
        if any(part.kind != ":" for part in clause):
            statements += _in_clause(clause, after)
            after = kind
        elif kind != "," and after != "|":
            after = kind if after != ";" or kind == "|" else after
        clause = []
    doubts: list[str] = []
    joined = _with_days_joined(_with_asides_joined(statements), doubts)
    for first, second, third in zip(joined, joined[1:], joined[2:], strict=False):
        is_mixed = second.days_trail and not (first.days_trail or third.days_trail)
        have_all = all(s.spans and s.has_weekdays for s in (first, second, third))
        if is_mixed and have_all and second.after == third.after == ",":
            doubts.append(UNCLEAR_DAYS)  # Mo 9-12, 14-18 Tu, We 9-12
    for statement in joined:
        singles = [
            d.days for d in statement.days if len(d.days.weekdays) == 1 and not d.days.periods
        ]
        seasons = [d for d in statement.days[1:] if d.days.are_seasonal and d.apart]
        is_twice = len(set(singles)) < len(singles) and not statement.has_dates  # L M M J V
        if is_twice or (statement.closed and statement.has_weekdays and seasons):
            doubts.append(UNCLEAR_DAYS)
    return joined, doubts


def _with_exceptions(phrases: list[Phrase]) -> list[Phrase]:
    """Makes one phrase of "except" and the days after it."""
    result: list[Phrase] = []
    at = 0
    while at < len(phrases):
        phrase, end = phrases[at], at + 1
        if phrase.kind == "x":
            while phrases[end].kind in ("days", ",") or (
                phrases[end].kind == ":" and end == at + 1
            ):
                end += 1
            listed = [k for k in range(at, end) if phrases[k].kind == "days"]
            sentence = [p.kind for p in result[_sentence_start(result) :]]
            following = phrases[end + (phrases[end].kind in ("(", ":"))].kind
            has_own_hours = following == "span" or (
                phrases[end - 1].kind != "," and following in _VALUES
            )
            if listed and has_own_hours and "span" in sentence:
                while phrases[listed.pop() - 1].value == "and" and listed:
                    pass  # 10-18 except Saturday and Sunday 12-18
                if not listed:
                    phrase = phrase._replace(kind=";")
            if listed:
                days = [
                    Listed(d, phrases[k - 1].kind == ",") for k in listed for d in phrases[k].value
                ]
                phrase = Phrase("x", days, phrase.start, phrases[listed[-1]].end)
            elif phrase.kind == "x":
                phrase = phrase._replace(kind="B" if phrases[at + 1].kind == "span" else "?")
            end = (listed[-1] if listed else at) + 1
        result.append(phrase)
        at = end
    return result


def _sentence_start(phrases: Sequence[Phrase]) -> int:
    return max((at + 1 for at, phrase in enumerate(phrases) if phrase.kind == ";"), default=0)


def _in_clause(clause: Sequence[Phrase], after: str) -> list[Statement]:
    """A clause has no punctuation, but may still make several statements."""
    statements = [Statement(after, clause[0].start)]
    shape, half = [_SHAPES.get(phrase.kind, "") for phrase in clause], ""
    for at, phrase in enumerate(clause):
        rest = "".join(shape[at + 1 :])
        if _begins_another(statements[-1], phrase, rest):
            statements.append(Statement("", phrase.start))
        current = statements[-1]
        current.end, current.ends_with_days = phrase.end, phrase.kind == "days"
        if phrase.kind == "days":
            current.days_trail |= current.has_value and not current.days
            current.dates_trail |= bool(current.spans and phrase.value[0].periods)
            current.days += [Listed(days, apart=bool(n)) for n, days in enumerate(phrase.value)]
        elif phrase.kind == "span":
            current.spans.append(_in_half(phrase.value, half))
            half = ""
        elif phrase.kind in _VALUES:
            current.closed = phrase.kind
        elif phrase.kind == "x":
            current.but_not += phrase.value
        elif phrase.kind == "entry":
            current.entries.append(phrase.value)
        elif phrase.kind == "g":
            current.hints |= {phrase.value}
            half = HALVES.get(phrase.value, half)
            is_clear = phrase.value in ("also", "only") or "T" in rest or current.closed
            current.has_unknown_words |= not is_clear
        elif phrase.kind == ":":
            current.has_heading |= current.has_dates and not current.has_weekdays
        else:
            current.says_open |= phrase.kind == "p"
            current.comments += [phrase] * (phrase.kind == "q")
            current.has_unknown_words |= phrase.kind == "?"
    return statements


def _in_half(written: Written, half: str) -> Written:
    """Evenings 7-10."""
    opens = written.opens
    if half and isinstance(opens, Time) and not opens.is_certain and opens.minutes < 12 * 60:
        return written._replace(opens=opens._replace(half=half))
    return written


def _begins_another(current: Statement, phrase: Phrase, rest: str) -> bool:
    """`rest` is the shape of what follows in the clause."""
    if phrase.kind == "p":
        return bool(current.closed)
    if phrase.kind == "days" and current.has_value:
        leads = bool(re.fullmatch("D*[TC](.*[TC])?|D*T+CD+", rest))
        if not current.days:  # 10-18 Thu 10-21, but not 9-5 Mon 10-2 Sat
            is_own = rest == "DC" and len(phrase.value[0].weekdays) > 3  # 10-18 Tue-Sun Mon closed
            return leads and not (current.closed or is_own)
        if current.days_trail:  # closed Mon Tue-Sun 10-18
            return leads and rest[0] != "D"
        return leads or not current.lacks_kind_of([Listed(days, False) for days in phrase.value])
    if phrase.kind == "span":
        return current.days_trail and bool(current.spans)
    if phrase.kind in _VALUES:
        if current.spans:  # 10-18 closed Monday, but not 12:00-13:00 closed
            return bool(rest or current.closed)
        # Tue-Sun closed Mon
        return bool(current.closed or (current.has_weekdays and re.fullmatch("D+", rest)))
    return False


def _with_asides_joined(statements: list[Statement]) -> list[Statement]:
    """`except Monday` belongs to what comes before it, and unknown words to the times after them."""
    result: list[Statement] = []
    for statement in statements:
        previous = result[-1] if result else None
        is_aside = not (statement.has_value or statement.days or statement.entries)
        if (previous and is_aside and statement.but_not and not statement.has_unknown_words) or (
            previous
            and previous.has_unknown_words
            and not (previous.has_value or previous.entries or statement.days)
            and statement.spans
            and statement.after == ","
            and previous.after != "("
        ):
            previous.take(statement)
        else:
            result.append(statement)
    return result


def _with_days_joined(statements: list[Statement], doubts: list[str]) -> list[Statement]:
    """Days that stand alone between commas go to the statement before or after them."""
    result: list[Statement] = []
    run: list[Statement] = []
    ends_with_days = bool(statements) and _is_only_days(statements[-1])
    for statement in [*statements, None]:
        if statement and _is_only_days(statement):
            run.append(statement)
            continue
        previous = result[-1] if result and result[-1].has_value else None
        following = statement if statement and (statement.has_value or statement.days) else None
        back = _how_many_go_back(previous, run, following, ends_with_days, doubts)
        for days in run[:back]:
            assert previous
            previous.days_trail |= not previous.days
            previous.take(days)
        run = run[back:]
        while run and following and _leads_into(run[-1], following):
            days = run.pop()
            following.has_heading |= following.after == ";" and days.has_dates
            following.days_trail = False
            following.take(days)
        for days in run[1:]:
            run[0].take(days)
        result += run[:1] + ([statement] if statement else [])
        run = []
    return result


def _is_only_days(statement: Statement) -> bool:
    """Unknown words before them may be a heading. Any after them say something of those days."""
    is_clear = statement.ends_with_days or not statement.has_unknown_words
    return bool(statement.days) and is_clear and not (statement.has_value or statement.comments)


def _leads_into(days: Statement, following: Statement) -> bool:
    is_heading = following.lacks_kind_of(days.days)
    if following.days_trail:  # Sunday, 10-16 (Oct-Mar)
        return is_heading and not following.closed
    if following.closed and following.days:
        if following.after == ";":
            return is_heading and days.has_heading
        closed = frozenset[int]().union(*(d.days.weekdays for d in (*days.days, *following.days)))
        # Tue-Sun, Monday closed
        return not (days.says_open or len(closed) == 7 or following.has_unknown_words)
    if following.after == ";" and following.days:
        return is_heading and not any(listed.days.are_exceptions for listed in days.days)
    return True


def _are_further_days(days: Statement) -> bool:
    """After bare times, `also on Sundays` or `Nov-Mar weekends only` does not say whose they are."""
    weekdays = frozenset[int]().union(*(listed.days.weekdays for listed in days.days))
    if days.has_unknown_words:
        return True
    is_few = days.says_open and len(weekdays) < 4 and not days.has_dates
    is_part_of_year = days.has_dates and days.has_weekdays and days.after == ";"
    is_part_of_year |= days.after == ";" and all(d.days.are_exceptions for d in days.days)
    return days.adds or is_part_of_year or (is_few and "only" not in days.hints)


def _how_many_go_back(
    previous: Statement | None,
    run: list[Statement],
    following: Statement | None,
    ends_with_days: bool,
    doubts: list[str],
) -> int:
    if not previous or not run:
        return 0
    is_bare = not previous.days
    if is_bare and not previous.closed and _are_further_days(run[0]):
        return 0
    can_lead = following is not None and _leads_into(run[-1], following)
    if previous.closed:
        count = next((at for at, days in enumerate(run) if days.says_open), len(run))
    else:
        count = len(run)
    if not can_lead:
        fits = is_bare or previous.closed or (previous.days_trail and run[0].after != ";")
        return count if fits or (run[0].after != ";" and previous.lacks_kind_of(run[0].days)) else 0
    assert following
    # Only the days in the same sentence, unless "closed" has a line of its own.
    own = [*run, following][is_bare and bool(previous.closed) :]
    breaks = [at for at, other in enumerate(own, len(run) + 1 - len(own)) if other.after == ";"]
    if is_bare and not previous.closed:
        return min(breaks[:1] or [count if ends_with_days and not following.days else 0])
    if not (previous.days_trail or is_bare):
        return 0
    if breaks:
        return min(breaks[0], count)
    if not following.days:  # closed Monday, Tue-Sun, 10-18
        is_range = any(len(listed.days.weekdays) > 2 for listed in run[-1].days)
        return min(count, len(run) - (is_range and bool(previous.closed)))
    if count and len(following.days[0].days.weekdays) == 1:
        doubts.append(UNCLEAR_DAYS)
    return count
