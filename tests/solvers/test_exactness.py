import pytest
from brute_force import best_score, random_problem, tour_fits

from toplanner import Status, solve


def assert_exact(problem, method, seed, **options):
    expected = best_score(problem)
    plan = solve(problem, method=method, seed=seed, **options)
    if expected is None:
        assert plan.status is Status.INFEASIBLE, seed
        return
    assert plan.status is Status.OPTIMAL, seed
    assert plan.score == pytest.approx(expected, abs=1e-7), seed
    assert plan.bound == plan.score
    assert all(map(tour_fits, [problem] * len(plan.tours), problem.shifts, plan.tours))


@pytest.mark.parametrize("method", ["abf", "auto", "bc", "abf-paper", "nbf", "vf"])
@pytest.mark.parametrize("matrix", [False, True], ids=["euclidean", "any matrix"])
def test_equals_brute_force(method, matrix):
    for seed in range(60 if method in ("abf", "auto") else 30):
        assert_exact(random_problem(seed, matrix=matrix), method, seed, threads=1 + seed % 2)


@pytest.mark.parametrize("method", ["abf", "auto", "bc"])
@pytest.mark.parametrize("matrix", [False, True], ids=["euclidean", "any matrix"])
def test_equals_brute_force_with_windows_breaks_and_differing_tours(method, matrix):
    for seed in range(1000, 1050):
        problem = random_problem(seed, clock=True, matrix=matrix)
        assert_exact(problem, method, seed, threads=1 + seed % 2)


@pytest.mark.parametrize("clock", [False, True])
def test_search_finds_nearly_all_small_optima_and_its_bound_is_valid(clock):
    misses = 0
    for seed in range(150):
        problem = random_problem(seed, clock=clock)
        expected = best_score(problem)
        plan = solve(problem, method="search", iterations=3000)
        if expected is None:
            assert not plan.status.has_plan, seed
        else:
            assert plan.score - 1e-7 <= expected <= plan.bound + 1e-7, seed
            misses += plan.score < expected - 1e-7
    assert misses <= 2
