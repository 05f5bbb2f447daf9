"""Search for a plan, then prove it or bound it."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from toplanner.plan import Plan, Status
from toplanner.problem import Problem
from toplanner.solvers import milp, pricing
from toplanner.solvers.background import Background
from toplanner.solvers.milp.network import count_arcs
from toplanner.solvers.frontier import Frontier
from toplanner.solvers.reach import TourType
from toplanner.solvers.relaxations import required_only, without_clock
from toplanner.solvers.run import Run
from toplanner.solvers.search import Search
from toplanner.solvers.switching import quick_switching

Prover = Callable[[], None]

#: About as many arcs as Pyomo builds and HiGHS relaxes in one second, with time left to branch.
ARCS_PER_SECOND = 1_500
MOST_ARCS = 30_000
#: With more, HiGHS hardly gets to branch, so ABF cannot compete with pricing.
BRANCHED_ARCS_PER_SECOND = 300
#: From this many stops, ABF is the better prover: of a single tour, and of several.
LONG_SINGLE_TOUR, LONG_TOURS = 12, 45
TOO_LARGE = (
    "The exact models are too large to help in the time allowed, so all of it goes to the search. "
    "The plan may be the best one, but only a rough bound is proven."
)


def solve_auto(run: Run, search: Search) -> None:
    limit, threads = run.options.time_limit, run.options.thread_count
    head_start = min(0.25 * limit, search.size * (0.008 if threads > 1 else 0.015))
    search.run(
        patience=3 * search.size**2,
        # On a busy machine the head start can be over before the search has had a turn.
        until=lambda: run.deadline.elapsed > head_start and search.is_under_way,
    )
    if not run.finished() and run.incumbent.tours is None and run.problem.required:
        core = required_only(
            run.problem, lambda: run.finished() or run.deadline.elapsed > limit / 2
        )
        if core:
            _bound_by(run, core, scores_count=False)
    if run.finished():
        return
    frontier = Frontier(run, "bp")
    by_arcs, by_tours = _arc_prover(run, frontier.root_done), None
    if pricing.is_within_reach(run):
        by_tours = partial(pricing.branch_and_price, run, search.archives(), frontier)
    if by_tours and threads > 1:
        with quick_switching():
            _side_by_side(run, search, by_tours, by_arcs)
    elif by_arcs and threads > 1:
        prover = Background(run, by_arcs)
        search.run(until=lambda: not prover.is_alive(), threads=threads - 1)
        prover.wait()
    elif by_tours or by_arcs:
        for next_prover in (by_arcs, by_tours) if _has_long_tours(run) else (by_tours, by_arcs):
            if next_prover and not run.finished():
                Background(run, next_prover).wait()
    else:
        run.note(TOO_LARGE)
    search.run()


def _side_by_side(run: Run, search: Search, by_tours: Prover, by_arcs: Prover | None) -> None:
    """One core prices. The second searches, then tries ABF, then joins in the pricing."""
    threads, first = run.options.thread_count, Background(run, by_tours)
    long_tours = _has_long_tours(run)
    if not long_tours:
        # A better plan shortens a proof more than a second prover does, at first.
        until = 0.3 * run.options.time_limit
        search.run(
            40 * search.size**2,
            lambda: run.deadline.elapsed > until or not first.is_alive(),
            threads - 1,
        )
    has_time = count_arcs(run.tour_types) < BRANCHED_ARCS_PER_SECOND * run.deadline.remaining

    def second_core() -> None:
        if by_arcs and (long_tours or has_time or not first.is_alive()) and not run.finished():
            by_arcs()
        if first.is_alive() and not run.finished():
            by_tours()

    second = Background(run, second_core)
    if threads > 2:
        search.run(100 * search.size**2, lambda: not first.is_alive(), threads - 2)
    first.wait()
    second.wait()


def _has_long_tours(run: Run) -> bool:
    tours = run.incumbent.tours or ((),)
    stops = sum(map(len, tours)) / len(tours)
    return not run.problem.timed and stops >= (LONG_SINGLE_TOUR if len(tours) == 1 else LONG_TOURS)


def _arc_prover(run: Run, rival_has_bound: threading.Event) -> Prover | None:
    if _affordable(run, run.tour_types):
        return lambda: milp.solve_milp(run, "abf", warm_start=True, rival=rival_has_bound)
    if len(run.tour_types) > 1 and _affordable(run, run.tour_types[:1]):
        return lambda: _bound_by(run, without_clock(run.problem, run.tour_types), scores_count=True)
    return None


def _affordable(run: Run, tour_types: list[TourType]) -> bool:
    return count_arcs(tour_types) <= min(MOST_ARCS, 500 + ARCS_PER_SECOND * run.deadline.remaining)


def _bound_by(run: Run, relaxation: Problem, scores_count: bool) -> None:
    def take_bound(plan: Plan) -> None:
        if plan.status is Status.INFEASIBLE:
            run.incumbent.post_bound(-math.inf, "abf")
        elif scores_count and plan.bound is not None:
            run.incumbent.post_bound(plan.bound, "abf")

    seconds = max(run.deadline.remaining if scores_count else run.deadline.remaining / 3, 1e-3)
    inner = Run(relaxation, replace(run.options, time_limit=seconds), take_bound, run.finished)
    if _affordable(inner, inner.tour_types):
        Background(inner, lambda: milp.solve_milp(inner, "abf")).wait()
    inner.close()
