"""Finds out quickly whether a trip has any plan at all, for the many trials of a diagnosis."""

from __future__ import annotations

import time
from functools import partial
from typing import NamedTuple

from toplanner.errors import InputError, ServiceError
from toplanner.plan import Status, Tours
from toplanner.solvers.options import Options
from toplanner.stopping import ShouldStop, StoppedError
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.explanation.impossibility import why_locks_fail
from toplanner.trips.explanation.reasons import is_small
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.open_tours import solve_open_tours
from toplanner.trips.rules.limits import limits_of
from toplanner.trips.rules.locks import locks_of

#: The seconds that one trial may take.
TRIAL_SECONDS = 1.0
#: For a rule of "at least so many", this many of the category's places are tried.
MOST_MEMBERS = 200


class Feasibility(NamedTuple):
    """The outcome of one trial. If it has no plan and is not impossible, the time ran out."""

    #: Stops that keep every rule of the trip, as the indices of places.
    plan: Tours | None = None
    is_impossible: bool = False


class FeasibilityCheck:
    """Tries trips for any plan, until `seconds` have passed in all."""

    def __init__(self, seconds: float, should_stop: ShouldStop) -> None:
        self._deadline, self._should_stop = time.monotonic() + seconds, should_stop
        self._has_solved = False

    @property
    def is_out_of_time(self) -> bool:
        return time.monotonic() > self._deadline or self._should_stop()

    def within(self, seconds: float) -> FeasibilityCheck:
        """Return a check that has at most so many of this one's seconds."""
        return FeasibilityCheck(seconds, lambda: self.is_out_of_time)

    def __call__(self, trip: Trip, with_all_places: bool = False) -> Feasibility:
        """Look for a plan among the places that some rule asks for, or else among all.

        The first is much quicker, and any plan that it finds is valid. It can miss one only where
        an optional stop makes a short cut, or gives the place for a break. The user's own matrix may
        well have such short cuts, so with one, a small trip is always tried with all places.
        """
        with_all_places |= trip.matrix is not None and is_small(trip)
        try:
            self._heed_time()
            indices = None if with_all_places else _places_asked_for(trip)
            compiled = CompiledTrip(trip, indices, self._heed_time)
        except (StoppedError, InputError, ServiceError):  # Such as a day beyond the timetable.
            return Feasibility()
        if why_locks_fail(compiled):
            return Feasibility(is_impossible=True)
        residual, options = compiled.residual, Options(time_limit=TRIAL_SECONDS, threads=1)
        solve = partial(
            solve_open_tours, compiled, options, None, lambda: self.is_out_of_time, any_plan=True
        )
        plan = solve()
        if plan.status is Status.UNKNOWN and not self._has_solved:
            plan = solve()  # The first solve in a process spends its time on loading the solvers.
        self._has_solved = True
        if plan.status.has_plan:
            return Feasibility(compiled.visits(residual.with_locks(plan.tours)))
        return Feasibility(is_impossible=plan.status is Status.INFEASIBLE)

    def _heed_time(self, _: str = "") -> None:
        if self.is_out_of_time:
            raise StoppedError


def _places_asked_for(trip: Trip) -> list[int]:
    wanted = set[int]().union(*locks_of(trip).values())
    for limit in limits_of(trip):
        if limit.low > 0:
            wanted.update(list(limit.weights)[:MOST_MEMBERS])
    return [index for index in trip.candidates if index in wanted or trip.is_required(index)]
