import itertools
import math
import random
from dataclasses import replace

import pytest
from brute_force import best_score, keeps_rows, random_problem, tour_fits
from cases import mixed_problem, with_rows
from helpers import plane
from trials import assert_agrees, case

from toplanner import InputError, Row, Status, solve
from toplanner.benchmarks.peers import solve_with_peer
from toplanner.checker import BrokenPlanError, check
from toplanner.errors import SolverError
from toplanner.solvers.methods import FORMULATIONS, METHODS, Method
from toplanner.solvers.milp import routing
from toplanner.solvers.options import Options

EXACT = ["auto", "bp", *FORMULATIONS]
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]


def square(*rows, scores=(10, 7, 4)):
    """All three places fit in the time."""
    return plane(SQUARE, [0, *scores, 0], 1, 4, rows=rows)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("problem", "visited"),
    [
        (square(Row({1: 5, 2: 3, 3: 2}, high=5)), {2, 3}),
        (square(Row({1: 0.1, 2: 0.2, 3: 1}, high=0.3)), {1, 2}),
        (square(Row({1: 1, 2: 1}, high=1)), {1, 3}),
        (square(Row({2: 1, 3: 1}, low=1), scores=(10, -7, -4)), {1, 3}),
        (square(Row({1: 1, 2: -1}, 0, 0), scores=(10, -7, 4)), {1, 2, 3}),
        (square(Row({1: 5, 2: -3}, high=2), scores=(10, 0, 4)), {1, 2, 3}),
        (square(Row({1: math.pi, 2: math.e}, high=math.pi + math.e - 1e-8)), {1, 3}),
        (square(Row({1: 1e8, 2: 1, 3: 1}, high=1e8 - 1)), {2, 3}),
    ],
    ids=["budget", "rounding", "at most", "at least", "pair", "voucher", "just over", "far apart"],
)
def test_rows_that_can_be_checked_by_eye(method, problem, visited):
    plan = solve(problem, method=method)
    assert set(plan.tours[0]) == visited
    assert plan.status is Status.OPTIMAL or method == "search"


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize(
    "rows",
    [
        [Row({1: 1, 2: 1}, low=3)],
        [Row({}, low=1)],
        [Row({1: 2, 2: 2}, 1, 1.5)],
        [Row({1: 1, 2: 1}, 1, 1), Row({1: 1, 2: -1}, 0, 0)],
    ],
)
def test_rows_can_leave_no_plan(method, rows):
    plan = solve(replace(square(*rows), required=frozenset({3})), method=method)
    assert (plan.status, plan.conflict) == (Status.INFEASIBLE, ())


@pytest.mark.parametrize("method", EXACT)
def test_equals_brute_force(method):
    for seed in range(50):
        problem = random_problem(
            seed, clock=method in ("auto", "bp", "abf") and seed % 2, matrix=seed % 3
        )
        problem = with_rows(problem, random.Random(seed))
        plan = solve(problem, method=method, seed=seed)
        assert_agrees(plan, problem, best_score(problem), seed)
        assert plan.status.proven, seed


def test_the_search_finds_a_plan_where_there_is_one_and_mostly_the_best():
    misses = 0
    for seed in range(60):
        problem, best = case(seed, places=10, rows=True)
        plan = solve(problem, method="search", iterations=4000)
        assert_agrees(plan, problem, best, seed)
        assert bool(plan.tours) == (best is not None), seed
        misses += best is not None and plan.score < best - 1e-7
    assert misses <= 4


@pytest.mark.parametrize("seed", range(12))
def test_no_place_is_left_out_that_fits_the_time_and_the_rows(seed):
    problem = mixed_problem(seed, places=30, rows=True)
    plan = solve(problem, method="search", iterations=30)
    assert plan.tours
    stops = [node for tour in plan.tours for node in tour]
    wanted = [n for n in problem.places if n not in stops and problem.scores[n] > 0]
    for (shift, tour), node in itertools.product(
        zip(problem.shifts, plan.tours, strict=False), wanted
    ):
        ways = ((*tour[:at], node, *tour[at:]) for at in range(len(tour) + 1))
        fits = any(tour_fits(problem, shift, way) for way in ways)
        assert not (fits and keeps_rows(problem, [*stops, node]))


@pytest.mark.parametrize("excess", [1, 1e-5])
def test_a_model_that_lacks_a_rule_gives_no_false_proof(monkeypatch, excess):
    monkeypatch.setattr(routing, "add_rows", lambda *_: None)
    problem = square(Row({1: 1, 2: 1}, high=2 - excess))
    if excess == 1:
        with pytest.raises(SolverError, match="abf-paper method made an invalid plan"):
            solve(problem, method="abf-paper")
    else:  # It looks like the solver's tolerance, so that plan is cut off.
        assert solve(problem, method="abf-paper").score == 14
    assert solve(problem, method="abf").score == 14  # Its tree asks the checker, and branches on.


def test_a_method_refuses_rows_unless_it_says_otherwise(monkeypatch):
    problem = square(Row({1: 1}, high=0))
    monkeypatch.setitem(METHODS, "new", Method("one that declares nothing", "it"))
    with pytest.raises(InputError, match="new method cannot model linear rows"):
        solve(problem, method="new")
    with pytest.raises(InputError, match="pyvrp method cannot model linear rows"):
        solve_with_peer("pyvrp", problem, Options())


def test_the_checker_and_the_fingerprint_know_of_rows():
    problem = square(Row({1: 1}, high=1), Row({2: 1}, low=1))
    with pytest.raises(BrokenPlanError, match="row 1"):
        check(problem, [[1]])
    assert problem.fingerprint != replace(problem, rows=problem.rows[:1]).fingerprint


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Row({1: math.nan}), "finite"),
        (lambda: Row({1: 1e12, 2: 1}), "factor of up to"),
        (lambda: Row([1, 2]), "map nodes"),
        (lambda: Row({1: 1}, 2, 1), "No sum"),
        (lambda: Row({1: 1}, high=math.nan), "No sum"),
        (lambda: square(Row({9: 1})), "numbered from 0 to 4"),
    ],
)
def test_a_bad_row_is_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


@pytest.mark.parametrize("method", ["bp", "abf"])
def test_a_side_within_the_solvers_tolerance_of_the_best_plan(method):
    places = 4 if method == "abf" else 5  # With five, abf's tree has a thousand nodes.
    for seed in range(30):
        rng, problem = random.Random(seed), random_problem(seed, places=places)
        weights = {node: rng.uniform(-1, 2) for node in problem.places}
        total = sum(weights[node] for tour in solve(problem).tours for node in tour)
        row = Row(weights, high=total - 1e-8) if seed % 2 else Row(weights, low=total + 1e-8)
        problem = replace(problem, rows=[row])
        plan = solve(problem, method=method)
        assert_agrees(plan, problem, best_score(problem), seed)
        assert plan.status.proven, seed
