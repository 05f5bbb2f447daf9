"""What the solvers do to the process that calls them."""

import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from helpers import scattered
from threadpoolctl import threadpool_info, threadpool_limits

from toplanner import solve
from toplanner.errors import SolverError
from toplanner.solvers.highs import Highs
from toplanner.solvers.pricing import lanes
from toplanner.solvers.process import quick_switching

TESTS = Path(__file__).parents[1]


def python(*arguments):
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, env=environment
    )
    assert done.returncode == 0, done.stdout[-100:] + done.stderr
    return done.stdout


def test_kernels_keep_their_bounds_and_invariants(monkeypatch):
    monkeypatch.setenv("NUMBA_OPT", "1")  # Most of this test is compiling.
    assert "42 cases, and no index" in python(TESTS / "benchmarks/kernels.py", "42")


def test_a_solve_leaves_highs_and_the_switch_interval_to_the_caller():
    script = """
import sys, highspy, toplanner
from toplanner.solvers.race import Race
from helpers import scattered
sys.setswitchinterval(0.003)
seen = []
share_out, Race._share_out = Race._share_out, lambda _: seen.append(sys.getswitchinterval())
toplanner.solvers.options.cores = lambda: 2
toplanner.solve(scattered(60, tours=2), threads=2, iterations=100, time_limit=600)
assert seen[0] < 0.001
Race._share_out = share_out
for method in ("bp", "bc", "abf"):
    toplanner.solve(scattered(5, tmax=100), method=method)
highs = highspy.Highs()
highs.silent()
highs.setOptionValue("threads", 2)
highs.addVar(0, 1)
print(highs.run().name, round(sys.getswitchinterval(), 7))
"""
    assert python("-c", script).split() == ["kOk", "0.003"]


def test_overlapping_solves_put_the_switch_interval_back():
    usual, first, second = sys.getswitchinterval(), quick_switching(), quick_switching()
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert sys.getswitchinterval() < usual
    second.__exit__(None, None, None)
    assert sys.getswitchinterval() == usual


def test_blas_has_one_thread_only_while_a_solve_runs():
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    during = []
    with threadpool_limits(2):
        solve(scattered(8), on_progress=lambda _: during.append(min(threads())))
        assert (1 in during, threads()) == (True, {2})


def test_an_error_from_highs_is_raised():
    with pytest.raises(SolverError, match="addRow"):
        Highs().addRow(0, 1, 1, [7], [1.0])
    with pytest.raises(SolverError, match="setOptionValue"):
        Highs(no_such_option=1)


def test_the_lane_tests_equal_their_plain_forms():
    random = np.random.default_rng(0)
    costs, masks = random.integers(0, 4, 200).astype(float), random.integers(0, 8, 200, np.uint64)
    both = numba.njit(
        lambda costs, masks, at, cost, mask: (
            lanes.at_least_and_without(costs, masks, at, cost, mask),
            lanes.at_most_and_with(costs, masks, at, cost, mask),
        )
    )
    for at in range(200 - lanes.LANES):
        cost, mask, own = float(at % 4), np.uint64(at % 7), slice(at, at + lanes.LANES)
        plain = (
            (costs[own] >= cost) & (masks[own] & mask == 0),
            (costs[own] <= cost) & (masks[own] & mask == mask),
        )
        expected = tuple(np.packbits(plain, axis=1, bitorder="little").ravel())
        assert both(costs, masks, at, cost, mask) == expected


def test_the_private_parts_of_numba_work_as_they_are_used():
    from toplanner.solvers.jit import kernel_inline, trailing_zeros

    lowest_bit = kernel_inline(lambda mask: trailing_zeros(mask))
    assert numba.njit(lambda mask: lowest_bit(mask))(numba.uint64(40)) == 3
    assert lowest_bit.targetoptions["_nrt"] is False


def test_without_compiling_the_search_keeps_every_rule_and_comes_near_the_optimum(monkeypatch):
    script = """
import oracle, pytest
from cases import hotel_problem, mixed_problem, whole_day_problem
from trials import assert_agrees
from toplanner import InputError, solve
from toplanner.solvers import solve_with_hotels
from toplanner.solvers.options import Options
from toplanner.solvers.search import recreate, shorten, slots
best_found = with_plan = 0
for seed in range(60):
    # So that small tours also take the paths for long ones.
    recreate.LONG_TOUR = shorten.LONG_TOUR = slots.LONG_TOUR = 1 if seed % 4 == 0 else 100
    problem = (whole_day_problem if seed % 2 else mixed_problem)(seed, places=8)
    best, plan = oracle.best_score(problem), solve(problem, method="search", iterations=1000)
    assert_agrees(plan, problem, best, seed)
    with_plan += best is not None
    best_found += bool(plan.tours) and plan.score > best - 1e-7
    if seed % 6 == 0:
        solve_with_hotels(hotel_problem(seed), Options("search", iterations=500))
with pytest.raises(InputError, match="only the search"):
    solve(problem)
print(best_found / with_plan)
"""
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert float(python("-W", "ignore", "-c", script)) > 0.8


def test_a_process_knows_whether_an_earlier_one_has_compiled(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    ask = (
        "from toplanner.solvers.kernel_cache import *; print(is_compiled('search'), is_compiled())"
    )
    note = """
from toplanner.solvers.kernel_cache import *
cache_folder(SOLVERS / "search").mkdir()
note_compiled("search")
"""
    assert python("-c", ask).split() == ["False", "False"]
    python("-c", note)
    assert python("-c", ask).split() == ["True", "False"]
