"""Solves the grids of a trip's variants together, so that they help each other where they may."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from toplanner.checker import BrokenPlanError
from toplanner.errors import InputError
from toplanner.jobs.job import Executor
from toplanner.plan import Status
from toplanner.scenarios.alternatives import Alternatives, Topic, admits, variants
from toplanner.scenarios.comparison import Cell
from toplanner.scenarios.grid import MAX_CELLS, Grid
from toplanner.scenarios.sweep import Sweep
from toplanner.solvers.options import Options
from toplanner.stopping import ShouldStop, never
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.solving import from_stops


class AlternativesGrid:
    """`plans` are earlier results. Each serves the variant that it was made for."""

    def __init__(
        self,
        trip: Trip,
        choices: Mapping[Topic, Iterable[Any]],
        tours: Iterable[int],
        tmax: Iterable[float],
        plans: Iterable[Solved] = (),
    ) -> None:
        trips, tours, tmax, plans = variants(trip, choices), set(tours), set(tmax), list(plans)
        if not 1 <= (count := len(trips) * len(tours) * len(tmax)) <= MAX_CELLS:
            raise InputError(f"A comparison needs 1 to {MAX_CELLS:,} scenarios, not {count:,}.")
        self._grids = [Grid(variant, tours, tmax, plans=plans) for variant in trips]
        self._blank = Alternatives(trip, tuple(choices), ())
        self.sweep = Sweep([grid.ledger for grid in self._grids], self._pass_on)

    @property
    def alternatives(self) -> Alternatives:
        return self._blank.with_grids(grid.comparison for grid in self._grids)

    @property
    def checked(self) -> bool:
        return all(grid.checked for grid in self._grids)

    def run(
        self,
        executor: Executor,
        options: Options,
        on_progress: Callable[[Alternatives], None] | None = None,
        should_stop: ShouldStop = never,
    ) -> Alternatives:
        """What it returns holds only checked results."""
        report = on_progress or (lambda _: None)
        grids = self.sweep.run(executor, options, lambda: report(self.alternatives), should_stop)
        return self._blank.with_grids(grids)

    def _pass_on(self, cell: Cell) -> None:
        """Plans go to the variants that admit them, and bounds come back."""
        for loose in self._grids:
            for tight in self._grids:
                trip = loose.comparison.trip_for(cell)
                if loose is tight or not admits(trip, tight.comparison.trip_for(cell)):
                    continue
                more, less = loose.comparison[cell], tight.comparison[cell]
                is_calmer = less.score == more.score and len(set(less.nights)) < len(
                    set(more.nights)
                )
                if less.tours and (not more.tours or less.score > more.score or is_calmer):
                    with contextlib.suppress(BrokenPlanError):  # By rounding, at the very limit.
                        lent = replace(
                            from_stops(trip, less.indices, less.nights),
                            method=less.method,
                            found_by=less.found_by,
                            borrowed=True,
                        )
                        loose.ledger.take(cell, lent, never)
                if more.bound is not None and less.status is not Status.INFEASIBLE:
                    tight.ledger.take_bound(cell, more.bound, more.bound_by)
