"""The best plan and bound of one solve, shared by every method and thread that works on it."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from toplanner.checker import BrokenPlanError, check
from toplanner.plan import Moment, Plan, Status, Tours
from toplanner.problem import Problem
from toplanner.solvers.bounds import score_step
from toplanner.solvers.options import Options
from toplanner.solvers.reach import kinds_of, reachable

OnProgress = Callable[[Plan], None]
ShouldStop = Callable[[], bool]


class Board:
    """Only tours that pass the checker get on the board."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        on_progress: OnProgress | None = None,
        should_stop: ShouldStop | None = None,
    ) -> None:
        self._started = time.monotonic()
        self.problem = problem
        self.options = options
        self.kinds = kinds_of(problem)
        scores = np.abs(problem.scores[reachable(self.kinds)])
        largest, smallest = (
            float(scores.max(initial=0)) or 1.0,
            float(scores[scores > 0].min(initial=1e300)),
        )
        self.step = score_step(scores)
        #: Solvers divide scores by this, so that their tolerances mean the same on any scale.
        self.unit = self.step or largest / 1000
        #: Scores closer than this are equal.
        self.resolution = self.step / 2 or min(largest * 1e-8, smallest / 4)
        #: Added to the provers' bounds where a whole place could hide within their tolerances.
        self._doubt = 1e-6 * largest if smallest < 1e-6 * largest else 0.0
        self.tours: Tours | None = None
        #: Tours to start from, which fit but may lack required places.
        self.sketch: Tours | None = None
        self.score = -math.inf
        self.bound = math.inf
        self.conflict: tuple[int, ...] = ()
        self.statistics: dict[str, float] = {}
        self._travel = math.inf
        self._finder = self._prover = ""
        self._notes: list[str] = []
        self._trace: list[Moment] = []
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._closed = False
        self._lock = threading.RLock()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return self.options.time_limit - self.elapsed

    @property
    def contradicted(self) -> bool:
        """Whether the bound lies below a checked score, by more than rounding explains."""
        return self.bound < self.score - self.resolution * (1 if self.step else 10)

    @property
    def proven(self) -> bool:
        return self._bound_is_met and not self.contradicted

    @property
    def _bound_is_met(self) -> bool:
        return self.bound <= self.score + self.resolution

    def finished(self) -> bool:
        stopped = self._closed or (self._should_stop is not None and self._should_stop())
        return stopped or self._bound_is_met or self.remaining <= 0

    def offer(self, tours: Iterable[Sequence[int]], method: str) -> bool:
        """Keeps tours that score more, or as much with less travel. False if they are invalid."""
        found = tuple(tuple(int(node) for node in tour) for tour in tours)
        try:
            score, schedules = check(self.problem, found)
        except BrokenPlanError:
            return False
        travel = sum(timetable.travel for timetable in schedules)
        with self._lock:
            higher = score > self.score + self.resolution
            shorter = score >= self.score - 1e-14 * abs(score) and travel < self._travel
            if (higher or shorter) and not self._closed:
                self.tours, self.score, self._travel = found, score, travel
                if higher:
                    self._finder = method
                self._report()
        return True

    def round_down(self, bound: float) -> float:
        """The highest score that a plan can have under a bound from floating-point arithmetic."""
        if self.step and math.isfinite(bound):
            steps = bound / self.step
            return round(math.floor(steps + 1e-4 + 1e-9 * abs(steps)) * self.step, 9)
        return bound

    def limit(self, bound: float, method: str) -> None:
        """Records that no plan scores more than `bound`; minus infinity if there is no plan."""
        bound = self.round_down(bound + self._doubt * (method != "search"))
        with self._lock:
            if bound < self.bound and not self._closed and not self._bound_is_met:
                self.bound, self._prover = bound, method
                self._report()

    def note(self, text: str) -> None:
        with self._lock:
            self._notes.append(text)
            self._report()

    def close(self) -> None:
        """From now on, stragglers stop and change nothing."""
        with self._lock:
            self._closed = True

    def plan(self) -> Plan:
        with self._lock:
            score = self.score if self.tours is not None else None
            if self.proven:
                status, bound = Status.INFEASIBLE if score is None else Status.OPTIMAL, score
            else:
                status = Status.UNKNOWN if score is None else Status.FEASIBLE
                bound = self.bound if math.isfinite(self.bound) and not self.contradicted else None
            method = self.options.method
            if method == "auto":
                method = (self._prover if self.proven else "") or self._finder or "search"
            return Plan(
                status,
                self.tours or (),
                score or 0.0,
                bound,
                method,
                self.elapsed,
                tuple(self._notes),
                self.conflict,
                dict(self.statistics),
                tuple(self._trace),
            )

    def _report(self) -> None:
        plan = self.plan()
        moment = Moment(round(plan.seconds, 3), plan.score if plan.tours else None, plan.bound)
        if not self._trace or self._trace[-1][1:] != moment[1:]:
            self._trace.append(moment)
        if self._on_progress and not self._closed:
            self._on_progress(plan)
