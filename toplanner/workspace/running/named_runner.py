"""Plans the scenarios that the user has named on the Compare page."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from toplanner.errors import ServiceError
from toplanner.jobs.batch import run_all
from toplanner.jobs.pool import Pool
from toplanner.messages.plans import COMPILING
from toplanner.plan import Status
from toplanner.stopping import ShouldStop
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.itinerary import Itinerary, Solved
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.solving import plan_trip
from toplanner.workspace.editing.history import TripHistory
from toplanner.workspace.running.activity import Activity
from toplanner.workspace.running.planner import allowed
from toplanner.workspace.running.verified import VerifiedResults


class NamedRunner:
    """Solves each named scenario in the background, and puts its plans among the kept ones."""

    def __init__(self, history: TripHistory, verified: VerifiedResults, pool: Pool) -> None:
        self._history, self._verified, self._pool = history, verified, pool
        self._activities: dict[str, Activity] = {}

    @property
    def running(self) -> list[str]:
        """The names of the scenarios that are being planned."""
        return [name for name, activity in self._activities.items() if activity.active]

    @property
    def active(self) -> bool:
        """Whether any scenario is being planned."""
        return bool(self.running)

    @property
    def errors(self) -> dict[str, str]:
        """Why a scenario could not be planned, by its name."""
        pins, all_of = self._history.state.pins, self._activities.items()
        return {name: run.error for name, run in all_of if run.error and name in pins}

    def start(self, name: str, trip: Trip) -> None:
        """Start planning the scenario of that name for this trip, in place of what it had."""
        blank = self._verified.trust(Solved(trip, Itinerary(Status.UNKNOWN)))

        def reset(state: TripState) -> TripState:
            return replace(state, pins=state.pins | {name: blank}) if name in state.pins else state

        with self._history.lock:
            if earlier := self._activities.get(name):
                earlier.stop()
            self._history.put_result(f"named {name}", reset)
            work = Activity(partial(self._solve, name, trip))
            self._activities = self._activities | {name: work}

    def stop(self) -> None:
        """Ask all solves to stop, and keep the plans that they have."""
        for activity in self._activities.values():
            activity.stop()

    def _solve(self, name: str, trip: Trip, should_stop: ShouldStop) -> None:
        options = replace(allowed(self._history.state.options), threads=1)

        def is_wanted(state: TripState) -> bool:
            return name in state.pins and state.pins[name].trip == trip

        def put(solved: Solved, state: TripState) -> TripState:
            return replace(state, pins=state.pins | {name: solved}) if is_wanted(state) else state

        def is_over() -> bool:
            return should_stop() or not is_wanted(self._history.state)

        work = [(name, partial(plan_trip, trip, options), options.time_limit)]
        for _, job, ended in run_all(self._pool, work, is_over):
            found = job.latest
            if found and not found.waiting_for and not COMPILING.find_in(found.warnings):
                solved = self._verified.trust(Solved(trip, found))
                self._history.put_result(f"named {name}", partial(put, solved), ended)
            if ended and job.error:
                raise ServiceError(job.error)
