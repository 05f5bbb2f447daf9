"""Runs the search and the provers with bounds checks, and with their invariants asserted.

`make benchmark-kernels` is the long form. A test runs it with fewer cases, given as the argument.
"""

import os

os.environ["NUMBA_BOUNDSCHECK"] = "1"

import json
import sys

import numpy as np
from cases import hotel_problem, mixed_problem, whole_day_problem
from helpers import SAMPLES
from trials import accepts, from_no_plan, priced

from toplanner import Break, Problem, Shift, solve
from toplanner.solvers import solve_with_hotels
from toplanner.solvers.jit import CHECKED
from toplanner.solvers.options import Options
from toplanner.solvers.search.state import LONG_TOUR


def trimmed_stop():
    """A stop that is trimmed from a tour here leaves that tour no shorter. The optimum is 126."""
    case = json.loads((SAMPLES / "search-crash.json").read_text())
    shifts = [
        Shift(
            shift["start"],
            shift["end"],
            shift["limit"],
            {int(node): tuple(map(tuple, spans)) for node, spans in shift["windows"].items()},
            Break(*shift["pause"]),
        )
        for shift in case["shifts"]
    ]
    times = np.nan_to_num(np.array(case["times"], float), nan=np.inf)
    return Problem(
        times, case["scores"], case["visits"], tuple(shifts), frozenset(case["required"])
    )


def long_tours(seed):
    """Tours of over a hundred stops, in clusters, where the search only looks at near neighbours."""
    random = np.random.default_rng(seed)
    points = random.random((12, 2))[random.integers(12, size=400)] + 0.1 * random.random((400, 2))
    times = np.hypot(*(points[:, None] - points).T)
    if seed % 3 == 0:
        times *= 1 + 0.3 * random.random(times.shape)
    tours = 1 + seed % 4 // 2
    return Problem.plain(times, random.integers(1, 100, 400), tours, 8 / tours)


def main(count):
    assert CHECKED
    for seed in range(4):
        assert solve(trimmed_stop(), threads=1, seed=seed, time_limit=600).score == 126
    for seed in range(count):
        print(f"case {seed}", end="\r", flush=True)
        problem = mixed_problem(
            seed, places=[1, 2, 5, 14, 14, 25, 70 if seed % 5 else 250][seed % 7]
        )
        if seed % 4 == 3 and len(problem.places) > 5:
            problem = whole_day_problem(seed, len(problem.places))
        # Plans are only assembled once there are twenty.
        solve(problem, method="search", iterations=15_000 if seed % 10 == 1 else 2500, seed=seed)
        if len(problem.places) <= 25 and accepts("bp", problem):
            priced(problem, time_limit=1, most_labels=[50, 2_000, 100_000][seed % 3])
        if seed % 13 == 0:
            plan = solve(long_tours(seed), method="search", iterations=3000, seed=seed)
            assert max(map(len, plan.tours)) > LONG_TOUR
        if seed % 5 == 0:
            solve_with_hotels(hotel_problem(seed), Options("search", iterations=1500, seed=seed))
        if seed % 3 == 0:
            from_no_plan(
                "abf" if seed % 2 and len(problem.places) < 25 else "bc", problem, time_limit=0.1
            )
    print(f"{count} cases, and no index or invariant was broken")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5_000)
