"""The words of opening hours in Chinese, Japanese and Korean, which need no spaces between them."""

from __future__ import annotations

import re
from collections.abc import Callable

from toplanner.hours.clock import Time
from toplanner.hours.days import ROUGH_DATES, Date, Dates, Days
from toplanner.hours.lexicon import DAY_OFF, Meaning, lexicon

#: Hangul, kana and Chinese characters, for a character class.
LETTERS = "\u3041-\u30fa\u30fc\u3400-\u9fff\uac00-\ud7a3"
_DAY_LETTERS = "月火水木金土日월화수목금토일"
_CHINESE_DAYS = "一二三四五六日天"
#: The days that every New Year's break includes.
_NEW_YEAR = Days(periods=(Dates(Date(12, 31), Date(1, 1)),))
_CLOSED = (
    "定休日?|休[館園業息]日?|休み|休(?![日憩])|[闭閉][馆园]日?|公休日?|不[开開]放"
    r"|(?:정기\s?)?휴[무관]일?"
)
#: Each English word, and a pattern of the words that mean the same.
_WORDS = {
    "daily": "年中無休|[全年]+无休|無休|毎日|每天|每日|연중\\s?무휴|매일",
    "weekdays": "平日|工作日|평일",
    "weekend": "[周週]末|주말",
    "holidays": "祝祭?日|祝|(?:法定)?[节節]假日|공휴일",
    "all_day": "終日|全天|24\\s?(?:時間|小[时時]|시간)",
    "break": "昼休み|休憩|午休|휴게\\s?시간|브레이크\\s?타임",
    "last_entry": "最終(?:入[館場園]|受付)|입장\\s?마감",
    "and": "[和及と]|및",
    "during": "(?:営業|開館|開園|拝観|[开開]放|营业|營業)(?:時間|时间)|(?:영업|운영|관람|이용)\\s?시간"
    "|毎週|每(?=[周週])|매주|全年|まで|까지|は",
    "open": "[开開]放|営業|营业|營業",
}


def _time(match: re.Match[str]) -> Meaning:
    half = "" if not match["half"] else "am" if match["half"] in "午前 上午 오전" else "pm"
    minute = 30 if match["thirty"] else int(match["a"] or match["b"] or 0)
    return Meaning("t", Time.of(int(match["hour"]), minute, half))


def _months(match: re.Match[str]) -> Meaning:
    dates = Dates(Date(int(match[1]), 1), Date(int(match[2]), 31))
    return Meaning("h", (Days(periods=(dates,)),))


def _as_english(word: str) -> Callable[[re.Match[str]], Meaning]:
    return lambda _: lexicon("en")[word]


def _weekday(match: re.Match[str]) -> Meaning:
    return Meaning("d", _DAY_LETTERS.index(match[1]) % 7)


_MONTH = "(1[0-2]|0?[1-9])"
_PATTERNS: list[tuple[re.Pattern[str], Callable[[re.Match[str]], Meaning]]] = [
    (re.compile(pattern), meaning)
    for pattern, meaning in (
        ("不定休", lambda _: Meaning("?")),
        ("年末年始", lambda _: Meaning("h", (_NEW_YEAR,), ROUGH_DATES)),
        ("第([1-5])", lambda match: Meaning("o", int(match[1]))),
        (_CLOSED, lambda _: Meaning("c", DAY_OFF)),
        *((pattern, _as_english(word)) for word, pattern in _WORDS.items()),
        ("[至到ー]|から|부터", lambda _: Meaning("-")),
        (rf"{_MONTH}\s?-\s?{_MONTH}[月월](?![曜요])", _months),
        (
            rf"{_MONTH}[月월]\s?(3[01]|[12]\d|0?[1-9])[日号일]",
            lambda match: Meaning("D", Date(int(match[1]), int(match[2]))),
        ),
        (f"{_MONTH}[月월](?![曜요])", lambda match: Meaning("m", int(match[1]))),
        (
            r"(?:(?P<half>午[前後]|[上下]午|晚上|오[전후])\s?)?(?P<hour>\d\d?)(?::(?P<a>\d\d)|"
            r"[時时点點시](?![間间간])(?:\s?(?P<b>\d\d?)[分분]|(?P<thirty>[半반]))?)",
            _time,
        ),
        (
            f"(?:[周週]|星期|[礼禮]拜)([{_CHINESE_DAYS}])",
            lambda match: Meaning("d", min(_CHINESE_DAYS.index(match[1]), 6)),
        ),
        (f"([{_DAY_LETTERS}])(?:曜日?|요일)", _weekday),
        # A single letter is a weekday only where it is no part of a longer word.
        (
            rf"(?<![^\W{_DAY_LETTERS}ー\d])([{_DAY_LETTERS}])"
            rf"(?=[{_DAY_LETTERS}]*(?:[祝休定ー]|[^{LETTERS}]|$))",
            _weekday,
        ),
    )
]
_LETTER = re.compile(f"[{LETTERS}]")


def has_letters(text: str) -> bool:
    """Return whether the text has any Chinese, Japanese or Korean in it."""
    return not text.isascii() and bool(_LETTER.search(text))


def word_at(text: str, at: int) -> tuple[Meaning, int] | None:
    """Return the meaning of the word that begins at `at` and its end, if it is in these scripts.

    Unknown letters count as one word, which reaches to the next known one.
    """
    if known := _known_word_at(text, at):
        return known
    end = at
    while _LETTER.match(text, end) and not _known_word_at(text, end):
        end += 1
    return (Meaning("?"), end) if end > at else None


def _known_word_at(text: str, at: int) -> tuple[Meaning, int] | None:
    for pattern, meaning in _PATTERNS:
        if (match := pattern.match(text, at)) and _LETTER.search(match[0]):
            return meaning(match), match.end()
    return None
