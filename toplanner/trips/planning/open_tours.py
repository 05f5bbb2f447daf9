"""Solves the tours that a compiled trip's locks leave open, and on a road trip, its nights."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from toplanner import solvers
from toplanner.hotel_problem import HotelProblem
from toplanner.plan import Plan, Tours
from toplanner.problem import Problem
from toplanner.solvers.options import Options
from toplanner.stopping import ShouldStop
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.model.itinerary import Visits
from toplanner.trips.model.site import Site
from toplanner.trips.rules.groups import with_groups_tied
from toplanner.trips.rules.locks import ResidualProblem


def solve_open_tours(
    compiled: CompiledTrip,
    options: Options,
    on_progress: Callable[[Plan], None] | None = None,
    should_stop: ShouldStop | None = None,
    starts: Iterable[Visits] = (),
    bound: float = math.inf,
    nights: Sequence[Site] = (),
    any_plan: bool = False,
) -> Plan:
    """Return a plan for `compiled.residual`, with the hotels if it has nights to come.

    `nights` are those of the `starts`. With `any_plan`, nothing scores, so the first plan will do.
    """
    residual = compiled.residual

    def aimed(problem: Problem) -> Problem:
        return replace(problem, scores=0 * problem.scores) if any_plan else problem

    if not compiled.choices:
        known = [residual.part_of(compiled.nodes(tours)) for tours in starts]
        return solvers.solve(
            aimed(residual.problem), options, on_progress, should_stop, known, bound
        )
    problem, part = with_locks(compiled)
    # The solver counts the locked tours that it has, and the caller does not.
    tied_score = 0.0 if any_plan else residual.score - part.score

    def of_open_tours(plan: Plan) -> Plan:
        own_bound = None if plan.bound is None else plan.bound - tied_score
        if not plan.tours:
            return replace(plan, bound=own_bound)
        tours = residual.part_of(part.with_locks(plan.tours))
        return replace(plan, tours=tours, score=plan.score - tied_score, bound=own_bound)

    def whole(visits: Visits) -> Tours:
        return part.part_of(residual.with_locks(residual.part_of(compiled.nodes(visits))))

    hotels, first = compiled.hotel_nodes(nights), [()] if compiled.locks else []
    plan = solvers.solve_with_hotels(
        replace(problem, problem=aimed(problem.problem)) if any_plan else problem,
        options,
        on_progress and (lambda plan: on_progress(of_open_tours(plan))),
        should_stop,
        [(whole(visits), hotels) for visits in (*starts, *first)],
        -math.inf if compiled.choices.is_hopeless else bound + tied_score,
    )
    return of_open_tours(plan)


def with_locks(compiled: CompiledTrip) -> tuple[HotelProblem, ResidualProblem]:
    """Return a road trip's problem with its locks, and which of the trip's tours that has."""
    whole = compiled.hotel_problem
    locked, part = with_locked_tours(compiled, whole.problem)
    return replace(whole, problem=locked) if compiled.locks else whole, part


def with_locked_tours(compiled: CompiledTrip, whole: Problem) -> tuple[Problem, ResidualProblem]:
    """Return the Problem with the trip's locks in it, and which of the trip's tours it then has.

    A locked tour stays in the problem, as hotels must suit it. Its stops are required, tied in their
    order, and all that it can visit. Only a tour that may break rules is left out.
    """
    anyway = {k: stops for k, stops in compiled.locks.items() if compiled.is_kept_anyway(k)}
    part = ResidualProblem(whole, anyway, bool(anyway))
    if not compiled.locks:
        return whole, part
    problem = part.problem
    tied = {
        k: compiled.locks[tour] for k, tour in enumerate(part.open_tours) if tour in compiled.locks
    }
    taken, shifts = frozenset[int]().union(*tied.values()), []
    for k, shift in enumerate(problem.shifts):
        closed = set(problem.places).difference(tied[k]) if k in tied else taken
        shifts.append(replace(shift, windows={**shift.windows, **dict.fromkeys(closed, ())}))
    locked = replace(
        problem,
        times=with_groups_tied(problem.times, list(tied.values())),
        shifts=tuple(shifts),
        required=problem.required | taken,
    )
    return locked, part
