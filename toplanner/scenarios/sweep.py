"""Solves the cells of one or more grids: first a plan for every cell, then the proofs."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from toplanner.errors import InputError, ServiceError
from toplanner.jobs.batch import run_all
from toplanner.jobs.job import Executor, Task
from toplanner.messages.plans import COMPILING
from toplanner.scenarios.comparison import Cell, Comparison
from toplanner.scenarios.ledger import Ledger
from toplanner.solvers.options import Options
from toplanner.stopping import ShouldStop, StoppedError
from toplanner.trips.planning.solving import plan_trip

#: The search for a cell's first plan ends after so many rounds, or seconds.
CELL_ROUNDS, CELL_SECONDS = 1_000, 0.25
MOST_ATTEMPTS = 3
UNSTEADY = (
    "The travel times keep changing, or the workers get other times than this machine does. "
    "Compare again when the routing server is steady."
)


class Sweep:
    """`on_solved` is told of each cell whose solve has ended."""

    def __init__(
        self, ledgers: Sequence[Ledger], on_solved: Callable[[Cell], None] = lambda _: None
    ) -> None:
        self._ledgers, self._on_solved = ledgers, on_solved
        #: Until then, some cells only have a plan that is borrowed from another.
        self.all_searched = False
        self.done, self.steps = 0, sum(len(ledger.comparison.cells) for ledger in ledgers)

    @property
    def has_plans(self) -> bool:
        return any(ledger.comparison.results for ledger in self._ledgers)

    def run(
        self,
        executor: Executor,
        options: Options,
        report: Callable[[], None],
        should_stop: ShouldStop,
    ) -> list[Comparison]:
        """Starts over if the travel times change. What it returns holds only checked results."""
        try:
            for ledger in self._ledgers:
                if not ledger.checked or ledger.comparison.trip.uses_server:
                    ledger.check(should_stop)
            attempts = (
                self._solve(executor, options, report, should_stop) for _ in range(MOST_ATTEMPTS)
            )
            if not any(attempts):
                raise ServiceError(UNSTEADY)
        except StoppedError:
            pass
        for ledger in self._ledgers:
            if ledger.checked:
                ledger.make_even(should_stop)
                ledger.complete_reasons()
        return [
            ledger.comparison if ledger.checked else replace(ledger.comparison, results={})
            for ledger in self._ledgers
        ]

    def _solve(
        self,
        executor: Executor,
        options: Options,
        report: Callable[[], None],
        should_stop: ShouldStop,
    ) -> bool:
        """False if the travel times have changed meanwhile."""
        quick = replace(
            options,
            method="search",
            time_limit=min(CELL_SECONDS, options.time_limit / 2),
            iterations=min(options.iterations or CELL_ROUNDS, CELL_ROUNDS),
        )
        thorough = replace(options, time_limit=options.time_limit - quick.time_limit)
        errors, self.all_searched = [], False
        for stage in (quick, thorough):
            work = self._work(stage, executor.slots)
            # A stand-in's plans differ from a worker's, and a count of rounds must repeat exactly.
            may_stand_in = stage is quick and options.iterations is None
            changes = run_all(executor, work, should_stop, are_first_plans=may_stand_in)
            for (ledger, cell), job, ended in changes:
                if job.lost:
                    raise ServiceError(job.error)
                if job.refused:
                    raise InputError(job.error)
                latest = job.latest
                if latest and not COMPILING.find_in(latest.warnings) and not latest.waiting_for:
                    if not ledger.take(cell, latest, should_stop):
                        return False
                    if ended:
                        self._on_solved(cell)
                    elif ledger.comparison[cell].status.proven and not latest.status.proven:
                        job.stop()  # Another cell's bound has settled it.
                if ended and job.error:
                    errors.append(job.error)
                self.done += ended
                report()
            if errors and not self.has_plans:
                raise ServiceError(errors[0])
            self.all_searched = True
        if not all(ledger.is_current(should_stop) for ledger in self._ledgers):
            return False
        for ledger in self._ledgers:
            ledger.warn(dict.fromkeys(errors))
        return True

    def _work(
        self, options: Options, slots: int
    ) -> Iterator[tuple[tuple[Ledger, Cell], Task, float]]:
        """Yield the tasks, with small cells first: they end soonest, and their plans start larger ones.

        Once every cell of a long queue has a plan, the largest overtakes one cell for each worker.
        Otherwise the other workers would stand idle at the end, while it is being solved.
        """
        cells = sorted({c for ledger in self._ledgers for c in ledger.comparison.cells}, key=_size)
        pending = [
            (ledger, cell)
            for cell in cells
            for ledger in self._ledgers
            if not ledger.comparison[cell].status.proven
        ]
        # A road trip gets nothing from a shorter one except its start, so it has to wait for that.
        may_overtake = self.all_searched and not any(
            own.comparison.trip.moves_on for own, _ in pending
        )
        if may_overtake and 2 < 2 * slots < len(pending):
            pending.insert(-slots, pending.pop())
        self.done, self.steps = 0, max(len(pending), 1)
        options = replace(options, threads=max(1, min(slots, options.thread_count) // self.steps))
        for ledger, cell in pending:
            known = ledger.comparison[cell]
            if known.status.proven:
                self.done += 1
                continue
            trip, bound = ledger.comparison.trip_for(cell), known.bound
            # A shorter road trip's plan is not valid here, but is a good one to start from.
            shorter = ledger.comparison[cell[0] - 1, cell[1]]
            starts = [known, shorter] if trip.moves_on and shorter.tours else [known]
            task = partial(
                plan_trip,
                trip,
                options,
                [start.indices for start in starts],
                math.inf if bound is None else bound,
                bound_for=known.fingerprint,
                nights=known.nights or shorter.nights,
            )
            yield (ledger, cell), task, options.time_limit


def _size(cell: Cell) -> tuple[float, Cell]:
    return cell[0] * cell[1], cell
