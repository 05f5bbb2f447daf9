"""Search for a plan, then prove it or bound it."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from toplanner.plan import Status
from toplanner.problem import Rule
from toplanner.solvers import pricing
from toplanner.solvers.background import Background
from toplanner.solvers.crew import MOST_THREADS
from toplanner.solvers.cutting import BranchAndCut
from toplanner.solvers.race import Entrant, Race, Tasks, Team
from toplanner.solvers.reach import count_arcs
from toplanner.solvers.relaxations import required_only
from toplanner.solvers.run import Run
from toplanner.solvers.search import Search
from toplanner.solvers.search.starts import FIRST_RUN

#: Beside the other provers, a larger ABF would take a worker past a gigabyte.
MOST_ARCS = 20_000
#: The search's head start ends after so many rounds for each place, or for each pair of the plan's
#: stops, or after so many seconds, or this share of the time.
ROUNDS_FOR_EACH_PLACE, ROUNDS_FOR_EACH_PAIR = 250, 8
HEAD_START_SECONDS, HEAD_START = 2.5, 0.25


def solve_auto(run: Run, search: Search) -> None:
    search.run(patience=3 * search.size**2, until=partial(_has_had_head_start, run, search))
    head_start = run.deadline.elapsed
    if not run.finished() and run.incumbent.tours is None and run.problem.required:
        _try_required_alone(run)
    if not run.finished():
        chains = Entrant(
            "search", Tasks(search.chains()), seconds=head_start, gains=lambda: search.gains
        )
        Race(run, provers_for(run, search), chains).run()


def _has_had_head_start(run: Run, search: Search) -> bool:
    if not search.is_under_way:  # On a busy machine, the time can be up before it has had a turn.
        return False
    stops = sum(map(len, run.incumbent.tours)) if run.incumbent.tours else search.size
    enough = min(ROUNDS_FOR_EACH_PLACE * search.size, FIRST_RUN + ROUNDS_FOR_EACH_PAIR * stops**2)
    seconds = min(HEAD_START_SECONDS, HEAD_START * run.options.time_limit)
    return search.rounds > enough or run.deadline.elapsed > seconds


def provers_for(run: Run, search: Search) -> list[Entrant]:
    """Return the exact methods that suit the problem, ready for a race."""
    by_edges = Entrant("bc", BranchAndCut(run, search.mender), is_favourite=True, posts_to=run)
    provers = [by_edges]
    if pricing.is_within_reach(run):
        by_tours = Entrant("bp", pricing.BranchAndPrice(run, search.archives()), posts_to=run)
        provers.append(by_tours)
        # Branch-and-cut is exact from the start only for one tour that can be driven either way.
        # A break alone seldom rules its tours out, so then both are favoured.
        shift, *others = run.problem.shifts
        by_edges.is_favourite = run.problem.is_symmetric and not (
            others or any(shift.windows.values())
        )
        by_tours.is_favourite = not by_edges.is_favourite or shift.timed
    if by_arcs := _arc_prover(run):
        # Building its model cannot be paused, and holds up the other threads.
        # With two resources, branch-and-price only has a relaxation, and ABF finishes its work.
        backed = provers[-1] if Rule.SEVERAL_RESOURCES in run.problem.rules else by_edges
        provers.append(Entrant("abf", by_arcs, reserve_for=backed, posts_to=run))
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

    def work(self) -> None:
        if not self._is_loading:
            self._is_loading = True
            from toplanner.solvers.milp import BranchOnArcs

            self._tree = BranchOnArcs(self._run)
        if self._tree:
            self._tree.work()


def _arc_prover(run: Run) -> Team | None:
    """Return ABF where it knows more than branch-and-cut: of directions, clocks or capacities."""
    problem = run.problem
    is_plain = problem.is_symmetric and not (problem.timed or problem.pools or run.tour_types[1:])
    if count_arcs(run.tour_types) > MOST_ARCS:
        return None
    if not run.options.has_built_in_solver:
        return Tasks([partial(_solve_abf, run)])
    return None if is_plain else _ByArcs(run)


def _solve_abf(run: Run) -> None:
    from toplanner.solvers.milp import solve_milp

    solve_milp(run, "abf")


def _try_required_alone(run: Run) -> None:
    """Prove that there is no plan, if there is none even for the required places alone."""
    half = run.options.time_limit / 2
    core = required_only(run.problem, lambda: run.finished() or run.deadline.elapsed > half)
    if core is None:
        return
    from toplanner.solvers.milp import solve_milp  # Before its own clock starts.

    options = replace(run.options, time_limit=max(run.deadline.remaining / 3, 1e-3))
    inner = Run(core, options, should_stop=run.finished)
    try:
        if count_arcs(inner.tour_types) <= MOST_ARCS:
            Background(inner, partial(solve_milp, inner, "abf")).wait()
    finally:
        inner.close()
    if inner.plan().status is Status.INFEASIBLE:
        run.incumbent.post_bound(-math.inf, "abf")
