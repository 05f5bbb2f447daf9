"""What each word of opening hours stands for, in the language that a text is in."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from toplanner.hours.clock import Time
from toplanner.hours.days import EASTER, REST_OF_YEAR, WEEK, Date, Days, HalfYear, SchoolHolidays
from toplanner.hours.schedule import NOON, Sun
from toplanner.hours.words import ASIDES, LANGUAGES

APPOINTMENT, CLOSED = "appointment", "closed"
#: The value of a word for "closed" that is not about the times after it.
DAY_OFF = "day off"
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
    "appointment": Meaning("q", APPOINTMENT),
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
    }.items()
}


_ASIDES = {word: Meaning("?", name) for name, listed in ASIDES.items() for word in listed.split()}


def unknown(word: str) -> Meaning:
    """Return the meaning of a word that is in no lexicon. Its value is its kind of aside, if any."""
    return _ASIDES.get(word, Meaning("?"))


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


@cache
def phrase_beginnings(language: str) -> frozenset[str]:
    """Return every word or run of words with which a longer phrase of the lexicon begins."""
    phrases = (phrase.split("_") for phrase in lexicon(language))
    return frozenset("_".join(words[:n]) for words in phrases for n in range(1, len(words)))


@cache
def _weekday_words(language: str) -> frozenset[str]:
    return frozenset(word for word, meaning in lexicon(language).items() if meaning.kind == "d")


def languages_of(text: str) -> list[str]:
    """Those that leave fewest words unknown. They decide, say, whether `do` is Thursday."""
    words = set(re.findall(r"\b[^\W\d_]+", text))  # Not the h of 9h, or the j of 7j/7.
    if "ª" in text:
        return ["pt"]
    if words <= lexicon("en").keys():
        return ["en"]

    english = words & _own_words("en")

    def merit(language: str) -> tuple[int, int, int]:
        own = words & _own_words(language)
        return len(own | english), len(own), len(words & _weekday_words(language))

    merits = {language: merit(language) for language in LANGUAGES}
    best = max(merits.values())
    return [language for language in LANGUAGES if merits[language] == best]


def gist_of(comment: str) -> str:
    """Return CLOSED or APPOINTMENT if a comment says so, and otherwise nothing."""
    known, words = lexicon(languages_of(comment)[0]), WORD.findall(comment)
    if any(word in known and known[word].kind == "c" for word in words):
        return CLOSED
    phrases = ("_".join(words[at : at + n]) for at in range(len(words)) for n in (1, 2, 3))
    return APPOINTMENT if any(p in known and known[p].kind == "q" for p in phrases) else ""
