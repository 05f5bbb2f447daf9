"""Runs many solves in the background, and puts their results into the trip as they come."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, ClassVar, Generic, TypeVar

from toplanner.jobs.pool import Pool
from toplanner.scenarios.alternatives import Alternatives
from toplanner.scenarios.alternatives_grid import AlternativesGrid
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.grid import Grid
from toplanner.solvers.options import Options
from toplanner.stopping import ShouldStop
from toplanner.workspace.editing.history import TripHistory
from toplanner.workspace.running.activity import Activity
from toplanner.workspace.running.planner import allowed
from toplanner.workspace.running.verified import VerifiedResults

Run = TypeVar("Run", Grid, AlternativesGrid)


class Runner(ABC, Generic[Run]):
    """Keeps one run going at a time. A new run stops the last one, whose results are then ignored."""

    #: The field of TripState that holds the results.
    field: ClassVar[str]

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

    @abstractmethod
    def _results(self, run: Run) -> Comparison | Alternatives: ...

    def _begin(self, run: Run, options: Options) -> None:
        def work(should_stop: ShouldStop) -> None:
            try:
                run.run(
                    self._pool,
                    allowed(options),
                    lambda _: self._store_results(run, False),
                    should_stop,
                )
            finally:
                self._store_results(run, True)

        with self._history.lock:
            self.stop()
            self.run = run
            self._store_results(run, True)
            self.activity = Activity(work)

    def _store_results(self, run: Run, final: bool) -> None:
        with self._history.lock:
            if run is self.run:
                checked, results = run.checked, self._results(run)
                if checked:
                    self._verified.trust(results)
                change: dict[str, Any] = {self.field: results}
                self._history.put_result(self.field, lambda old: replace(old, **change), final)
