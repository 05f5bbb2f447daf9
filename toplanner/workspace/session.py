"""One browser tab's dealings with its trip: what it does, and what it has to be told."""

from __future__ import annotations

import contextlib
import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from toplanner import wording
from toplanner.errors import InputError, ServiceError, ToplannerError
from toplanner.maps.files import DataFile
from toplanner.maps.search.matches import Finder
from toplanner.readers.draft import Draft
from toplanner.stopping import OnWait
from toplanner.storage.revisions import FIRST, Revision, Revisions
from toplanner.storage.trip_state import TripState, distrusted
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.list_lines import ListLine
from toplanner.trips.model.matching import are_versions_of_one_list
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.planning.by_hand import arranged_days
from toplanner.trips.planning.remedies import Remedy
from toplanner.workspace.editing import edits
from toplanner.workspace.editing.decisions import describe_losses
from toplanner.workspace.editing.defaults import new_trip, with_stay
from toplanner.workspace.editing.earlier_lines import carried_over
from toplanner.workspace.editing.edits import Edit
from toplanner.workspace.editing.evenings import describe_evening
from toplanner.workspace.editing.list_edits import with_suggestions
from toplanner.workspace.editing.new_trip import start_trip
from toplanner.workspace.editing.new_version import NewVersion
from toplanner.workspace.editing.rereading import as_new_version, describe_choices, remember_reading
from toplanner.workspace.notices import Notices
from toplanner.workspace.registry import Registry, example_trip
from toplanner.workspace.running.map_work import MapWork
from toplanner.workspace.running.planner import Question
from toplanner.workspace.workspace import Workspace

#: What a tab is to do once some work on a map has ended.
Outcome = Callable[["BrowserSession"], object]
#: A map that was read before is ready within this time, so waiting for it saves drawing the page twice.
QUICK_SECONDS = 0.25


class MapAtHand(NamedTuple):
    """A map that has a list's places, and a search of it that answers at once."""

    file: DataFile
    finder: Finder


class BrowserSession:
    """One tab's hand on a trip. `browser` is the secret by which that browser's trips are listed."""

    def __init__(self, registry: Registry, browser: str) -> None:
        self.registry, self.browser = registry, browser
        #: The code of the language in which the user wants a map's sights to be named.
        self.language = ""
        self.notices = Notices()
        self._space: Workspace | None = None
        self._seen, self._merges_seen = FIRST, 0
        self._asked_for_new_trip = False
        self._map_left: DataFile | None = None

    @property
    def space(self) -> Workspace:
        """The trip that the tab is on, with the work that is going on for it."""
        if self._space:
            return self._space
        space = self._switch(self.registry.example())
        space.map_work = self.registry.take_unsaved_work(self.browser)
        return space

    @property
    def trip_id(self) -> str | None:
        """The id in the trip's address. The example has none until it is changed."""
        return self._space.history.id if self._space and self._space.history.kept else None

    @property
    def is_starting(self) -> bool:
        """Whether the user has asked for a new trip, and has not yet given its places."""
        return self._asked_for_new_trip and self.trip_id is None

    @property
    def last_map(self) -> DataFile | None:
        """The trip's map, or before a new trip has places, that of the trip which the tab has left."""
        return self.space.trip.settings.map or (self._map_left if self.is_starting else None)

    def start_map_work(self, doing: str, work: Callable[[OnWait], Outcome]) -> None:
        """Start slow work on a map. The next tab to look carries out its outcome."""
        if busy := self.space.map_work:
            raise InputError(f"One thing at a time: wait for “{busy.doing}”, or press Stop.")
        self.space.map_work = begun = MapWork(doing, work)
        if self.trip_id is None:
            self.registry.note_unsaved_work(self.browser, self.space)
        begun.activity.wait(QUICK_SECONDS)

    def open(self, trip_id: str | None) -> None:
        """Go to the trip with that id, or to the example if there is none."""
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
        """Tell what other tabs have done since this one last looked. Return whether they did anything."""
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
        """Return the trip as a page should draw it now."""
        self.catch_up()
        if self.space.history.deleted:
            self.notices.tell("The trip was deleted in another tab. This is the example.")
            self._space = None
        return self.space

    def edit(self, edit: Edit, then_plan: bool = False) -> bool:
        """Make an edit, and tell of any decision that goes with it. Return whether it changed anything."""
        history = self.space.history
        with history.lock:
            self.catch_up()
            before = history.state.trip
            changed = history.edit(edit, self.browser)
            self._seen, after = history.revisions.revision, history.state.trip
        self._hold()
        if changed and (losses := describe_losses(before, after, edit.replaces)):
            self.notices.tell(f"{edit.cause} {losses}".lstrip(), "report")
        if changed and edit.may_add_evening and (evening := describe_evening(before, after)):
            self.notices.tell(evening)
        if changed and edit.side_effects and (effects := edit.side_effects(before, after)):
            self.notices.tell(effects)
        if changed and (shown := history.state.shown):
            gone = range(after.settings.tours, before.settings.tours)
            if days := sorted(day + 1 for day in arranged_days(shown.itinerary) if day in gone):
                which = f"{tour_noun(after)} {wording.listing(days)}"
                self.notices.tell(
                    f"This removed the order that you gave {which}. Undo brings it back."
                )
        if then_plan and (changed or self.space.stale):
            self.space.planner.solve()
        return changed

    def plan(self) -> None:
        """Bring an outdated plan up to date, or else make a new one.

        A new plan gives up the order that the user arranged, so the old one stays one Undo away.
        """
        space = self.space
        is_update = space.stale
        if space.is_by_hand and not is_update and not space.planner.solving:
            self.edit(edits.plan_again())
        space.planner.solve(keep_order=is_update)

    def take_remedy(self, impossible: Trip, remedy: Remedy) -> None:
        """Make a change that was found to help an impossible trip, and plan it."""
        planner = self.space.planner
        keep_order = planner.was_keeping_order
        self.edit(edits.remedy(remedy.text, impossible, remedy.trip))
        planner.solve(keep_order=keep_order, known=remedy.plan)

    def undo(self) -> None:
        left = self._move(Revisions.undone, "Undo")
        self.notices.tell(f"Undone: {left.label}.", "echo")

    def redo(self) -> None:
        self._move(Revisions.redone, "Redo")
        self.notices.tell(f"Redone: {self._seen.label}.", "echo")

    def keep(self) -> None:
        """Store the trip, even if it is the unchanged example."""
        self.space.history.keep(self.browser)
        self._hold()

    def pin(self, title: str) -> None:
        """Keep the plan on show under a name."""
        shown = self.space.history.state.shown
        if shown and shown.itinerary.tours:
            self.edit(edits.pin(title, shown))

    def unpin(self, title: str) -> None:
        self.edit(edits.unpin(title))

    def take_answer(self, question: Question) -> None:
        """Take the plan that was made to show what a place would cost."""
        answer = self.space.verified.trust(question.answer)
        self.edit(edits.take_answer(question.before.trip, question.place, answer))
        self.space.planner.abandon()

    def open_plan(self, title: str, solved: Solved) -> None:
        """Show a pinned or compared plan, which gives the trip that plan's places and settings."""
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

    def open_file(self, draft: Draft, at_hand: MapAtHand | None = None) -> None:
        """Take in an upload: a new version of this trip's list updates it, and all else is a new trip.

        A file that cannot be read leaves the trip as it is. Names are looked up on the map `at_hand`.
        """
        if draft.state:
            self._open_saved_trip(draft.state)
            return
        self.catch_up()
        state = self.space.history.state
        version = as_new_version(state, draft) if self.trip_id else None
        if version is None:
            self._start_from(_looked_up(draft, (), at_hand), at_hand)
            return
        notes, version = describe_choices(state, version), _looked_up(version, state.lines, at_hand)
        report = self._update_from(version, is_same_file=False)
        done = f"This trip now has the new version of its list, {draft.name}, with your changes."
        if self.space.trip == state.trip and self.space.history.state.lines == state.lines:
            done = f"{draft.name} changes nothing in this trip."
        self.notices.tell(" ".join([done, *notes, *report]), "report")

    def read_again(self, draft: Draft, **choices: Any) -> None:
        """Read the last file with other choices, such as another column for the scores."""
        changed = Draft(draft.data, draft.name, replace(draft.choices, **choices))
        changed = _looked_up(changed, self.space.history.state.lines, None)
        is_same_file, places = self._is_trips_file(draft), self.space.trip.places
        is_version = self.trip_id and changed.trip and changed.trip.planar == places.planar
        if changed.trip is None:
            self.space.last_file = changed
        elif is_version and (is_same_file or are_versions_of_one_list(places, changed.trip.places)):
            if report := self._update_from(changed, is_same_file):
                self.notices.tell(" ".join(report), "report")
        else:
            self._start_from(changed)

    def close_file(self) -> None:
        self.space.last_file = None

    def open_new(self, state: TripState) -> str:
        """Store a new trip and go to it. Return a sentence on how to get back to the one before."""
        way_back = self._way_back()
        self._switch(self.registry.new(state)).history.keep(self.browser)
        self._hold()
        return way_back

    def start_with(self, read: Trip, draft: Draft | None = None) -> str:
        """Go to a new trip with these places, as `open_new` does."""
        previous = self.space.history.state
        origin = previous.origin or previous.trip
        is_instance = draft is not None and draft.table is None
        state = start_trip(read, previous, origin.places == example_trip().places, is_instance)
        trip, sentence = (
            with_stay(state.trip, draft, dt.date.today()) if draft else (state.trip, "")
        )
        if previous.trip.settings.date and not (trip.settings.date or trip.planar):
            self.notices.tell("The new trip has no date yet. Set it under “When are you going?”.")
        if draft is None:
            return self.open_new(state)
        if sentence:
            self.notices.tell(sentence)
        return self.open_new(with_suggestions(remember_reading(replace(state, trip=trip), draft)))

    def new_trip(self) -> None:
        """Leave this trip, and wait for the places of a new one."""
        if way_back := self._way_back():
            self.notices.tell(way_back, "echo")
        self._map_left = self.last_map
        self._switch(self.registry.example())
        self._asked_for_new_trip = True

    def show_example(self) -> None:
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

    def _open_saved_trip(self, saved: TripState) -> None:
        state, faults = distrusted(saved)
        self.open_new(state)
        sentences = ["Opened as a new trip."]
        if not any(solved.trip.uses_map for solved in state.plans):
            sentences.append("Its plans were checked again; plan again to prove them.")
        self.notices.tell(" ".join([*sentences, *faults]))

    def _start_from(self, draft: Draft, at_hand: MapAtHand | None = None) -> None:
        """Start a trip with the draft's places, or if it has none, show why."""
        if (read := new_trip(draft)) is None:
            self.space.last_file = draft
            return
        if self.space.last_file and self.space.last_file.error:
            self.close_file()
        if at_hand:
            read = read.with_settings(map=at_hand.file)
        if way_back := self.start_with(read, draft):
            self.notices.tell(f"These are other places, so this is a new trip. {way_back}")
        self.space.last_file, self.space.file_of_trip = _if_table(draft), draft.data
        if read.places:
            self.space.planner.solve()

    def _update_from(self, draft: Draft, is_same_file: bool) -> list[str]:
        """Give the trip the draft's places. Return what the user should know of the outcome."""
        space, read = self.space, new_trip(draft)
        assert read
        version = NewVersion(draft, read, is_same_file)
        self.edit(version.edit)
        space.last_file, space.file_of_trip = _if_table(draft), draft.data
        space.drop_outdated_work()
        if space.trip.places and (space.stale or space.history.state.shown is None):
            space.planner.solve()
        return version.report

    def _is_trips_file(self, draft: Draft) -> bool:
        """Return whether the trip's places came from this file, even if the draft failed to read it."""
        space = self.space
        return space.has_read(draft) or bool(draft.error and draft.data is space.file_of_trip)

    def _way_back(self) -> str:
        """Return a sentence on how to get back to the present trip once the tab has left it."""
        name = self.space.trip.name
        with contextlib.suppress(ServiceError):
            if any(entry.id == self.trip_id for entry in self.registry.trips_of(self.browser)):
                return f"{name} is under My trips."
        return f"The Back button leads to {name}." if self.trip_id else ""

    def _move(self, step: Callable[[Revisions], Revisions], word: str) -> Revision:
        """Undo or redo one step, and return the revision that was left."""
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
        self._space, self._asked_for_new_trip = space, False
        self._seen, self._merges_seen = space.history.revisions.revision, len(space.history.merges)
        self._hold()
        return space

    def _hold(self) -> None:
        if self.trip_id:
            self.registry.hold(self.space)


def _looked_up(draft: Draft, earlier: Sequence[ListLine], at_hand: MapAtHand | None) -> Draft:
    """Return the draft with its lines as they were settled before, or else as the map has them."""
    earlier = [line for line in earlier if not line.is_added]
    if not (draft.lines and (earlier or at_hand)):
        return draft
    return draft.with_lines(carried_over(earlier, draft.lines, at_hand and at_hand.finder))


def _if_table(draft: Draft) -> Draft | None:
    """Return the draft if it has columns, for which the user may want to choose other roles."""
    return draft if draft.table and not draft.table.is_note else None
