"""The search on tours with no break, which may miss opening hours on the way to a plan."""

from dataclasses import replace

import numpy as np
import oracle
from brute_force import tour_fits
from cases import mixed_problem
from trials import assert_agrees

from toplanner import Problem, Shift, solve
from toplanner.checker import is_valid
from toplanner.solvers.reach import tour_types_of
from toplanner.solvers.search.annealer import Annealer
from toplanner.solvers.search.setup import build_instance


def with_few_breaks(seed):
    """Only in every third case does a tour keep its break, and then only the first."""
    problem = mixed_problem(seed, clock=True, rows=False)
    shifts = (
        shift if tour == seed % 3 == 0 else replace(shift, pause=None)
        for tour, shift in enumerate(problem.shifts)
    )
    return replace(problem, shifts=tuple(shifts))


def annealer_for(problem):
    return Annealer(build_instance(problem, tour_types_of(problem)), np.random.default_rng(0))


def test_its_plans_keep_the_hours_and_are_nearly_always_the_best():
    at_best = 0
    for seed in range(40):
        problem = with_few_breaks(seed)
        plan, best = solve(problem, method="search", iterations=5000), oracle.best_score(problem)
        assert_agrees(plan, problem, best, seed)
        at_best += best is None or plan.score > best - 1e-7
    assert at_best >= 39


def test_stops_in_any_order_are_trimmed_until_they_keep_the_hours():
    kept = 0
    for seed in range(100):
        problem, random = with_few_breaks(seed), np.random.default_rng(seed)
        annealer = annealer_for(problem)
        shares = np.array_split(random.permutation(annealer.instance.places), len(problem.shifts))
        sketch = [annealer.instance.allowed_on(k, own.tolist()) for k, own in enumerate(shares)]
        tours, all_fit = annealer.trimmed(problem.shifts, sketch)
        fit = [tour_fits(problem, *pair) for pair in zip(problem.shifts, tours, strict=True)]
        assert all_fit == all(fit), seed
        kept += sum(map(len, tours))
    assert kept > 200


def test_trimming_drops_a_stop_that_causes_the_delay():
    # Place 2 is reached an hour after it closes. Place 3 scores least, but dropping it does not help.
    shift = Shift(0, 0, 100, {2: ((0, 2),)})
    problem = Problem(1 - np.eye(4), [0, 5, 9, 1], [0, 1, 1, 1], (shift,))
    assert annealer_for(problem).trimmed(problem.shifts, ((1, 2, 3),)) == (((2, 3),), True)


def test_a_start_that_the_checker_only_just_allows_is_not_overfilled():
    # The search takes the visit to place 1 for one in its second window, after which much would fit.
    tolerance = Problem.plain(np.zeros((2, 2)), [0, 1], 1, 100).tolerance
    windows = {1: ((0, 1 - 0.8 * tolerance), (50, 60)), 2: ((0, 3),), 3: ((0, 40),)}
    problem = Problem(1 - np.eye(4), [0, 5, 9, 1], [0, 1, 1, 5], (Shift(0, 0, 100, windows),))
    annealer = annealer_for(problem)
    annealer.begin(problem.shifts, ((1, 2),), noise=0.0)
    assert is_valid(problem, annealer.best_tours)
