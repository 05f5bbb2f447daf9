"""One test for each place where the paper's equations cannot be used as printed."""

import math

import pytest
from helpers import case_a, plane

from toplanner import Problem, Status, solve

pytestmark = pytest.mark.parametrize("method", ["abf", "abf-paper", "nbf", "vf", "bp"])


def test_the_last_stop_scores_and_a_tour_can_end(method):
    plan = solve(case_a(1), method=method)
    assert (plan.status, plan.score) == (Status.OPTIMAL, 17)


def test_several_tours_can_stay_idle(method):
    plan = solve(case_a(4), method=method)
    assert plan.score == 17
    assert plan.tours.count(()) >= 2


def test_twins_do_not_score_without_being_reached(method):
    problem = plane([(0, 0), (4, 0), (4, 0), (-4, 0), (0, 0)], [0, 10, 10, 15, 0], 1, 9)
    assert solve(problem, method=method).score == 20


def test_places_may_be_visited_against_their_numbering(method):
    problem = plane([(0, 0), (3, 0), (2, 0), (1, 0), (4, 0)], [0, 1, 1, 1, 0], 1, 4)
    assert solve(problem, method=method).tours == ((3, 2, 1),)


def test_the_first_leg_counts_once_and_last_legs_are_not_added_up(method):
    problem = plane([(0, 0), (2, 0), (-2, 0), (0, 2), (0, 0)], [0, 1, 1, 1, 0], 3, 4)
    assert solve(problem, method=method).score == 3


def test_a_place_out_of_reach_does_no_harm(method):
    problem = plane([(0, 0), (1, 0), (50, 0), (0, 0)], [0, 1, 99, 0], 1, 4)
    assert solve(problem, method=method).score == 1


def test_arcs_are_removed_by_shortest_paths(method):
    times = [[0, 1, 99, 99], [99, 0, 1, 99], [99, 99, 0, 1], [99, 99, 99, 0]]
    assert solve(Problem.plain(times, [0, 0, 5, 0], 1, 3), method=method).tours == ((1, 2),)


def test_a_tour_just_over_tmax_is_not_let_in_by_tolerances(method):
    length = 2 + math.sqrt(2)
    points = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    assert solve(plane(points, [0, 4, 1, 3, 0], 1, 4 - 2e-8), method=method).score == 7
    assert solve(plane(points, [0, 4, 1, 3, 0], 1, length), method=method).score == 7


def test_no_plan_where_the_direct_leg_is_too_long(method):
    plan = solve(plane([(0, 0), (1, 0), (5, 0)], [0, 1, 0], 2, 4), method=method)
    assert (plan.status, plan.score, plan.tours) == (Status.INFEASIBLE, 0, ())


@pytest.mark.parametrize("scale", [1e-6, 1e7])
def test_any_scale_of_times_and_scores(method, scale):
    points = [(0, 0), (scale, 0), (0, scale), (-scale, 0), (0, 0)]
    scores = [0, math.pi * scale, math.e * scale, scale, 0]
    plan = solve(plane(points, scores, 1, 3.5 * scale), method=method)
    assert (plan.status, sorted(plan.tours[0])) == (Status.OPTIMAL, [1, 2])


def test_a_tie_within_the_checkers_tolerance_counts_on_a_small_scale(method):
    points = [(0, 0), (0.0025, 0), (0.0025, 0.0025), (0, 0.0025), (0, 0)]
    plan = solve(plane(points, [0, 1, 1, 1, 0], 1, 0.01 - 4e-10), method=method)
    assert (plan.status, plan.score) == (Status.OPTIMAL, 3)
