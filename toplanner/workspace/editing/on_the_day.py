"""Plans the rest of a trip from where the traveller is, once a day is under way."""

from __future__ import annotations

import contextlib
import datetime as dt
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from toplanner.errors import InputError, ToplannerError
from toplanner.storage.trip_state import TripState
from toplanner.trips.explanation.impossibility import why_locks_fail
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.nights import anchor_of
from toplanner.trips.model.settings import Now, minutes
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.by_hand import compile_for_stops, stops_for
from toplanner.trips.planning.repairs import must_sees_fit
from toplanner.workspace.editing.anchors import with_possible_locks
from toplanner.workspace.editing.edits import Edit, of_trip

#: The minutes of spare time that may be given up on the way to a ticket.
HEAD_STARTS = (2, 5, 10)


def plan_from(now: Now, done: Collection[str]) -> Edit:
    """Plan from that moment. `done` has the ids of all places that have been visited by then."""

    def apply(state: TripState) -> TripState:
        trip, shown = state.trip, state.shown
        if now.day > trip.settings.tours:
            raise InputError(f"The trip no longer has a day {now.day}.")
        todays = stops_for(trip, shown)[now.day - 1]
        planned = tuple(trip.places[i].id for i in todays if trip.places[i].id not in done)
        slept = shown.itinerary.nights[: now.day - 1] if shown and trip.moves_on else ()
        nights = tuple(anchor_of(trip, site) for site in slept)
        trip = trip.with_settings(now=replace(now, planned=planned, nights=nights))
        trip = _with_ticks(trip, shown, done)
        with contextlib.suppress(ToplannerError):  # The solve meets it again, and reports it.
            trip = _made_possible(with_possible_locks(trip))
        return replace(state, trip=trip)

    title, cause = (
        f"Planned from day {now.day} at {now.time:%H:%M}",
        "There is no longer time for all that you had decided on.",
    )
    return Edit(title, apply, replaces=("done",), cause=cause)


def whole_trip() -> Edit:
    """Plan all days from their start again, with nothing done."""

    def change(trip: Trip) -> Trip:
        rows = tuple(replace(p, done=False, done_at=None) if p.done else p for p in trip.places)
        return replace(trip, places=replace(trip.places, rows=rows)).with_settings(now=None)

    return of_trip("Went back to planning the whole trip", change, "done")


def _with_ticks(trip: Trip, shown: Solved | None, done: Collection[str]) -> Trip:
    """Return the trip with just those places done, each at the time that was planned for it."""
    times = {
        shown.trip.places[stop.index].id: (day + 1, shown.trip.departure(day) + stop.begin)
        for day, tour in enumerate(shown.itinerary.tours if shown else ())
        for stop in tour.stops
        if shown
    }
    today, rows = trip.today or 0, list(trip.places)
    latest = today + 1, trip.departure(today)
    for index, place in enumerate(trip.places):
        if place.done != (is_done := place.id in done):
            when = min(times.get(place.id, latest), latest) if is_done else None
            rows[index] = replace(place, done=is_done, done_at=when)
    return replace(trip, places=replace(trip.places, rows=tuple(rows)))


def _made_possible(trip: Trip) -> Trip:
    """Return the trip without those of its decisions for which it is now too late.

    Today's lock goes first. Then tickets, and after them the best places, are kept while they fit.
    """
    today, places = trip.today or 0, trip.places

    def with_lock(stops: tuple[str, ...] | None) -> Trip:
        day = trip.settings.day(today)
        day = day.unlocked() if stops is None else replace(day, anyway=False)
        return trip.with_settings(days=trip.settings.days_with(today, day))

    if _fits(with_lock(trip.settings.day(today).stops)):
        return trip
    if _fits(trip := with_lock(None)):
        return trip
    required = filter(trip.is_required, trip.candidates)
    wishes = [index for index in required if trip.day_of(index) in (None, today + 1)]
    wishes.sort(key=lambda index: (not trip.booked_at(index), -trip.objective_score(index)))
    fewer = trip
    for index in wishes:
        fewer = _changed(fewer, index, role="", day=None, booked_at=None)
    if not _fits(fewer):
        return trip  # The trouble does not come from running late.
    for index in wishes:
        place = places[index]
        whole = _changed(fewer, index, role=place.role, day=place.day, booked_at=place.booked_at)
        fewer = next(
            filter(_fits, (*_in_a_hurry(whole, index), _changed(fewer, index, role="must"))), fewer
        )
    return fewer


def _in_a_hurry(trip: Trip, index: int) -> Iterator[Trip]:
    """Yield the trip, and then for a ticket that only the spare time rules out, earlier starts.

    Setting out a few minutes ago leaves the true way in time, with less to spare.
    """
    yield trip
    now = trip.settings.now
    if now and trip.booked_at(index) and _fits(trip.with_settings(pace="packed")):
        for step in HEAD_STARTS:
            hour, minute = divmod(max(int(minutes(now.time)) - step, 0), 60)
            yield trip.with_settings(now=replace(now, time=dt.time(hour, minute)))


def _changed(trip: Trip, index: int, **changes: Any) -> Trip:
    return replace(trip, places=trip.places.with_change(index, **changes))


def _fits(trip: Trip) -> bool:
    """Return whether a quick search finds room for the must-sees, and today's lock can be kept."""
    locked = stops_for(trip, None)
    compiled = compile_for_stops(
        trip, set(filter(trip.is_required, trip.candidates)).union(*locked)
    )
    return not why_locks_fail(compiled) and must_sees_fit(compiled, compiled.nodes(locked))
