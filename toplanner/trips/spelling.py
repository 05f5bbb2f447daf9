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
_MONTH = f"(?:{'|'.join(month[:3].title() for month in _MONTHS.split())})"
_TIME = r"(\d{1,2})(?:[:.h]?(\d\d))?(?::00)?h? ?([ap]m)?"
_DATE = rf"{_MONTH}(?: \d\d?(?![\d:]))?"
_TOKEN = re.compile(
    rf"(?P<days>(?:{_DAY}|PH)(?:[-,](?:{_DAY}|PH))*)|(?P<dates>{_DATE}(?:-(?:{_DATE}|\d\d?))?)"
    r"|(?P<times>\d\d:\d\d-\d\d:\d\d)|(?P<off>off)|(?P<gap>[;,()]+)|(?P<other>[^\s:])"
)


def respelled(text: str) -> str:
    """The result may still be invalid: only the parser can tell."""
    text = unicodedata.normalize("NFKC", text).lower().strip().rstrip(".")
    for pattern, replacement in (
        (r"\b([ap])\.m\.?", r"\1m"),
        (r"\b(?:12 )?noon\b", "12pm"),
        (r"\bmidnight\b", "12am"),
        (r"\s*(?:[-–—−‒~〜]|\b(?:to|till|until|through|thru|bis)\b)\s*", "-"),
        (r"(?<!-)\b(?:24 ?(?:hours|hrs|h)|24/7|always|all day)\b", "00:00-24:00"),
        (r"\b(?:open|from|on|uhr|hrs)\b", ""),
        (r"\s*[\n|;]\s*", "; "),
        (r"\s*(?:[,&/]|\band\b)\s*", ","),
        (r"\b(?:closed|except|geschlossen|cerrado|fermé|chiuso)\b", "off"),
        *((rf"\b(?:{names})\b\.?", day) for day, names in _DAY_NAMES.items()),
        *((rf"\b(?:{month}|{month[:3]})\b\.?", month[:3].title()) for month in _MONTHS.split()),
        (r"\b(?:ph|(?:public )?holidays)\b", "PH"),
    ):
        text = re.sub(pattern, replacement, text)
    text = re.sub(rf"(?<!\d)(?<!\d:){_TIME}-{_TIME}(?![\d:])", _span, text)
    tokens = [(match.lastgroup or "", match[0]) for match in _TOKEN.finditer(text)]
    return text if any(kind == "other" for kind, _ in tokens) else _rules(tokens)


def _rules(tokens: list[tuple[str, str]]) -> str:
    """Pairs days with times in either order. Closed days go last, as the last rule wins."""
    opening: list[tuple[list[str], list[str]]] = []
    closing: list[str] = []
    days: list[str] = []
    kinds = ["gap", *(kind for kind, _ in tokens), "gap"]
    closed_next = False
    for (kind, text), before, after in zip(tokens, kinds, kinds[2:], strict=False):
        if kind == "off" and days and before != "gap":
            closing.append(f"{' '.join(days)} off")
            days = []
        elif kind == "off":
            closed_next = after != "gap"
            closing += ["off"] * (not closed_next)
        elif kind in ("days", "dates") and closed_next:
            closing.append(f"{text} off")
            closed_next = after in ("days", "dates")
        elif kind in ("days", "dates"):
            days.append(text)
        elif kind == "times" and opening and not days:
            opening[-1][1].append(text)
        elif kind == "times":
            opening.append((days, [text]))
            days = []
    if days and opening and not opening[0][0]:
        # Times come first throughout, so each group of days belongs to the times before it.
        selectors = [*(rule[0] for rule in opening[1:]), days]
        opening = [(selector, rule[1]) for selector, rule in zip(selectors, opening, strict=True)]
    elif days:
        opening.append((days, []))
    rules = [" ".join([*selector, ",".join(times)]).strip() for selector, times in opening]
    return "; ".join([*(rules or ["24/7"] * bool(closing)), *closing])


def _span(match: re.Match[str]) -> str:
    first, first_minutes, first_half, last, last_minutes, last_half = match.groups()
    bare = not (first_minutes or first_half or last_minutes or last_half)
    if bare and re.search(rf"(?<!-){_MONTH} $", match.string[: match.start()]):
        return match[0]  # Dec 24-26
    opens, closes = _hour(first, first_half), _hour(last, last_half)
    minutes = int(first_minutes or 0), int(last_minutes or 0)
    if last_half and not first_half and opens <= 12:
        opens = _hour(first, last_half)  # 2-5pm, unless it is 9-5pm
        if (opens, minutes[0]) >= (closes or 24, minutes[1]):
            opens = (opens + 12) % 24
    elif not last_half and not last.startswith("0") and closes <= 12:
        if not first_half and len(first) == 1 and 1 <= opens <= 5 and opens < closes <= 9:
            opens += 12  # 2-6
        if (closes, minutes[1]) <= (opens, minutes[0]) and opens < closes + 12:
            closes += 12  # 9-5, or 6pm-11
    return f"{opens:02}:{minutes[0]:02}-{closes:02}:{minutes[1]:02}" + " " * match[0].endswith(" ")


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
