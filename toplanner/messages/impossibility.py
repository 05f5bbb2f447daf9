"""Messages on why a trip has no plan. Each is a claim that goes when the proof goes."""

from __future__ import annotations

from collections.abc import Callable

from toplanner import wording
from toplanner.messages.message import Template


def _cause(code: str, words: str | Callable[..., str]) -> Template:
    return Template(code, words, "no-plan")


def _at_pace(pace: str) -> str:
    return "" if pace == "packed" else f" at the {pace} pace"


def _too_far(
    start: str, end: str, takes: float, limit: float, tour: int, pace: str, planar: bool
) -> str:
    plus_break = " plus the break" if takes <= limit else ""
    return (
        f"Going straight from {start} to {end} takes {wording.duration(takes, planar)}"
        f"{_at_pace(pace)}{plus_break}, and tour {tour} has only {wording.duration(limit, planar)}."
    )


def _booking(name: str, day: int | None, minute: float, cause: str) -> str:
    on_day = f" on day {day}" if day else ""
    return f"{name} is booked{on_day} at {wording.clock(minute)}, but {cause}."


def _no_time_after(has_break: bool, pace: str) -> str:
    what = "the break or the way back" if has_break else "the way back"
    return f"that leaves no time for {what}{_at_pace(pace)}"


def _bookings_clash(names: list[str], minutes: list[float], has_break: bool, pace: str) -> str:
    first, second = (f"{n} at {wording.clock(m)}" for n, m in zip(names, minutes, strict=True))
    beside = " beside the break" if has_break else ""
    return (
        f"The bookings of {first} and {second} clash: the visits and the way between them do not "
        f"fit{beside}{_at_pace(pace)}."
    )


#: A cause as a version 1 trip file worded it.
RECORDED_CAUSE = _cause("no-plan-text", "{text}")
LOCKS_DO_NOT_FIT = _cause(
    "locks-do-not-fit", lambda faults: " ".join(["The locked stops do not fit.", *faults])
)
NO_WAY_TO_END = _cause(
    "no-way-to-end", "There is no way from {start} to {end} in the time allowed."
)
END_TOO_FAR = _cause("end-too-far", _too_far)
END_BEYOND_LIMIT = _cause(
    "end-beyond-limit", "Going straight from {start} to {end} already exceeds {limit}."
)
MUST_SEES_BARRED = _cause(
    "must-sees-barred", "These must-see places do not fit at all: {places:list}."
)
MUST_SEES_DO_NOT_FIT = _cause(
    "must-sees-do-not-fit", "The must-see places do not all fit: {names:list}."
)
RULES_DO_NOT_FIT = _cause(
    "rules-do-not-fit", "No plan can keep to all of these in the time that you have: {rules:list;}."
)
THE_MUST_SEES = _cause("the-must-sees", "the must-see places, {names:list}")

BOOKING_FAILS = _cause("booking-fails", _booking)
BOOKED_OUTSIDE_DAY = _cause("booked-outside-day", "the day runs from {first:clock} to {last:clock}")
BOOKED_WHEN_CLOSED = _cause("booked-when-closed", "it is not open for the whole visit then")
BOOKED_TOO_EARLY = _cause(
    "booked-too-early", lambda pace: f"there is no time to get there{_at_pace(pace)}"
)
BOOKED_TOO_LATE = _cause("booked-too-late", _no_time_after)
BOOKINGS_CLASH = _cause("bookings-clash", _bookings_clash)
TOO_MANY_BOOKINGS = _cause(
    "too-many-bookings",
    lambda minute, names, tours, noun: (
        f"At {wording.clock(minute)}, {len(names)} visits are booked, and the trip has only "
        f"{wording.count(tours, noun)}: {wording.listing(names)}."
    ),
)

MUST_SEES_OVER_LIMIT = _cause(
    "must-sees-over-limit", "The must-see places alone go beyond {limit}: {names:list}."
)
LOCKS_OVER_LIMIT = _cause(
    "locks-over-limit",
    "The must-see places and locked stops alone go beyond {limit}: {names:list}.",
)
TOO_FEW_OF_CATEGORY = _cause(
    "too-few-of-category", "You asked for {limit}, and only {count} can be visited."
)
LIMITS_CLASH = _cause(
    "limits-clash",
    lambda first, second: f"{first[:1].upper()}{first[1:]} is not possible together with {second}.",
)

CLASH = _cause("clash", lambda rules: " ".join(["These rules cannot all be kept.", *rules]))
REMEDIES = _cause(
    "remedies",
    lambda changes: f"Each of these changes was checked, and gives a plan: {'; '.join(changes)}.",
)
ORDER_GIVEN_UP = Template(
    "order-given-up",
    "No plan was found that keeps the order that you arranged, so the days were planned anew.",
)
