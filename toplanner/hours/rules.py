"""Statements made into rules, with the times settled and nothing left implied."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from toplanner.hours.clock import HOUR, Clock, Time, Written, overlap, rough
from toplanner.hours.days import WEEK, Dates, Days, HalfYear
from toplanner.hours.leftovers import has_unknown_day, is_trusted
from toplanner.hours.lexicon import APPOINTMENT, CLOSED
from toplanner.hours.phrases import Phrase
from toplanner.hours.precedence import Drafted, in_order
from toplanner.hours.schedule import ALL_DAY, DAY, Rule, Schedule, Span
from toplanner.hours.seasons import with_seasons
from toplanner.hours.selection import combined
from toplanner.hours.statements import UNCLEAR_DAYS, Statement
from toplanner.hours.tokens import Token

#: A last entry that is earlier than this before closing belongs to other hours.
EARLIEST_LAST_ENTRY = 180
#: More make no opening hours, and would take long to put in order.
MOST_RULES = 60
DAYTIME = Span(8 * HOUR, 20 * HOUR)
PARTS_OF_DAY = {
    "morning": Span(0, 13 * HOUR),
    "lunch": Span(11 * HOUR, 15 * HOUR),
    "afternoon": Span(13 * HOUR, 2 * DAY),
    "evening": Span(17 * HOUR, 2 * DAY),
}


def rules_of(statements: Sequence[Statement], text: str, tokens: Sequence[Token]) -> Schedule:
    """Return the schedule that the statements give, or an empty one if it cannot be trusted."""
    unknown = sum(token.kind == "?" for token in tokens)
    if not any(s.spans for s in statements) and 2 * unknown > len(tokens):
        return Schedule()  # Prose, in which a day or a month happens to stand.
    days = [token for token in tokens if token.kind == "d"]
    by_mapper = bool(days) and all(token.end - token.start == 2 for token in days)
    written = [span for statement in statements for span in statement.spans if span.is_possible]
    joined = _with_spans_joined(statements, Clock(written, by_mapper))

    def read(some: Sequence[Statement]) -> Schedule:
        return _schedule_of(some, text, Clock(written, by_mapper), has_times=bool(written))

    schedule = read(joined)
    if not (schedule.rules and any(statement.is_unclear for statement in joined)):
        return schedule
    if has_unknown_day(tokens, schedule):
        return Schedule()
    return schedule if is_trusted(schedule, joined, Clock(written, by_mapper), read) else Schedule()


def _schedule_of(
    statements: Sequence[Statement], text: str, clock: Clock, has_times: bool
) -> Schedule:
    reader = _Reader(clock, has_times)
    has_own_hours = any(s.spans and not (s.closed or s.is_about_a_part) for s in statements)
    for statement in statements:
        if has_own_hours and statement.is_about_a_part:
            reader.unread.append(statement)
        else:
            reader.read(statement)
    drafts, doubts = reader.finished(), reader.clock.doubts + reader.doubts
    if (reader.has_impossible_times and not has_times) or len(drafts) > MOST_RULES:
        return Schedule()
    drafts, unread = with_seasons(drafts, doubts), _passages(text, reader.unread)
    rules = in_order(drafts, doubts, bool(unread))
    return Schedule(rules, unread, (*doubts, *_gaps(rules)))


def _gaps(rules: Sequence[Rule]) -> Iterator[str]:
    """What the rules leave to be guessed."""
    if any(isinstance(period, HalfYear) for rule in rules for period in rule.days.periods):
        yield "summer and winter were taken for half a year each"
    opened = {day for rule in rules if not rule.closed for day in rule.days.weekdays}
    closed = {day for rule in rules if not rule.spans for day in rule.days.weekdays}
    if closed == {6} and opened == set(range(5)):
        yield "it does not say whether Saturday is open"
    periods = [p for rule in rules if not rule.closed for p in rule.days.periods or [None]]
    if periods and all(isinstance(period, Dates) and period.year for period in periods):
        yield "its hours are for certain years only"


def _is_dated_remark(statement: Statement) -> bool:
    """`10-18 (Sep 2018)` says when the hours were noted."""
    periods = [period for listed in statement.days for period in listed.days.periods]
    is_aside = statement.dates_trail or (statement.has_unknown_words and not statement.closed)
    if not (is_aside and len(periods) == 1 and isinstance(periods[0], Dates)):
        return False
    first, last = periods[0].first, periods[0].last
    is_whole = (first.day, last.day) == (1, 31) and last.month - first.month in (0, 11)
    return is_whole and first.year is not None and first.year == last.year


def _passages(text: str, parts: Sequence[Statement | Phrase]) -> tuple[str, ...]:
    """Their text, with neighbours as one."""
    places: list[tuple[int, int]] = []
    for start, end in sorted((part.start, part.end) for part in parts):
        if places and not re.search(r"\w", text[places[-1][1] : start]):
            first, last = places.pop()
            start, end = first, max(last, end)
        places.append((start, end))
    return tuple(" ".join(text[start:end].split()) for start, end in places)


def _with_spans_joined(statements: Sequence[Statement], clock: Clock) -> list[Statement]:
    """In `Mo-Fr 9-12, 14-18` and `9-12, 14-18 Mo-Fr`, the days have both spans."""
    result: list[Statement] = []
    for statement in statements:
        previous = result[-1] if result else None
        host = next((s for s in reversed(result) if not _is_aside(s)), None)
        is_interrupted = host and (host is not previous or host.entries)
        if (
            host
            and is_interrupted
            and not statement.is_in_brackets
            and _resumes(host, statement, clock)
        ):
            for aside in result[result.index(host) + 1 :]:
                if aside.days and _resumes(aside, statement, clock):
                    aside.spans += statement.spans  # 10-13 (Sun 11-13), 15-19
            host.take(statement)
        elif previous and _goes_on(previous, statement, clock):
            previous.days_trail |= not previous.days and statement.days_trail
            previous.take(statement)
        else:
            result.append(statement)
    return result


def _is_aside(statement: Statement) -> bool:
    """Return whether it is in brackets, or gives only a last entry."""
    return statement.is_in_brackets or (
        bool(statement.entries) and not (statement.has_value or statement.days)
    )


def _resumes(host: Statement, statement: Statement, clock: Clock) -> bool:
    """Return whether bare times go on with the host's day, as in `10-13 (last entry 12), 15-19`."""
    if not (host.spans and statement.spans) or host.closed or statement.closed:
        return False
    if statement.days or statement.has_unknown_words or statement.after == "|":
        return False
    return "lunch" not in statement.hints and _are_in_order(host, statement, clock)


def _goes_on(previous: Statement, statement: Statement, clock: Clock) -> bool:
    if not (previous.spans and statement.spans) or statement.closed or statement.after == "|":
        return False
    if (
        previous.entries
        or statement.has_unknown_words
        or (previous.days_trail and not previous.closed)
    ):
        return False
    if statement.days and not (statement.days_trail and previous.lacks_kind_of(statement.days)):
        return False
    if "lunch" in statement.hints:
        return False
    if not statement.days and statement.after != ";":
        return not previous.closed or statement.after == ","
    return not previous.closed and _are_in_order(previous, statement, clock)


def _are_in_order(previous: Statement, statement: Statement, clock: Clock) -> bool:
    if not all(s.is_possible for s in (*previous.spans, *statement.spans)):
        return False
    spans = clock.spans([previous.spans[-1], statement.spans[0]])
    return rough(spans[0].closes) <= rough(spans[-1].opens)


@dataclass
class _Reader:
    clock: Clock
    has_times: bool

    def __post_init__(self) -> None:
        self.drafts: list[Drafted] = []
        self.unread: list[Statement | Phrase] = []
        self.doubts: list[str] = []
        self.has_impossible_times = False
        #: The drafts from here on have had no last entry.
        self._since_entry = 0
        #: Last entries that wait for hours to belong to.
        self._entries: list[tuple[Statement, Time | int]] = []

    def read(self, statement: Statement) -> None:
        if _is_dated_remark(statement):
            self.unread.append(statement)
            statement = replace(statement, days=[d for d in statement.days if not d.days.periods])
        self.unread += [statement] if statement.has_unknown_words else statement.comments
        if statement.after == "|" and statement.comments:
            self.unread.append(statement)
            return  # A fallback such as || 24/7 "by appointment" is not an open door.
        if not all(span.is_possible for span in statement.spans):
            self.has_impossible_times = True
            self.unread.append(statement)
            if not statement.closed:
                self._add(statement, (ALL_DAY,))
        elif statement.closed or self._is_closed_by_comment(statement) or self._is_lunch(statement):
            self._read_closure(statement)
        elif statement.spans:
            on_sunday = {day for listed in statement.days for day in listed.days.weekdays} == {6}
            self._add(
                statement, self.clock.spans(statement.spans, self._usual(statement), on_sunday)
            )
        elif statement.days or statement.but_not:
            self._read_days(statement)
        if "only" in statement.hints and statement.has_dates and not statement.closed:
            self._close_other_days(combined(statement.days, closed=False)[0])
        if statement.spans or not statement.has_unknown_words:
            self._entries += [(statement, entry) for entry in statement.entries]
        while self._entries and self._openings():
            self._read_last_entry(*self._entries.pop(0))

    def finished(self) -> list[Drafted]:
        """Where only closures are given, a place is open at all other times."""
        self.unread += [statement for statement, _ in self._entries]
        if self.drafts and all(draft.rule.closed for draft in self.drafts):
            return [Drafted(Rule(Days(), (ALL_DAY,)), Statement(";")), *self.drafts]
        return self.drafts

    def _is_closed_by_comment(self, statement: Statement) -> bool:
        """Mo "closed for works", or Su "by appointment" beside days that have hours."""
        if statement.spans or statement.says_open or not statement.days:
            return False
        gists = {comment.value for comment in statement.comments}
        return CLOSED in gists or (APPOINTMENT in gists and self.has_times)

    def _is_lunch(self, statement: Statement) -> bool:
        """9-17 (lunch 12-13)"""
        if "lunch" not in statement.hints or not statement.spans or None in statement.spans[0]:
            return False
        hours = [span for draft in self._openings() for span in draft.rule.spans]
        lunch = self.clock.break_in(statement.spans[0], hours)
        return any(
            rough(a) < rough(lunch.opens) and rough(lunch.closes) < rough(b) for a, b, _ in hours
        )

    def _close_other_days(self, days: Days) -> None:
        if days.weekdays and days.weekdays != WEEK:
            others = replace(days, weekdays=WEEK - days.weekdays)
            self.drafts.append(Drafted(Rule(others, closed=True), Statement(";")))

    def _openings(self) -> list[Drafted]:
        return [draft for draft in self.drafts if not draft.rule.closed]

    def _usual(self, statement: Statement) -> tuple[Span, ...]:
        """The hours that earlier rules give its days, or else the first that were given."""
        days, openings = combined(statement.days, closed=False)[0], self._openings()
        same = [
            d for d in openings if d.rule.days.may_meet(days) and not d.rule.days.are_exceptions
        ]
        return (same[-1:] or openings[:1])[0].rule.spans if openings else ()

    def _add(self, statement: Statement, spans: Sequence[Span], closed: bool = False) -> None:
        but_not = tuple(combined(statement.but_not, closed=True)) if statement.but_not else ()
        for days in combined(statement.days, closed):
            self.drafts.append(
                Drafted(Rule(days, tuple(spans), closed, but_not=but_not), statement)
            )
        if but_not and not closed and all(days.are_exceptions for days in but_not):
            # "..., except holidays" ends a whole sentence.
            for at in reversed(range(len(self.drafts))):
                rule, source = self.drafts[at]
                if not rule.closed:
                    self.drafts[at] = Drafted(
                        replace(rule, but_not=rule.but_not or but_not), source
                    )
                if source.after == ";" and self.drafts[at - 1].source is not source:
                    break

    def _read_closure(self, statement: Statement) -> None:
        if statement.closed == "C" and not statement.days:
            self._add(statement, (), closed=True)
        elif not statement.spans and (parts := statement.hints & PARTS_OF_DAY.keys()):
            self.doubts.append("the hours of a morning, an afternoon or an evening are a guess")
            self._add(statement, [PARTS_OF_DAY[part] for part in sorted(parts)], closed=True)
        elif not statement.spans:
            is_clear = statement.days or not (statement.has_unknown_words or self._openings())
            if is_clear and statement.closed != "B":
                self._add(statement, (), closed=True)
            else:
                self.unread.append(statement)
        elif statement.days_trail and not self._openings() and not self._is_brief(statement.spans):
            self.doubts.append(UNCLEAR_DAYS)  # Closed Mondays 10am-6pm
            self._add(replace(statement, days=[]), self.clock.spans(statement.spans))
            self._add(statement, (), closed=True)
        else:
            hours = [span for draft in self._openings() for span in draft.rule.spans]
            hours = hours or [DAYTIME]
            breaks = [self.clock.break_in(span, hours) for span in statement.spans]
            if not statement.days and statement.after == "(" and self._openings():
                statement = replace(statement, days=self._openings()[-1].source.days)
            self._add(statement, breaks, closed=True)
            if mornings := [
                Span(0, rough(b.closes) - DAY)
                for b in breaks
                if rough(b.opens) < DAY < rough(b.closes) < 2 * DAY
            ]:
                after = [
                    d._replace(
                        days=replace(
                            d.days, weekdays=frozenset((n + 1) % 7 for n in d.days.weekdays)
                        )
                    )
                    for d in statement.days
                ]
                self._add(replace(statement, days=after), mornings, closed=True)

    def _is_brief(self, written: Sequence[Written]) -> bool:
        first = self.clock.break_in(written[0], [DAYTIME])
        return rough(first.closes) - rough(first.opens) <= 180 or None in written[0]

    def _read_days(self, statement: Statement) -> None:
        """Days with no times of their own."""
        if not self.has_times:
            self._add(statement, (ALL_DAY,))
        elif statement.is_unclear:
            return
        elif not statement.has_weekdays and all(d.days.are_seasonal for d in statement.days):
            self.drafts.append(Drafted(Rule(combined(statement.days, False)[0]), statement))
        elif self._names_the_open_days(statement):
            self._close_other_days(combined(statement.days, closed=False)[0])
        elif usual := self._usual(statement):
            is_plain = (
                statement.says_open
                or statement.hints
                or combined(statement.days, False)[0].weekdays == WEEK
            )
            self.doubts += ["some days have no times of their own"] * (not is_plain)
            self._add(statement, usual)
        elif combined(statement.days, False)[0].weekdays != WEEK:
            self.unread.append(statement)

    def _names_the_open_days(self, statement: Statement) -> bool:
        """Apr-Sep 10-18, Oct-Mar 10-16. Open Tue-Sun."""
        weekdays, openings = combined(statement.days, closed=False)[0].weekdays, self._openings()
        is_all = (len(weekdays) > 3 or "only" in statement.hints) and not statement.adds
        return is_all and bool(openings) and not any(d.rule.days.weekdays for d in openings)

    def _read_last_entry(self, statement: Statement, entry: Time | int) -> None:
        """In brackets or in their clause, a time is for the hours before it, and else for all."""
        openings = [at for at, draft in enumerate(self.drafts) if not draft.rule.closed]
        concerned = [at for at in openings if at >= self._since_entry] or openings
        if isinstance(entry, Time) and openings and (statement.spans or statement.after == "("):
            last = self.drafts[openings[-1]].source
            concerned = [at for at in openings if self.drafts[at].source is last]
        self._since_entry, used = len(self.drafts), set[Span]()
        for at in concerned:
            rule, source = self.drafts[at]
            spans = tuple(self._with_entry(span, entry, rule.spans) for span in rule.spans)
            self.drafts[at] = Drafted(replace(rule, spans=spans), source)
            used |= set(spans) - set(rule.spans)
        if not used:
            self.unread.append(statement)
        if len({span.entry_ends for span in used} - {0}) > 1:
            self.doubts.append("it is unclear which hours the last entry is for")

    def _with_entry(self, span: Span, entry: Time | int, day: Sequence[Span]) -> Span:
        if isinstance(entry, int):
            return span._replace(entry_ends=span.entry_ends or entry)
        time = self.clock.within(entry, day[-1:] if span == day[-1] else day)
        early = span.closes - time if isinstance(span.closes, int) else 0
        applies = overlap(span, Span(time - 1, time)) and early <= EARLIEST_LAST_ENTRY
        return span._replace(entry_ends=early) if applies else span
