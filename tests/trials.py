"""Tries a method against the oracle, with every bound and plan that it reports on the way."""

from functools import cache, partial

import oracle
from brute_force import keeps_pools, keeps_rows, tour_fits
from cases import mixed_problem

from toplanner import Status, solve
from toplanner.solvers.cutting import BranchAndCut
from toplanner.solvers.methods import METHODS
from toplanner.solvers.milp import BranchOnArcs
from toplanner.solvers.options import Options
from toplanner.solvers.pricing import BranchAndPrice
from toplanner.solvers.run import Run

#: The method and its threads. The trees are a prover with no plan to start from, so that a
#: good one cannot hide a pruning error.
WAYS = {
    "tree": ("bp", 1),
    "cutting tree": ("bc", 1),
    "arc tree": ("abf", 1),
    "bp": ("bp", 1),
    "bc": ("bc", 2),
    "auto on one thread": ("auto", 1),
    "auto on two threads": ("auto", 2),
    "abf": ("abf", 1),
    "abf-paper": ("abf-paper", 1),
    "search": ("search", 1),
    "nbf": ("nbf", 1),
    "vf": ("vf", 1),
}
PROVERS = {"bp": BranchAndPrice, "bc": BranchAndCut, "abf": BranchOnArcs}
UNTIMED = ("abf-paper", "nbf", "vf")


def accepts(way, problem):
    return set(problem.rules) <= set(METHODS[WAYS[way][0]].rules)


@cache
def case(seed, **choices):
    problem = mixed_problem(seed, **choices)
    return problem, oracle.best_score(problem)


def from_no_plan(method, problem, on_progress=None, time_limit=600, **limits):
    run = Run(problem, Options(method, time_limit=time_limit), on_progress)
    is_stuck = any(not (len(t.places) or t.can_idle) for t in run.tour_types)
    if is_stuck or not len(run.places) or not problem.required <= set(run.places):
        return solve(problem, method=method)
    PROVERS[method](run, **limits).work()
    assert not run.incumbent.contradicted
    return run.plan()


priced = partial(from_no_plan, "bp")


def try_way(way, problem, best, seed=0, time_limit=600):
    """Asserts that nothing reported disagrees with the oracle. The plan may be unproven."""
    reports, (method, threads) = [], WAYS[way]
    if way.endswith("tree"):
        plan = from_no_plan(method, problem, reports.append, time_limit)
    else:
        options = {"method": method, "threads": threads, "seed": seed, "time_limit": time_limit}
        plan = solve(problem, on_progress=reports.append, **options)
    for report in (*reports, plan):
        assert_agrees(report, problem, best, (way, seed))
    return plan


def assert_agrees(plan, problem, best, label):
    if best is None:
        assert not plan.tours, label
        return
    assert plan.status is not Status.INFEASIBLE, label
    assert plan.bound is None or plan.bound >= best - 1e-7, label
    if plan.tours:
        stops = [node for tour in plan.tours for node in tour]
        assert abs(plan.score - problem.scores[stops].sum()) < 1e-9, label
        assert plan.score <= best + 1e-7, label
        assert len(set(stops)) == len(stops), label
        assert problem.required <= set(stops), label
        assert all(map(tour_fits, [problem] * len(plan.tours), problem.shifts, plan.tours)), label
        assert keeps_rows(problem, stops), label
        assert keeps_pools(problem, plan.tours), label
