"""The changes that a user can make to places. Each finds its place by id, as rows come and go."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

from toplanner import wording
from toplanner.errors import InputError
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.places import Place, Places, Role, When
from toplanner.trips.model.priorities import Priority, scale_of, with_priority
from toplanner.trips.model.trip import Trip
from toplanner.workspace.editing.anchors import following
from toplanner.workspace.editing.decisions import DecisionKind
from toplanner.workspace.editing.edits import Edit, of_trip
from toplanner.workspace.editing.evenings import with_evening_for
from toplanner.workspace.editing.merging import carry_over


def table(before: Places, after: Places) -> Edit:
    """Make the changes that the user made in a table, which showed `before`."""

    def change(trip: Trip) -> Trip:
        if trip.planar != before.planar:
            raise InputError("The trip has other places by now. Please make that edit again.")
        new, gone = carry_over(before, after, trip.places)
        if gone:
            raise InputError(f"The edit was not made, as the trip no longer has {gone[0].name}.")
        return replace(trip, places=new, settings=following(trip.settings, trip.places, new))

    return of_trip("Edited the places", change, "must", "skip", "when", "group")


def wish(place: Place, role: Role) -> Edit:
    """Make a place a must-see, skip it, or leave it to the planner.

    Only a must-see can have a day, a booking or the mark of a move, so the others lose those.
    """

    def change(now: Place) -> Place:
        if role == "must":
            return replace(now, role=role)
        return replace(now, role=role, day=None, booked_at=None, kept_on=None)

    words = {"must": "Insisted on", "skip": "Skipped"}.get(role, "Took back the wish for")
    return _of_place(words, place, change, "must", "skip")


def priority(place: Place, level: Priority) -> Edit:
    """Give a place of a list with no scores of its own another priority."""

    def apply(state: TripState) -> TripState:
        scale = scale_of(state.trip.places)
        if scale is None:
            raise InputError("The places have scores of their own now. Change those in the table.")
        edit = _of_place(
            "", place, lambda now: replace(now, score=with_priority(now.score, level, scale))
        )
        return edit.apply(state)

    return Edit(f"Gave {wording.excerpt(place.name)} a {level} priority", apply)


def fixed_day(place: Place, day: int | None) -> Edit:
    """Fix a place to a day, from 1, which makes it a must-see. None leaves the day open again."""

    def change(now: Place) -> Place:
        role = "must" if day or now.required else now.role
        return replace(now, role=role, day=day, kept_on=None)

    return _of_place("Changed the day of", place, change, "day", "mark", "skip")


def booking(place: Place, time: dt.time | None, planned_day: int | None) -> Edit:
    """Book a visit, or take the booking back. A place with no day yet is booked for `planned_day`."""

    def change(now: Place) -> Place:
        if time is None:
            return replace(now, booked_at=None)
        day = now.day or planned_day or now.kept_on
        return replace(now, booked_at=time, role="must", day=day, kept_on=None)

    words = "Booked" if time else "Took back the booking of"
    return _with_evening(_of_place(words, place, change, "booking", "mark", "skip"), place)


def time_of_day(place: Place, when: When) -> Edit:
    """Give a place a time of day. If the days end before that, they get an evening that has it."""
    edit = _of_place(
        "Changed the time of day of", place, lambda now: replace(now, when=when), "when"
    )
    return _with_evening(edit, place)


def _with_evening(edit: Edit, place: Place) -> Edit:
    def apply(state: TripState) -> TripState:
        state = edit.apply(state)
        index = state.trip.places.index_by_id[place.id]
        return replace(state, trip=with_evening_for(state.trip, index))

    return edit._replace(apply=apply, may_add_evening=True)


def group(place: Place, members: Sequence[Place]) -> Edit:
    """Make those places the place's group, in that order. With fewer than two, it has no group.

    A group is visited in the order of its rows, so its members change rows among themselves.
    """

    def change(trip: Trip) -> Trip:
        old = trip.places
        if missing := [p for p in (place, *members) if p.id not in old.index_by_id]:
            raise InputError(f"The trip no longer has {missing[0].name}.")
        chosen = [old.index_by_id[member.id] for member in members] if members[1:] else []
        rows, name = list(old), old[old.index_by_id[place.id]].group
        for index, row in enumerate(old):
            if name and row.group.casefold() == name.casefold():
                rows[index] = replace(row, group="")
        taken = {row.group.casefold() for row in rows}
        names = (f"Group {number}" for number in count(1))
        name = name or next(new for new in names if new.casefold() not in taken)
        for row_number, index in zip(sorted(chosen), chosen, strict=True):
            rows[row_number] = replace(old[index], group=name)
        new = replace(old, rows=tuple(rows))
        return replace(trip, places=new, settings=following(trip.settings, old, new))

    return of_trip(f"Changed the group of {wording.excerpt(place.name)}", change, "group")


def remove_mark(place: Place) -> Edit:
    """Let the planner decide again on a place that the user had moved."""
    return _of_place("Removed the mark of", place, lambda now: replace(now, kept_on=None), "mark")


def _of_place(
    words: str, place: Place, change: Callable[[Place], Place], *replaces: DecisionKind
) -> Edit:
    def apply(trip: Trip) -> Trip:
        if (index := trip.places.index_by_id.get(place.id)) is None:
            raise InputError(f"The trip no longer has {place.name}.")
        changed = change(trip.places[index])
        return replace(trip, places=trip.places.with_change(index, **vars(changed)))

    return of_trip(f"{words} {wording.excerpt(place.name)}", apply, *replaces)
