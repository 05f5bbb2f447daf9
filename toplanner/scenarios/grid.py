"""Solves a grid: first a plan for every cell, then the proofs."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from toplanner.errors import InputError, ServiceError, SolverError
from toplanner.jobs.batch import run_all
from toplanner.jobs.job import Executor, Task
from toplanner.scenarios.comparison import Cell, Comparison
from toplanner.scenarios.ledger import Ledger
from toplanner.solvers import COMPILING
from toplanner.solvers.options import Options
from toplanner.stopping import ShouldStop, never
from toplanner.trips.itinerary import Solved
from toplanner.trips.planning import StoppedError, plan_trip
from toplanner.trips.trip import Trip

FIRST_PLAN_SECONDS = 0.25
MAX_CELLS = 1_000
MOST_ATTEMPTS = 3
UNSTEADY = (
    "The travel times keep changing, or the workers get other times than this machine does. "
    "Compare again when the routing server is steady."
)


class Grid:
    """`comparison` is replaced as results come in, so other threads can read it at any time.

    Earlier results show with no claim until they are `checked` against today's travel times.
    Making a Grid is quick: unless the check is too, it is left to `run`.
    """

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
        for cell in grid.cells:
            grid.trip_for(cell)  # Refuses values that are out of range.
        known = list(earlier.results.items()) if earlier and earlier.matches(trip) else []
        for solved in plans:
            if grid.matches(solved.trip):
                cell = solved.trip.settings.tours, solved.trip.settings.tmax
                known.append((cell, solved.itinerary))
        self._ledger = Ledger(grid, known)
        #: Until then, some cells only have a plan that is borrowed from a smaller one.
        self.all_searched = False
        self.done, self.steps = 0, len(grid.cells)
        if self._ledger.is_quick_to_check:
            with contextlib.suppress(SolverError):  # `run` meets it again, and reports it.
                self._ledger.check(should_stop=never)

    @property
    def comparison(self) -> Comparison:
        return self._ledger.comparison

    @property
    def checked(self) -> bool:
        return self._ledger.checked

    def run(
        self,
        executor: Executor,
        options: Options,
        on_progress: Callable[[Comparison], None] | None = None,
        should_stop: ShouldStop = never,
    ) -> Comparison:
        """Starts over if the travel times change. What it returns holds only checked results."""
        ledger, report = self._ledger, on_progress or (lambda _: None)
        try:
            if not ledger.checked or self.comparison.trip.uses_server:
                ledger.check(should_stop)
            attempts = (
                self._solve(executor, options, report, should_stop) for _ in range(MOST_ATTEMPTS)
            )
            if not any(attempts):
                raise ServiceError(UNSTEADY)
        except StoppedError:
            if not ledger.checked:
                return replace(self.comparison, results={})
        ledger.complete_reasons()
        return self.comparison

    def _solve(
        self,
        executor: Executor,
        options: Options,
        report: Callable[[Comparison], None],
        should_stop: Callable[[], bool],
    ) -> bool:
        """False if the travel times have changed meanwhile."""
        quick = replace(
            options, method="search", time_limit=min(FIRST_PLAN_SECONDS, options.time_limit / 2)
        )
        thorough = replace(options, time_limit=options.time_limit - quick.time_limit)
        errors, self.all_searched = [], False
        for stage in (quick, thorough):
            work = self._work(stage, executor.slots)
            for cell, job, ended in run_all(executor, work, should_stop):
                if job.lost:
                    raise ServiceError(job.error)
                if job.refused:
                    raise InputError(job.error)
                latest = job.latest
                if latest and COMPILING not in latest.warnings and not latest.waiting_for:
                    if not self._ledger.take(cell, latest, should_stop):
                        return False
                    if self.comparison[cell].status.proven and not (ended or latest.status.proven):
                        job.stop()  # Another cell's bound has settled it.
                errors += [job.error] * bool(ended and job.error)
                self.done += ended
                report(self.comparison)
            if errors and not self.comparison.results:
                raise ServiceError(errors[0])
            self.all_searched = True
        if not self._ledger.is_current(should_stop):
            return False
        self._ledger.warn(dict.fromkeys(errors))
        return True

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
            trip, bound = (
                self.comparison.trip_for(cell),
                math.inf if known.bound is None else known.bound,
            )
            task = partial(
                plan_trip, trip, options, [known.indices], bound, bound_for=known.fingerprint
            )
            yield cell, task, options.time_limit
