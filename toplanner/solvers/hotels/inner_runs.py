"""Runs on other Problems, whose bounds and plans count for a run on a HotelProblem."""

from __future__ import annotations

import math

from toplanner.hotel_problem import HotelProblem
from toplanner.plan import SIMPLE_BOUND
from toplanner.problem import Problem
from toplanner.solvers.hotels.reduction import Reduction
from toplanner.solvers.run import Run


class RelaxedRun(Run):
    """A run on a relaxation. It passes its bounds on, and ends with the outer run at the latest."""

    def __init__(self, problem: Problem, outer: Run) -> None:
        super().__init__(problem, outer.options)
        self.outer, self.deadline, self.log = outer, outer.deadline, outer.log
        if self.has_no_plan and not self.options.is_model_alone:
            self.incumbent.post_bound(-math.inf, SIMPLE_BOUND)

    def finished(self) -> bool:
        return self.outer.finished() or super().finished()

    def _report(self) -> None:
        best = self.incumbent
        # Posting adds the allowance for an LP's error, which this bound has had already.
        error = 0.0 if best.prover == SIMPLE_BOUND else self.scale.lp_error
        if best.prover:
            self.outer.incumbent.post_bound(best.bound - error, best.prover)


class ReducedRun(RelaxedRun):
    """A run on the reduction, which also trades plans with the outer run."""

    def __init__(self, problem: HotelProblem, outer: Run) -> None:
        self._original, self._reduction = problem, Reduction(problem)
        super().__init__(self._reduction.problem, outer)
        self._take_plan()

    def finished(self) -> bool:
        self._take_plan()
        return super().finished()

    def _take_plan(self) -> None:
        theirs = self.outer.incumbent
        if theirs.score > self.incumbent.score + self.scale.resolution:
            with theirs.lock:
                tours, hotels = theirs.tours or (), theirs.hotels
            self.incumbent.offer(self._reduction.tours_of(tours, hotels), "search")

    def _report(self) -> None:
        best = self.incumbent
        if best.tours is not None and best.score > self.outer.incumbent.score:
            plan = self._reduction.plan_of(best.tours)
            self.outer.incumbent.offer_with_hotels(self._original, *plan, best.finder)
        super()._report()
