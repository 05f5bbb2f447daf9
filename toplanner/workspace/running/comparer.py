"""The grid of scenarios for one trip's Compare page."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from toplanner import config
from toplanner.errors import InputError
from toplanner.jobs.pool import Pool
from toplanner.scenarios.grid import Grid
from toplanner.workspace.editing.record import Record
from toplanner.workspace.running.activity import Activity
from toplanner.workspace.running.claims import Claims
from toplanner.workspace.running.planner import allowed


class Comparer:
    def __init__(self, record: Record, claims: Claims, pool: Pool) -> None:
        self.grid: Grid | None = None
        self.activity: Activity | None = None
        self._record, self._claims, self._pool = record, claims, pool

    @property
    def comparing(self) -> bool:
        return self.activity is not None and self.activity.active

    def start(self, tours: Sequence[int], tmax: Sequence[float]) -> None:
        if len(tours) * len(tmax) > config.largest_grid():
            raise InputError(
                f"That makes {len(tours) * len(tmax):,} scenarios, and up to "
                f"{config.largest_grid():,} can be compared at once here."
            )
        notebook = self._record.notebook
        plans = [*notebook.pins.values(), *filter(None, [notebook.shown])]
        grid = Grid(notebook.trip, tours, tmax, notebook.comparison, plans)

        def work(should_stop: Callable[[], bool]) -> None:
            options = allowed(notebook.options)
            try:
                grid.run(self._pool, options, lambda _: self._take(grid, False), should_stop)
            finally:
                self._take(grid, True)

        with self._record.lock:
            self.stop()
            self.grid = grid
            self._take(grid, True)
            self.activity = Activity(work)

    def stop(self) -> None:
        if self.activity:
            self.activity.stop()

    def abandon(self) -> None:
        """Stops, and takes no more results."""
        with self._record.lock:
            self.stop()
            self.grid = self.activity = None

    def _take(self, grid: Grid, final: bool) -> None:
        with self._record.lock:
            if grid is self.grid:
                checked, results = grid.checked, grid.comparison
                if checked:
                    self._claims.trust(results)
                self._record.put_result(
                    "comparison", lambda notebook: replace(notebook, comparison=results), final
                )
