"""A trip's revisions, for Undo and Redo. They are immutable, so each step returns new ones."""

from __future__ import annotations

import secrets
import zlib
from dataclasses import dataclass, field, replace
from typing import TypeVar

from toplanner.errors import InputError
from toplanner.scenarios.comparison import Comparison
from toplanner.storage import document
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.trip import Trip

Result = TypeVar("Result", Solved, Comparison)

#: The oldest revisions are dropped once there are more steps than this, or more packed bytes.
MAX_STEPS = 100
MAX_BYTES = 20 * 2**20


@dataclass(frozen=True)
class Revision:
    """One step of a trip's history. Its `label` says what the edit did that led to it."""

    id: str = field(default_factory=lambda: secrets.token_hex(8))
    label: str = ""


#: The revision of a trip that has had no edit since it was made, or was stored with no history.
FIRST = Revision("first")


@dataclass(frozen=True)
class Snapshot:
    """A revision that is not the current one, with its trip file packed."""

    revision: Revision
    packed: bytes

    def unpack(self) -> TripState:
        """Return the revision's state, migrated if an earlier release packed it."""
        try:
            return document.load(zlib.decompress(self.packed))
        except zlib.error:
            raise InputError("That step of the trip's history is damaged.") from None


@dataclass(frozen=True)
class Revisions:
    """The current state, with the revisions before it and those that were undone.

    `past` and `future` are both in the order of their edits, on either side of `revision`.
    """

    state: TripState
    revision: Revision = FIRST
    past: tuple[Snapshot, ...] = ()
    future: tuple[Snapshot, ...] = ()

    def edited(self, state: TripState, revision: Revision) -> Revisions:
        """Return the revisions after an edit, which discards those that were undone."""
        past = (*self.past, self._snapshot())[-MAX_STEPS:]
        while len(past) > 1 and sum(len(step.packed) for step in past) > MAX_BYTES:
            past = past[1:]
        return Revisions(state, revision, past)

    def undone(self) -> Revisions:
        """Return the revisions after one Undo."""
        if not self.past:
            raise InputError("There is nothing to undo.")
        return self._moved_to(self.past[-1], self.past[:-1], (self._snapshot(), *self.future))

    def redone(self) -> Revisions:
        """Return the revisions after one Redo."""
        if not self.future:
            raise InputError("There is nothing to redo.")
        return self._moved_to(self.future[0], (*self.past, self._snapshot()), self.future[1:])

    def since(self, revision: Revision) -> list[str]:
        """Return a label for each thing that has happened since the trip was at that revision."""
        line = [*(s.revision for s in self.past), self.revision, *(s.revision for s in self.future)]
        now = len(self.past)
        if revision not in line:  # It was undone and then replaced, or has been dropped as too old.
            return ["Several changes", *filter(None, [self.revision.label])]
        then = line.index(revision)
        if then <= now:
            return [later.label for later in line[then + 1 : now + 1]]
        return [f"Undid “{later.label}”" for later in reversed(line[now + 1 : then + 1])]

    def _snapshot(self) -> Snapshot:
        return Snapshot(self.revision, zlib.compress(document.dump(self.state), 1))

    def _moved_to(
        self, step: Snapshot, past: tuple[Snapshot, ...], future: tuple[Snapshot, ...]
    ) -> Revisions:
        """Return the revisions with that step as the current one.

        Results are not edits, so the present plan and comparisons are carried over where they fit.
        """
        present, state = self.state, step.unpack()
        has_plan = state.shown is not None and state.shown.trip == state.trip
        if present.shown and present.shown.trip == state.trip and not has_plan:
            state = replace(state, shown=_with_ids_of(state.trip, present.shown))
        if present.comparison and present.comparison.matches(state.trip):
            state = replace(state, comparison=_with_ids_of(state.trip, present.comparison))
        for found in present.alternatives:
            if found.matches(state.trip) and _has_same_ids(found.trip, state.trip):
                state = state.with_alternatives(found)
        for name in state.pin_changes.keys() & present.pin_changes.keys():
            then, now = state.pins[name].trip, present.pins[name].trip
            if then == now and _has_same_ids(then, now):
                state = replace(state, pins=state.pins | {name: present.pins[name]})
        return Revisions(state, step.revision, past, future)


def _has_same_ids(first: Trip, second: Trip) -> bool:
    return first.places.index_by_id == second.places.index_by_id


def _with_ids_of(trip: Trip, result: Result) -> Result:
    """Return the result with the trip's places. They are equal, but their ids may differ."""
    if _has_same_ids(result.trip, trip):
        return result
    return replace(result, trip=replace(result.trip, places=trip.places))
