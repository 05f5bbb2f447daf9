"""The best plan of one solve and the best bound on it, shared by all its methods and threads."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterable, Sequence

from toplanner.checker import BrokenPlanError, check, check_with_hotels, is_valid
from toplanner.errors import SolverError
from toplanner.hotel_problem import HotelProblem
from toplanner.plan import ALREADY_KNOWN, SIMPLE_BOUND, Hotels, Tours
from toplanner.problem import Problem
from toplanner.solvers.scale import ScoreScale


class Incumbent:
    """`tours` have passed the checker. `on_change` is called under `lock`."""

    def __init__(self, problem: Problem, scale: ScoreScale, on_change: Callable[[], None]) -> None:
        self.tours: Tours | None = None
        self.hotels: Hotels = ()
        self.score, self.bound = -math.inf, math.inf
        #: The methods that gave the score and the bound.
        self.finder = self.prover = ""
        #: The best of each method.
        self.bounds: dict[str, float] = {}
        self.lock = threading.RLock()
        #: Once it is set, threads that are still running change nothing.
        self.frozen = False
        self._problem, self._scale, self._on_change = problem, scale, on_change
        self._travel = math.inf

    @property
    def bound_is_met(self) -> bool:
        return self.bound <= self.score + self._scale.resolution

    @property
    def contradicted(self) -> bool:
        """Whether the bound lies below a checked score, by more than rounding explains."""
        rounding = self._scale.resolution * (1 if self._scale.step else 10)
        return self.bound < self.score - max(rounding, 1e-14 * abs(self.score))

    @property
    def proven(self) -> bool:
        return self.bound_is_met and not self.contradicted

    def offer(self, tours: Iterable[Sequence[int]], method: str, leeway: float = 0.0) -> bool:
        """Keeps tours that score more, or as much with less travel. Invalid ones are a fault.

        A method that is less exact than the checker gives its `leeway`. For tours that break a
        rule by no more than that, the answer is False.
        """
        found = tuple(tuple(int(node) for node in tour) for tour in tours)
        try:
            score, schedules = check(self._problem, found)
        except BrokenPlanError as error:
            if leeway and is_valid(self._problem, found, leeway):
                return False
            raise SolverError(f"The {method} method made an invalid plan. {error}") from None
        self._keep(found, (), score, sum(timetable.travel for timetable in schedules), method)
        return True

    def offer_with_hotels(
        self, problem: HotelProblem, tours: Tours, hotels: Hotels, method: str
    ) -> None:
        """The same for a plan with nights, in which each change of hotel counts as travel."""
        try:
            score, schedules = check_with_hotels(problem, tours, hotels)
        except BrokenPlanError as error:
            raise SolverError(f"The {method} method made an invalid plan. {error}") from None
        travel = sum(timetable.travel for timetable in schedules)
        self._keep(tours, hotels, score, travel + problem.cost_of_changes(hotels), method)

    def _keep(self, tours: Tours, hotels: Hotels, score: float, travel: float, method: str) -> None:
        with self.lock:
            higher = score > self.score + self._scale.resolution
            shorter = score >= self.score - 1e-14 * abs(score) and travel < self._travel
            if (higher or shorter) and not self.frozen:
                self.tours, self.hotels, self.score, self._travel = tours, hotels, score, travel
                if higher:
                    self.finder = method
                self._on_change()

    def post_bound(self, bound: float, method: str) -> None:
        """Records that no plan scores more than `bound`; minus infinity if there is no plan."""
        is_exact = method in (SIMPLE_BOUND, ALREADY_KNOWN)
        bound = self._scale.round_down(bound + (0.0 if is_exact else self._scale.lp_error))
        with self.lock:
            self.bounds[method] = min(bound, self.bounds.get(method, math.inf))
            if bound < self.bound and not self.frozen and not self.bound_is_met:
                self.bound, self.prover = bound, method
                self._on_change()
