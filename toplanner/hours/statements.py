"""Pairs days with their times, or with "closed", in whichever order they are written."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from toplanner.hours.clock import HOUR, Time, Written
from toplanner.hours.days import Days
from toplanner.hours.lexicon import DAY_OFF
from toplanner.hours.phrases import HALVES, Phrase
from toplanner.hours.words import PART

UNCLEAR_DAYS = "it is unclear which days go with which hours"
_VALUES = ("span", "c", "B", "C")
#: What matters to the order of a clause: days, times and "closed".
_SHAPES = {"days": "D", "span": "T", "c": "C", "B": "C", "C": "C"}


class Listed(NamedTuple):
    """Days, and whether a comma or an "and" comes before them."""

    days: Days
    apart: bool


@dataclass(eq=False)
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
    unknown_words: list[Phrase] = field(default_factory=list)
    ends_with_days: bool = False
    is_in_brackets: bool = False

    @property
    def has_unknown_words(self) -> bool:
        return bool(self.unknown_words)

    @property
    def is_unclear(self) -> bool:
        """Whether it has unknown words, or only a comment of unknown meaning on its days."""
        if self.unknown_words:
            return True
        is_bare = bool(self.days) and not (self.has_value or self.says_open)
        return is_bare and any(not comment.value for comment in self.comments)

    @property
    def is_about_a_part(self) -> bool:
        """Whether it names an office, a shop or the like."""
        return any(word.value == PART for word in self.unknown_words)

    @property
    def stray_times(self) -> list[Time]:
        """The times among its unknown words, apart from lengths of time such as `2 hours`."""
        values = [word.value for word in self.unknown_words]
        times = [v for v in values if isinstance(v, Time) and (v.minutes > 4 * HOUR or not v.is_24)]
        hours = [Time(v * HOUR) for v in values if isinstance(v, int) and v <= 24]
        ends_with_hour = hours and isinstance(values[-1], int) and (self.days or len(hours) == 2)
        return times + hours if ends_with_hour else times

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
        self.unknown_words = first.unknown_words + second.unknown_words
        self.hints |= other.hints
        for flag in ("says_open", "has_heading", "dates_trail"):
            setattr(self, flag, getattr(self, flag) or getattr(other, flag))


def statements_of(phrases: Sequence[Phrase]) -> tuple[list[Statement], list[str]]:
    """Also, what was guessed."""
    statements, clause, after = [], [], ";"
    is_in_brackets = False
    for phrase in _with_exceptions([*_with_days_off_apart(phrases), Phrase(";", None, 0, 0)]):
        if phrase.kind not in (",", ";", "(", ")", "|"):
            clause.append(phrase)
            continue
        kind = "," if phrase.kind == ")" else phrase.kind
        if any(part.kind != ":" for part in clause):
            statements += _in_clause(clause, after, is_in_brackets)
            after = kind
        elif kind != "," and after != "|":
            after = kind if after != ";" or kind == "|" else after
        clause = []
        if phrase.kind in "()":
            is_in_brackets = phrase.kind == "("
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


def _with_days_off_apart(phrases: Sequence[Phrase]) -> list[Phrase]:
    """Return the phrases with a stop before the days of `10-18 月・火休`, which are all closed."""
    result: list[Phrase] = []
    for phrase in phrases:
        if phrase.value == DAY_OFF:
            at = len(result)
            while at and result[at - 1].kind in ("days", ","):
                at -= 1
            listed = [part.value[0] for part in result[at:] if part.kind == "days"]
            are_single = len(listed) > 1 and all(len(days.weekdays) < 3 for days in listed)
            if at and are_single and result[at - 1].kind == "span":
                result.insert(at, result[at]._replace(kind=";", value=None))
        result.append(phrase)
    return result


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


def _in_clause(clause: Sequence[Phrase], after: str, is_in_brackets: bool) -> list[Statement]:
    """A clause has no punctuation, but may still make several statements."""
    statements = [Statement(after, clause[0].start)]
    shape, half = [_SHAPES.get(phrase.kind, "") for phrase in clause], ""
    for at, phrase in enumerate(clause):
        rest = "".join(shape[at + 1 :])
        if _begins_another(statements[-1], phrase, rest) or _is_beside_day_off(
            statements[-1], clause, at
        ):
            statements.append(Statement("", phrase.start))
        current = statements[-1]
        current.is_in_brackets = is_in_brackets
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
            if not is_clear:
                current.unknown_words.append(phrase)
        elif phrase.kind == ":":
            current.has_heading |= current.has_dates and not current.has_weekdays
        else:
            current.says_open |= phrase.kind == "p"
            current.comments += [phrase] * (phrase.kind == "q")
            if phrase.kind == "?":
                current.unknown_words.append(phrase)
    return statements


def _is_beside_day_off(current: Statement, clause: Sequence[Phrase], at: int) -> bool:
    """Return whether times begin a statement, as in `月曜休 10-18` and `9-17 12-13休息`."""
    if clause[at].kind != "span" or not at:
        return False
    if clause[at - 1].value == DAY_OFF:
        return bool(current.days)
    return bool(current.spans) and at + 1 < len(clause) and clause[at + 1].value == DAY_OFF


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
    if phrase.kind == "?" or phrase.value == "other hours":  # 10-18 shop 11-17
        return bool(current.spans) and rest not in ("", "C")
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
        is_exception = is_aside and statement.but_not and not statement.has_unknown_words
        if previous and (is_exception or _introduces(previous, statement)):
            previous.take(statement)
            continue
        if previous and is_aside and _explains_season(statement, previous):
            previous.take(statement)
            previous.ends_with_days = False
            continue
        if previous and _may_lift_closure(statement, previous):
            previous.but_not += statement.days
        result.append(statement)
    return result


def _introduces(words: Statement, times: Statement) -> bool:
    """Return whether unknown words may say which days the times after them are for."""
    if words.has_value or words.entries or words.after == "(" or times.days or not times.spans:
        return False
    if times.after == ";":  # An abbreviation with a full stop, or a heading on its own line.
        return 0 < len(words.unknown_words) <= 2 and not words.days
    return words.has_unknown_words and times.after == ","


def _explains_season(aside: Statement, season: Statement) -> bool:
    """Return whether they are like `Summer hours (see the notice)`, which closes no other season."""
    is_unclear = aside.after == "(" and aside.has_unknown_words
    stands_alone = season.after == ";" and not (season.has_value or season.has_weekdays)
    return is_unclear and stands_alone and any(listed.days.are_seasonal for listed in season.days)


def _may_lift_closure(aside: Statement, closure: Statement) -> bool:
    """Return whether they are like `closed Mondays (unless it is a holiday)`."""
    is_unclear = aside.after == "(" and aside.has_unknown_words and not aside.has_value
    on_holidays = any(listed.days.public_holidays for listed in aside.days)
    return is_unclear and on_holidays and bool(closure.closed) and not closure.has_dates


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
        for at, days in enumerate(run):
            if at and not _has_own_season(days):
                result[-1].take(days)
            else:
                result.append(days)
        if statement:
            result.append(statement)
        run = []
    return result


def _is_only_days(statement: Statement) -> bool:
    """Unknown words before them may be a heading. Any after them say something of those days."""
    is_clear = statement.ends_with_days or not statement.has_unknown_words
    return bool(statement.days) and is_clear and not (statement.has_value or statement.comments)


def _has_own_season(days: Statement) -> bool:
    """Return whether they are like `in winter at weekends`, which says nothing of other seasons."""
    return days.has_weekdays and days.days[0].days.are_seasonal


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
    if previous.closed and previous.has_unknown_words and run[0].after == ";":
        return 0  # The unknown words may be the days on which it is closed.
    is_bare = not previous.days
    if is_bare and not previous.closed and _are_further_days(run[0]):
        return 0
    can_lead = following is not None and _leads_into(run[-1], following)
    stops = (days.has_unknown_words or (previous.closed and days.says_open) for days in run)
    count = next((at for at, stop in enumerate(stops) if stop), len(run))
    # In "July 18-22 on Friday, Saturday", the weekdays come last although the dates come first.
    weekdays_trail = previous.ends_with_days and not previous.days[-1].days.periods
    days_trail = previous.days_trail or (weekdays_trail and not run[0].has_dates)
    if not can_lead:
        fits = is_bare or previous.closed or (days_trail and run[0].after != ";")
        return count if fits or (run[0].after != ";" and previous.lacks_kind_of(run[0].days)) else 0
    assert following
    # Only the days in the same sentence, unless "closed" has a line of its own.
    own = [*run, following][is_bare and bool(previous.closed) :]
    breaks = [at for at, other in enumerate(own, len(run) + 1 - len(own)) if other.after == ";"]
    if is_bare and not previous.closed:
        return min(count, *breaks[:1] or [count if ends_with_days and not following.days else 0])
    if not (days_trail or is_bare):
        return 0
    if breaks:
        return min(breaks[0], count)
    if not following.days:  # closed Monday, Tue-Sun, 10-18
        is_range = any(len(listed.days.weekdays) > 2 for listed in run[-1].days)
        return min(count, len(run) - (is_range and bool(previous.closed)))
    if count and len(following.days[0].days.weekdays) == 1:
        doubts.append(UNCLEAR_DAYS)
    return count
