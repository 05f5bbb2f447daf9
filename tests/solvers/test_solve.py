import itertools
import math
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from brute_force import best_score, random_problem, tour_fits
from cases import with_rows
from helpers import case_a, plane, scattered

from toplanner import InputError, Problem, Row, Status, solve, solvers
from toplanner.checker import BrokenPlanError, check
from toplanner.errors import SolverError
from toplanner.solvers.bounds import knapsack_bound
from toplanner.solvers.highs import Highs
from toplanner.solvers.options import Options
from toplanner.solvers.reach import reachable, tour_types_of
from toplanner.solvers.relaxations import required_only
from toplanner.trips.compiled_trip import CompiledTrip


def city(count, seed=0, **settings):
    return CompiledTrip(scattered(count, seed, **settings)).problem


def test_a_seed_and_an_iteration_limit_repeat_exactly():
    problem = city(80, tours=3)
    plans = [solve(problem, method="search", iterations=9000, seed=5) for _ in range(2)]
    assert plans[0].tours == plans[1].tours


@pytest.mark.parametrize("seed", range(5))
def test_no_reversal_shortens_a_tour_and_no_place_still_fits(seed):
    problem = city(60, seed, tours=2, tmax=300)
    plan = solve(problem, method="search", iterations=20)
    unvisited = set(problem.places).difference(*plan.tours)
    for shift, tour in zip(problem.shifts, plan.tours, strict=True):

        def travel(stops, shift=shift):
            return sum(
                problem.times[leg] for leg in itertools.pairwise([shift.start, *stops, shift.end])
            )

        for i, j in itertools.combinations(range(len(tour) + 1), 2):
            assert travel(tour[:i] + tour[i:j][::-1] + tour[j:]) >= travel(tour) - 1e-6
        for node, at in itertools.product(unvisited, range(len(tour) + 1)):
            assert not tour_fits(problem, shift, (*tour[:at], node, *tour[at:]))


@pytest.mark.parametrize("method", ["auto", "abf"])
def test_of_equal_plans_the_short_one_is_shown(method):
    square = [(0, 0), (0, 1), (1, 0), (1, 1), (9, 9), (0, 0)]
    plan = solve(plane(square, [0, 1, 1, 1, 0, 0], 1, 100), method=method)
    assert plan.tours in [((1, 3, 2),), ((2, 3, 1),)]


def test_stopping_keeps_the_best_plan():
    seen = []
    plan = solve(
        city(150, tours=3),
        time_limit=600,
        on_progress=seen.append,
        should_stop=lambda: any(update.score for update in seen),
    )
    assert plan.status is Status.FEASIBLE
    assert plan.score >= max(update.score for update in seen) > 0
    assert [update.score for update in seen] == sorted(update.score for update in seen)


def test_a_large_trip_gets_a_far_better_bound_than_the_rough_one():
    problem, seen = city(600, tours=2), []
    rough = solve(problem, method="search", iterations=300)
    enough = (rough.score + rough.bound) / 2
    plan = solve(
        problem,
        iterations=300,
        time_limit=600,
        on_progress=seen.append,
        should_stop=lambda: bool(seen and seen[-1].bound and seen[-1].bound < enough),
    )
    assert plan.score <= plan.bound < enough


def test_branch_and_price_says_when_the_problem_is_too_large():
    plan = solve(city(600, tours=2), method="bp", iterations=300)
    assert plan.status is Status.FEASIBLE
    assert "too large" in plan.notes[0]


def test_abf_has_a_plan_even_where_its_model_is_declined():
    plan = solve(city(300, tours=2), method="abf", iterations=300)
    assert plan.status is Status.FEASIBLE
    assert all(plan.tours)
    assert "the limit is 50,000" in plan.notes[0]


def test_invalid_starting_plans_are_ignored():
    problem = plane([(0, 0), (1, 0), (50, 0), (0, 0)], [0, 1, 99, 0], 1, 4)
    assert solvers.solve(problem, Options(), starts=[((2,),), ((1, 1),)]).score == 1


def test_relaxations_never_cut_off_a_plan():
    for seed in range(200):
        problem = random_problem(seed, clock=True, matrix=seed % 2, places=4)
        problem = with_rows(problem, random.Random(seed)) if seed % 3 else problem
        tour_types, best = tour_types_of(problem), best_score(problem)
        if best is not None and len(reachable(tour_types)):
            assert best_score(required_only(problem)) is not None, seed


@pytest.mark.parametrize(
    ("tours", "fault"),
    [
        ([[1]], "1 tours instead of 2"),
        ([[1], [1]], "twice"),
        ([[0, 1], []], "not one of the places"),
        ([[2], []], "must-see"),
        ([[1, 2], []], "does not fit"),
    ],
)
def test_the_checker_names_the_broken_rule(tours, fault):
    problem = plane([(0, 0), (1, 0), (-1, 0), (0, 0)], [0, 1, 1, 0], 2, 3, required=[1])
    with pytest.raises(BrokenPlanError, match=fault):
        check(problem, tours)


@pytest.mark.parametrize("times", [[[0, -1], [1, 0]], [[0, float("nan")], [1, 0]], [[0]]])
def test_a_bad_matrix_is_refused(times):
    with pytest.raises(InputError, match="time"):
        Problem.plain(times, [0, 0], 1, 1)


@pytest.mark.parametrize("method", ["auto", "bp", "bc", "abf"])
@pytest.mark.parametrize("far", [1, 99])
def test_a_huge_score_hides_no_small_one(method, far):
    problem = plane([(0, 0), (far, 0), (0, 1), (0, 2), (0, 0)], [0, 1e9, 1, 2, 0], 1, 12)
    plan = solve(problem, method=method, time_limit=1)
    assert plan.bound >= plan.score == best_score(problem)


def test_a_huge_loss_does_not_swallow_the_rough_bound():
    rows = [Row({1: 1, 2: 1}, low=1)]
    problem = Problem.plain(np.ones((5, 5)), [0, -1e25, 5, 7, 0], 1, 10, rows=rows)
    assert knapsack_bound(problem, np.array([1, 2, 3])) >= 12


def test_the_callers_own_use_of_highs_does_no_harm():
    def after_other_use():
        highs = Highs(threads=2)
        highs.addVar(0, 1)
        highs.run()
        return solve(city(25, tours=2, tmax=150), iterations=4000)

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(after_other_use).result().status is Status.OPTIMAL


@pytest.mark.parametrize("bound", [16, 3, -math.inf])
def test_a_bound_below_a_checked_score_is_a_fault_and_no_report_calls_it_a_proof(bound):
    seen = []
    with pytest.raises(SolverError, match="lies below a score of 17"):
        solvers.solve(case_a(1), Options(), seen.append, starts=[((1, 2),)], bound=bound)
    assert {(report.status, report.bound) for report in seen} == {(Status.FEASIBLE, None)}
