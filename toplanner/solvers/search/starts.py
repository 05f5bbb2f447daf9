"""Where each annealing run begins, how hot it is and how long. Temperatures are in mean scores."""

from __future__ import annotations

import time
from collections import deque
from typing import NamedTuple

import numpy as np

from toplanner.plan import Tours
from toplanner.solvers.run import Run
from toplanner.solvers.search.archive import Archive
from toplanner.solvers.search.assembly import Assembly
from toplanner.solvers.search.population import SIZE, Legs, Population, legs_of
from toplanner.solvers.search.recombine import Recombiner
from toplanner.solvers.search.setup import shortest_tours
from toplanner.solvers.search.state import Instance

FIRST_RUN = 500
HOT, WARM, COLD = 0.8, 0.4, 0.1
#: Rounds for each place. They double within so many runs, so that the search suits any time limit.
ROUNDS, DOUBLING = 2, 100
#: A plan made of good parts gets a short and cool run, which keeps them.
REFINING_ROUNDS, REFINING_HEAT = 2, (0.22, 0.06)
#: The share of runs that start from an assembly of two plans. The others start anew, from two
#: plans' tours, from a plan with one tour anew, or from a plan as it is.
ASSEMBLED, FRESH, CROSSED, RESEEDED = 0.6, 0.2, 0.35, 0.2
#: With a clock, legs from two plans seldom fit together in time, so fewer runs start from an assembly.
ASSEMBLED_WITH_CLOCK = 0.3
#: Where tours differ, this share of the other runs start from a plan in which two have changed places.
EXCHANGED = 0.3
#: With windows and no break, a run is up to so many times as hot. Wide ones want more heat than narrow ones.
HOTTER = 2.5
#: It is instead up to ten times as cold once the best plan has nearly all the score, as better plans
#: then differ from that one by only a small place or two.
NEARLY_ALL, COLDER = 0.9, 0.1
#: Recombining gives so many starts, after so many other runs, in at most this share of the time.
RECOMBINED, RUNS_BETWEEN, RECOMBINING_SHARE = 10, 6, 0.15
#: The runs that found a population have at most so many stops in all.
FOUNDING_STOPS = 5_000
#: A recombined plan that shares this much of its legs with a known one is passed over.
KNOWN = 0.9


class Start(NamedTuple):
    tours: Tours
    heat: tuple[float, float]
    rounds_for_each_place: float
    least_rounds: int = FIRST_RUN
    noise: float = 2.0
    needs_fitting: bool = False


class Starts:
    def __init__(
        self,
        run: Run,
        instance: Instance,
        archive: Archive,
        random: np.random.Generator,
        sketch: Tours | None,
    ) -> None:
        self._run, self._instance, self._random = run, instance, random
        self._sketch, self._bare = sketch, shortest_tours(run.problem)
        self.population = Population(run.problem, instance, random)
        self._assembly = Assembly(run.problem, instance, random)
        self._recombiner = Recombiner(instance, run.tour_types, archive, random)
        self._recombined, self._tried = deque[Tours](), deque[Legs](maxlen=100)
        self._adopted_score = -np.inf
        has_breaks = any(shift.pause for shift in run.problem.shifts)
        self._has_windows_and_no_break = instance.timed and not has_breaks
        self._runs, self._recombined_at, self._recombining = 0, 0, 0.0

    def next(self) -> Start | None:
        """None if not even a plan with no stops is known."""
        if not self.population.members:
            tours = self._sketch or self._run.incumbent.tours or self._bare
            return Start(tours, (WARM, COLD), 0, noise=0.0) if tours else None
        if self._is_time_to_recombine():
            self._recombine()
        if self._recombined:
            return self._refining(self._recombined.popleft())
        best = self._run.incumbent
        if self._founders < SIZE and best.tours and best.score > self._adopted_score:
            # Runs on so many stops take too long for the search to catch up with a better plan.
            self._adopted_score = best.score
            return self._refining(best.tours)
        self._runs += 1
        share = ASSEMBLED_WITH_CLOCK if self._run.problem.timed else ASSEMBLED
        is_founded = self._runs >= self._founders
        if is_founded and self._random.random() < share and (child := self._assembled()):
            return self._refining(child)
        if self._random.random() < EXCHANGED and (tours := self.population.exchanged()):
            return self._refining(tours)
        tours, hot = self._from_population()
        return Start(tours, self._heated(hot, COLD), ROUNDS * (1 + self._runs / DOUBLING))

    @property
    def _founders(self) -> int:
        """How many runs start anew before any plans are crossed."""
        stops = sum(map(len, self.population.members[0].tours))
        return min(SIZE, FOUNDING_STOPS // (stops + 1))

    def _refining(self, tours: Tours) -> Start:
        heat = self._heated(*REFINING_HEAT)
        return Start(tours, heat, REFINING_ROUNDS, FIRST_RUN // 2, noise=0.0, needs_fitting=True)

    def _heated(self, hot: float, cold: float) -> tuple[float, float]:
        """Return the temperatures. With windows and no break, they are scaled by a random factor."""
        if not self._has_windows_and_no_break:
            return hot, cold
        scores, best = self._run.problem.scores, self.population.members[0].tours
        score = scores[[node for tour in best for node in tour]].sum()
        has_nearly_all = score > NEARLY_ALL * scores[self._instance.places].sum()
        factor = (COLDER if has_nearly_all else HOTTER) ** self._random.random()
        return factor * hot, factor * cold

    def _from_population(self) -> tuple[Tours, float]:
        population, draw = self.population, self._random.random()
        every = list(range(len(self._run.problem.shifts)))
        if self._runs < self._founders or draw < FRESH:
            return population.seeded(self._bare or population.pick(), every), HOT
        draw -= FRESH
        if draw < CROSSED and len(every) > 1:
            return population.crossed(population.pick(), population.pick()), WARM
        if draw < CROSSED + RESEEDED:
            return population.seeded(population.pick(), [self._random.choice(every)]), WARM
        best = self._run.incumbent.tours if self._random.random() < 0.5 else None
        return best or population.pick(), WARM

    def _assembled(self) -> Tours | None:
        mother, random = self.population.pick(), self._random
        cycles = self._assembly.cycles(mother, self.population.pick())
        if len(cycles) < 2:
            return None
        count = 1 + int((len(cycles) - 1) * random.random() ** 4)  # mostly few
        return self._assembly.child(
            mother, [cycles[at] for at in random.permutation(len(cycles))[:count]]
        )

    def _is_time_to_recombine(self) -> bool:
        run = self._run
        if len(run.problem.shifts) == 1 or self._runs < self._recombined_at + RUNS_BETWEEN:
            return False
        is_repeatable = run.options.iterations is not None
        return is_repeatable or self._recombining <= RECOMBINING_SHARE * run.deadline.elapsed

    def _recombine(self) -> None:
        started, self._recombined_at = time.monotonic(), self._runs
        known = [member.legs for member in self.population.members]
        for tours in self._recombiner.plans():
            legs = legs_of(tours)
            if all(len(legs & old) < KNOWN * len(legs) for old in (*known, *self._tried)):
                self._tried.append(legs)
                self._recombined.append(tours)
                if len(self._recombined) == RECOMBINED:
                    break
        self._recombining += time.monotonic() - started
