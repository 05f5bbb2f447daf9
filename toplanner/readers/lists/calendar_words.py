"""Days and dates as a traveller writes them in a heading or a title."""

from __future__ import annotations

import contextlib
import datetime as dt
import re
from collections.abc import Iterable
from typing import NamedTuple

_WEEKDAYS = (
    "monday mon montag lundi lunes lunedì maandag",
    "tuesday tue tues dienstag mardi martes martedì dinsdag",
    "wednesday wed mittwoch mercredi miércoles mercoledì woensdag",
    "thursday thu thur thurs donnerstag jeudi jueves giovedì donderdag",
    "friday fri freitag vendredi viernes venerdì vrijdag",
    "saturday sat samstag samedi sábado sabato zaterdag",
    "sunday sun sonntag dimanche domingo domenica zondag",
)
_MONTHS = (
    "january jan januar janvier enero gennaio",
    "february feb februar février febrero febbraio",
    "march mar märz mars marzo",
    "april apr avril abril aprile",
    "may mai mayo maggio",
    "june jun juni juin junio giugno",
    "july jul juli juillet julio luglio",
    "august aug août agosto",
    "september sep sept septembre septiembre settembre",
    "october oct oktober octobre octubre ottobre",
    "november nov novembre noviembre",
    "december dec dezember décembre diciembre dicembre",
)
WEEKDAY_NUMBERS = {word: n for n, words in enumerate(_WEEKDAYS) for word in words.split()}
_MONTH_NUMBERS = {word: n for n, words in enumerate(_MONTHS, 1) for word in words.split()}
_COUNTS = {
    word: n for n, word in enumerate(["one", "two", "three", "four", "five", "six", "seven"], 1)
}
WEEKDAY = rf"(?:{'|'.join(WEEKDAY_NUMBERS)})\b"
_MONTH = rf"(?:{'|'.join(_MONTH_NUMBERS)})\b\.?"
_DAY_OF_MONTH = r"(?<![\d:])([0-3]?\d)(?:st|nd|rd|th|\.)?(?![\d:])"
NUMBERED_DAY = rf"(?:\b(?:day|tag|jour|d[ií]a|giorno|dag|день) ?#?(\d\d?|{'|'.join(_COUNTS)})\b)"
_DATE = (
    rf"(?:{_DAY_OF_MONTH} (?:of |de )?{_MONTH}|{_MONTH} {_DAY_OF_MONTH})(?:,? 20\d\d)?"
    r"|20\d\d-\d\d-\d\d|\d\d?[/.]\d\d?(?:/|\.)(?:20)?\d\d|\d\d?/\d\d?"
)
_DAY_PART = rf"(?:{NUMBERED_DAY}|{WEEKDAY}\.?(?: \d\d?(?:st|nd|rd|th)\b(?! {_MONTH}))?|{_DATE})"
#: A day at the beginning of a text, such as `Day 2 (Sat 5 June)`.
DAY_LABEL = re.compile(rf"(?i){_DAY_PART}(?:[ ,(–-]+{_DAY_PART}\)?){{0,2}}")
_TO = r" ?(?:[-–—]|to|until|bis|au|al) ?"
_RANGES = [
    re.compile(rf"(?i){pattern}(?:,? (?P<year>20\d\d))?")
    for pattern in (
        rf"(?P<first>{_DAY_OF_MONTH})(?: (?P<month>{_MONTH}))?{_TO}(?P<last>{_DAY_OF_MONTH}) "
        rf"(?:of |de )?(?P<end>{_MONTH})",
        rf"(?P<month>{_MONTH}) (?P<first>{_DAY_OF_MONTH}){_TO}(?:(?P<end>{_MONTH}) )?"
        rf"(?P<last>{_DAY_OF_MONTH})",
    )
]
LONGEST_TRIP = 21


class Stay(NamedTuple):
    """How long a list says that its trip is, and when it begins."""

    days: int
    first_day: dt.date | None = None
    #: The words that say so.
    words: str = ""


def numbered_day(text: str) -> int | None:
    """Return the number in `Day 2` or `day two`, if the text has that."""
    if not (match := re.search(NUMBERED_DAY, text, re.IGNORECASE)):
        return None
    return _COUNTS.get(match[1].lower()) or int(match[1]) or None


def weekday_in(text: str) -> int | None:
    """Return the first day of the week that the text names, from 0 for Monday."""
    match = re.search(rf"\b{WEEKDAY}", text.lower())
    return WEEKDAY_NUMBERS[match[0]] if match else None


def day_numbers(labels: Iterable[str]) -> dict[str, int]:
    """Return the day of the trip that each label stands for. Dates and weekdays count in their order."""
    numbers: dict[str, int] = {}
    last, last_weekday = 0, None
    for label in dict.fromkeys(filter(None, labels)):
        weekday = weekday_in(label)
        step = 1 if weekday is None or last_weekday is None else (weekday - last_weekday) % 7
        own = int(label) if label.isdecimal() and len(label) < 3 else numbered_day(label)
        numbers[label] = last = own or last + step
        last_weekday = weekday
    return numbers


def stay_in(title: str, today: dt.date) -> Stay | None:
    """Read `4-6 June`, `3 days` or `a weekend` in a title. Dates with no year are the next to come."""
    for match in (pattern.search(title) for pattern in _RANGES):
        if match is None:
            continue
        months = [match["month"] or match["end"], match["end"] or match["month"]]
        first_month, last_month = (_MONTH_NUMBERS[m.lower().rstrip(".")] for m in months)
        first, last = (int(re.sub(r"\D", "", match[name])) for name in ("first", "last"))
        for year in [int(match["year"])] if match["year"] else [today.year, today.year + 1]:
            with contextlib.suppress(ValueError):
                start = dt.date(year, first_month, first)
                end = dt.date(year + (last_month < first_month), last_month, last)
                if 0 <= (end - start).days < LONGEST_TRIP and (end >= today or match["year"]):
                    return Stay((end - start).days + 1, start, match[0])
    if match := re.search(
        rf"(?i)\b(\d\d?|{'|'.join(_COUNTS)})[ -](?:days?|tagen?|jours?|d[ií]as)\b", title
    ):
        days = _COUNTS.get(match[1].lower()) or int(match[1])
        return Stay(days, None, match[0]) if 0 < days <= LONGEST_TRIP else None
    match = re.search(r"(?i)\b(long )?(?:weekend|wochenende)\b", title)
    return Stay(3 if match[1] else 2, None, match[0]) if match else None


def without_dates(title: str) -> str:
    """Return the title with spaces for its dates, months and years."""
    for pattern in _RANGES:
        title = pattern.sub(" ", title)
    return re.sub(rf"(?i){_DATE}|\b{_MONTH}|\b{WEEKDAY}|\d+", " ", title)


def has_date(text: str) -> bool:
    """Return whether the text has a date, or a month with its year."""
    return bool(
        re.search(rf"(?i){_DAY_OF_MONTH} {_MONTH}|\b{_MONTH} (?:{_DAY_OF_MONTH}|20\d\d)", text)
    )
