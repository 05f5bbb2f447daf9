"""What each word of opening hours stands for, in the language that a text is in."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from toplanner.hours.clock import Time
from toplanner.hours.days import EASTER, REST_OF_YEAR, WEEK, Date, Days, HalfYear, SchoolHolidays
from toplanner.hours.schedule import NOON, Sun
from toplanner.hours.words import LANGUAGES

WORD = re.compile(r"[^\W\d_]+")
LONGEST_PHRASE = 5


class Meaning(NamedTuple):
    """`kind` is that of a Token, or empty for a word that says nothing."""

    kind: str
    value: Any = None
    doubt: str = ""


def _weekdays(*numbers: int) -> tuple[Days]:
    return (Days(frozenset(numbers)),)


_HOLIDAYS = Days(public_holidays=True)
_SCHOOL_HOLIDAYS = (Days(periods=(SchoolHolidays(),)),)
_MEANINGS = {
    "daily": Meaning("h", _weekdays(*WEEK)),
    "workdays": Meaning("h", _weekdays(*range(5))),
    "weekend": Meaning("h", _weekdays(5, 6)),
    "perhaps workdays": Meaning("h", _weekdays(*range(5)), "Saturday may be a working day too"),
    "perhaps saturday": Meaning("d", 5, "S was taken for Saturday"),
    "perhaps tuesday": Meaning("d", 1, "T was taken for Tuesday"),
    "holidays": Meaning("h", (_HOLIDAYS,)),
    "sundays and holidays": Meaning("h", (*_weekdays(6), _HOLIDAYS)),
    "school holidays": Meaning("h", _SCHOOL_HOLIDAYS),
    "perhaps holidays": Meaning("h", (_HOLIDAYS,), "the days around holidays are not known"),
    "perhaps school holidays": Meaning("h", _SCHOOL_HOLIDAYS, "its holidays have no dates"),
    "summer": Meaning("h", (Days(periods=(HalfYear(summer=True),)),)),
    "winter": Meaning("h", (Days(periods=(HalfYear(summer=False),)),)),
    "early": Meaning("e", (5, 5)),
    "mid": Meaning("e", (15, 15)),
    "late": Meaning("e", (25, 31)),
    "easter": Meaning("D", Date(EASTER, 0)),
    "good friday": Meaning("D", Date(EASTER, -2)),
    "easter monday": Meaning("D", Date(EASTER, 1)),
    **{f"{day} dec": Meaning("D", Date(12, day)) for day in (24, 25, 26, 31)},
    "1 jan": Meaning("D", Date(1, 1)),
    "noon": Meaning("t", Time(NOON, "pm")),
    "midnight": Meaning("t", Time(NOON, "am")),
    **{event: Meaning("s", Sun(event)) for event in ("dawn", "sunrise", "sunset", "dusk")},
    **{
        name: Meaning("g", name)
        for name in ("also", "only", "morning", "lunch", "afternoon", "evening", "other hours")
    },
    **{
        name: Meaning(kind, name)
        for name, kind in [("and", ","), ("closes", "u"), ("always", "a"), ("after", "b")]
    },
    "rest of the year": Meaning("h", (Days(periods=(REST_OF_YEAR,)),)),
    "an hour": Meaning("k", 60),
    "half an hour": Meaning("k", 30),
    "filler": Meaning(""),
} | {
    name: Meaning(kind)
    for name, kind in {
        "week": "W",
        "to": "-",
        "until": "u",
        "from": "f",
        "between": "w",
        "onwards": "+",
        "all day": "a",
        "open": "p",
        "closed": "c",
        "break": "B",
        "gone": "C",
        "except": "x",
        "entry": "l",
        "before": "b",
        "minutes": "i",
        "appointment": "q",
    }.items()
}


def _entries(language: str) -> Iterator[tuple[str, Meaning]]:
    for name, listed in LANGUAGES[language].items():
        groups = listed.split("|")
        if name == "weekdays":
            meanings = [Meaning("d", number) for number in range(7)]
        elif name == "months":
            meanings = [Meaning("m", number) for number in range(1, 13)]
        elif name == "ordinals":
            meanings = [Meaning("o", number) for number in (1, 2, 3, 4, -1)]
        else:
            meanings = [_MEANINGS[name]]
        for group, meaning in zip(groups, meanings, strict=True):
            yield from ((phrase, meaning) for phrase in group.split())


@cache
def _own_words(language: str) -> frozenset[str]:
    return frozenset(word for phrase, _ in _entries(language) for word in phrase.split("_"))


@cache
def lexicon(language: str) -> dict[str, Meaning]:
    """English stands behind every language, as OpenStreetMap's words are mixed into them all."""
    return dict(_entries("en")) | dict(_entries(language))


def languages_of(text: str) -> list[str]:
    """Those that leave fewest words unknown. They decide, say, whether `do` is Thursday."""
    words = set(re.findall(r"\b[^\W\d_]+", text))  # Not the h of 9h, or the j of 7j/7.
    if "ª" in text:
        return ["pt"]
    if words <= lexicon("en").keys():
        return ["en"]

    def merit(language: str) -> tuple[int, int, int]:
        own = words & _own_words(language)
        meanings = [lexicon(language)[word] for word in words if word in lexicon(language)]
        known = own | (words & _own_words("en"))
        return len(known), len(own), sum(meaning.kind == "d" for meaning in meanings)

    merits = {language: merit(language) for language in LANGUAGES}
    return [language for language in LANGUAGES if merits[language] == max(merits.values())]


def says_closed(comment: str) -> bool:
    known = lexicon(languages_of(comment)[0])
    return any(word in known and known[word].kind == "c" for word in WORD.findall(comment))
