"""One thread's search: annealing runs, restarted and recombined."""

from __future__ import annotations

import time

import numpy as np

from toplanner.checker import broken_pools
from toplanner.plan import Tours
from toplanner.solvers.run import Run
from toplanner.solvers.search import overtime
from toplanner.solvers.search.anneal import anneal, make_fit, restart
from toplanner.solvers.search.setup import new_archive, new_walk, start_from
from toplanner.solvers.search.starts import COLD, Starts
from toplanner.solvers.search.state import Instance, Routes
from toplanner.solvers.search.tuning import tuned
from toplanner.stopping import ShouldStop

SLICE_SECONDS = 0.02
MENDING_ROUNDS = 300


def _tours_of(routes: Routes) -> Tours:
    return tuple(
        tuple(routes.nodes[tour, 1 : size + 1].tolist()) for tour, size in enumerate(routes.size)
    )


class Chain:
    """Can be paused and taken up again."""

    def __init__(self, run: Run, instance: Instance, number: int, sketch: Tours | None) -> None:
        self.run = run
        self.instance = instance
        self.rounds = 0
        #: The round in which the incumbent's score last rose.
        self.improved_at = 0
        self.gains = 0
        self._random = np.random.default_rng([run.options.seed % 2**64, number])
        self._walk = new_walk(instance, self._random)
        self.archive = new_archive(instance, self._random)
        self._tuning = tuned(instance, (instance.limit.mean() or 1) / 50)
        self._starts = Starts(run, instance, self.archive, self._random, sketch)
        self._length = self._done = 0
        self._heat = (1.0, 1.0)
        self._slice = 50
        self._offered = (-np.inf, 0.0)
        self._score = -np.inf
        self._overtime_price = overtime.OvertimePrice()

    def advance(self, until: ShouldStop, rounds: float = np.inf) -> None:
        """Searches until told to stop, or until it has made `rounds` rounds in all."""
        while self._done < self._length or self._next_run():
            if until() or self.rounds >= rounds:
                return
            count = int(min(self._slice, self._length - self._done, rounds - self.rounds))
            hot, cold = self._heat
            shares = np.array([self._done, self._done + count]) / self._length
            started = time.monotonic()
            self._anneal(count, *hot * (cold / hot) ** shares)
            self._done += count
            self.rounds += count
            if self.run.options.iterations is None:
                pace = SLICE_SECONDS * count / max(time.monotonic() - started, 1e-6)
                self._slice = max(1, int(min(pace, 4 * self._slice)))

    def polish(self, rounds: int) -> None:
        """Shortens and fills the incumbent; with rounds, also by moving stops about."""
        if self.run.incumbent.tours is None:
            return
        self._begin(self.run.incumbent.tours, noise=0.0)
        if rounds:
            self._anneal(rounds, 0.02, 0.0005)
            self._begin(self.run.incumbent.tours, noise=0.0)

    def mend(self, sketch: Tours) -> None:
        """Makes a plan of tours that need not fit, and anneals it briefly."""
        if (tours := self._fitted(sketch)) is not None:
            self._begin(tours, noise=0.0)
            self._anneal(MENDING_ROUNDS, COLD, COLD / 4)

    def _next_run(self) -> bool:
        if self._length:
            self._starts.population.add(self._best_tours(), self._best_worth())
        while start := self._starts.next():
            needs_fitting = start.needs_fitting or broken_pools(self.run.problem, start.tours)
            if (tours := self._fitted(start.tours) if needs_fitting else start.tours) is not None:
                self._begin(tours, start.noise)
                size = min(len(self.instance.places), 3 * self._walk.best.size.sum() + 10)
                self._length = int(max(start.least_rounds, start.rounds_for_each_place * size))
                self._done, self._heat = 0, start.heat
                return True
        return False

    def _fitted(self, sketch: Tours) -> Tours | None:
        start_from(self._walk, self.run.problem.shifts, sketch)
        return _tours_of(self._walk.current) if make_fit(self.instance, self._walk) else None

    def _best_tours(self) -> Tours:
        return _tours_of(self._walk.best)

    def _best_worth(self) -> tuple[float, float]:
        best = self._walk.best
        return round(float(best.prize.sum() - best.penalty[0]), 9), -float(best.travel.sum())

    def _begin(self, tours: Tours, noise: float) -> None:
        current = self._walk.current
        start_from(self._walk, self.run.problem.shifts, tours)
        restart(self.instance, self._walk, self._tuning, noise)
        self._offer_best()
        stops, busy = current.size.sum(), self._walk.solution.busy.sum()
        per_stop = busy / stops if stops and busy else self.instance.limit.mean() / 10
        self._tuning = tuned(self.instance, per_stop)

    def _anneal(self, rounds: int, hot: float, cold: float) -> None:
        for first in range(0, rounds, overtime.ROUNDS):
            count = min(overtime.ROUNDS, rounds - first)
            begin, end = (hot * (cold / hot) ** (at / rounds) for at in (first, first + count))
            price = self._overtime_price.value / self._tuning.base_cost
            tuning = self._tuning._replace(overtime_price=price)
            fitting = anneal(self.instance, self._walk, self.archive, tuning, count, (begin, end))
            self._overtime_price.follow(fitting, count)
        self._offer_best()

    def _offer_best(self) -> None:
        """A walk may lack required places or break rows. Any other flaw is a fault."""
        worth = self._best_worth()
        if worth > self._offered and self._walk.best.penalty[0] == 0:
            tours = self._best_tours()
            if not self.run.problem.required.difference(*tours):
                before = self.run.incumbent.score
                self.run.incumbent.offer(tours, "search")
                self.gains += self.run.incumbent.score > before
                self._offered = worth
        if self.run.incumbent.score > self._score:
            self._score, self.improved_at = self.run.incumbent.score, self.rounds
