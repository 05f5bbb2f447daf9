"""The exact methods against the larger oracle. `make benchmark-against_oracle` is the long form."""

import random
from collections import Counter
from dataclasses import replace

import brute_force
import numpy as np
import oracle
import pytest
from cases import with_rows
from trials import UNTIMED, WAYS, case, try_way

from toplanner.errors import SolverError
from toplanner.solvers import search
from toplanner.solvers.pricing import tree
from toplanner.solvers.pricing.cuts import SLOTS
from toplanner.solvers.pricing.inputs import Dominance
from toplanner.solvers.pricing.master import Master
from toplanner.solvers.pricing.pricer import Pricer

TREE_SEEDS = range(150)


def try_tree():
    exercised = Counter()
    for seed in TREE_SEEDS:
        plan = try_way("tree", *case(seed), seed)
        assert plan.status.proven, seed
        exercised.update(key for key in ("cut_rounds", "arcs_fixed") if plan.statistics.get(key))
        exercised["branched"] += plan.statistics.get("nodes", 0) > 1
    return exercised


def test_the_oracle_equals_brute_force():
    for seed in range(150):
        problem = brute_force.random_problem(seed, clock=seed % 2, matrix=seed % 3)
        problem = with_rows(problem, random.Random(seed)) if seed % 5 < 2 else problem
        assert oracle.best_score(problem) == pytest.approx(brute_force.best_score(problem)), seed


def test_branch_and_price_from_no_plan_cuts_fixes_arcs_and_branches():
    exercised = try_tree()
    assert min(exercised[key] for key in ("cut_rounds", "arcs_fixed", "branched")) >= 25


@pytest.mark.parametrize("way", [way for way in WAYS if WAYS[way][0] in ("bp", "auto")][1:])
def test_the_pricing_methods(way):
    for seed in range(40):
        assert try_way(way, *case(seed), seed).status.proven, seed


@pytest.mark.parametrize("way", ["abf", *UNTIMED])
def test_the_formulations(way):
    for seed in range(14 if way == "abf" else 6):
        choices = {"clock": False, "places": 7} if way in UNTIMED else {"places": 10}
        assert try_way(way, *case(seed, rows=seed % 2, **choices), seed).status.proven, seed


def fix_too_many_arcs(patch):
    right = Pricer.useful_arcs

    def wrong(self, prices, threshold, work):
        return right(self, prices, threshold + 0.1 * abs(threshold) + 1, work)

    patch.setattr(Pricer, "useful_arcs", wrong)


def dominate_whatever_is_remembered(patch):
    def wrong(self, level):
        return Dominance(np.zeros_like(self.ng.bits(level)), ~np.uint64(0), 0.0)

    patch.setattr(Pricer, "_exact_dominance", wrong)


def drop_a_branch(patch):
    right = tree.choose_split
    patch.setattr(tree, "choose_split", lambda *given: (right(*given) or ())[:1] or None)


def cut_off_whole_plans(patch):
    right = Master.restrict

    def wrong(self, ranges):
        right(self, ranges | {("cut", slot): (0, 0) for slot in range(SLOTS)})

    patch.setattr(Master, "restrict", wrong)


@pytest.mark.parametrize(
    "fault",
    [fix_too_many_arcs, dominate_whatever_is_remembered, drop_a_branch, cut_off_whole_plans],
)
def test_a_deliberate_fault_gives_a_false_claim_that_is_caught(fault, monkeypatch):
    fault(monkeypatch)
    with pytest.raises(AssertionError):
        [try_way("tree", *case(seed), seed, time_limit=2) for seed in TREE_SEEDS]


def test_a_search_that_makes_an_invalid_plan_fails_the_solve(monkeypatch):
    right = search.build_instance

    def too_generous(problem, tour_types):
        longer = tuple(replace(shift, limit=2 * shift.limit) for shift in problem.shifts)
        return right(replace(problem, shifts=longer), tour_types)

    monkeypatch.setattr(search, "build_instance", too_generous)
    with pytest.raises(SolverError, match="search method made an invalid plan"):
        [try_way("bp", *case(seed)) for seed in range(10)]
