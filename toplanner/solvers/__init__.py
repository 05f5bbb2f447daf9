"""One door to all methods. Each is imported on first use, as Numba and Pyomo load slowly."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from toplanner.checker import broken_pools, is_valid, schedule
from toplanner.errors import InputError, SolverError
from toplanner.hotel_problem import HotelProblem
from toplanner.messages.plans import COMPILING, PROOF_STALLED, TOO_LARGE_FOR_PRICING
from toplanner.plan import ALREADY_KNOWN, SIMPLE_BOUND, Plan, Status, Tours
from toplanner.problem import Problem
from toplanner.solvers.background import Background
from toplanner.solvers.bounds import knapsack_bound
from toplanner.solvers.kernel_cache import INTERPRETED, is_compiled
from toplanner.solvers.methods import FORMULATIONS, METHODS, refuse_other_rules
from toplanner.solvers.options import Options
from toplanner.solvers.process import one_blas_thread
from toplanner.solvers.run import OnProgress, Run
from toplanner.stopping import ShouldStop

if TYPE_CHECKING:
    from toplanner.solvers.hotels.solving import Start
    from toplanner.solvers.search import Search

POLISH_ROUNDS_FOR_EACH_STOP, MOST_POLISH_ROUNDS = 150, 6_000
#: Rounds with no gain, for each pair of places.
FIRST_PLAN_PATIENCE = 3


def solve(
    problem: Problem,
    options: Options | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
    starts: Iterable[Tours] = (),
    bound: float = math.inf,
) -> Plan:
    """The best plan found in time. Compiling does not count towards the time limit.

    `starts` are plans to begin from; of invalid ones, what still fits is used. `bound` must be a
    valid bound.
    """
    run, sketch = _new_run(problem, options, on_progress, should_stop), None
    for tours in starts:
        if is_valid(problem, tours):
            run.incumbent.offer(tours, ALREADY_KNOWN if any(tours) else "search")
        else:
            sketch = _what_still_fits(problem, tours)
    return _result(run, bound, partial(_run, run, sketch))


def solve_with_hotels(
    problem: HotelProblem,
    options: Options | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
    starts: Iterable[Start] = (),
    bound: float = math.inf,
) -> Plan:
    """The same as `solve`, with the hotels chosen too. A bound holds for all choices of hotels."""
    from toplanner.solvers.hotels import solving

    only = tuple(night.hotels[0] for night in problem.nights)
    if not any(night.hotels[1:] for night in problem.nights) and problem.admits(only):

        def with_hotels(plan: Plan) -> Plan:
            return replace(plan, hotels=only) if plan.tours else plan

        report = on_progress and (lambda plan: on_progress(with_hotels(plan)))
        known = [tours for tours, _ in starts]
        return with_hotels(solve(problem.at(only), options, report, should_stop, known, bound))
    run = _new_run(problem.problem, options, on_progress, should_stop)
    return _result(run, bound, partial(solving.solve_with_hotels, problem, run, starts, _run))


def _new_run(
    problem: Problem,
    options: Options | None,
    on_progress: OnProgress | None,
    should_stop: ShouldStop | None,
) -> Run:
    """Load the method, and only then start the clock."""
    from toplanner.solvers.warmup import warm_up

    options = options or Options()
    refuse_other_rules(problem, options.method, METHODS[options.method].rules)
    if INTERPRETED and options.method != "search":
        raise InputError("While NUMBA_DISABLE_JIT is set, only the search method can run.")
    if on_progress and not is_compiled(options.method):
        on_progress(Plan(Status.UNKNOWN, notes=(COMPILING(),)))
    warm_up(options.method)
    if options.method in (*FORMULATIONS, "auto") and not options.has_built_in_solver:
        from toplanner.solvers.milp.external import require

        require(options.solver)
    return Run(problem, options, on_progress, should_stop)


def _result(run: Run, bound: float, work: Callable[[], None]) -> Plan:
    best, problem = run.incumbent, run.problem
    try:
        best.post_bound(bound, ALREADY_KNOWN if bound > -math.inf else SIMPLE_BOUND)
        if run.has_no_plan and not run.options.is_model_alone:
            best.post_bound(-math.inf, SIMPLE_BOUND)
        else:
            with one_blas_thread():
                work()
    finally:
        run.close()
    if best.contradicted:
        raise SolverError(f"A bound of {best.bound} lies below a score of {best.score}.")
    plan = run.plan()
    if plan.status is Status.INFEASIBLE:
        suspects = () if problem.rows else tuple(sorted(problem.required))  # Rows may be the cause.
        return replace(plan, conflict=run.out_of_reach or suspects)
    return plan


def _what_still_fits(problem: Problem, tours: Tours) -> Tours | None:
    free, kept = set(problem.places), []
    for shift, tour in zip(problem.shifts, tours, strict=False):
        stops: tuple[int, ...] = ()
        for node in tour:
            if node in free and schedule(problem, shift, (*stops, node)):
                stops += (node,)
                free.remove(node)
        if schedule(problem, shift, stops):
            kept.append(stops)
    if len(kept) < len(problem.shifts):
        return None
    for pool in broken_pools(problem, kept):
        kept[pool[-1]] = ()
    fits = all(map(partial(schedule, problem), problem.shifts, kept))
    return tuple(kept) if fits and not broken_pools(problem, kept) else None


def _run(run: Run, sketch: Tours | None = None) -> None:
    from toplanner.solvers.search import Search

    method = run.options.method
    if run.options.is_model_alone:
        _solve_model(run)
        return
    search = Search(run, sketch)
    if method in FORMULATIONS and method != "abf":
        _solve_model(run)
        search.polish(0)
        return
    if is_valid(run.problem, idle := [()] * len(run.problem.shifts)):
        run.incumbent.offer(idle, "search")
    run.incumbent.post_bound(knapsack_bound(run.problem, run.places), SIMPLE_BOUND)
    if method == "auto":
        from toplanner.solvers.auto import solve_auto

        solve_auto(run, search)
    elif method == "search":
        search.run(patience=run.options.iterations or 3_000 * search.size**2)
    else:
        _prove(run, search)
    # A proof can come before the search has spent any time on shortening the tours.
    has_time = run.incumbent.proven and run.deadline.remaining > 1
    stops = sum(map(len, run.incumbent.tours or ()))
    rounds = min(POLISH_ROUNDS_FOR_EACH_STOP * stops, MOST_POLISH_ROUNDS)
    search.polish(rounds if has_time else rounds // 4)


def _solve_model(run: Run) -> None:
    from toplanner.solvers import milp
    from toplanner.solvers.race import Entrant, Race

    method = run.options.method
    if milp.has_own_tree(run, method):
        Race(run, [Entrant(method, milp.BranchOnArcs(run))]).run()
    else:
        Background(run, lambda: milp.solve_milp(run, method)).wait()


def _prove(run: Run, search: Search) -> None:
    """With one exact method, from a first plan by the search."""
    from toplanner.solvers import cutting, pricing
    from toplanner.solvers.race import Entrant, Race, Team

    method, seconds = run.options.method, 0.1 * run.options.time_limit
    search.run(
        patience=FIRST_PLAN_PATIENCE * search.size**2,
        until=lambda: run.deadline.elapsed > seconds and search.is_under_way,
    )
    if run.finished():
        return
    team: Team
    if method == "abf":
        from toplanner.solvers import milp

        if not milp.has_own_tree(run, method):
            _solve_model(run)
            return
        team = milp.BranchOnArcs(run)
    elif method == "bc":
        team = cutting.BranchAndCut(run, search.mender)
    elif pricing.is_within_reach(run):
        team = pricing.BranchAndPrice(run, search.archives())
    else:
        run.note(TOO_LARGE_FOR_PRICING())
        return
    Race(run, [Entrant(method, team)]).run()
    if not run.finished():
        run.note(PROOF_STALLED())
