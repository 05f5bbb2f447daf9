"""One thread's search: annealing runs, restarted and recombined."""

from __future__ import annotations

import time

import numpy as np

from toplanner.checker import broken_pools
from toplanner.plan import Tours
from toplanner.solvers.run import Run
from toplanner.solvers.search.annealer import Annealer
from toplanner.solvers.search.starts import COLD, Starts
from toplanner.solvers.search.state import Instance
from toplanner.stopping import ShouldStop

SLICE_SECONDS = 0.02
MENDING_ROUNDS = 300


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
        self._annealer = Annealer(instance, self._random)
        self.archive = self._annealer.archive
        self._starts = Starts(run, instance, self.archive, self._random, sketch)
        self._length = self._done = 0
        self._heat = (1.0, 1.0)
        self._slice = 50
        self._offered = (-np.inf, 0.0)
        self._score = -np.inf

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

    def next_plan(self, until: ShouldStop) -> Tours:
        """Makes one annealing run, and returns its best tours. They may break rows, or be none."""
        if self._done >= self._length and not self._next_run():
            return ()
        self.advance(until, self.rounds + self._length - self._done - 1)
        self._done = self._length
        return self._annealer.best_tours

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
            self._anneal(max(MENDING_ROUNDS, 2 * sum(map(len, tours))), COLD, COLD / 4)

    def _next_run(self) -> bool:
        if self._length:
            self._starts.population.add(self._annealer.best_tours, self._annealer.best_worth)
        while start := self._starts.next():
            needs_fitting = start.needs_fitting or broken_pools(self.run.problem, start.tours)
            if (tours := self._fitted(start.tours) if needs_fitting else start.tours) is not None:
                self._begin(tours, start.noise)
                stops = sum(map(len, self._annealer.best_tours))
                size = min(len(self.instance.places), 3 * stops + 10)
                self._length = int(max(start.least_rounds, start.rounds_for_each_place * size))
                self._done, self._heat = 0, start.heat
                return True
        return False

    def _fitted(self, sketch: Tours) -> Tours | None:
        tours, all_fit = self._annealer.trimmed(self.run.problem.shifts, sketch)
        return tours if all_fit else None

    def _begin(self, tours: Tours, noise: float) -> None:
        self._annealer.begin(self.run.problem.shifts, tours, noise)
        self._offer_best()

    def _anneal(self, rounds: int, hot: float, cold: float) -> None:
        self._annealer.anneal(rounds, hot, cold)
        self._offer_best()

    def _offer_best(self) -> None:
        """A walk may lack required places or break rows. Any other flaw is a fault."""
        worth = self._annealer.best_worth
        if worth > self._offered and self._annealer.best_keeps_rows:
            tours = self._annealer.best_tours
            if not self.run.problem.required.difference(*tours):
                before = self.run.incumbent.score
                self.run.incumbent.offer(tours, "search")
                self.gains += self.run.incumbent.score > before
                self._offered = worth
        if self.run.incumbent.score > self._score:
            self._score, self.improved_at = self.run.incumbent.score, self.rounds
