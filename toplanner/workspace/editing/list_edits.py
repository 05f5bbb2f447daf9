"""The changes that come of looking up a list's lines, and of the user's answers about them.

A line's place joins the trip's `origin` too, as it is the list's own. Suggestions change the trip
alone, so that they last as the user's own work does.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from toplanner import wording
from toplanner.errors import InputError
from toplanner.maps.search.matches import Match
from toplanner.messages.reading import PRIORITY_SCORES
from toplanner.readers.lists.lookup import found_at
from toplanner.readers.lists.placing import with_lines, with_note_on
from toplanner.stopping import StoppedError
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.list_lines import ListLine, Suggestion, SuggestionKind
from toplanner.trips.model.modes import without_map
from toplanner.trips.model.places import Place, Places
from toplanner.trips.model.priorities import SCORES
from toplanner.trips.planning.suggestions import describe, take_suggestions
from toplanner.workspace.editing.additions import usual_score
from toplanner.workspace.editing.anchors import following, with_possible_locks
from toplanner.workspace.editing.edits import Edit
from toplanner.workspace.editing.merging import with_edits

#: How long an edit waits for street times, with which it tries the suggestions.
PATIENCE_SECONDS = 3.0


def with_found_lines(state: TripState, lines: Sequence[ListLine]) -> TripState:
    """Return the state with these lines, the places of those newly found, and their suggestions."""
    places, placed = with_lines(state.trip.places, lines)
    origin = state.origin
    if origin:
        own = [old for old, new in zip(lines, placed, strict=True) if new.place_id == old.id]
        added = with_lines(origin.places, [line for line in own if not line.is_added])[0]
        origin = replace(origin, places=added)
    trip = replace(state.trip, places=places)
    return with_suggestions(replace(state, trip=trip, origin=origin, lines=placed))


def with_suggestions(state: TripState) -> TripState:
    """Return the state with those of its new suggestions that the trip has room for."""
    if not any(
        s.status == "new" for line in state.lines if line.place_id for s in line.suggestions
    ):
        return state
    deadline = time.monotonic() + PATIENCE_SECONDS

    def on_wait(_: str) -> None:
        if time.monotonic() > deadline:
            raise StoppedError

    try:
        trip, lines = take_suggestions(state.trip, state.lines, on_wait)
    except StoppedError:  # The streets are not prepared yet, and straight lines are close enough.
        rough = replace(
            state.trip, settings=replace(without_map(state.trip.settings), streets=False)
        )
        trip, lines = take_suggestions(rough, state.lines)
    return replace(state, trip=replace(state.trip, places=trip.places), lines=lines)


def searched(results: Mapping[str, Sequence[ListLine]], where: str) -> Edit:
    """Take what a search has made of each line, unless the user has settled that line meanwhile."""

    def apply(state: TripState) -> TripState:
        lines = [
            part
            for line in state.lines
            for part in (results.get(line.id, [line]) if line.is_unsettled else [line])
        ]
        return with_found_lines(state, lines)

    return Edit(f"Looked up the list on {where}", apply)


def add_lines(title: str, lines: Sequence[ListLine]) -> Edit:
    """Add the lines of a second file that have no position, apart from those that the trip has."""

    def apply(state: TripState) -> TripState:
        places, known = state.trip.places, {line.id for line in state.lines}
        if places.planar:
            raise InputError("The trip's places lie on a plane, so names cannot be looked up.")
        added = []
        for line in (line for line in lines if line.is_unsettled and line.id not in known):
            keeps_score = (
                PRIORITY_SCORES.find_in(places.warnings) and line.place.score in SCORES.values()
            )
            score = line.place.score if keeps_score else usual_score(places)
            added.append(replace(line, place=replace(line.place, score=score), is_added=True))
        return with_found_lines(state, [*state.lines, *added])

    return Edit(f"Added the names in {wording.excerpt(title)}", apply)


def choose(line: ListLine, match: Match) -> Edit:
    """Say where a line's place is. If it was found elsewhere, it moves and keeps the user's changes."""

    def apply(state: TripState) -> TripState:
        old = _line_now(state, line)
        new = found_at(old, match)
        if old.place_id != old.id or old.id not in state.trip.places.index_by_id:
            return with_found_lines(state, _replacing(state.lines, new))
        by_priority = bool(PRIORITY_SCORES.find_in(state.trip.places.warnings))
        was, now = old.as_place(by_priority), new.as_place(by_priority)

        def moved(place: Place) -> Place:
            return replace(with_edits(now, was, place), position=now.position)

        state = _with_place(state, old.id, moved, in_origin=True)
        return with_found_lines(state, _replacing(state.lines, replace(new, place_id=old.id)))

    return Edit(f"Placed {wording.excerpt(line.name)}", apply)


def leave(lines: Sequence[ListLine]) -> Edit:
    """Leave lines out of the plan. They stay with the trip, and can be placed later."""

    def apply(state: TripState) -> TripState:
        ids = {_line_now(state, line).id for line in lines}
        gone = {line.id for line in state.lines if line.id in ids and line.place_id == line.id}
        kept = tuple(
            _as_left(line) if line.id in ids or line.place_id in gone else line
            for line in state.lines
        )

        def without_gone(places: Places) -> Places:
            return with_note_on(
                replace(places, rows=tuple(p for p in places if p.id not in gone)), kept
            )

        trip, places = state.trip, without_gone(state.trip.places)
        trip = replace(trip, places=places, settings=following(trip.settings, trip.places, places))
        origin = state.origin and replace(state.origin, places=without_gone(state.origin.places))
        return replace(state, trip=trip, origin=origin, lines=kept)

    what = wording.excerpt(lines[0].name) if len(lines) == 1 else wording.count(len(lines), "line")
    return Edit(f"Left out {what}", apply, replaces=("must", "day", "booking", "mark"))


def _as_left(line: ListLine) -> ListLine:
    fresh = tuple(
        s if s.status == "rejected" else replace(s, status="new") for s in line.suggestions
    )
    return replace(line, status="left", match=None, place_id="", suggestions=fresh)


def answer_suggestions(pairs: Sequence[tuple[ListLine, Suggestion]], is_taken: bool) -> Edit:
    """Take suggestions, whether or not room was found for them, or reject them."""

    def apply(state: TripState) -> TripState:
        for line, suggestion in pairs:
            state = _answered(state, _line_now(state, line), suggestion.kind, is_taken)
        return replace(state, trip=with_possible_locks(state.trip))

    line, first = pairs[0]
    what = f"“{describe(first)}” for {wording.excerpt(line.name)}"
    label = f"{'Took' if is_taken else 'Rejected'} {'the suggestions' if pairs[1:] else what}"
    return Edit(label, apply, replaces=("must", "day", "booking", "anchor"))


def _answered(state: TripState, line: ListLine, kind: SuggestionKind, is_taken: bool) -> TripState:
    suggestion = next((s for s in line.suggestions if s.kind == kind), None)
    if suggestion is None or line.place_id not in state.trip.places.index_by_id:
        raise InputError(f"The trip no longer has {line.name}.")
    settings = state.trip.settings
    day = suggestion.day_in(settings.date)
    if is_taken and kind == "day" and day is None:
        raise InputError("Give the trip its first day, so that it is known which day that is.")
    if is_taken and day and day > settings.tours:
        raise InputError(
            f"That is day {day}, and the trip has only {settings.tours}. Add days first."
        )
    if is_taken and kind == "hotel":
        for other in (place for place in state.trip.places if place.role == "start"):
            state = _with_place(state, other.id, lambda place: replace(place, role="skip"))
        state = replace(state, trip=state.trip.with_settings(start=None, end=None))

    def change(place: Place) -> Place:
        return (
            suggestion.applied_to(place, settings.date)
            if is_taken
            else suggestion.removed_from(place)
        )

    answered = replace(suggestion, status="taken" if is_taken else "rejected")
    suggestions = tuple(answered if s is suggestion else s for s in line.suggestions)
    state = _with_place(state, line.place_id, change)
    return replace(state, lines=_replacing(state.lines, replace(line, suggestions=suggestions)))


def _line_now(state: TripState, line: ListLine) -> ListLine:
    for now in state.lines:
        if now.id == line.id:
            return now
    raise InputError(f"The list no longer has {line.name}.")


def _replacing(lines: Sequence[ListLine], new: ListLine) -> tuple[ListLine, ...]:
    return tuple(new if line.id == new.id else line for line in lines)


def _with_place(
    state: TripState, place_id: str, change: Callable[[Place], Place], in_origin: bool = False
) -> TripState:
    def changed(places: Places) -> Places:
        return replace(places, rows=tuple(change(p) if p.id == place_id else p for p in places))

    state = replace(state, trip=replace(state.trip, places=changed(state.trip.places)))
    if in_origin and state.origin:
        return replace(state, origin=replace(state.origin, places=changed(state.origin.places)))
    return state
