"""Solves a grid: first a plan for every cell, then the proofs."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from toplanner.errors import InputError, ServiceError
from toplanner.jobs.batch import run_all
from toplanner.jobs.job import Executor, Task
from toplanner.scenarios.comparison import Cell, Comparison, merged, shared
from toplanner.solvers import COMPILING
from toplanner.solvers.options import Options
from toplanner.trips.itinerary import Itinerary, Solved, Tour
from toplanner.trips.planning import idle_tours, plan_trip
from toplanner.trips.trip import Trip

FIRST_PLAN_SECONDS = 0.25
MAX_CELLS = 1_000


class Grid:
    """`comparison` is replaced as results come in, so other threads can read it at any time."""

    def __init__(
        self,
        trip: Trip,
        tours: Iterable[int],
        tmax: Iterable[float],
        earlier: Comparison | None = None,
        plans: Iterable[Solved] = (),
    ) -> None:
        grid = Comparison(trip, tuple(sorted(set(tours))), tuple(sorted(set(map(float, tmax)))))
        if not 1 <= len(grid.cells) <= MAX_CELLS:
            raise InputError(
                f"A comparison needs 1 to {MAX_CELLS:,} scenarios, not {len(grid.cells):,}."
            )
        grid.trip_for(grid.cells[0])  # The corners show any value that is out of range.
        known = dict(earlier.results) if earlier and earlier.matches(trip) else {}
        for solved in plans:
            if grid.matches(solved.trip):
                cell = solved.trip.settings.tours, solved.trip.settings.tmax
                known[cell] = merged(known.get(cell), solved.itinerary)
        largest = tuple(map(max, zip(*grid.cells, *known, strict=True)))
        self._idle, warnings = idle_tours(grid.trip_for((largest[0], largest[1])))
        self.comparison = replace(grid, warnings=warnings)
        #: Until then, some cells only have a plan that is borrowed from a smaller one.
        self.all_searched = False
        self.done, self.steps = 0, len(grid.cells)
        for cell, itinerary in known.items():
            self._learn(cell, itinerary)

    def run(
        self,
        executor: Executor,
        options: Options,
        on_progress: Callable[[Comparison], None] | None = None,
        should_stop: Callable[[], bool] = bool,
    ) -> Comparison:
        quick = replace(
            options, method="search", time_limit=min(FIRST_PLAN_SECONDS, options.time_limit / 2)
        )
        thorough = replace(options, time_limit=options.time_limit - quick.time_limit)
        errors = []
        for stage in (quick, thorough):
            for cell, job, ended in run_all(
                executor, self._work(stage, executor.slots), should_stop
            ):
                if job.lost:
                    raise ServiceError(job.error)
                if job.refused:
                    raise InputError(job.error)
                if (
                    job.latest
                    and COMPILING not in job.latest.warnings
                    and not job.latest.waiting_for
                ):
                    self._learn(cell, job.latest)
                if (
                    not ended
                    and self.comparison[cell].status.proven
                    and not job.latest.status.proven
                ):
                    job.stop()  # Another cell's bound has settled it.
                errors += [job.error] * bool(ended and job.error)
                self.done += ended
                if on_progress:
                    on_progress(self.comparison)
            if errors and not self.comparison.results:
                raise ServiceError(errors[0])
            self.all_searched = True
        warnings = (*self.comparison.warnings, *dict.fromkeys(errors))
        self.comparison = replace(self.comparison, warnings=warnings)
        return self.comparison

    def _work(self, options: Options, slots: int) -> Iterator[tuple[Cell, Task, float]]:
        """Small cells go first: they end soonest, and their plans start the larger ones."""
        cells = [cell for cell in self.comparison.cells if not self.comparison[cell].status.proven]
        self.done, self.steps = 0, max(len(cells), 1)
        options = replace(options, threads=max(1, min(slots, options.thread_count) // self.steps))
        for cell in sorted(cells, key=lambda cell: (cell[0] * cell[1], cell)):
            known = self.comparison[cell]
            if known.status.proven:
                self.done += 1
                continue
            bound = math.inf if known.bound is None else known.bound
            task = partial(
                plan_trip, self.comparison.trip_for(cell), options, [known.indices], bound
            )
            yield cell, task, options.time_limit

    def _learn(self, cell: Cell, itinerary: Itinerary) -> None:
        grid = self.comparison
        results = {**grid.results, cell: merged(grid.results.get(cell), itinerary)}
        results = shared(results, cell, {*grid.cells, *results}, self._padding)
        self.comparison = replace(grid, results=results)

    def _padding(self, small: Cell, large: Cell) -> list[Tour] | None:
        if small[0] > large[0] or small[1] > large[1]:
            return None
        padding = []
        for number in range(small[0], large[0]):
            tour, own_limit = self._idle[number], self.comparison.trip.settings.day(number).tmax
            if tour is None or (own_limit is None and tour.duration > large[1] + 1e-9):
                return None
            padding.append(tour)
        return padding
