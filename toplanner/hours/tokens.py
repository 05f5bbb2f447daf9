"""A text of opening hours as tokens. Case, accents, dashes, spacing and leading zeros end here.

A token's kind is one letter, so that phrases can be matched as regular expressions:

    d  weekday    h  other days    m  month     D  date      y  year    W  "week"
    n  number     o  ordinal       N  [1,3]     e  "mid"     t  time    s  "sunset"
    k  duration   i  "minutes"     b  "before"  l  "last entry"         a  "all day"
    -  dash       u  "until"       f  "from"    w  "between" +  open end
    p  "open"     c  "closed"      B  "break"   C  closed for good      x  "except"
    g  "evening", "also"           q  comment   ?  unknown   , ; : ( )  punctuation    |  "||"
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from toplanner.hours import east_asian
from toplanner.hours.clock import Time
from toplanner.hours.days import EASTER, Date, Days, Weeks
from toplanner.hours.lexicon import (
    LONGEST_PHRASE,
    WORD,
    Meaning,
    gist_of,
    languages_of,
    lexicon,
    phrase_beginnings,
    unknown,
)
from toplanner.hours.schedule import NOON, Sun
from toplanner.hours.words import LIMIT, REMARK

_FOLDED = str.maketrans(
    {
        **dict.fromkeys("‐‑‒–—―−~〜～∼→", "-"),
        **dict.fromkeys("“”„«»", '"'),
        **dict.fromkeys("’‘´`", "'"),
        **dict.fromkeys("º°", "°"),
        **dict.fromkeys("\u200b\u200e\u200f\ufeff\u00ad", ""),
        **dict.fromkeys("、・･", ","),
        "。": ";",
        **dict.fromkeys("łŁ", "l"),
        "ª": "ª",
    }
)
_LETTER = rf"[^\W\d_{east_asian.LETTERS}]"
_END = f"(?!{_LETTER})"
#: The next word of a phrase.
_NEXT_WORD = re.compile(rf"(?:[-' ]*?|(?<=\bt)/(?=m\b))({_LETTER}+)('s\b)?")
_TIME = re.compile(
    r"(?P<hour>\d+)(?:(?:[:.](?P<a>\d\d|0)|\s*[:,]\s*(?P<b>00|30|45)(?![:.]\d))(?::\d\d)?(?!\d)"
    r"|\s*h(?:(?P<c>\d\d)(?:min|m)?|\s+(?P<d>00|15|[2-5]\d)(?!\s*[h:]))(?!\d))?"
    rf"(?:\s*(?P<half>[ap])(?:\.\s?m{_END}\.?|m{_END})|(?P<letter>[ap]){_END}(?!\s*\d))?"
    rf"(?:\s*(?P<unit>h|hs|hrs?|hours?|uhr|horas?|heures?|or[ae]|std|stunden?|uur|jam){_END})?"
)
_DATE_BEGINS = re.compile(r"\d{4}-|\d\d?[./]")
_PUNCTUATION = {
    **dict.fromkeys(",/&·•", ","),
    **dict.fromkeys(";|\n\r.!", ";"),
    **dict.fromkeys("([", "("),
    **dict.fromkeys(")]", ")"),
    **dict.fromkeys(":=", ":"),
    "-": "-",
    "+": "+",
}


class Token(NamedTuple):
    """`start` and `end` are its place in the text."""

    kind: str
    value: Any
    start: int
    end: int
    doubt: str = ""


def _indices(match: re.Match[str]) -> Meaning:
    ranges = re.findall(r"(-?\d)(?:-(\d))?", match[1].replace(" ", ""))
    return Meaning("N", {n for a, b in ranges for n in range(int(a), int(b or a) + 1)})


def _every_nth_week(match: re.Match[str]) -> Meaning:
    numbers = range(int(match[1]), int(match[2]) + 1, int(match[3]))
    return Meaning("h", (Days(periods=(Weeks(frozenset(numbers)),)),)) if numbers else Meaning("?")


def _offset_sun(match: re.Match[str]) -> Meaning:
    minutes = 60 * int(match[3]) + int(match[4])
    return Meaning("s", Sun(match[1], -minutes if match[2] == "-" else minutes))


_FIXED: list[tuple[re.Pattern[str], Callable[[re.Match[str]], Meaning]]] = [
    (re.compile(pattern), meaning)
    for pattern, meaning in (
        (r'"[^"]*"', lambda match: Meaning("q", gist_of(match[0]))),
        (r"\|\|", lambda _: Meaning("|")),
        (r"<br\s*/?>", lambda _: Meaning(";")),
        (r"(?:https?://|www\.)\S+", lambda _: Meaning("?")),
        (r"\[\s*(-?[1-5](?:\s*[-,]\s*-?[1-5])*)\s*\]", _indices),
        (r"\(\s*(dawn|sunrise|sunset|dusk)\s*([-+])\s*(\d\d?):(\d\d)\s*\)", _offset_sun),
        (
            r"easter\s*([-+])\s*(\d\d?)\s*days?",
            lambda match: Meaning("D", Date(EASTER, int(match[1] + match[2]))),
        ),
        (r"week\s*(\d\d?)\s*-\s*(\d\d?)\s*/\s*([1-9])", _every_nth_week),
        (
            r"24\s*h?\s*/\s*(?:7|24)(?![\d/])(?:\s*/\s*365)?|24x7|h\s?24\b|24\s*\w*\s+sur?\s+24",
            lambda _: Meaning("a"),
        ),
        (  # How often it opens, as in "2 al mese".
            r"\d(?:\s*(?:-|to|or?|a)\s*\d)?\s*(?:x|times|volte|veces|vezes|fois|mal|keer)?\s*"
            r"(?:a|al|alla|per|par|por|pro|im|/)\s*"
            r"(?:month|mese?|mois|monat|maand|week|settimana|semana|semaine|woche)\b",
            lambda _: Meaning("?", LIMIT),
        ),
        # A telephone number.
        (r"\d{3}(?: \d{3}){2,}|\+\d(?: ?\d){8,}", lambda _: Meaning("?", REMARK)),
        (r"24/[56](?![\d/])", lambda _: Meaning("?")),
        (
            r"7\s*(?:j?\s*/\s*7(?![\d/])|\w*\s+sur?\s+7|days(?:\s+a\s+week)?)"
            r"|365\s+(?:days(?:\s+a\s+year)?|dias)",
            lambda _: lexicon("en")["daily"],
        ),
        (r"([2-6])\.?ª", lambda match: Meaning("d", int(match[1]) - 2)),  # Portuguese weekdays.
        (rf"(\d\d?)(?:st|nd|rd|th|er|ere|eme|°){_END}", lambda m: Meaning("o", int(m[1]))),
    )
]
#: Most tokens are none of those, which this finds out in one step.
_ANY_FIXED = re.compile("|".join(f"(?:{pattern.pattern})" for pattern, _ in _FIXED))


def tokens_of(text: str) -> list[Token]:
    folded, places = _folded(text)
    scanner, tokens, at = _Scanner(folded), [], 0
    while at < len(folded):
        meaning, end = scanner.read(at)
        if meaning.kind:
            tokens.append(Token(*meaning[:2], places[at], places[end - 1] + 1, meaning.doubt))
            scanner.kinds += meaning.kind
        at = end
    return _with_march(tokens, text)


def _folded(text: str) -> tuple[str, list[int]]:
    """Also, for each of its characters, the place in the text that it came from."""
    if text.isascii():
        return text.lower().replace("`", "'").replace("~", "-"), list(range(len(text)))
    parts = list(map(_folded_letter, text))
    return "".join(parts), [at for at, part in enumerate(parts) for _ in part]


@lru_cache(maxsize=4096)
def _folded_letter(letter: str) -> str:
    if ord(letter) in _FOLDED:
        return letter.translate(_FOLDED)
    if east_asian.has_letters(letter):
        return letter
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", letter).casefold())


def _with_march(tokens: list[Token], text: str) -> list[Token]:
    """`mar` is March among months, and Tuesday among weekdays."""
    kinds = "".join(token.kind for token in tokens)
    for at, token in enumerate(tokens):
        if text[token.start : token.end].lower().strip(".") == "mar":
            before, after = kinds[max(at - 3, 0) : at], kinds[at + 1 : at + 4]
            if re.search("m(?:[-u]n?|,)$", before) or re.match("(?:[-u]n?|,)m", after):
                tokens[at] = token._replace(kind="m", value=3)
            elif re.search("d[-u]$", before) or re.match("[-u]d", after):
                tokens[at] = token._replace(kind="d", value=1)
    return tokens


class _Scanner:
    def __init__(self, text: str) -> None:
        self.text, self.languages = text, languages_of(text)
        self.language = self.languages[0]
        self.is_east_asian = east_asian.has_letters(text)
        #: Those of the tokens so far.
        self.kinds = ""

    def read(self, at: int) -> tuple[Meaning, int]:
        """The meaning of what begins at `at`, and where it ends."""
        letter = self.text[at]
        if letter in " \t'*_":
            return Meaning(""), at + 1
        if letter in ",;:-":
            return Meaning(letter), at + 1
        if self.is_east_asian and (word := east_asian.word_at(self.text, at)):
            return word
        for pattern, meaning in _FIXED if _ANY_FIXED.match(self.text, at) else ():
            if match := pattern.match(self.text, at):
                return meaning(match), match.end()
        if letter.isdecimal():
            return self._date(at) or self._number(at)
        if WORD.match(letter):
            return self._words(at)
        return Meaning(_PUNCTUATION.get(letter, "" if letter.isspace() else "?")), at + 1

    def _words(self, at: int) -> tuple[Meaning, int]:
        known, phrase, end = lexicon(self.language), "", at
        found, beginnings = None, phrase_beginnings(self.language)
        for _ in range(LONGEST_PHRASE):
            match = _NEXT_WORD.match(self.text, end)
            if not match:
                break
            phrase, end = f"{phrase}_{match[1]}{'s' * bool(match[2])}".lstrip("_"), match.end()
            if phrase in known:
                found = known[phrase], end
            found = found or (unknown(phrase), end)
            if phrase not in beginnings:
                break
        assert found
        meaning, end = found
        if meaning.kind == "d" and self.text[at:end] in ("do", "ma"):
            meaning = self._ambiguous_day(self.text[at:end], meaning)
        if meaning.kind == "d" and (feira := re.compile(r"[- ]feiras?").match(self.text, end)):
            end = feira.end()
        is_short = end - at <= 5 and meaning.kind in "dmhix," and meaning.kind != ""
        if is_short and self.text[end : end + 1] == "." and self.text[at:end] not in _WHOLE_WORDS:
            end += 1
        return meaning, end

    def _ambiguous_day(self, word: str, meaning: Meaning) -> Meaning:
        """Return the meaning of `do` or `ma`, which are different days in different languages."""
        if word == "ma" and meaning.value == 1 and re.search(r"\b(?:fr|su)\b", self.text):
            return Meaning("?")  # In the Nordic languages, it is Monday.
        if all(lexicon(language).get(word) == meaning for language in self.languages):
            return meaning
        if word == "do":
            is_german = "de" in self.languages
            return meaning._replace(doubt="Do was taken for Thursday") if is_german else meaning
        return meaning._replace(doubt="Ma was taken for Tuesday")

    def _date(self, at: int) -> tuple[Meaning, int] | None:
        """2027-12-24, 24.12. or 24/12, where these cannot be the end of a span of times."""
        if not _DATE_BEGINS.match(self.text, at):
            return None
        if re.search("[tn][-u]$", self.kinds[-2:]) and not self.text[:at].endswith((".-", ". - ")):
            return None
        doubt = ""
        if match := re.compile(r"(\d{4})-(\d\d)-(\d\d)").match(self.text, at):
            year, month, day = map(int, match.groups())
        elif match := re.compile(
            r"(\d\d?)(?:\.(\d\d?)\.(\d{4})?|/(\d\d?)(?:/(\d{4}))?)(?!:?\d)"
        ).match(self.text, at):
            day, month = int(match[1]), int(match[2] or match[4])
            year = int(match[3] or match[5] or 0)
            if match[4] and (month > 12 or self.is_east_asian):
                day, month = month, day
            elif match[4] and day <= 12 and day != month and self.language == "en":
                doubt = f"{match[0]} was read as day, then month"
        if not match or not (
            1 <= month <= 12 and 1 <= day <= 31 and (not year or 1900 < year < 2999)
        ):
            return None
        return Meaning("D", Date(month, day, year or None), doubt), match.end()

    def _number(self, at: int) -> tuple[Meaning, int]:
        match = _TIME.match(self.text, at)
        assert match
        digits, end = match["hour"], match.end()
        minutes = next((match[group] for group in "abcd" if match[group]), None)
        half = match["half"] or match["letter"]
        rest = self.text[match.end("hour") :]
        if match["d"] and self._next_word_is("m", end):  # 18 h 15 avril
            return Meaning("t", Time.of(int(digits[:9]), 0, is_24=True)), match.start("d")
        if self.kinds[-1:] == "m" and re.match(r"\s*,\s*\d\d(?![-\d])", rest):  # Dec 24,30
            return Meaning("n", int(digits[:9])), match.end("hour")
        if self.language == "de" and (am := re.search(r"\s+am$", match[0])):  # am Montag
            half, end = None, at + am.start()
        if (
            named := re.compile(r"\s*(noon|midnight)").match(self.text, end)
            if digits == "12"
            else None
        ):
            return Meaning("t", Time(NOON, "pm" if named[1] == "noon" else "am")), named.end()
        if len(digits) > 4:
            return Meaning("?"), end
        if minutes is None and len(digits) > 2:
            if self._is_year(at, end):
                return Meaning("y", int(digits)), end
            digits, minutes = digits[:-2], digits[-2:]
        if minutes is None and not half and not match["unit"]:
            if re.match(r"\.\s*[^\W\d_]|\.\s*-\s*\d+\.", rest) and self._is_german_ordinal(end):
                return Meaning("o", int(digits)), end + 1
            return Meaning("n", int(digits)), end
        is_24 = bool(match["unit"] or match["c"] or match["d"])
        time = Time.of(int(digits), int(minutes or 0), f"{half}m" if half else "", is_24)
        return Meaning("t", time), end

    def _next_word_is(self, kind: str, at: int) -> bool:
        word = re.compile(r"\s+([^\W\d_]+)").match(self.text, at)
        return bool(word and lexicon(self.language).get(word[1], Meaning("?")).kind == kind)

    def _is_year(self, at: int, end: int) -> bool:
        """2030 may also be half past eight."""
        partner = re.search(r"(\d{3,4})\s*-\s*$", self.text[:at][-12:]) or re.match(
            r"\s*-\s*(\d{3,4})(?![:\d])", self.text[end:]
        )
        numbers = [self.text[at:end], *([partner[1]] if partner else [])]
        return all(n.isdecimal() and 2001 <= int(n) <= 2099 for n in numbers)

    def _is_german_ordinal(self, end: int) -> bool:
        """`1. Mai`, `1. Sonntag` or `24.-26.`, but not the end of `10-18. Sonntag geschlossen`."""
        following = WORD.search(self.text, end)
        meaning = lexicon(self.language).get(following[0]) if following else None
        in_span = re.search("[tn][-u]$", self.kinds[-2:])
        return (
            self.language in ("de", "en")
            and not in_span
            and bool(meaning and meaning.kind in "md,")
        )


#: Short, but no abbreviations, so a full stop after them ends a sentence.
_WHOLE_WORDS = {"lunes", "lundi", "mardi", "jeudi", "daily", "enero", "mayo", "marzo", "abril"}
