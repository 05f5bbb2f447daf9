"""The grid of scenarios for one trip's Compare page."""

from __future__ import annotations

from collections.abc import Sequence

from toplanner import config
from toplanner.errors import InputError
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.grid import Grid
from toplanner.workspace.running.runner import Runner


class Comparer(Runner[Grid]):
    field = "comparison"

    def start(self, tours: Sequence[int], tmax: Sequence[float]) -> None:
        if len(tours) * len(tmax) > config.largest_grid():
            raise InputError(
                f"That makes {len(tours) * len(tmax):,} scenarios, and up to "
                f"{config.largest_grid():,} can be compared at once here."
            )
        notebook = self._record.notebook
        plans = [*notebook.pins.values(), *filter(None, [notebook.shown])]
        grid = Grid(notebook.trip, tours, tmax, notebook.comparison, plans)
        self._begin(grid, notebook.options)

    def _results(self, run: Grid) -> Comparison:
        return run.comparison
