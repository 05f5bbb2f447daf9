"""What a user can do to a trip.

An edit is a function of the trip as it is then, not as it was drawn, and touches only what the
user touched. So it can follow another tab's edit without undoing it.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from toplanner import wording
from toplanner.errors import InputError
from toplanner.storage.trip_state import TripState
from toplanner.travel.matrix import Matrix
from toplanner.trips.model.categories import with_value
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.places import Places, Role
from toplanner.trips.model.settings import Day, Lunch, Settings, label_of
from toplanner.trips.model.trip import Trip
from toplanner.workspace.editing.anchors import following, unlocked, with_possible_locks
from toplanner.workspace.editing.merging import carried_over, without_wishes

MAX_PINS = 50


class Edit(NamedTuple):
    """`apply` raises InputError where the edit makes no sense for the trip."""

    label: str
    apply: Callable[[TripState], TripState]
    #: Makes a revision even if nothing changes, so that Undo leads back to the plan on show.
    keeps_plan: bool = False


def of_trip(label: str, change: Callable[[Trip], Trip]) -> Edit:
    return Edit(label, lambda state: replace(state, trip=with_possible_locks(change(state.trip))))


def of_settings(label: str, change: Callable[[Settings], Settings]) -> Edit:
    return of_trip(label, lambda trip: replace(trip, settings=change(trip.settings)))


def _known(trip: Trip, changes: dict[str, Any]) -> dict[str, Any]:
    """Refuses a start or end at a place that is gone."""
    for end in ("start", "end"):
        if isinstance(anchor := changes.get(end), str):
            trip.places.index_of(anchor)
    return changes


def setting(name: str, value: Any) -> Edit:
    label = f"Changed the {label_of(name)}" + f" to {value}" * (name == "tours")
    return of_trip(label, lambda trip: trip.with_settings(**_known(trip, {name: value})))


def option(name: str, value: Any) -> Edit:
    return Edit(
        f"Changed the {label_of(name)}",
        lambda state: replace(state, options=replace(state.options, **{name: value})),
    )


def lunch(**changes: Any) -> Edit:
    return of_settings(
        "Changed the break",
        lambda settings: replace(settings, lunch=replace(settings.lunch or Lunch(), **changes)),
    )


def day(tour: int, **changes: Any) -> Edit:
    def change(trip: Trip) -> Trip:
        own = replace(trip.settings.day(tour), **_known(trip, changes))
        return trip.with_settings(days=trip.settings.days_with(tour, own))

    return of_trip(f"Changed day {tour + 1}", change)


def usual_day(tour: int) -> Edit:
    """Its lock stays."""
    return day(tour, **{k: v for k, v in vars(Day()).items() if k not in ("stops", "anyway")})


def unlock_all() -> Edit:
    return of_settings("Unlocked every day", unlocked)


def plan_again() -> Edit:
    return Edit("Planned again", lambda state: state, keeps_plan=True)


def arrangement(label: str, seen: TripState, arranged: Solved) -> Edit:
    """A plan that was changed by hand, with its trip. It was worked out from `seen`."""

    def stops(state: TripState) -> object:
        return state.shown and state.shown.itinerary.indices

    def change(state: TripState) -> TripState:
        if state.trip != seen.trip or stops(state) != stops(seen):
            raise InputError("The plan has changed elsewhere meanwhile. Please do that again.")
        trip = replace(arranged.trip, name=state.trip.name)
        return replace(state, trip=trip, shown=arranged)

    return Edit(label, change)


def weight(category: str, value: float) -> Edit:
    def change(settings: Settings) -> Settings:
        weights = with_value(settings.weights, category, value)
        return replace(settings, weights={key: w for key, w in weights.items() if w != 1})

    return of_settings(f"Changed the interest in {wording.excerpt(category)}", change)


def visit_time(kind: str, minutes: float | None) -> Edit:
    """None brings back the usual time."""
    return of_settings(
        f"Changed the visit time of {wording.excerpt(kind)}",
        lambda settings: replace(settings, visit_times=_with(settings.visit_times, kind, minutes)),
    )


def limit(name: str, category: str, count: int | None) -> Edit:
    """`name` is `at_most` or `at_least`, or with no category, `budget`."""
    if name == "budget":
        return setting(name, count)
    return of_settings(
        f"Changed the visits to {wording.excerpt(category)}",
        lambda old: replace(old, **{name: _with(getattr(old, name), category, count)}),
    )


def _with(values: dict[str, Any], key: str, value: float | None) -> Any:
    return with_value(values, key, value)


def name(text: str) -> Edit:
    return of_trip("Renamed the trip", lambda trip: replace(trip, name=text.strip() or trip.name))


def matrix(times: Matrix | None) -> Edit:
    label = "Added a matrix" if times else "Removed the matrix"
    return of_trip(label, lambda trip: replace(trip, matrix=times))


def places(before: Places, after: Places) -> Edit:
    """The changes that were made in a table, which showed `before`."""

    def change(trip: Trip) -> Trip:
        if trip.planar != before.planar:
            raise InputError("The trip has other places by now. Please make that edit again.")
        new, gone = carried_over(before, after, trip.places)
        if gone:
            raise InputError(f"The edit was not made, as the trip no longer has {gone[0]}.")
        return replace(trip, places=new, settings=following(trip.settings, trip.places, new))

    return of_trip("Edited the places", change)


def wish(label: str, role: Role, fixed_day: int | None = None) -> Edit:
    """By the place's label, since rows may have come or gone."""

    def change(trip: Trip) -> Trip:
        index = trip.places.index_of(label)
        booked_at = trip.places[index].booked_at if role == "must" else None
        changed = trip.places.with_change(index, role=role, day=fixed_day, booked_at=booked_at)
        return replace(trip, places=changed)

    words = {"must": "Insisted on", "skip": "Skipped"}.get(role, "Took back the wish for")
    return of_trip(f"{words} {wording.excerpt(label)}", change)


def booking(label: str, time: dt.time | None, planned_day: int | None) -> Edit:
    """A place that is fixed to no day yet is booked for `planned_day`."""

    def change(trip: Trip) -> Trip:
        index = trip.places.index_of(label)
        when = {"role": "must", "day": trip.places[index].day or planned_day} if time else {}
        return replace(trip, places=trip.places.with_change(index, booked_at=time, **when))

    words = "Booked" if time else "Took back the booking of"
    return of_trip(f"{words} {wording.excerpt(label)}", change)


def open_plan(title: str, solved: Solved) -> Edit:
    """Makes a plan from elsewhere the current one, with its places and settings."""

    def change(state: TripState) -> TripState:
        trip, origin = replace(solved.trip, name=state.trip.name), state.origin
        known = [state.trip.places, *([origin.places] if origin else [])]
        if without_wishes(trip.places) not in map(without_wishes, known):
            origin = None  # They may be from another file, and then would all look like edits.
        return replace(state, trip=trip, shown=solved, origin=origin)

    return Edit(f"Opened {title}", change)


def take_answer(asked_of: Trip, index: int, answer: Solved) -> Edit:
    """Insists on the place that was asked about, with the plan that was the answer."""

    def change(state: TripState) -> TripState:
        if state.trip != asked_of:
            raise InputError("The trip has changed since that plan was made. Please ask again.")
        return replace(state, trip=replace(answer.trip, name=state.trip.name), shown=answer)

    return Edit(f"Insisted on {wording.excerpt(asked_of.places[index].name)}", change)


def pin(title: str, solved: Solved) -> Edit:
    title = " ".join(title.split())

    def change(state: TripState) -> TripState:
        if not title or title in state.pins:
            raise InputError("Give the plan a name that no other pinned plan has.")
        if len(state.pins) >= MAX_PINS:
            raise InputError(f"A trip holds up to {MAX_PINS} pinned plans. Remove one first.")
        return replace(state, pins={**state.pins, title: solved})

    return Edit(f"Pinned {title}", change)


def unpin(title: str) -> Edit:
    return Edit(
        f"Removed the pin {title}",
        lambda book: replace(book, pins={k: plan for k, plan in book.pins.items() if k != title}),
    )
