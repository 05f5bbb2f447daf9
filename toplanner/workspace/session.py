"""One tab's dealings with its trip: what it does, and what it has to be told."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from toplanner import wording
from toplanner.errors import InputError, ServiceError, ToplannerError
from toplanner.readers.draft import Draft
from toplanner.scenarios.alternatives import Topic
from toplanner.storage.revisions import FIRST, Revision, Revisions
from toplanner.storage.trip_state import TripState, distrusted
from toplanner.trips.model.itinerary import Solved
from toplanner.workspace.editing import edits
from toplanner.workspace.editing.defaults import new_trip
from toplanner.workspace.editing.edits import Edit
from toplanner.workspace.editing.uploads import Upload
from toplanner.workspace.notices import Notices
from toplanner.workspace.registry import Registry, example_trip
from toplanner.workspace.running.planner import Question
from toplanner.workspace.workspace import Workspace


class BrowserSession:
    """`browser` is the secret by which the trips of this tab's browser are listed."""

    def __init__(self, registry: Registry, browser: str) -> None:
        self.registry, self.browser = registry, browser
        self.notices = Notices()
        self._space: Workspace | None = None
        self._seen, self._merges_seen = FIRST, 0

    @property
    def space(self) -> Workspace:
        return self._space or self._switch(self.registry.example())

    @property
    def trip_id(self) -> str | None:
        """None for an untouched example, which has no address."""
        return self._space.history.id if self._space and self._space.history.kept else None

    def open(self, trip_id: str | None) -> None:
        """The trip with that id, or else the example."""
        if trip_id == self.trip_id:
            return
        self._space = None
        if trip_id is None:
            return
        try:
            space = self.registry.find(trip_id)
            missing = "There is no trip at that address; it may have been deleted."
        except ToplannerError as error:
            space, missing = None, str(error)
        if space is None:
            self.notices.tell(f"{missing} This is the example.")
            return
        self._switch(space).doubt_street_times()
        self.registry.mark_used(space, self.browser)

    def catch_up(self) -> bool:
        """Says what other tabs have done since this one last looked. True if they did anything."""
        history = self.space.history
        with history.lock:
            history.refresh()
            if history.deleted:
                return True
            news = history.revisions.since(self._seen)
            if news:
                self.notices.tell(f"In another tab: {wording.listing(news, 4, '; ')}.")
            for merge in history.merges[self._merges_seen :]:
                self.notices.tell(merge.text, "error" if merge.lost else "news")
            self._seen, self._merges_seen = history.revisions.revision, len(history.merges)
            return bool(news)

    def look(self) -> Workspace:
        """The trip, as a page should draw it now."""
        self.catch_up()
        if self.space.history.deleted:
            self.notices.tell("The trip was deleted in another tab. This is the example.")
            self._space = None
        return self.space

    def edit(self, edit: Edit, then_plan: bool = False) -> bool:
        """False if it changed nothing."""
        history = self.space.history
        with history.lock:
            self.catch_up()
            changed = history.edit(edit, self.browser)
            self._seen = history.revisions.revision
        self._hold()
        if then_plan and (changed or self.space.stale):
            self.space.planner.solve()
        return changed

    def plan(self) -> None:
        """A plan that was made by hand stays one Undo away."""
        space = self.space
        if space.is_by_hand and not space.stale and not space.planner.solving:
            self.edit(edits.plan_again())
        space.planner.solve()

    def undo(self) -> None:
        left = self._move(Revisions.undone, "Undo")
        self.notices.tell(f"Undone: {left.label}.", "echo")

    def redo(self) -> None:
        self._move(Revisions.redone, "Redo")
        self.notices.tell(f"Redone: {self._seen.label}.", "echo")

    def compare(self, tours: Sequence[int], tmax: Sequence[float]) -> None:
        self.space.comparison_runner.start(tours, tmax)
        self.space.history.keep(self.browser)
        self._hold()

    def weigh(self, topic: Topic, choices: Sequence[Any]) -> None:
        self.space.alternatives_runner.start(topic, choices)
        self.space.history.keep(self.browser)
        self._hold()

    def pin(self, title: str) -> None:
        shown = self.space.history.state.shown
        if shown and shown.itinerary.tours:
            self.edit(edits.pin(title, shown))

    def take_answer(self, question: Question) -> None:
        answer = self.space.verified.trust(question.answer)
        self.edit(edits.take_answer(question.before.trip, question.place, answer))
        self.space.planner.abandon()

    def unpin(self, title: str) -> None:
        self.edit(edits.unpin(title))

    def open_plan(self, title: str, solved: Solved) -> None:
        self.catch_up()
        space, before = self.space, self.space.trip
        space.planner.abandon()
        self.edit(edits.open_plan(title, solved))
        space.drop_outdated_work()
        if solved.trip != before:
            parts = "places and settings" if solved.trip.places != before.places else "settings"
            self.notices.tell(f"The trip now has the {parts} of {title}. Undo brings yours back.")
        if solved.itinerary.bound is None and not space.is_by_hand:
            space.planner.solve()  # It is borrowed or uploaded, and has had no solve of its own.

    def open_file(self, draft: Draft) -> None:
        """A saved trip opens as a new one. A file that cannot be read leaves the trip as it is."""
        if draft.state is None:
            self._read(draft, again=False)
            return
        state, faults = distrusted(draft.state)
        self.open_new(state)
        checked = "Its plans were checked again; plan again to prove them."
        is_checked = not any(solved.trip.uses_map for solved in state.plans)
        self.notices.tell(" ".join(["Opened as a new trip.", *[checked] * is_checked, *faults]))

    def open_new(self, state: TripState) -> str:
        """Returns how to get back to the trip before."""
        way_back = self._way_back()
        self._switch(self.registry.new(state)).history.keep(self.browser)
        self._hold()
        return way_back

    def read_again(self, draft: Draft, **choices: Any) -> None:
        changed = Draft(draft.data, draft.name, replace(draft.choices, **choices))
        self._read(changed, again=self.space.has_read(draft))

    def close_file(self) -> None:
        self.space.last_file = None

    def start_anew(self) -> None:
        self.notices.tell(f"This is the example. {self._way_back()}".strip(), "echo")
        self._switch(self.registry.example())

    def copy(self) -> None:
        state = self.space.history.state
        trip = replace(state.trip, name=f"{state.trip.name} (copy)")
        way_back = self.open_new(replace(state, trip=trip))
        self.notices.tell(f"This is the copy. {way_back}".strip())

    def delete(self) -> None:
        self.space.delete()
        self._space = None
        self.notices.tell("The trip was deleted.")

    def _way_back(self) -> str:
        """To the present trip, from the next."""
        name = self.space.trip.name
        with contextlib.suppress(ServiceError):
            if any(entry.id == self.trip_id for entry in self.registry.trips_of(self.browser)):
                return f"{name} is under My trips."
        return f"The Back button leads to {name}." if self.trip_id else ""

    def _read(self, draft: Draft, again: bool) -> None:
        space, before = self.space, self.space.trip
        space.last_file = draft if draft.table or draft.error else None
        if (read := new_trip(draft)) is None:
            return
        upload = Upload(read, own_settings=draft.table is None, again=again)
        self.edit(upload.edit)
        space.drop_outdated_work()
        if space.stale or space.history.state.shown is None:
            space.planner.solve()
        if (again and not upload.dropped) or space.trip == before:
            return
        kept, dropped = (" and ".join(dict.fromkeys(w)) for w in (upload.kept, upload.dropped))
        if kept or dropped or before.places != example_trip().places:
            self.notices.tell(
                f"The trip now has the places of {draft.name}"
                + f", with {kept}" * bool(kept)
                + f", but not {dropped}" * bool(dropped)
                + ". Undo brings everything back."
            )

    def _move(self, step: Callable[[Revisions], Revisions], word: str) -> Revision:
        """Returns the revision that was left."""
        history = self.space.history
        with history.lock:
            if self.catch_up():  # The step would be another than the one on the button.
                raise InputError(f"The trip has changed. Press {word} again if you still want to.")
            left = history.revisions.revision
            history.move(step, word, self.browser)
            self._seen = history.revisions.revision
            self.space.drop_outdated_work()
        self._hold()
        return left

    def _switch(self, space: Workspace) -> Workspace:
        self._space = space
        self._seen, self._merges_seen = space.history.revisions.revision, len(space.history.merges)
        self._hold()
        return space

    def _hold(self) -> None:
        if self.trip_id:
            self.registry.hold(self.space)
