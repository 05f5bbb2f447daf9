"""Search for a plan, then prove it or bound it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from toplanner.plan import Plan, Status
from toplanner.problem import Problem
from toplanner.solvers import pricing
from toplanner.solvers.background import Background
from toplanner.solvers.crew import MOST_THREADS
from toplanner.solvers.cutting import BranchAndCut
from toplanner.solvers.race import Entrant, Race, Tasks, Team
from toplanner.solvers.reach import count_arcs
from toplanner.solvers.relaxations import required_only, without_clock
from toplanner.solvers.run import Run
from toplanner.solvers.search import Search

#: Beside the other provers, a larger ABF would take a worker past a gigabyte.
MOST_ARCS = 20_000
#: The search's head start ends after so many rounds for each place, or this share of the time.
ROUNDS_FOR_EACH_PLACE, HEAD_START = 250, 0.25


def solve_auto(run: Run, search: Search) -> None:
    limit = run.options.time_limit
    search.run(
        patience=3 * search.size**2,
        # On a busy machine the head start can be over before the search has had a turn.
        until=lambda: (
            search.is_under_way
            and (
                search.rounds > ROUNDS_FOR_EACH_PLACE * search.size
                or run.deadline.elapsed > HEAD_START * limit
            )
        ),
    )
    head_start = run.deadline.elapsed
    if not run.finished() and run.incumbent.tours is None and run.problem.required:
        core = required_only(
            run.problem, lambda: run.finished() or run.deadline.elapsed > limit / 2
        )
        if core:
            _bound_by(run, core, scores_count=False)
    if not run.finished():
        chains = Tasks(search.chains(), lambda: search.gains)
        Race(run, provers_for(run, search), Entrant("search", chains, seconds=head_start)).run()


def provers_for(run: Run, search: Search) -> list[Entrant]:
    """Return the exact methods that suit the problem, ready for a race."""
    by_edges = Entrant("bc", BranchAndCut(run, search.mender), is_favourite=True)
    provers = [by_edges]
    if pricing.is_within_reach(run):
        by_tours = Entrant("bp", pricing.BranchAndPrice(run, search.archives()))
        provers.append(by_tours)
        # Branch-and-cut is exact from the start only for one tour that can be driven either way.
        problem = run.problem
        suits_edges = len(problem.shifts) == 1 and problem.is_symmetric and not problem.timed
        by_edges.is_favourite, by_tours.is_favourite = suits_edges, not suits_edges
    if by_arcs := _arc_prover(run):
        # Building its model cannot be paused, and holds up the other threads.
        provers.append(Entrant("abf", by_arcs, reserve_for=by_edges))
    return provers


class _ByArcs:
    """ABF's tree, which loads Pyomo only once a thread joins it."""

    most_threads = MOST_THREADS

    def __init__(self, run: Run) -> None:
        self._run = run
        self._tree: Team | None = None
        self._is_loading = False

    @property
    def openings(self) -> int:
        return self._tree.openings if self._tree else int(not self._is_loading)

    @property
    def promise(self) -> float:
        return self._tree.promise if self._tree else math.inf

    def work(self) -> None:
        if not self._is_loading:
            self._is_loading = True
            from toplanner.solvers.milp import BranchOnArcs

            self._tree = BranchOnArcs(self._run)
        if self._tree:
            self._tree.work()


def _arc_prover(run: Run) -> Team | None:
    task: Callable[[], None]
    if count_arcs(run.tour_types) <= MOST_ARCS:
        if run.options.has_built_in_solver:
            return _ByArcs(run)
        task = partial(_solve_abf, run)
    elif len(run.tour_types) > 1 and count_arcs(run.tour_types[:1]) <= MOST_ARCS:
        task = partial(
            _bound_by, run, without_clock(run.problem, run.tour_types), scores_count=True
        )
    else:
        return None
    return Tasks([task], lambda: run.incumbent.bounds.get("abf", math.inf))


def _solve_abf(run: Run) -> None:
    from toplanner.solvers.milp import solve_milp

    solve_milp(run, "abf")


def _bound_by(run: Run, relaxation: Problem, scores_count: bool) -> None:
    def take_bound(plan: Plan) -> None:
        if plan.status is Status.INFEASIBLE:
            run.incumbent.post_bound(-math.inf, "abf")
        elif scores_count and plan.bound is not None:
            run.incumbent.post_bound(plan.bound, "abf")

    from toplanner.solvers.milp import solve_milp  # Before its own clock starts.

    seconds = max(run.deadline.remaining if scores_count else run.deadline.remaining / 3, 1e-3)
    inner = Run(relaxation, replace(run.options, time_limit=seconds), take_bound, run.finished)
    try:
        if count_arcs(inner.tour_types) > MOST_ARCS:
            return
        if scores_count:  # This is a thread of the race, which must be able to pause it.
            solve_milp(inner, "abf")
        else:
            Background(inner, partial(solve_milp, inner, "abf")).wait()
    finally:
        inner.close()
