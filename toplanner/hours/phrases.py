"""Tokens joined into phrases: some days, a span of time, a last entry."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from toplanner.hours.clock import HOUR, Time, Written
from toplanner.hours.dates import dates_at, open_ended
from toplanner.hours.days import ROUGH_DATES, Days, Weeks
from toplanner.hours.schedule import DAY, Sun
from toplanner.hours.tokens import Token

WHOLE_DAY = Written(Time(0), Time(DAY))
HALVES = {"morning": "am", "afternoon": "pm", "evening": "pm"}
_LENGTH = "(?:k|ni|t)"
_TIME = f"(?:{_LENGTH}bs|[tns])"


class Phrase(NamedTuple):
    """`kind` is `days`, `span` or `entry`, or else that of its one token.

    The value of `days` is some Days. That of `entry` is a Time, or the minutes before closing.
    """

    kind: str
    value: Any
    start: int
    end: int


def phrases_of(tokens: Sequence[Token]) -> tuple[list[Phrase], list[str]]:
    """Also, what was guessed."""
    kinds, phrases, at = "".join(token.kind for token in tokens), [], 0
    doubts = [token.doubt for token in tokens if token.doubt]
    while at < len(tokens):
        kind, value, end = _phrase_at(tokens, kinds, at)
        if kind == "days" and re.search("e|^[fu]", kinds[at:end]):
            doubts.append(ROUGH_DATES)
        if kind == "days" and kinds[at:end].count("d") > 2:
            doubts.append("days that are joined by dashes were taken for a list")
        if kind:
            phrases.append(Phrase(kind, value, tokens[at].start, tokens[end - 1].end))
        at = end
    return _with_holiday_weekdays(_without_idle_brackets(phrases)), doubts


def _phrase_at(tokens: Sequence[Token], kinds: str, at: int) -> tuple[str, Any, int]:
    if kinds[at] in "nomyDe" and (dates := dates_at(tokens, kinds, at)):
        return "days", (Days(periods=tuple(dates[0])),), dates[1]
    if kinds[at] in "fu" and (dates := dates_at(tokens, kinds, at + 1)):
        if re.search("[-u,]", kinds[at + 1 : dates[1]]):
            return "", None, at + 1
        return "days", (Days(periods=(open_ended(dates[0][0], kinds[at] == "f"),)),), dates[1]
    token = tokens[at]
    if token.kind in ",;()|":
        return token.kind, token.value, at + 1
    if token.value == "always" and re.match("a[-pdh:f]*[tn][-u]", kinds[at:]):
        return "", None, at + 1
    if token.value == "closes" and kinds[at + 1 : at + 2] in ("d", "h"):
        return "c", None, at + 1
    for pattern, kind, read in _PATTERNS:
        match = pattern.match(kinds, at)
        if match and (value := read(tokens[at : match.end()])) is not None:
            return kind, value, match.end()
    if token.kind == "e" and token.value[1] == 31:  # "Late" that belongs to no month.
        return "g", "other hours", at + 1
    # A dash may only set days apart from their hours, and `from` only lead into a range of days.
    if re.compile(r"-(?![tn](?![-u]))|f(?=d[-u]+d)|\+(?=[dhntm])").match(kinds, at):
        is_separator = token.kind == "+" or (
            token.kind == "-" and kinds[at - 1 : at] in ("t", "n", "s")
        )
        return "," if is_separator else "", None, at + 1
    return token.kind if token.kind in ":pcBCxgq" else "?", token.value, at + 1


def _weekdays(tokens: Sequence[Token]) -> tuple[Days]:
    days = [token.value for token in tokens if token.kind == "d"]
    if len(days) == 2:  # More, as in Mo-We-Fr, are a list.
        days = [(days[0] + n) % 7 for n in range(((days[1] - days[0]) % 7 or 6) + 1)]
    return (Days(frozenset(days)),)


def _nth_weekday(tokens: Sequence[Token]) -> tuple[Days] | None:
    nth = {token.value for token in tokens if token.kind == "o"} or tokens[1].value
    weekday = next(token.value for token in tokens if token.kind == "d")
    return (Days(frozenset({weekday}), frozenset(nth)),) if max(nth, default=6) <= 5 else None


def _weeks(tokens: Sequence[Token]) -> tuple[Days]:
    numbers: set[int] = set()
    for previous, token, following in zip(tokens, tokens[1:], [*tokens[2:], None], strict=False):
        if token.kind == "n" and previous.kind != "-":
            last = token.value
            if following and following.kind == "-":
                last = tokens[tokens.index(following) + 1].value
            numbers |= {
                (token.value + n - 1) % 53 + 1 for n in range((last - token.value) % 53 + 1)
            }
    return (Days(periods=(Weeks(frozenset(numbers)),)),)


def _minutes(token: Token) -> int:
    return int(token.value.minutes if token.kind == "t" else token.value)


def _time(tokens: Sequence[Token]) -> Time | Sun:
    last = tokens[-1]
    if len(tokens) > 1:  # An hour before sunset.
        sign = 1 if tokens[-2].value == "after" else -1
        return Sun(last.value.event, sign * _minutes(tokens[0]))
    time: Time | Sun = Time(HOUR * last.value, is_bare=True) if last.kind == "n" else last.value
    return time


def _span(tokens: Sequence[Token]) -> Written:
    tokens = [token for token in tokens if token.kind not in "fw+:"]
    middle = [at for at, token in enumerate(tokens) if token.kind in "-u,"]
    return Written(_time(tokens[: middle[0]]), _time(tokens[middle[-1] + 1 :]))


def _span_with_halves(tokens: Sequence[Token]) -> Written | None:
    """From 10 in the morning to 6 in the evening."""
    ends = []
    for number, part in (tokens[-5:-3], tokens[-2:]):
        time = _time([number])
        if part.value not in HALVES or isinstance(time, Sun):
            return None
        ends.append(time if time.is_certain else time._replace(half=HALVES[part.value]))
    return Written(*ends)


def _closing(tokens: Sequence[Token]) -> Written | None:
    if tokens[-1].kind == "n" and tokens[-1].value > 24:  # Up to 25 people.
        return None
    return Written(None, _time([token for token in tokens[1:] if token.kind not in "-:"]))


def _whole_day(tokens: Sequence[Token]) -> Written | None:
    """24 hours."""
    return WHOLE_DAY if tokens[-1].value == Time(DAY, is_24=True) else None


def _opening(tokens: Sequence[Token]) -> Written:
    return Written(_time([next(token for token in tokens if token.kind in "tns")]), None)


def _open_end(tokens: Sequence[Token]) -> Written | None:
    """Return the span of `18:00-`. A bare number needs its dash right after it, unlike `2 al`."""
    time, dash = tokens[-2:]
    return None if time.kind == "n" and time.end != dash.start else _opening(tokens)


def _entry(tokens: Sequence[Token]) -> int | Time | None:
    number = next(token for token in tokens if token.kind in "knt")
    if tokens[-1].kind == "b":
        return None if tokens[-1].value == "after" else _minutes(number)
    time = _time([number])
    return time if isinstance(time, Time) else None


#: A time that begins no span, and no date.
_ALONE = r"(?:t|s|n(?![mi]|,n))(?![-u+])"
_PATTERNS = [
    (re.compile(pattern), kind, read)
    for pattern, kind, read in (
        ("o(?:,o)*d|dN", "days", _nth_weekday),
        ("d(?:[-u]+d)*(?!N)", "days", _weekdays),
        ("h", "days", lambda tokens: tokens[0].value),
        ("Wn(?:-n)?(?:,n(?:-n)?)*", "days", _weeks),
        (f"l[-:u]*(?:{_LENGTH}b|[tn](?![-ui]))", "entry", _entry),
        ("f?[tn]g[-u][tn]g", "span", _span_with_halves),
        (rf"[fw]?{_TIME}(?:[-u]+|,u:?){_TIME}(?:\+(?![tn]))?|w{_TIME},{_TIME}", "span", _span),
        (f"p[-:]?[tn],c[-:]?{_ALONE}", "span", lambda t: Written(_opening(t).opens, _time(t[-1:]))),
        ("a", "span", lambda _: WHOLE_DAY),
        ("-?t(?![-u+])", "span", _whole_day),
        (r"[fp]?:?[tns](?:[-u]?\+|[-u]e|[-u]u)|f:?[tns](?![-u])", "span", _opening),
        ("[fp]?:?[tns]-(?=[,;)]|$)", "span", _open_end),
        (f"p-{_ALONE}", "span", _opening),
        (f"u:?{_TIME}(?![-i])|c(?:-|:?(?!n)){_ALONE}", "span", _closing),
    )
]


def _without_idle_brackets(phrases: list[Phrase]) -> list[Phrase]:
    """Days in brackets belong to what stands beside them, as if there were no brackets."""
    shape = "".join("d" if phrase.kind == "days" else phrase.kind[0] for phrase in phrases)
    idle = {at for m in re.finditer(r"\([d,]*\)", shape) for at in (m.start(), m.end() - 1)}
    return [phrase for at, phrase in enumerate(phrases) if at not in idle]


def _with_holiday_weekdays(phrases: list[Phrase]) -> list[Phrase]:
    """`holiday Mondays` and `PH Mo-Fr` are both at once, but `Su PH` and `M-Sa PH` are either."""
    result: list[Phrase] = []
    for phrase in phrases:
        if result and result[-1].kind == phrase.kind == "days" and len(phrase.value) == 1:
            first, second = result[-1].value[0], phrase.value[0]
            weekdays = first.weekdays | second.weekdays
            is_pair = Days(public_holidays=True) in (first, second) and Days(weekdays) in (
                first,
                second,
            )
            if (
                is_pair
                and weekdays
                and not weekdays & {5, 6}
                and (len(weekdays) == 1 or second.weekdays)
            ):
                both = (Days(weekdays, public_holidays=True),)
                phrase = Phrase("days", both, result.pop().start, phrase.end)
        result.append(phrase)
    return result
