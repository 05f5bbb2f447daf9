"""Common ways to write opening hours, rewritten in OpenStreetMap's syntax."""

from __future__ import annotations

import re
import unicodedata

_DAY_NAMES = {
    "Mo": "mondays?|mon|mo|montag|lunes|lundi|lunedì|lun",
    "Tu": "tuesdays?|tues|tue|tu|dienstag|di|martes|mardi|martedì",
    "We": "wednesdays?|weds|wed|we|mittwoch|mi|miércoles|mercredi|mercoledì",
    "Th": "thursdays?|thurs|thur|thu|th|donnerstag|do|jueves|jeudi|giovedì",
    "Fr": "fridays?|fri|fr|freitag|viernes|vendredi|venerdì",
    "Sa": "saturdays?|sat|sa|samstag|sábado|samedi|sabato",
    "Su": "sundays?|sun|su|sonntag|so|domingo|dimanche|domenica",
    "Mo-Fr": "weekdays",
    "Sa,Su": "weekends?",
    "Mo-Su": "daily|every ?day|täglich",
}
_MONTHS = "january february march april may june july august september october november december"
_DAY = "(?:Mo|Tu|We|Th|Fr|Sa|Su)"
_DAYS = rf"{_DAY}(?:[-,]{_DAY})*"
_TIME = r"(\d{1,2})(?:[:.h]?(\d\d))?(?::00)?h? ?([ap]m)?"
_SPAN = r"\d\d:\d\d-\d\d:\d\d"


def respelled(text: str) -> str:
    """The result may still be invalid: only the parser can tell."""
    text = unicodedata.normalize("NFKC", text).lower().strip().rstrip(".")
    for pattern, replacement in (
        (r"\b([ap])\.m\.?", r"\1m"),
        (r"\b(?:open )?(?:24 ?(?:hours|hrs|h)|always(?: open)?|all day)\b", "00:00-24:00"),
        (r"\b(?:12 )?noon\b", "12pm"),
        (r"\bmidnight\b", "12am"),
        (r"\b(?:open|from|on|uhr|hrs)\b", ""),
        (r"\s*(?:[-–—−‒~〜]|\b(?:to|till|until|through|thru|bis)\b)\s*", "-"),
        (r"\s*(?:\n|\||;)\s*", "; "),
        (r"\s*(?:,|&|\band\b|(?<!24)/)\s*", ","),
        (r"\b(?:closed|geschlossen|cerrado|fermé|chiuso)\b", "off"),
        *((rf"\b(?:{names})\b\.?", day) for day, names in _DAY_NAMES.items()),
        *((rf"\b(?:{month}|{month[:3]})\b\.?", month[:3].title()) for month in _MONTHS.split()),
        (r"\bph\b", "PH"),
        (rf"({_DAY}) ?:", r"\1 "),
    ):
        text = re.sub(pattern, replacement, text)
    text = re.sub(rf"(?<![\d:]){_TIME}-{_TIME}(?![\d:])", _span, text)
    text = " ".join(re.sub("[()]", lambda bracket: "; " * (bracket[0] == "("), text).split())
    text = re.sub(rf"off:? ({_DAYS})(?= ?(?:$|[;,]))", r"\1 off", text)
    text = re.sub(rf"^({_SPAN}(?:,{_SPAN})*),? ({_DAYS})(?=$|;)", r"\2 \1", text)
    text = re.sub(rf"(\d|off) ?[, ] ?(?={_DAY})", r"\1; ", text)
    # In this syntax, `Mo off` alone would leave every other day closed too.
    return f"24/7; {text}" if re.fullmatch(rf"{_DAYS} off", text) else text


def _span(match: re.Match[str]) -> str:
    first, first_minutes, first_half, last, last_minutes, last_half = match.groups()
    after_month = re.search(r"[A-Z][a-z]{2} $", match.string[: match.start()])
    if after_month and not (first_minutes or first_half or last_minutes or last_half):
        return match[0]  # Dec 24-26
    opens, closes = _hour(first, first_half), _hour(last, last_half)
    if last_half and not first_half:
        opens = _hour(first, last_half)  # 2-5pm, unless it is 9-5pm
        if opens > (closes or 24) or (
            opens == closes and (first_minutes or "") >= (last_minutes or "")
        ):
            opens = (opens + 12) % 24
    elif not last_half and 0 < closes < opens <= 12 and not last.startswith("0"):
        closes += 12  # 9-5
    space = " " * match[0].endswith(" ")
    return f"{opens:02}:{first_minutes or 0:0>2}-{closes:02}:{last_minutes or 0:0>2}{space}"


def _hour(digits: str, half: str | None) -> int:
    hour = int(digits)
    return hour % 12 + 12 * (half == "pm") if half and hour <= 12 else hour


def time_of_day(cell: str) -> str | None:
    """HH:MM from `9`, `9:30`, `930`, `9.30`, `9:30 pm`, or a spreadsheet's 0.375."""
    text = re.sub(r"([ap])\.m\.?", r"\1m", unicodedata.normalize("NFKC", cell).lower().strip())
    if re.fullmatch(r"0[.,]\d+", text) and not re.fullmatch("0[.,][03]0", text):
        hour, minute = divmod(round(1440 * float(text.replace(",", "."))), 60)
    elif re.fullmatch(r"\d\d?[.,](?:0|5|25|75)", text):
        hour, minute = divmod(round(60 * float(text.replace(",", "."))), 60)
    elif match := re.fullmatch(_TIME, re.sub(r"(?<=:\d\d):\d\d", "", text)):
        hour, minute = _hour(match[1], match[3]), int(match[2] or 0)
    else:
        return None
    return f"{hour:02}:{minute:02}" if hour <= 24 and minute < 60 else None
