"""The board's parts for a day that is under way: ticks, the form below them, and what came of it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from typing import Any

from toplanner import wording
from toplanner.errors import InputError
from toplanner.exports.markup import Element, element
from toplanner.travel.straight import length_km
from toplanner.trips.explanation.stays import stay_after
from toplanner.trips.explanation.timetable import Line
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.places import check_position
from toplanner.trips.model.settings import Anchor, Now
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.locks import locks_of
from toplanner.trips.rules.outings import outings_of
from toplanner.trips.rules.windows import visit_windows
from toplanner.ui.plan.board.buttons import button

#: Choices of where one is, which are otherwise the ids of places. on_the_day.js knows the second.
LAST_DONE, DEVICE, START = "last", "device", "start"
#: A device that is further than so many km from every place is not on the trip.
FARTHEST_KM = 100
MOST_DAYS_OFFERED = 3


def tick(trip: Trip, line: Line, is_past: bool) -> Element | None:
    """Return the box with which a visit or the break is ticked off. An earlier day's are ticked."""
    if not (line.stop or (line.kind == "break" and not is_past)):
        return None
    name = trip.places.labels[line.stop.index] if line.stop else "the break"
    is_break = not is_past and (not line.stop or line.stop.meal in ("lunch", "break"))
    box = element(
        "input",
        type="checkbox",
        name=trip.places[line.stop.index].id if line.stop else "break",
        checked="" if is_past or line.kind == "done" else None,
        aria_label=f"Done: {name}",
        data_is_break="" if is_break else None,
    )
    return element("label.tp-tick", box)


def form(solved: Solved, day: int) -> Element:
    """Return the fields for the present time and place. The browser fills in its own time."""
    trip = solved.trip
    stops = [*trip.done_on(day), *solved.itinerary.indices[day]]
    choices = {
        LAST_DONE: "At the last place ticked",
        DEVICE: "Where this device is",
        START: f"At the start: {wording.excerpt(_morning(trip, solved, day).name)}",
        **{trip.places[i].id: f"At {wording.excerpt(trip.places.labels[i])}" for i in stops},
    }
    options = (element("option", text, value=value) for value, text in choices.items())
    zone = trip.timezone
    return element(
        "div.tp-now",
        element(
            "label",
            "It is now",
            element("input", type="time", name="time", data_zone=zone and zone.key),
        ),
        element("label", "I am", element("select", *options, name="at")),
        element("p.tp-breach", role="alert"),
        element(
            "div", button("plan-from-here", "Plan from here, now"), button("stop-ticking", "Cancel")
        ),
    )


def read_form(
    trip: Trip, shown: Solved | None, day: int, request: dict[str, Any]
) -> tuple[Now, set[str]]:
    """Return the present moment and the ids of what is done, from what the browser has sent."""
    try:
        time = dt.time.fromisoformat(str(request["time"]))
    except ValueError:
        raise InputError("Enter the time that it is now.") from None
    ticks: dict[str, bool] = request["ticks"]
    done = {place.id for place in trip.places if ticks.get(place.id, place.done)}
    # With no break on show, it is either behind the traveller already, or none is due.
    earlier = trip.settings.now
    has_rested = request.get(
        "hasRested", earlier.has_rested if earlier and earlier.day == day + 1 else None
    )
    return Now(
        day + 1, time, _whereabouts(trip, _morning(trip, shown, day), request["at"]), has_rested
    ), done


def _morning(trip: Trip, shown: Solved | None, day: int) -> Site:
    """Return where the day began. On a road trip, the plan knows that."""
    stay = stay_after(shown, day - 1) if shown else None
    return stay.site if stay else trip.usual_ends(day)[0]


def _whereabouts(trip: Trip, morning: Site, at: str | list[float]) -> Anchor | None:
    if isinstance(at, list):
        position = round(float(at[0]), 6), round(float(at[1]), 6)
        check_position(position, trip.planar, "This device")
        if min(length_km([position, place.position]) for place in trip.places) > FARTHEST_KM:
            raise InputError("This device is far from the trip's places. Choose where you are.")
        return position
    if at == START:
        return trip.places.anchor_at(morning.position)
    index = trip.places.index_by_id.get(at)
    return None if index is None else trip.places.labels[index]


def outcome(solved: Solved) -> Element | None:
    """Return what has become of the stops that no longer fit today, with offers of other days."""
    trip, now = solved.trip, solved.trip.settings.now
    if now is None:
        return None
    day_of = {i: day for day, stops in enumerate(solved.itinerary.indices, 1) for i in stops}
    wanted = set(trip.candidates)
    indices = (trip.places.index_by_id.get(place_id) for place_id in now.planned)
    lost = [i for i in indices if i in wanted and day_of.get(i) != now.day]
    rows = []
    for day in sorted({day_of[index] for index in lost if index in day_of}):
        names = [trip.places.labels[index] for index in lost if day_of.get(index) == day]
        rows.append(element("li", f"Now on day {day}: {wording.listing(names, len(names))}."))
    rows += (element("li", *_offers(trip, index)) for index in lost if index not in day_of)
    can_add = any(index not in day_of for index in lost) and now.day >= trip.settings.tours
    return element(
        "div.tp-now",
        element("p", element("b", "No longer today")) if lost else None,
        element("ul", *rows) if lost else None,
        element(
            "div",
            button("add-day", "Add a day") if can_add else None,
            button("whole-trip", "Plan the whole trip again", tip="This takes back all ticks."),
        ),
    )


def _offers(trip: Trip, index: int) -> Iterator[Element]:
    label = trip.places.labels[index]
    yield element("span", label)
    barred = {trip.today, *locks_of(trip)}
    later = (outing for outing in outings_of(trip) if outing.day not in barred)
    open_days = sorted({o.day + 1 for o in later if visit_windows(trip, index, o) != ()})
    for other in open_days[:MOST_DAYS_OFFERED]:
        name, place = f"Add to day {other}: {label}", trip.places[index].id
        yield button("fix-to-day", f"Add to day {other}", name, place=place, to=other)
