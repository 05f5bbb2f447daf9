"""Messages on the rules that a plan violates, and on what its times rest on.

`noun` is what the trip's tours are called, and `day` counts them from 1.
"""

from collections.abc import Callable

from toplanner.messages.message import Template


def _violation(code: str, words: str | Callable[..., str]) -> Template:
    return Template(f"violation-{code}", words, "violation")


#: A violation as a version 1 trip file worded it.
RECORDED_VIOLATION = _violation("text", "{text}")

# Words that follow the name of a place.

FIXED_TO_DAY = _violation("fixed-to-day", "is fixed to {noun} {day}")
BOOKED_FOR_DAY = _violation("booked-for-day", "is booked for {noun} {day}")
KEPT_ON_DAY = _violation("kept-on-day", "is kept on {noun} {day}")
BOOKED_OUTSIDE_TOUR = _violation(
    "booked-outside-tour", "is booked at {minute:clock}, outside the hours of this {noun}"
)
BOOKED_BEFORE_ARRIVAL = _violation(
    "booked-before-arrival", "is booked at {minute:clock}, {amount:duration} before you arrive"
)
BOOKED_WHEN_CLOSED = _violation(
    "booked-when-closed", "is booked at {minute:clock}, when it is not open for a whole visit"
)
BOOKED_TOO_TIGHT = _violation(
    "booked-too-tight",
    "is booked at {minute:clock}, which leaves too little spare time to get there",
)
CLOSED_ALL_DAY = _violation("closed-all-day", "is closed for the whole of this day")
OPENS_LATER = _violation("opens-later", "opens {amount:duration} after you arrive")
CLOSES_BEFORE_ARRIVAL = _violation(
    "closes-before-arrival", "closes {amount:duration} before you arrive"
)
CLOSES_DURING_VISIT = _violation("closes-during-visit", "closes {amount:duration} before you leave")
LAST_ENTRY_MISSED = _violation(
    "last-entry-missed", "has its last entry {amount:duration} before your visit"
)
CLOSING_TOO_TIGHT = _violation("closing-too-tight", "leaves too little spare time before it closes")
WRONG_TIME_OF_DAY = _violation("wrong-time-of-day", "is meant for {when}, and is not visited then")
SECOND_MEAL = _violation("second-meal", "is a second {meal} on this day")
NOT_FOR_EVENING = _violation("not-for-evening", "is a daytime sight, and comes in the evening")
APART_FROM_GROUP = _violation(
    "apart-from-group", "is apart from its group, which is {places:list} in this order"
)

# Words that follow the name of a tour.

BREAK_LATE = _violation("break-late", "has its break {amount:duration} too late")
BREAK_TOO_TIGHT = _violation(
    "break-too-tight", "needs {amount:duration} more spare time before its break, at this pace"
)
ENDS_LATE = _violation("ends-late", "ends {amount:duration} late")
END_TOO_TIGHT = _violation("end-too-tight", "needs {amount:duration} more spare time, at this pace")
EVENING_ENDS_LATE = _violation("evening-ends-late", "ends its evening {amount:duration} late")
TOO_FAR = _violation("too-far", "goes {amount:number}{unit} beyond {limit}")
TOO_MUCH_TRAVEL = _violation("too-much-travel", "goes {amount:duration} beyond {limit}")
NOTHING_RUNS = _violation("nothing-runs", "needs a ride at a time when nothing runs")

# Whole sentences. `violation` is one of the messages above, and `limit` names a limit.


def _of_tour(noun: str, day: int, violation: str) -> str:
    return f"{noun.capitalize()} {day} {violation}."


OF_TOUR = _violation("of-tour", _of_tour)
OF_STOP = _violation("of-stop", "On {noun} {day}, {name} {violation}.")
MUST_SEE_MISSING = _violation("must-see-missing", "A must-see is left out: {places:list}.")
SHORT_OF_LIMIT = _violation("short-of-limit", "The plan needs {amount:g} more to have {limit}.")
OVER_LIMIT = _violation("over-limit", "The plan is {amount:g} over the limit of {limit}.")
OVER_BUDGET = _violation("over-budget", "The plan is {amount:money} over {limit}.")

# Notes that violate nothing.

OFF_STREET = Template("stop-off-street", "some way from a street, so allow extra time")
NO_SHAPES = Template(
    "no-route-shapes",
    "The times are along streets, but the routing server gave no shapes, so lines are straight.",
)
