"""Visit times, opening times and roles in cells."""

from __future__ import annotations

import re

from toplanner.hours import read_hours
from toplanner.hours.clock import AM_OR_PM
from toplanner.hours.objects import as_text
from toplanner.hours.schedule import DayHours
from toplanner.hours.summary import hours_text
from toplanner.hours.time_of_day import time_of_day
from toplanner.hours.tokens import tokens_of
from toplanner.readers.numbers import is_blank, normalise, parse_number
from toplanner.readers.vocabulary import words
from toplanner.trips.model.places import LARGEST, WHENS, Role, When
from toplanner.wording import minutes_in

LONGEST_NOTE = 2_000
_ROLE_WORDS: dict[Role, str] = {
    "start": "start,origin,depot,inicio,depart,partenza,старт,начало,起点,出発,출발",
    "end": "end,finish,ziel,ende,fin,arrivee,arrivo,финиш,конец,终点,到着,도착",
    "must": "must,must see,must visit,required,mandatory,pflicht,obligatorio,obligatoire,必去",
    "skip": "skip,exclude,excluded,ignore,omit,omitir,пропустить",
    "hotel": "hotel,hostel,lodging,accommodation,overnight,unterkunft,albergo,"
    "alojamiento,hebergement,отель,гостиница,酒店,ホテル,호텔",
}
_ROLES = {word: role for role, listed in _ROLE_WORDS.items() for word in listed.split(",")}
_YES = {
    "yes",
    "y",
    "true",
    "1",
    "x",
    "✓",
    "✔",
    "ja",
    "si",
    "sí",
    "oui",
    "sim",
    "да",
    "must",
    "wahr",
}
_NO = {"no", "n", "false", "0", "nein", "non", "não", "нет", "falsch"}


def parse_visit(cell: str, decimal: str | None = None, unit: float = 1.0) -> float | None:
    """Minutes. `unit` is the minutes in a bare number, as the header tells."""
    number = parse_number(cell, decimal)
    if number is not None:
        return round(number * unit, 9) if number >= 0 else None
    return minutes_in(normalise(cell)) if len(cell) < 30 else None


def note_text(cell: str) -> str:
    return "" if is_blank(cell) else cell[:LONGEST_NOTE]


def parse_role(cell: str) -> Role | None:
    return _ROLES.get(" ".join(words(cell)))


def parse_when(cell: str) -> When | None:
    """Read a time of day, such as `sunset`, `at sunset` or `in the morning`."""
    named = [word for word in words(cell) if word not in ("at", "in", "the", "for", "time")]
    return next((when for when in WHENS if named == [when]), None)


def parse_yes(cell: str) -> bool | None:
    text = cell.casefold()
    return True if text in _YES else False if text in _NO else None


def parse_day(cell: str) -> int | None:
    return int(cell) or None if cell.isdecimal() and len(cell) < 4 else None


def is_closure(cell: str) -> bool:
    """Whether it names days, as in a column of those on which places are closed."""
    kinds = "".join(token.kind for token in tokens_of(cell[:200]))
    return bool(re.search("[dhmD]", kinds)) and not re.search("[t?]", kinds)


def with_closure(hours: str, days: str) -> str:
    if is_blank(days) or parse_yes(days) is False:
        return hours
    closure = f"closed {days.replace(';', ',')}"
    return f"{as_text(hours)}; {closure}" if hours else closure


def parse_opening(
    hours: str, opens: str, closes: str, planar: bool
) -> tuple[str, tuple[float, float] | None]:
    """A place's hours and window. On a plane, bare numbers count from the tour's departure."""
    hours, opens, closes = ("" if is_blank(cell) else cell for cell in (hours, opens, closes))
    if hours or not (opens or closes):
        return hours, None
    if closes in ("", opens) and re.search("24 ?[^\\W\\d]|24/7|\\d ?[-–] ?\\d", opens):
        return opens, None  # Whole hours, such as 24 hours.
    first, last = parse_number(opens or "0"), parse_number(closes) if closes else LARGEST
    if planar and first is not None and last is not None:
        return "", (first, last)
    # What is not understood stays as it is, to be listed with the other unclear hours.
    edges = (time_of_day(opens or "0") or opens, time_of_day(closes or "24") or closes)
    text = "-".join(dict.fromkeys(edges) if edges[0].isalpha() else edges)
    # As written, 11am and 5am are clearer than 11:00-05:00, and so are 9 and 5.
    is_written = opens and re.search(r"[ap]\.?m|^\d(:\d\d)?$", closes, re.IGNORECASE)
    return f"{opens}-{closes}" if is_written and read_hours(text).doubts else text, None


def with_afternoon(hours: str) -> str:
    """Spells out the closing time of `9-5`. Any other text stays as it is."""
    schedule = read_hours(hours)
    if schedule.doubts != (AM_OR_PM,) or schedule.unread:
        return hours
    spelled = hours_text(DayHours(schedule.rules[0].spans))
    return hours if read_hours(spelled).doubts else spelled
