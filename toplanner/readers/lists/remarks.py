"""Reads priorities, visit times, days and times of day in the words beside a place's name."""

from __future__ import annotations

import re
from collections.abc import Iterator

from toplanner.readers.durations import visit_minutes
from toplanner.readers.lists.calendar_words import WEEKDAY, WEEKDAY_NUMBERS, numbered_day
from toplanner.trips.model.list_lines import Suggestion
from toplanner.trips.model.priorities import Priority

MUST = (
    r"\bmusts?(?:[- ](?:do|see|visit|try|go|have|eat)e?s?\b|(?=\s*(?:$|[!.,;:)])))|"
    r"\b(?:don['’]?t|can['’]?t|do not|not to) miss\b|\b(?:unmissable|essentials?|non-negotiables?|"
    r"unbedingt|pflicht|incontournables?|à ne pas manquer|imprescindibles?|imperdibles?|"
    r"imperd[ií]ve(?:l|is)|da non perdere)\b"
)
HIGH = (
    r"\b(?:(?:top|high(?:est)?|first) priorit(?:y|ies)|priorities|highlights?|definitely|for sure|"
    r"top (?:\d+|picks?|sights)|favou?rites?|important)\b|[⭐★🌟❗‼❤🔥]|!!"
)
LOW = (
    r"\b(?:if (?:there['’]?s|there is|we have|i have|we['’]ve) (?:enough |spare |extra )?time|if time|"
    r"time permitting|maybes?|perhaps|possibly|optional|nice[- ]to[- ](?:have|see|do)s?|back-?ups?|"
    r"low(?:er)? priority|could do|might|extras|bonus|skippable|not sure|further (?:away|afield|out)|"
    r"if it rains|rainy day|vielleicht|eventuell|wenn (?:noch )?zeit|peut-être|si on a le temps|"
    r"quiz[aá]s?|si hay tiempo|opcional|forse)\b"
)
HOTEL = (
    r"\b(?:(?:our|my) (?:hotel|hostel|airbnb|base)|stay(?:ing)? (?:at|here|in)|check[- ]?in|"
    r"accommodation|where (?:we|to) (?:stay|sleep)|unterkunft|hébergement|alojamiento)\b|"
    r"^(?:hotel|hostel|airbnb|stay|sleep(?:ing)?|base|lodging)$"
)
#: What a cell of a column of priorities may say, beside the phrases above.
_LEVELS: dict[Priority, str] = {
    "high": "high|highest|top|yes|hoch|alta|haute|alto|a|p1",
    "normal": "medium|med|mid|normal|should(?: see| do)?|recommended|mittel|media|moyenne|b|p2",
    "low": "low|lowest|could|niedrig|baja|basse|bassa|baixa|c|p3",
}
_FIGURE = r"(?:\d+(?:[.,]\d+)?|[½¾]|\d½)"
_UNIT = r"(?:h(?:ours?|rs?)?|min(?:ute)?s?|std|stunden?|horas?|heures?)"
DURATION = (
    rf"(?<![\w:.,])~?(?:{_FIGURE} ?{_UNIT}? ?(?:[-–]|to) ?)?{_FIGURE}\+? ?{_UNIT}"
    r"(?: ?[0-5]\d(?: ?min)?)?(?!\w)|"
    r"\b(?:half|full|whole|all)[- ](?:a |the )?day\b|\b(?:half an|an|one|two|three|a couple of) hours?\b"
)
CLOCK = (
    r"(?<![\w:.,€$£])(?:[012]?\d(?:[:.][0-5]\d)? ?[ap]\.?m\b\.?|[012]?\d:[0-5]\d(?![\d:])(?: uhr)?|"
    r"[012]?\d(?:\.[0-5]\d)? uhr\b|(?:9|1\d|2[0-3])h(?:[0-5]\d)?\b)"
)
CLOCK_RANGE = rf"(?:{CLOCK}|(?<![\w:.])[012]?\d) ?(?:[-–—]|to) ?{CLOCK}"
PRICE = r"[€$£¥] ?\d+(?:[.,]\d+)?|\b\d+(?:[.,]\d+)? ?(?:[€$£]|(?:euros?|eur|usd|gbp|chf)\b)"
#: Beside one of these, a time or a day is about opening hours or travel, and not about the visit.
_NOT_THE_VISIT = re.compile(
    r"(?i)\b(?:open\w*|clos\w*|shut|until|till?|before|after|from|by|last|not|except|free|every|"
    r"walk|drive|ride|bus|train|tram|metro|ferry|taxi|away|queues?|wait|early|ahead|advance|"
    r"geschlossen|geöffnet|ruhetag|fermé|ouvert|cerrado|chiuso|ab|bis)\b"
)
_CLAUSES = re.compile(r"[,;()\[\]|!?]|\. | [-–—] | but ")
LONGEST_VISIT = 8 * 60


def _has(pattern: str, text: str) -> re.Match[str] | None:
    return re.search(pattern, text, re.IGNORECASE)


def priority_in(text: str) -> Priority | None:
    """Return the priority that a heading or a remark gives, if it gives one."""
    if _has(r"\bnot (?:a |an |that |so )?(?:must|essential|important|priority)", text):
        return "low"
    if _has(MUST, text):
        return "high"
    return "low" if _has(LOW, text) else "high" if _has(HIGH, text) else None


def priority_of_cell(cell: str) -> Priority | None:
    """Return the priority that a cell such as `High` or `nice to have` stands for."""
    text = re.sub(r"^\W+|\W+$| priority$", "", cell.lower())
    named = (level for level, words in _LEVELS.items() if re.fullmatch(words, text))
    return next(named, None) or (priority_in(text) if len(text) < 30 else None)


def suggestions_in(
    remark: str, heading: str = "", day: tuple[str, int] | None = None
) -> list[Suggestion]:
    """Return at most one suggestion of each kind. `day` is the label and number of the day it is under."""
    clauses = [c.strip() for c in _CLAUSES.split(remark[:500]) if not _NOT_THE_VISIT.search(c)]
    found = []
    priority = priority_in(remark) or priority_in(heading)
    if priority == "high" and (must := _has(MUST, remark) or _has(MUST, heading)):
        found.append(Suggestion("must", must[0]))
    if hotel := _has(HOTEL, heading) or _has(HOTEL, remark):
        return [Suggestion("hotel", hotel[0])]
    found += list(_visits(clauses))[:1]
    is_evening = bool(_has(r"dinner|evening|tonight|show|drinks", f"{heading} {remark[:500]}"))
    time, own_day = next(_times(clauses, is_evening), None), next(_days(clauses), None)
    if own_day is None and day and priority != "low":
        own_day = Suggestion("day", day[0], day=day[1])
    if time and own_day:
        words = time.words if own_day.words in time.words else f"{own_day.words}, {time.words}"
        return [*found, Suggestion("time", words, time.minutes, own_day.day, own_day.weekday)]
    return [*found, *filter(None, [time or own_day])]


def _visits(clauses: list[str]) -> Iterator[Suggestion]:
    for clause in clauses:
        if span := re.fullmatch(CLOCK_RANGE, clause, re.IGNORECASE):
            first, last = _ends_of(span[0])
            if 0 < last - first <= 4 * 60:
                yield Suggestion("visit", clause, last - first)
        elif (match := _has(DURATION, clause)) and not _has(
            rf"(?:\bat|\bà|@) ?{re.escape(match[0])}", clause
        ):
            minutes = visit_minutes(match[0].replace("the ", ""))
            if minutes and minutes <= LONGEST_VISIT:
                yield Suggestion("visit", match[0], minutes)


def _times(clauses: list[str], is_evening: bool) -> Iterator[Suggestion]:
    for clause in clauses:
        if span := _has(CLOCK_RANGE, clause):
            first, last = _ends_of(span[0])
            # A longer span is the opening hours.
            if span[0] == clause and 0 < last - first <= 4 * 60:
                yield Suggestion("time", clause, first)
        elif match := _has(
            rf"{CLOCK}|(?:(?<=\bat )|(?<=\bum )|(?<=@)|(?<=@ ))[012]?\d(?:\.[0-5]\d)?(?! ?[\w€$£%])",
            clause,
        ):
            minutes = _minutes_of(match[0], is_evening)
            if minutes < 24 * 60:
                yield Suggestion("time", clause, minutes)


def _ends_of(span: str) -> tuple[int, int]:
    first, last = re.split(r" ?(?:[-–—]|to) ?", span.lower(), maxsplit=1)
    start, end = _minutes_of(first), _minutes_of(last)
    return start + 12 * 60 if "m" not in first and start + 12 * 60 < end else start, end


def _minutes_of(clock: str, is_evening: bool = False) -> int:
    """Return a time of day in minutes. With no am or pm, one before 8 is in the afternoon."""
    hour, minute = (*map(int, re.findall(r"\d+", clock)), 0)[:2]
    if half := _has(r"([ap])\.?m", clock):
        hour = hour % 12 + (12 if half[1].lower() == "p" else 0)
    elif hour < (12 if is_evening else 8) and not clock.startswith("0"):
        hour += 12
    return 60 * hour + minute


def _days(clauses: list[str]) -> Iterator[Suggestion]:
    for clause in clauses:
        if number := numbered_day(clause):
            yield Suggestion("day", f"day {number}", day=number)
        named = re.findall(rf"\b{WEEKDAY}", clause, re.IGNORECASE)
        # `sun` and `sat` are also words, and two days are a range or a choice.
        if len(named) == 1 and (len(named[0]) > 4 or named[0].istitle() or _has(CLOCK, clause)):
            yield Suggestion("day", named[0], weekday=WEEKDAY_NUMBERS[named[0].lower()])
