"""A trip's revisions. A History is a value: each step gives a new one."""

from __future__ import annotations

import secrets
import zlib
from dataclasses import dataclass, field, replace

from toplanner.errors import InputError
from toplanner.storage import document
from toplanner.storage.trip_state import TripState

#: The oldest revisions go once there are more than this, or their packed bytes are.
MAX_STEPS = 100
MAX_BYTES = 20 * 2**20


@dataclass(frozen=True)
class Revision:
    """`label` says what the edit did that led to it."""

    id: str = field(default_factory=lambda: secrets.token_hex(8))
    label: str = ""


#: Of a trip that has had no edit since it was made, or was stored with no history.
FIRST = Revision("first")


@dataclass(frozen=True)
class Snapshot:
    """A revision that is not the current one, with its trip file packed."""

    revision: Revision
    packed: bytes

    def unpack(self) -> TripState:
        try:
            return document.load(zlib.decompress(self.packed))
        except zlib.error:
            raise InputError("That step of the trip's history is damaged.") from None


@dataclass(frozen=True)
class Revisions:
    """`past` and `future` are in the order of their edits, on either side of `revision`."""

    state: TripState
    revision: Revision = FIRST
    past: tuple[Snapshot, ...] = ()
    future: tuple[Snapshot, ...] = ()

    def edited(self, state: TripState, revision: Revision) -> Revisions:
        past = (*self.past, self._snapshot())[-MAX_STEPS:]
        while len(past) > 1 and sum(len(step.packed) for step in past) > MAX_BYTES:
            past = past[1:]
        return Revisions(state, revision, past)

    def undone(self) -> Revisions:
        if not self.past:
            raise InputError("There is nothing to undo.")
        return self._at(self.past[-1], self.past[:-1], (self._snapshot(), *self.future))

    def redone(self) -> Revisions:
        if not self.future:
            raise InputError("There is nothing to redo.")
        return self._at(self.future[0], (*self.past, self._snapshot()), self.future[1:])

    def since(self, revision: Revision) -> list[str]:
        """What has happened since the trip was at that revision."""
        line = [*(s.revision for s in self.past), self.revision, *(s.revision for s in self.future)]
        now = len(self.past)
        if revision not in line:  # It was undone and then replaced, or is long ago.
            return ["Several changes", *filter(None, [self.revision.label])]
        then = line.index(revision)
        if then <= now:
            return [later.label for later in line[then + 1 : now + 1]]
        return [f"Undid “{later.label}”" for later in reversed(line[now + 1 : then + 1])]

    def _snapshot(self) -> Snapshot:
        return Snapshot(self.revision, zlib.compress(document.dump(self.state), 1))

    def _at(
        self, step: Snapshot, past: tuple[Snapshot, ...], future: tuple[Snapshot, ...]
    ) -> Revisions:
        """Results are no edits, so the present ones fill in where they fit the other revision."""
        present, state = self.state, step.unpack()
        has_plan = state.shown is not None and state.shown.trip == state.trip
        if present.shown and present.shown.trip == state.trip and not has_plan:
            state = replace(state, shown=present.shown)
        if present.comparison and present.comparison.matches(state.trip):
            state = replace(state, comparison=present.comparison)
        return Revisions(state, step.revision, past, future)
