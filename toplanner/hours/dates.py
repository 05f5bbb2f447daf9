"""Dates and ranges of dates among tokens, told apart from hours such as `Apr-Oct 9-19`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from toplanner.hours.days import Date, Dates
from toplanner.hours.tokens import Token

#: A number that does not begin a span of hours, or another date.
_DAY_AFTER = "(?:o|n(?![-u][nts]|[+i]))"
_DATE = f"y?(?:D|[no]m(?:,?y(?![mD]))?|e-?my?|mdN(?=[-u]y?m)|m(?:{_DAY_AFTER}(?!m[^no]|m$))?(?:,?y(?![mD]))?)"
_LAST = _DATE.replace("(?=[-u]y?m)", "")
_RANGE = re.compile(f"(?P<first>{_DATE})(?:[-u](?P<last>{_LAST}))?")
#: 24, 25 and 31 December, or 24-26 December.
_DAYS_THEN_MONTH = re.compile("[no](?:(?:,+|[-u])[no])+m(?:y(?![mD]))?")
#: Dec 24-26, or Dec 24, 25 and 31.
_MONTH_THEN_DAYS = re.compile(
    f"y?m[no](?:[-u][no](?!m)|,+{_DAY_AFTER}(?!m))+(?![-u][ntsm])(?:,?y(?![mD]))?"
)
#: How far a period with a year and an open end reaches.
OPEN_YEARS = 20


def dates_at(tokens: Sequence[Token], kinds: str, at: int) -> tuple[list[Dates], int] | None:
    """The dates that begin at token `at`, and where they end."""
    for pattern in (_DAYS_THEN_MONTH, _MONTH_THEN_DAYS):
        match = pattern.match(kinds, at)
        if match and not _are_hours(tokens, kinds, match):
            listed = _in_one_month(tokens[at : match.end()])
            return (listed, match.end()) if listed else None
    if match := _RANGE.match(kinds, at):
        first = _date(tokens[slice(*match.span("first"))], is_last=False)
        last = _date(tokens[slice(*match.span("last" if match["last"] else "first"))], True)
        return ([Dates(first, last)], match.end()) if first and last else None
    if match := re.compile("y(?:[-u]y)?").match(kinds, at):
        years = tokens[at].value, tokens[match.end() - 1].value
        return [Dates(Date(1, 1, years[0]), Date(12, 31, years[1]))], match.end()
    return None


def open_ended(dates: Dates, onwards: bool) -> Dates:
    """`from April` lasts to the year's end, and `until March` from its beginning."""
    year = dates.first.year
    if onwards:
        return Dates(dates.first, Date(12, 31, year and year + OPEN_YEARS))
    return Dates(Date(1, 1, year and year - OPEN_YEARS), dates.last)


def _are_hours(tokens: Sequence[Token], kinds: str, match: re.Match[str]) -> bool:
    """`Aug 10-15` is a month's hours, unless it is said to be closed, or has hours of its own."""
    numbers = [token for token in tokens[match.start() : match.end()] if token.kind in "no"]
    if not re.search("[-u]", match[0]):
        return False
    if any(token.kind == "o" or token.value > 24 for token in numbers):
        return False
    before, after = kinds[: match.start()], kinds[match.end() :]
    if match[0].endswith("m") and re.match("[-u]?[mD]|[no](?![-u])", after):
        return True  # 9-19 Apr-Oct, or 10-18 Dec 24 closed
    is_closed = re.search("[cx][^;tsp]*$", before) or re.match(":?c(?![dhmn])", after)
    return not (
        is_closed
        or re.match("[:,]?f?[nt][-u][nts]" if "m" in match[0][-2:] else ":?f?[nt][-u]", after)
    )


def _in_one_month(tokens: Sequence[Token]) -> list[Dates]:
    month = next(token.value for token in tokens if token.kind == "m")
    year = next((token.value for token in tokens if token.kind == "y"), None)
    listed: list[Dates] = []
    for previous, token in zip([tokens[-1], *tokens], tokens, strict=False):
        if token.kind in "no":
            if not 1 <= token.value <= 31:
                return []
            date = Date(month, token.value, year)
            first = listed.pop().first if previous.kind in "-u" else date
            if first.day > date.day:  # Dec 24-02 runs into January.
                date = Date(month % 12 + 1, date.day)
            listed.append(Dates(first, date))
    return listed


def _date(tokens: Sequence[Token], is_last: bool) -> Date | None:
    values = {token.kind: token.value for token in tokens}
    if "D" in values:
        date: Date = values["D"]
        return replace(date, year=values.get("y", date.year))
    if "N" in values:
        return Date(values["m"], min(values["N"]), values.get("y"), values["d"])
    whole_month = values.get("e", (1, 31))
    day = values.get("n", values.get("o", whole_month[is_last]))
    return Date(values["m"], day, values.get("y")) if 1 <= day <= 31 else None
