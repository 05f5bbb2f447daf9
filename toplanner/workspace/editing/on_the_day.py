"""Plans the rest of a trip from where the traveller is, once a day is under way."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator
from dataclasses import replace

from toplanner.errors import InputError, ToplannerError
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.settings import Now, minutes
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.by_hand import compile_for_stops, stops_for
from toplanner.trips.planning.repairs import must_sees_fit
from toplanner.workspace.editing.anchors import with_possible_locks
from toplanner.workspace.editing.edits import Edit, of_trip


def plan_from(now: Now, done: Collection[str]) -> Edit:
    """Plan from that moment. `done` has the ids of all places that have been visited by then."""

    def apply(state: TripState) -> TripState:
        trip, shown = state.trip, state.shown
        if now.day > trip.settings.tours:
            raise InputError(f"The trip no longer has a day {now.day}.")
        todays = stops_for(trip, shown)[now.day - 1]
        planned = tuple(trip.places[i].id for i in todays if trip.places[i].id not in done)
        # A lock would hold today to stops for which it may now be too late.
        today = replace(trip.settings.day(now.day - 1), stops=None, anyway=False)
        trip = _with_ticks(trip, shown, now, done).with_settings(
            now=replace(now, planned=planned), days=trip.settings.days_with(now.day - 1, today)
        )
        return replace(state, trip=_made_possible(with_possible_locks(trip), now.day))

    return Edit(f"Planned from day {now.day} at {now.time:%H:%M}", apply, replaces=("done", "lock"))


def whole_trip() -> Edit:
    """Plan all days from their start again, with nothing done."""

    def change(trip: Trip) -> Trip:
        rows = tuple(replace(p, done=False, done_at=None) if p.done else p for p in trip.places)
        return replace(trip, places=replace(trip.places, rows=rows)).with_settings(now=None)

    return of_trip("Went back to planning the whole trip", change, "done")


def _with_ticks(trip: Trip, shown: Solved | None, now: Now, done: Collection[str]) -> Trip:
    """Return the trip with just those places done, each at the time that was planned for it."""
    times = {
        shown.trip.places[stop.index].id: (day + 1, shown.trip.departure(day) + stop.begin)
        for day, tour in enumerate(shown.itinerary.tours if shown else ())
        for stop in tour.stops
        if shown
    }
    latest, rows = (now.day, minutes(now.time)), list(trip.places)
    for index, place in enumerate(trip.places):
        if place.done != (is_done := place.id in done):
            when = min(times.get(place.id, latest), latest) if is_done else None
            rows[index] = replace(place, done=is_done, done_at=when)
    return replace(trip, places=replace(trip.places, rows=tuple(rows)))


def _made_possible(trip: Trip, day: int) -> Trip:
    """Return the trip with as few wishes given up as leave room for the others. Bookings stay."""
    with contextlib.suppress(ToplannerError):  # The solve meets it again, and reports it.
        for relaxed in _ever_more_relaxed(trip, day):
            locked = stops_for(relaxed, None)
            needed = set(filter(relaxed.is_required, relaxed.candidates)).union(*locked)
            compiled = compile_for_stops(relaxed, needed)
            if must_sees_fit(compiled, compiled.nodes(locked)):
                return relaxed
    return trip


def _ever_more_relaxed(trip: Trip, day: int) -> Iterator[Trip]:
    """Yield the trip as it is, then with today's places free to move, then with fewer must-sees."""
    yield trip
    wishes = [i for i in trip.candidates if trip.is_required(i) and not trip.booked_at(i)]
    wishes.sort(key=trip.objective_score)
    for index in [index for index in wishes if trip.day_of(index) == day]:
        yield (trip := replace(trip, places=trip.places.with_change(index, role="must", day=None)))
    for index in [index for index in wishes if trip.day_of(index) is None]:
        yield (trip := replace(trip, places=trip.places.with_change(index, role="")))
