"""The solvers for hotel selection, against the oracle on every sequence of hotels."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from cases import hotel_problem
from oracle import best_score_with_hotels

from toplanner import InputError, Problem, Shift, solvers
from toplanner.checker import BrokenPlanError, check_with_hotels
from toplanner.hotel_problem import HotelProblem, Night, reachable_hotels
from toplanner.plan import Status
from toplanner.solvers.hotels.long_tour import long_tour_of
from toplanner.solvers.hotels.reduction import Reduction
from toplanner.solvers.hotels.sequences import Sequences
from toplanner.solvers.options import Options
from toplanner.solvers.run import Run


def assert_is_best(problem, plan):
    best = best_score_with_hotels(problem)
    if best is None:
        assert plan.status is Status.INFEASIBLE
        return
    assert plan.status is Status.OPTIMAL
    assert plan.score == pytest.approx(best)
    assert check_with_hotels(problem, plan.tours, plan.hotels)[0] == pytest.approx(best)


@pytest.mark.parametrize(
    ("method", "seeds"),
    [("auto", range(40)), ("bp", range(40, 55)), ("bc", range(55, 60)), ("abf", range(60, 65))],
)
def test_equals_the_oracle_over_all_hotels(method, seeds):
    for problem in map(hotel_problem, seeds):
        if method != "bp" or len(problem.problem.resources) < 2:
            assert_is_best(problem, solvers.solve_with_hotels(problem, Options(method, 120)))


@pytest.mark.parametrize("method", ["abf-paper", "nbf", "vf"])
def test_the_papers_formulations_choose_hotels_too(method):
    for seed in range(3):
        problem = hotel_problem(seed, is_plain=True)
        assert_is_best(problem, solvers.solve_with_hotels(problem, Options(method, 120)))


def test_the_reduction_has_the_same_best_score_with_no_plan_to_start_from():
    for problem in map(hotel_problem, range(100, 120)):
        reduction, best = Reduction(problem), best_score_with_hotels(problem)
        method = "bp" if len(reduction.problem.resources) < 2 else "abf"
        plan = solvers.solve(reduction.problem, Options(method, 120))
        assert plan.status is (Status.INFEASIBLE if best is None else Status.OPTIMAL)
        if best is not None:
            assert check_with_hotels(problem, *reduction.plan_of(plan.tours))[0] == pytest.approx(
                best
            )


def test_the_long_tour_bounds_every_plan():
    bounded = 0
    for problem in map(hotel_problem, range(200, 240)):
        run, best = Run(problem.problem, Options()), best_score_with_hotels(problem)
        if best is not None and (long := long_tour_of(problem, run)):
            assert solvers.solve(long.run.problem, Options(time_limit=120)).score >= best - 1e-9
            bounded += 1
    assert bounded > 15


def test_the_search_alone_repeats_exactly_and_mostly_finds_the_best():
    found = []
    for problem in map(hotel_problem, range(300, 320)):
        options = Options("search", iterations=3_000)
        first, second = (solvers.solve_with_hotels(problem, options) for _ in range(2))
        assert (first.tours, first.hotels) == (second.tours, second.hotels)
        if (best := best_score_with_hotels(problem)) is not None:
            found.append(first.status.has_plan and first.score == pytest.approx(best))
    assert sum(found) >= 0.8 * len(found) > 0


def test_the_cheapest_sequence_is_that_of_enumeration():
    for seed in range(150):
        problem, rng = hotel_problem(seed), np.random.default_rng(seed)
        problem = replace(problem, problem=replace(problem.problem, rows=()))
        sequences = Sequences(problem)
        nights = rng.random((len(problem.nights), len(problem.hotels)))
        days = [rng.random(far.shape) for far in sequences.too_far]

        def cost(hotels, problem=problem, nights=nights, days=days):
            at = [0, *map(problem.hotels.index, hotels), 0]
            legs = sum(day[leg] for day, leg in zip(days, itertools.pairwise(at), strict=True))
            return (
                legs + nights[range(len(hotels)), at[1:-1]].sum() + 0.3 * len(problem.stays(hotels))
            )

        admitted = list(
            filter(problem.admits, itertools.product(*(n.hotels for n in problem.nights)))
        )
        assert sequences.cheapest(nights, days, 0.3) == min(admitted, key=cost, default=None)


def on_a_line(places, hotels, days, limit):
    """Return a round trip from 0 on a line. Its nodes are the places, the start, and the hotels."""
    spots = np.array([*places, 0, *hotels, *[0] * (days - 1)], float)
    start, first_night = len(places), len(places) + 1 + len(hotels)
    ends = [start, *range(first_night, len(spots)), start]
    problem = Problem(
        np.abs(spots[:, None] - spots),
        np.arange(len(spots)) < start,
        np.arange(len(spots)) < start,
        tuple(Shift(*pair, limit) for pair in itertools.pairwise(ends)),
    )
    choices = tuple(range(start + 1, first_night))
    return HotelProblem(problem, tuple(Night(node, choices) for node in ends[1:-1]))


def test_among_equal_plans_it_changes_hotel_only_to_save_much_travel():
    rng = random.Random(0)
    near = on_a_line([rng.uniform(3, 5) for _ in range(20)], [3.5, 4, 4.5, 9], days=4, limit=10)
    plan = solvers.solve_with_hotels(near, Options(time_limit=120))
    assert (plan.score, len(set(plan.hotels))) == (20, 1)
    far = on_a_line([8, 16], [8, 16], days=4, limit=10)
    assert solvers.solve_with_hotels(far, Options(time_limit=120)).hotels == (3, 4, 3)


def test_the_checker_refuses_a_stay_that_is_too_short_and_a_day_that_is_too_long():
    problem = on_a_line([8, 16], [8, 16], days=4, limit=10)
    tours = ((0,), (1,), (), ())
    assert check_with_hotels(problem, tours, (3, 4, 3))[0] == 2
    with pytest.raises(BrokenPlanError, match="stay is too short"):
        check_with_hotels(replace(problem, min_nights=2), tours, (3, 4, 3))
    with pytest.raises(BrokenPlanError, match="Tour 4"):
        check_with_hotels(problem, tours, (3, 4, 4))


def test_a_hotel_that_is_only_reached_by_way_of_a_place_stays_a_choice():
    legs = np.full((4, 4), 9.0)
    legs[1, 0] = legs[0, 2] = legs[2, 1] = 1
    choices = [(1,), (2, 3), (1,)]
    assert reachable_hotels(choices, legs, np.ones(4), [3, 3], places=1) == [(1,), (2,), (1,)]
    assert reachable_hotels(choices, legs, np.ones(4), [2.9, 3], places=1)[1] == ()


def test_a_named_method_refuses_a_reduction_that_is_too_large():
    problem = on_a_line([1], range(100), days=20, limit=200)
    with pytest.raises(InputError, match="so many hotels"):
        solvers.solve_with_hotels(problem, Options("abf"))
