"""A bar that shows how a day's time is spent, with its key."""

from __future__ import annotations

from toplanner import wording
from toplanner.exports.markup import Element, element
from toplanner.trips.explanation.timetable import Line, meal_label
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.outings import first_outing

#: Each use of time, by its class in timetable.css.
_USES = {
    "visits": "visiting",
    "travel": "travelling",
    "spare": "for delays and waits",
    "break": "break",
}


def timeline(trip: Trip, day: int, lines: list[Line]) -> tuple[Element, Element]:
    """Return the bar and its key. The key says all that the bar does, so screen readers skip the bar."""
    parts = [
        (use, time, line.name)
        for line in lines
        for use, time in (
            ("travel", line.travel),
            ("spare", line.in_hand + line.wait),
            (
                "break" if line.kind == "break" or meal_label(line.stop) else "visits",
                line.leave - line.begin,
            ),
        )
        if time > 1e-6 and not (line.kind == "rest" and use == "visits")
    ]
    limit = max(first_outing(trip, day).limit, sum(time for _, time, _ in parts)) or 1
    bars = (
        element(
            f"i.tp-{use}",
            style=f"width:{100 * time / limit:.2f}%",
            title=f"{name}: {wording.duration(time, trip.planar)} {_USES[use]}",
        )
        for use, time, name in parts
    )
    uses = _USES | ({"break": "for meals"} if any(meal_label(line.stop) for line in lines) else {})
    keys = (
        element("span", element(f"i.tp-{use}"), f"{wording.duration(total, trip.planar)} {words} ")
        for use, words in uses.items()
        if (total := sum(time for part, time, _ in parts if part == use))
    )
    return element("div.tp-line", *bars, aria_hidden="true"), element("div.tp-keys", *keys)
