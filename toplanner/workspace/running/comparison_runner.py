"""Solves the grid of scenarios for one trip's Compare page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from toplanner import config
from toplanner.errors import InputError
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.grid import Grid
from toplanner.workspace.running.runner import Runner


class ComparisonRunner(Runner[Grid]):
    """Solves a trip at several values of m and Tmax in the background."""

    def start(self, tours: Sequence[int], tmax: Sequence[float]) -> None:
        """Start solving every combination, with the help of the results that the trip already has."""
        if len(tours) * len(tmax) > config.largest_grid():
            raise InputError(
                f"That makes {len(tours) * len(tmax):,} scenarios, and up to "
                f"{config.largest_grid():,} can be compared at once here."
            )
        state = self._history.state
        plans = [*state.pins.values(), *filter(None, [state.shown])]
        grid = Grid(state.trip, tours, tmax, state.comparison, plans)
        self._begin(grid, state.options)

    def _results(self, run: Grid, unfinished: bool) -> Comparison:
        return replace(run.comparison, unfinished=unfinished)
