"""One solve: the parts that its methods share, and the Plan that they add up to."""

from __future__ import annotations

import math
from collections.abc import Callable

from toplanner.plan import Moment, Plan, Status
from toplanner.problem import Problem
from toplanner.solvers.deadline import Deadline
from toplanner.solvers.incumbent import Incumbent
from toplanner.solvers.log import Log
from toplanner.solvers.methods import METHODS
from toplanner.solvers.options import Options
from toplanner.solvers.reach import reachable, tour_types_of
from toplanner.solvers.scale import ScoreScale
from toplanner.solvers.turns import wait_for_turn
from toplanner.stopping import ShouldStop, never

OnProgress = Callable[[Plan], None]


class Run:
    def __init__(
        self,
        problem: Problem,
        options: Options,
        on_progress: OnProgress | None = None,
        should_stop: ShouldStop | None = None,
    ) -> None:
        self.problem, self.options = problem, options
        self.deadline = Deadline(options.time_limit, should_stop or never)
        self.tour_types = tour_types_of(problem)
        #: The places that some tour can reach.
        self.places = reachable(self.tour_types)
        self.scale = ScoreScale(problem.scores[self.places])
        self.incumbent = Incumbent(problem, self.scale, self._report)
        self.log = Log()
        self._on_progress = on_progress

    @property
    def out_of_reach(self) -> tuple[int, ...]:
        """The required places that no tour can reach."""
        return tuple(sorted(self.problem.required.difference(self.places.tolist())))

    @property
    def has_no_plan(self) -> bool:
        """Whether it is plain, without any search, that there is no plan."""
        is_stuck = any(not (len(kind.places) or kind.can_idle) for kind in self.tour_types)
        return is_stuck or bool(self.out_of_reach)

    def finished(self) -> bool:
        """A thread of the race also waits here while it is not its turn."""
        wait_for_turn()
        return self.incumbent.frozen or self.incumbent.bound_is_met or self.deadline.passed()

    def close(self) -> None:
        """From now on, stragglers stop and change nothing."""
        with self.incumbent.lock:
            self.incumbent.frozen = True

    def note(self, text: str) -> None:
        with self.incumbent.lock:
            self.log.notes.append(text)
            self._report()

    def plan(self) -> Plan:
        best = self.incumbent
        with best.lock:
            score = best.score if best.tours is not None else None
            if best.proven:
                status, bound = Status.INFEASIBLE if score is None else Status.OPTIMAL, score
            else:
                status = Status.UNKNOWN if score is None else Status.FEASIBLE
                bound = best.bound if math.isfinite(best.bound) and not best.contradicted else None
            method = self.options.method
            if method == "auto":
                method = best.prover if best.proven else best.finder
                method = method if method in METHODS else "search"
            return Plan(
                status,
                best.tours or (),
                score or 0.0,
                bound,
                method,
                self.deadline.elapsed,
                tuple(self.log.notes),
                statistics=dict(self.log.statistics),
                trace=tuple(self.log.trace),
                hotels=best.hotels,
                found_by=best.finder,
                bound_by="" if best.contradicted else best.prover,
            )

    def _report(self) -> None:
        plan = self.plan()
        score = plan.score if plan.tours else None
        self.log.add_moment(Moment(round(plan.seconds, 3), score, plan.bound))
        if self._on_progress and not self.incumbent.frozen:
            self._on_progress(plan)
