"""A bar that shows how a day's time is spent, with its key."""

from __future__ import annotations

from toplanner import wording
from toplanner.exports.markup import Element, element
from toplanner.trips.explanation.timetable import Line
from toplanner.trips.model.trip import Trip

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
            ("break" if line.kind == "break" else "visits", line.leave - line.begin),
        )
        if time > 1e-6
    ]
    limit = trip.settings.limit(day) or 1
    bars = (
        element(
            f"i.tp-{use}",
            style=f"width:{100 * time / limit:.2f}%",
            title=f"{name}: {wording.duration(time, trip.planar)} {_USES[use]}",
        )
        for use, time, name in parts
    )
    keys = (
        element("span", element(f"i.tp-{use}"), f"{wording.duration(total, trip.planar)} {words} ")
        for use, words in _USES.items()
        if (total := sum(time for part, time, _ in parts if part == use))
    )
    return element("div.tp-line", *bars, aria_hidden="true"), element("div.tp-keys", *keys)
