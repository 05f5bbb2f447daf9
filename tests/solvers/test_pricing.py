"""Branch-and-price starts with no plan here, so that a good one cannot hide a pruning error."""

import math
import random

import pytest
from brute_force import best_score, random_problem
from helpers import plane
from trials import priced

from toplanner import Status, solve
from toplanner.benchmarks.catalogue import catalogue
from toplanner.benchmarks.library import Library
from toplanner.solvers.options import Options
from toplanner.solvers.pricing import BranchAndPrice, explorer
from toplanner.solvers.race import Entrant, Race
from toplanner.solvers.run import Run
from toplanner.trips.compiled_trip import CompiledTrip


def assert_proves(plan, expected, seed):
    assert plan.status is (Status.INFEASIBLE if expected is None else Status.OPTIMAL), seed
    assert plan.score == pytest.approx(expected or 0, abs=1e-7), seed


@pytest.mark.parametrize("matrix", [False, True], ids=["euclidean", "any matrix"])
@pytest.mark.parametrize("clock", [False, True], ids=["plain", "all rules"])
def test_equals_brute_force(clock, matrix):
    for seed in range(60):
        problem = random_problem(seed, clock=clock, matrix=matrix)
        assert_proves(priced(problem), best_score(problem), seed)


@pytest.mark.parametrize("cuts", [True, False], ids=["with cuts", "by branching alone"])
def test_odd_rings_whose_relaxation_is_fractional(cuts, monkeypatch):
    """A tour reaches two neighbours on the ring, so half of every pair beats any real plan."""
    if not cuts:
        monkeypatch.setattr(explorer, "renewed_cuts", lambda *_: [])
    for count in (3, 5):
        ring = [
            (math.cos(k * math.tau / count), math.sin(k * math.tau / count)) for k in range(count)
        ]
        points = [(0, 0), *ring, *((3 * x, 3 * y) for x, y in ring[:1]), (0, 0)]
        for seed in range(10):
            scores = [0, *random.Random(seed).choices(range(7, 10), k=count + 1), 0]
            problem = plane(points, scores, count // 2 + 1, 2.01 + math.dist(*ring[:2]))
            assert_proves(priced(problem), best_score(problem), seed)


@pytest.mark.parametrize("name", ["p5.2.h", "p5.3.j", "p5.4.l", "p5.4.o", "p6.3.h", "p6.4.l"])
def test_reaches_the_published_optimum_with_cuts_and_branching(name):
    entry = catalogue()[name]
    assert_proves(priced(CompiledTrip(Library().trip(entry)).problem), entry.best_known, name)


@pytest.mark.parametrize("name", ["p5.3.j", "p5.4.o"])
def test_two_threads_share_a_tree(name, monkeypatch):
    monkeypatch.setattr(explorer, "renewed_cuts", lambda *_: [])  # so that there is a tree to share
    monkeypatch.setattr(Options, "thread_count", 2)
    entry = catalogue()[name]
    run = Run(CompiledTrip(Library().trip(entry)).problem, Options("bp", time_limit=600))
    Race(run, [Entrant("bp", BranchAndPrice(run))]).run()
    assert_proves(run.plan(), entry.best_known, name)


def test_when_labels_run_out_the_bound_stays_valid():
    entry, unproven = catalogue()["p5.2.h"], 0
    for labels in (100, 300, 1000, 3000):
        plan = priced(CompiledTrip(Library().trip(entry)).problem, most_labels=labels)
        assert plan.score <= entry.best_known <= (plan.bound or math.inf)
        unproven += not plan.status.proven
    assert unproven


def test_the_method_with_a_poor_first_plan_and_the_name_of_the_prover():
    problem = CompiledTrip(Library().trip(catalogue()["p5.3.h"])).problem
    assert_proves(solve(problem, method="bp", iterations=1), catalogue()["p5.3.h"].best_known, "bp")
    assert solve(problem, threads=1, time_limit=600).method == "bp"
