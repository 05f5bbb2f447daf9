"""One trip and the work going on for it. All tabs on the trip share it, and it outlives them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from toplanner.jobs.pool import Pool
from toplanner.readers.draft import Draft
from toplanner.scenarios.alternatives import TOPICS
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.study import GRID, Study, kept_scenarios, question_of
from toplanner.solvers.options import Options
from toplanner.trips.explanation.changes import Changes, changes
from toplanner.trips.model.itinerary import BY_HAND, Solved
from toplanner.trips.model.matching import counterparts
from toplanner.trips.model.trip import Trip
from toplanner.workspace.editing import named_scenarios
from toplanner.workspace.editing.history import TripHistory
from toplanner.workspace.running.alternatives_runner import AlternativesRunner
from toplanner.workspace.running.comparison_runner import ComparisonRunner
from toplanner.workspace.running.list_lookup import OnlineLookup
from toplanner.workspace.running.map_work import MapWork
from toplanner.workspace.running.named_runner import NamedRunner
from toplanner.workspace.running.planner import Planner, allowed
from toplanner.workspace.running.rechecks import Rechecks
from toplanner.workspace.running.verified import VerifiedResults


class Workspace:
    """A trip with its running jobs. Its results show no proof that has not been checked."""

    def __init__(self, history: TripHistory, pool: Pool) -> None:
        self.history, self.pool = history, pool
        self.verified = VerifiedResults()
        self.planner = Planner(history, self.verified, pool)
        self.comparison_runner = ComparisonRunner(history, self.verified, pool)
        self.alternatives_runners = {
            topic: AlternativesRunner(history, self.verified, pool) for topic in TOPICS
        }
        self.named_runner = NamedRunner(history, self.verified, pool)
        self.rechecks = Rechecks(
            history,
            self.verified,
            pool,
            self.planner,
            self.comparison_runner,
            self.alternatives_runners,
        )
        #: Work on a map. It ends in a function for a tab to carry out: see MapImporter.
        self.map_work: MapWork[Callable[[Any], object]] | None = None
        #: A lookup of the list on a server, until a tab has taken in its results: see ListFinder.
        self.online_lookup: OnlineLookup | None = None
        #: The last file, for as long as the user may want to correct how it was read.
        self.last_file: Draft | None = None
        #: The content of the file that the trip's places were last read from.
        self.file_of_trip: bytes | None = None
        #: The last plan that was arranged by hand, after the one that it was made from.
        self.last_move: tuple[Solved, Solved] | None = None

    @property
    def trip(self) -> Trip:
        return self.history.state.trip

    @property
    def options(self) -> Options:
        return allowed(self.history.state.options)

    @property
    def shown(self) -> Solved | None:
        shown = self.history.state.shown
        return shown and self.verified.plan(shown)

    @property
    def pins(self) -> dict[str, Solved]:
        return {name: self.verified.plan(pin) for name, pin in self.history.state.pins.items()}

    @property
    def comparison(self) -> Comparison | None:
        comparison = self.history.state.comparison
        return comparison and self.verified.comparison(comparison)

    @property
    def runners(self) -> dict[str, ComparisonRunner | AlternativesRunner]:
        """The runner of each question on the Compare page, by its topic."""
        others = self.alternatives_runners.items()
        return {GRID: self.comparison_runner, **{str(topic): runner for topic, runner in others}}

    @property
    def study(self) -> Study:
        """All that has been compared for the trip, as it stands now."""
        state = self.history.state
        results = [self.comparison, *map(self.verified.alternatives, state.alternatives)]
        questions = (question_of(found, state.costs, state.trip) for found in results if found)
        outdated = (name for name in state.pin_changes if named_scenarios.is_outdated(state, name))
        kept = kept_scenarios(self.pins, state.costs, outdated)
        return Study(state.trip, tuple(questions), kept, state.costs)

    def stop_comparing(self) -> None:
        """Ask all work on scenarios to stop, and keep the plans that it has."""
        self.named_runner.stop()
        for runner in self.runners.values():
            runner.stop()

    @property
    def stale(self) -> bool:
        """Whether the plan on show was made for other places or settings than the trip has now."""
        state = self.history.state
        return state.shown is not None and state.shown.trip != state.trip

    @property
    def is_by_hand(self) -> bool:
        shown = self.history.state.shown
        return shown is not None and shown.itinerary.method == BY_HAND

    @property
    def changes(self) -> Changes | None:
        """What the last solve or move has made of the plan before it."""
        shown, before = self.history.state.shown, None
        if self.last_move and self.last_move[1] is shown:
            before = self.last_move[0]
        elif self.planner.current_job and not self.stale:
            before = self.planner.before
        if not (shown and before and shown.itinerary.tours and before.itinerary.tours):
            return None
        pairs = counterparts(before.trip.places, shown.trip.places)
        return None if before is shown else changes(before, shown, pairs)

    @property
    def draft(self) -> Draft | None:
        """The last file, unless its reading has been undone."""
        draft = self.last_file
        return draft if draft and (draft.error or self.has_read(draft)) else None

    def has_read(self, draft: Draft) -> bool:
        """Return whether the trip's places are the draft's, apart from the user's edits."""
        state = self.history.state
        if not (state.origin and draft.trip and state.origin.places == draft.trip.places):
            return False
        own = [line.place for line in state.lines if not line.is_added]
        return bool(draft.trip.places) or own == [line.place for line in draft.lines]

    def doubt_street_times(self) -> None:
        """Have results with a server's times checked again, as those change while the trip does not."""
        state = self.history.state
        results = (state.shown, *state.grids, *state.pins.values())
        if any(result.trip.settings.streets for result in results if result):
            self.verified.doubt_all()

    def drop_outdated_work(self) -> None:
        """End the jobs that are for a trip that is no longer the current one, as after Undo."""
        if self.planner.current_job is None or self.is_by_hand or not self.planner.solving:
            self.planner.abandon()
        for runner in self.runners.values():
            if runner.is_outdated:
                runner.abandon()

    def delete(self) -> None:
        self.history.delete()
        self.planner.abandon()
        self.named_runner.stop()
        for runner in self.runners.values():
            runner.abandon()
        self.rechecks.stop()
        for work in filter(None, [self.map_work, self.online_lookup]):
            work.activity.stop()
