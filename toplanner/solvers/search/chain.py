"""One thread's search: annealing runs, restarted and recombined."""

from __future__ import annotations

import time

import numpy as np

from toplanner.plan import Tours
from toplanner.solvers.highs import LEEWAY
from toplanner.solvers.run import Run
from toplanner.solvers.search import overtime
from toplanner.solvers.search.anneal import Tuning, anneal, make_fit, restart
from toplanner.solvers.search.population import SIZE, Population
from toplanner.solvers.search.recombine import recombine
from toplanner.solvers.search.setup import new_archive, new_walk, shortest_tours, start_from
from toplanner.solvers.search.state import Instance, Routes
from toplanner.stopping import ShouldStop

SLICE_SECONDS = 0.02
FIRST_RUN = 500
ROUNDS_FOR_EACH_PLACE = 5
HOT, WARM, COLD = 0.7, 0.4, 0.1
#: The shares of runs that start anew, from two plans, and from a plan with one tour anew.
FRESH, CROSSED, RESEEDED = 0.25, 0.35, 0.2
#: What the time of an average stop is worth, in mean scores.
TIME_PRICE = 0.2
RECOMBINING_SHARE = 0.1
MENDING_ROUNDS = 300


def _tours_of(routes: Routes) -> Tours:
    return tuple(
        tuple(routes.nodes[tour, 1 : size + 1].tolist()) for tour, size in enumerate(routes.size)
    )


class Chain:
    """Can be paused and taken up again. Temperatures are in mean scores."""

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
        self._tuning = Tuning()
        self._sketch = sketch
        self._bare = shortest_tours(run.problem)
        self._population = Population(run.problem, instance, self._random)
        self._length = self._done = self._runs = 0
        self._heat = (1.0, 1.0)
        self._slice = 50
        self._offered = (-np.inf, 0.0)
        self._score = -np.inf
        self._annealing = self._recombining = 0.0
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
            self._annealing += time.monotonic() - started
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
        start_from(self._walk, self.run.problem.shifts, sketch)
        if make_fit(self.instance, self._walk):
            self._begin(_tours_of(self._walk.current), noise=0.0)
            self._anneal(MENDING_ROUNDS, COLD, COLD / 4)

    def _next_run(self) -> bool:
        if self._length:
            self._population.add(self._best_tours(), self._best_worth())
        if self._runs % 4 == 3 and len(self.run.problem.shifts) > 1:
            self._recombine()
        start, hot = self._next_start()
        if start is None:
            return False
        self._begin(start, noise=2.0 if self._runs else 0.0)
        # Runs lengthen as the search goes on, so that it suits any time limit.
        size = min(len(self.instance.places), 3 * self._walk.best.size.sum() + 10)
        self._length = (
            int(max(FIRST_RUN, ROUNDS_FOR_EACH_PLACE * size * (1 + self._runs / SIZE)))
            if self._runs
            else FIRST_RUN
        )
        self._done, self._runs, self._heat = 0, self._runs + 1, (hot, COLD)
        return True

    def _next_start(self) -> tuple[Tours | None, float]:
        run, population, draw = self.run, self._population, self._random.random()
        every = list(range(len(run.problem.shifts)))
        if not self._runs:
            return self._sketch or run.incumbent.tours or self._bare, WARM
        if self._runs < SIZE or draw < FRESH:
            return population.seeded(self._bare or population.pick(), every), HOT
        draw -= FRESH
        if draw < CROSSED and len(every) > 1:
            return population.crossed(population.pick(), population.pick()), WARM
        if draw < CROSSED + RESEEDED:
            return population.seeded(population.pick(), [self._random.choice(every)]), WARM
        best = run.incumbent.tours if self._random.random() < 0.5 else None
        return best or population.pick(), WARM

    def _best_tours(self) -> Tours:
        return _tours_of(self._walk.best)

    def _best_worth(self) -> tuple[float, float]:
        best = self._walk.best
        return round(float(best.prize.sum() - best.penalty[0]), 9), -float(best.travel.sum())

    def _recombine(self) -> None:
        run, started = self.run, time.monotonic()
        repeatable = run.options.iterations is not None
        if run.incumbent.tours is None or run.finished():
            return
        if not repeatable and self._recombining > RECOMBINING_SHARE * self._annealing:
            return
        stops = [node for tour in run.incumbent.tours for node in tour]
        to_beat = self.instance.prize[stops].sum() + 1e-4
        seconds = run.deadline.remaining if repeatable else min(0.2, run.deadline.remaining)
        tours = recombine(self.instance, run.tour_types, self.archive, to_beat, seconds)
        self._recombining += time.monotonic() - started
        if tours and self._offer(tours, LEEWAY):
            self.polish(FIRST_RUN)
            self._population.add(self._best_tours(), self._best_worth())

    def _begin(self, tours: Tours, noise: float) -> None:
        current = self._walk.current
        start_from(self._walk, self.run.problem.shifts, tours)
        if not self._length:
            self._tuning = self._tuning._replace(base_cost=self.instance.limit.mean() / 50)
        restart(self.instance, self._walk, self._tuning, noise)
        self._offer_best()
        stops, busy = current.size.sum(), self._walk.solution.busy.sum()
        per_stop = busy / stops if stops and busy else self.instance.limit.mean() / 10
        self._tuning = self._tuning._replace(base_cost=per_stop, time_price=TIME_PRICE / per_stop)

    def _anneal(self, rounds: int, hot: float, cold: float) -> None:
        for first in range(0, rounds, overtime.ROUNDS):
            count = min(overtime.ROUNDS, rounds - first)
            begin, end = (hot * (cold / hot) ** (at / rounds) for at in (first, first + count))
            price = self._overtime_price.value / self._tuning.base_cost
            tuning = self._tuning._replace(overtime_price=price)
            fitting = anneal(self.instance, self._walk, self.archive, tuning, count, (begin, end))
            self._overtime_price.follow(fitting, count)
        self._offer_best()

    def _offer(self, tours: Tours, leeway: float = 0.0) -> bool:
        before = self.run.incumbent.score
        is_valid = self.run.incumbent.offer(tours, "search", leeway)
        self.gains += self.run.incumbent.score > before
        return is_valid

    def _offer_best(self) -> None:
        """A walk may lack required places or break rows. Any other flaw is a fault."""
        worth = self._best_worth()
        if worth > self._offered and self._walk.best.penalty[0] == 0:
            tours = self._best_tours()
            if not self.run.problem.required.difference(*tours):
                self._offer(tours)
                self._offered = worth
        if self.run.incumbent.score > self._score:
            self._score, self.improved_at = self.run.incumbent.score, self.rounds
