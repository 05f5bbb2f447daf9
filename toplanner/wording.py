"""Numbers, times and lists as people write them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal

from toplanner.errors import InputError

_NUMBER = r"(\d+(?:[.,]\d+)?|[.,]\d+)"
_HOURS = r"(?:h|hrs?|hours?|std|stunden?|horas?|heures?|or[ae]|uur|saat|jam|godz|ч|час\w*|時間|小时|小時|시간)"
_MINUTES = r"(?:m|mn|min\w*|menit|dk|dakika|мин\w*|分[钟鐘]?|분|')"
_SECONDS = r"(?:s|se[ckg]\w*|сек\w*|秒|초)"
_DURATION = re.compile(
    rf"(?:pt)?(?:{_NUMBER}\s*{_HOURS}\.?\s*)?(?:{_NUMBER}\s*(?:{_MINUTES}\.?\s*|$))?"
    rf"(?:{_NUMBER}\s*{_SECONDS}\.?)?"
)
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*h?")


def minutes_in(text: str) -> float | None:
    """Return the minutes in a text such as `90`, `90min`, `1:30`, `1.5 h` or `1h30`, or None."""
    text = text.strip().lower()
    match = _CLOCK.fullmatch(text) or _DURATION.fullmatch(text)
    if not match or not any(match.groups()):
        return None
    hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups())
    return 60 * hours + minutes + seconds / 60


def parse_duration(text: str, what: str) -> float:
    """Return the minutes in the text, or raise an InputError that begins with `what`."""
    value = minutes_in(text)
    if value is None:
        try:
            return float(text)
        except ValueError:
            raise InputError(
                f"{what} '{text}' is not a time. Write 360, 6h, 6h30 or 90min."
            ) from None
    return value


def number(value: float) -> str:
    """Write a number with at most two decimals, or a very small one with two digits."""
    if 0 < abs(value) < 0.1:
        return f"{value:.2g}"
    return f"{value + 0:,.2f}".rstrip("0").rstrip(".")


def duration(value: float, planar: bool = False) -> str:
    """Write minutes as `45 min` or `1 h 30`. On a plane, times are bare numbers."""
    if planar:
        return number(value)
    hours, minutes = divmod(round(value), 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours} h {minutes:02}" if minutes else f"{hours} h"


def time_left(seconds: float | None) -> str:
    """Write an estimate of the time that some work still needs."""
    if seconds is None:
        return "time left not known yet"
    return f"about {duration(seconds / 60) if seconds > 90 else f'{seconds:.0f} s'} left"


def clock(minutes_after_midnight: float) -> str:
    """Write a time of day as `09:30`, followed by `+1` if it is on the next day."""
    days, minutes = divmod(round(minutes_after_midnight), 1440)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f" +{days}" if days else "")


def count(amount: int, noun: str) -> str:
    """Write an amount with its noun, as in `1 party` or `2 parties`."""
    return f"{amount:,} {plural(amount, noun)}"


def plural(amount: int, noun: str) -> str:
    """Return the noun in the form that goes with that amount."""
    if amount == 1:
        return noun
    return noun[:-1] + "ies" if re.search("[^aeiou]y$", noun) else noun + "s"


def joined(names: Iterable[object], most: int = 8) -> str:
    """List names as a sentence does, as in `A, B and C`. Beyond the first `most`, they are counted."""
    items = [str(name) for name in names]
    if len(items) > most + 1:
        return listing(items, most)
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def listing(names: Iterable[object], most: int = 8, separator: str = ", ") -> str:
    """List the first `most` names, and say how many more there are."""
    items = [str(name) for name in names]
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return separator.join(items[:most]) + more


def excerpt(text: str, most: int = 40) -> str:
    """Return the text on one line, cut to `most` characters."""
    text = " ".join(text[: 4 * most].split())
    return text if len(text) <= most else text[: most - 1] + "…"


def sentences(notes: Iterable[str]) -> str:
    """Join the notes as sentences, each with a capital and a full stop."""
    return " ".join(f"{note[:1].upper()}{note[1:]}." for note in notes)


def decimal(value: float) -> str:
    """Write a number in full, for formats that allow no exponent."""
    return format(Decimal(repr(float(value))), "f")


def money(amount: float, currency: str = "") -> str:
    """Write an amount with a currency's sign before it, or its name after it."""
    digits = f"{amount:,.2f}".removesuffix(".00")
    return f"{currency}{digits}" if len(currency) < 2 else f"{digits} {currency}"


def chance(share: float) -> str:
    """Write a probability to the nearest 5%, as a model can claim no more."""
    percent = 5 * round(20 * share)
    return "over 95%" if percent == 100 else "under 5%" if percent == 0 else f"{percent}%"


def measure(favour: str) -> str:
    """Return what a plan's `score` is called, given what the plan favours."""
    return "highlight score" if favour == "highlights" else "score"
