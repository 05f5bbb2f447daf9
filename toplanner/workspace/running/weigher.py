"""The hotels, dates, paces or budgets that one trip's Compare page weighs against each other."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from toplanner import config
from toplanner.errors import InputError
from toplanner.jobs.pool import Pool
from toplanner.scenarios.alternatives import Topic
from toplanner.scenarios.rivals import Rivals
from toplanner.stopping import ShouldStop
from toplanner.workspace.editing.record import Record
from toplanner.workspace.running.activity import Activity
from toplanner.workspace.running.claims import Claims
from toplanner.workspace.running.planner import allowed


class Weigher:
    def __init__(self, record: Record, claims: Claims, pool: Pool) -> None:
        self.rivals: Rivals | None = None
        self.activity: Activity | None = None
        self._record, self._claims, self._pool = record, claims, pool

    @property
    def weighing(self) -> bool:
        return self.activity is not None and self.activity.active

    def start(self, topic: Topic, choices: Sequence[Any]) -> None:
        """With the trip's own m and Tmax."""
        if not 2 <= len(set(choices)) <= config.largest_grid():
            raise InputError(f"Choose from 2 to {config.largest_grid():,} to compare.")
        notebook = self._record.notebook
        trip, settings = notebook.trip, notebook.trip.settings
        rivals = Rivals(trip, {topic: choices}, [settings.tours], [settings.tmax], notebook.plans)

        def work(should_stop: ShouldStop) -> None:
            options = allowed(notebook.options)
            try:
                rivals.run(self._pool, options, lambda _: self._take(rivals, False), should_stop)
            finally:
                self._take(rivals, True)

        with self._record.lock:
            self.stop()
            self.rivals = rivals
            self._take(rivals, True)
            self.activity = Activity(work)

    def stop(self) -> None:
        if self.activity:
            self.activity.stop()

    def abandon(self) -> None:
        """Stops, and takes no more results."""
        with self._record.lock:
            self.stop()
            self.rivals = self.activity = None

    def _take(self, rivals: Rivals, final: bool) -> None:
        with self._record.lock:
            if rivals is self.rivals:
                checked, results = rivals.checked, rivals.alternatives
                if checked:
                    self._claims.trust(results)
                self._record.put_result(
                    "alternatives", lambda notebook: replace(notebook, alternatives=results), final
                )
