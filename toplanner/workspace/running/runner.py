"""Runs many solves in the background, and puts their results into the trip as they come."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import partial
from typing import Generic, TypeVar

from toplanner.jobs.pool import Pool
from toplanner.scenarios.alternatives import Alternatives
from toplanner.scenarios.alternatives_grid import AlternativesGrid
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.grid import Grid
from toplanner.solvers.options import Options
from toplanner.stopping import ShouldStop
from toplanner.storage.trip_state import TripState
from toplanner.workspace.editing.history import TripHistory
from toplanner.workspace.running.activity import Activity
from toplanner.workspace.running.planner import allowed
from toplanner.workspace.running.verified import VerifiedResults

Run = TypeVar("Run", Grid, AlternativesGrid)


class Runner(ABC, Generic[Run]):
    """Keeps one run going at a time. A new run stops the last one, whose results are then ignored."""

    def __init__(self, history: TripHistory, verified: VerifiedResults, pool: Pool) -> None:
        self.run: Run | None = None
        self.activity: Activity | None = None
        self._history, self._verified, self._pool = history, verified, pool

    @property
    def active(self) -> bool:
        """Whether a run is going on."""
        return self.activity is not None and self.activity.active

    def stop(self) -> None:
        """Ask the run to stop, and keep the results that it has."""
        if self.activity:
            self.activity.stop()

    def abandon(self) -> None:
        """Stop the run, and take no more of its results."""
        with self._history.lock:
            self.stop()
            self.run = self.activity = None

    @property
    def is_outdated(self) -> bool:
        """Whether the last run was for another trip than the present one."""
        run = self.run
        return run is not None and not self._results(run, False).matches(self._history.state.trip)

    @property
    def error(self) -> str:
        """Why the last run failed, unless the trip has been changed since, which may have mended it."""
        activity = self.activity
        return activity.error if activity and activity.error and not self.is_outdated else ""

    def has_failed(self, found: Comparison | Alternatives) -> bool:
        """Return whether the run that gave these results has ended in an error, or was cut short."""
        return not self.active and bool(found.unfinished or self.error)

    @abstractmethod
    def _results(self, run: Run, unfinished: bool) -> Comparison | Alternatives: ...

    def _begin(self, run: Run, options: Options) -> None:
        def work(should_stop: ShouldStop) -> None:
            try:
                run.run(
                    self._pool,
                    allowed(options),
                    lambda _: self._store_results(run, unfinished=True, save_now=False),
                    should_stop,
                )
            finally:
                self._store_results(run, unfinished=False, save_now=True)

        with self._history.lock:
            self.stop()
            self.run = run
            self._store_results(run, unfinished=True, save_now=True)
            self.activity = Activity(work)

    def _store_results(self, run: Run, unfinished: bool, save_now: bool) -> None:
        with self._history.lock:
            if run is self.run:
                checked, results = run.checked, self._results(run, unfinished)
                if checked:
                    self._verified.trust(results)
                self._history.put_result(f"run {id(self)}", partial(_holding, results), save_now)


def _holding(results: Comparison | Alternatives, state: TripState) -> TripState:
    if isinstance(results, Alternatives):
        return state.with_alternatives(results)
    return replace(state, comparison=results)
