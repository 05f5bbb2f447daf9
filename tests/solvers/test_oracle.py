"""The exact methods against the larger oracle. `make benchmark-against_oracle` is the long form."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import brute_force
import numpy as np
import oracle
import pytest
from cases import whole_day_problem, with_rows
from highspy import HighsModelStatus
from trials import UNTIMED, accepts, case, try_way

from toplanner import Problem
from toplanner.errors import SolverError
from toplanner.solvers import frontier, search, simplex
from toplanner.solvers.cutting import programme, separation
from toplanner.solvers.milp import covers, relaxation, rounding
from toplanner.solvers.milp.network import Network
from toplanner.solvers.options import Options
from toplanner.solvers.pricing import explorer, generation, narrowing, setup, sweeper
from toplanner.solvers.pricing.inputs import Dominance
from toplanner.solvers.pricing.listing import Listed
from toplanner.solvers.pricing.master import Master
from toplanner.solvers.pricing.pricer import Pricer
from toplanner.solvers.run import Run

#: For each prover from no plan: its seeds, and cases that it proves quickly.
TRIALS = {
    "tree": (range(120), lambda seed: {}),
    "cutting tree": (
        [seed for seed in range(75) if seed % 13 != 12],  # Those have a further tour with no time.
        lambda seed: {
            "tours": 1 + (seed % 3 == 0),
            "places": 12 if seed % 3 else 8,
            "symmetric": seed % 6 != 3,
            "clock": seed % 6 == 0,
        },
    ),
    "arc tree": (
        range(40),
        lambda seed: {"places": 8 if seed % 4 == 0 else 10, "clock": seed % 4 == 0},
    ),
}
EXERCISED = {
    "tree": "cut_rounds five_row_cuts arcs_fixed enumerations pair_branchings",
    "cutting tree": "edges_priced edges_fixed branchings logical_cuts subtour_cuts "
    "connectivity_cuts cluster_cuts blossom_cuts capacity_cuts path_cuts",
    "arc tree": "connectivity_cuts conflict_cuts cover_cuts two_path_cuts rounded_cuts "
    "columns_fixed branchings",
}
#: So many of its cases use each of those five times or more.
ENOUGH = {"tree": 70, "cutting tree": 40, "arc tree": 28}


def plans_from(way, time_limit=600):
    seeds, choices = TRIALS[way]
    return (try_way(way, *case(seed, **choices(seed)), seed, time_limit) for seed in seeds)


def list_no_tours(patch):
    """Small cases are all enumerated, and would then never branch on anything that labels see."""

    def only_arcs(pricer, prices, ceiling, gap, wants_all):
        return Listed(pricer.useful_arcs(prices, ceiling - gap, 1e9), None, False)

    patch.setattr(narrowing, "list_tours", only_arcs)


def price_only_exactly(patch):
    """On small cases the heuristics find every tour, which would hide a fault in exact pricing."""
    patch.setattr(Pricer, "price_heuristically", lambda *_: [])


def test_the_oracle_equals_brute_force():
    for seed in range(150):
        problem = brute_force.random_problem(seed, clock=seed % 2, matrix=seed % 3)
        problem = with_rows(problem, random.Random(seed)) if seed % 5 < 2 else problem
        assert oracle.best_score(problem) == pytest.approx(brute_force.best_score(problem)), seed


def test_the_oracle_equals_brute_force_with_capacities_meals_and_groups():
    for seed in range(60):
        problem = whole_day_problem(seed, places=6)
        assert oracle.best_score(problem) == pytest.approx(brute_force.best_score(problem)), seed


@pytest.mark.parametrize("way", ["tree", "cutting tree", "abf", "auto on one thread"])
def test_capacities_meals_and_groups(way):
    # Branch and cut learns of a clock only by trial and error, which takes long.
    places = 6 if way == "cutting tree" else 8
    problems = {seed: whole_day_problem(seed, places) for seed in range(40)}
    cases = [(seed, problem) for seed, problem in problems.items() if accepts(way, problem)]
    assert len(cases) >= 10
    for seed, problem in cases:
        assert try_way(way, problem, oracle.best_score(problem), seed).status.proven


@pytest.mark.parametrize("way", TRIALS)
def test_a_prover_from_no_plan_uses_all_its_means(way):
    exercised = Counter()
    for plan in itertools.islice(plans_from(way), ENOUGH[way]):
        assert plan.status.proven
        exercised.update(key for key, count in plan.statistics.items() if count)
    assert not {key: exercised[key] for key in EXERCISED[way].split() if exercised[key] < 5}


def test_branch_and_price_with_exact_labelling_alone(monkeypatch):
    list_no_tours(monkeypatch)
    price_only_exactly(monkeypatch)
    plans = list(itertools.islice(plans_from("tree"), 70))
    assert all(plan.status.proven for plan in plans)
    assert sum(plan.statistics.get("nodes", 0) > 1 for plan in plans) >= 10


def test_branch_and_price_as_where_visits_take_most_of_the_time(monkeypatch):
    list_no_tours(monkeypatch)
    monkeypatch.setattr(setup, "working_time", lambda _: -1)
    plans = list(itertools.islice(plans_from("tree"), 40))
    assert all(plan.status.proven for plan in plans)
    assert sum(plan.statistics.get("nodes", 0) > 1 for plan in plans) >= 10


@pytest.mark.parametrize("way", TRIALS)
def test_a_crowded_tree_goes_on_depth_first(way, monkeypatch):
    monkeypatch.setattr(frontier, "CROWDED_BYTES", 0)
    plans = list(itertools.islice(plans_from(way), 12 if way == "tree" else 6))
    assert all(plan.status.proven for plan in plans)
    assert any(plan.statistics.get("nodes", 0) > 2 for plan in plans)


def test_edges_that_are_set_aside_come_back_when_they_are_needed(monkeypatch):
    monkeypatch.setattr(programme, "MOST_EDGES", 0.15)
    plans = list(itertools.islice(plans_from("cutting tree"), 20))
    assert all(plan.status.proven for plan in plans)
    assert sum(plan.statistics.get("edges_set_aside", 0) > 0 for plan in plans) >= 10


def test_branch_and_price_goes_on_where_no_projection_is_found(monkeypatch):
    monkeypatch.setattr(generation, "nearest_prices", lambda *_: None)
    assert all(plan.status.proven for plan in itertools.islice(plans_from("tree"), 20))


@pytest.mark.parametrize("way", ["cutting tree", "arc tree"])
def test_a_long_simplex_solve_goes_on_under_watch(way, monkeypatch):
    monkeypatch.setattr(simplex, "UNWATCHED_SECONDS", 1e-9)
    assert all(plan.status.proven for plan in itertools.islice(plans_from(way), 4))


@pytest.mark.parametrize(
    ("way", "option", "value"),
    [
        # Each tree's usual weights are a fallback only for the other.
        *(
            ("arc tree", *way)
            for way in simplex.FALLBACKS
            if way != (simplex.WEIGHTS, simplex.DEVEX)
        ),
        *(("cutting tree", *way) for way in simplex.FALLBACKS_WITH_RAY[1:]),
    ],
)
def test_a_programme_that_highs_gives_up_on_is_solved_another_way(way, option, value, monkeypatch):
    right = simplex.Simplex.advance

    def failing(self, target, steps):
        if self.highs.getOptionValue(option)[1] == value:
            return right(self, target, steps)
        status = right(self, target, steps)
        fails = steps == simplex.ANY_STEPS and status != HighsModelStatus.kOptimal
        failures.append(fails)
        return HighsModelStatus.kUnknown if fails else status

    failures = []
    monkeypatch.setattr(simplex.Simplex, "advance", failing)
    assert all(plan.status.proven for plan in itertools.islice(plans_from(way), 4))
    assert any(failures)


def test_abf_with_a_place_that_fits_only_by_rounding():
    points = np.random.default_rng(3).random((10, 2)) * 10
    points[0] = points[-1] = 5
    times, visits = np.hypot(*(points[:, None] - points).T), np.zeros(10)
    times[1] = times[:, 1] = np.inf
    times[1, 1], times[0, 1], times[1, -1], visits[1] = 0, 3.1, 2.8, 6.2
    problem = Problem.plain(times, [0, 1, *range(11, 18), 0], 2, 12.1 - 1e-9, visits=visits)
    run = Run(problem, Options())
    cliques = covers.Covers(Network(problem, run.tour_types)).weightings(
        np.ones(len(run.places)), False
    )
    assert all(clique.sum() > 1 for _, clique in cliques)


@pytest.mark.parametrize("way", ["bp", "auto on one thread", "auto on two threads"])
def test_the_pricing_methods(way):
    for seed in range(30):
        assert try_way(way, *case(seed), seed).status.proven, seed


@pytest.mark.parametrize("way", ["abf", *UNTIMED])
def test_the_formulations(way):
    # The case left out takes abf five times as long as all the others together.
    for seed in [*range(7), *range(8, 14)] if way == "abf" else range(6):
        choices = {"clock": False, "places": 7} if way in UNTIMED else {"places": 10}
        assert try_way(way, *case(seed, rows=seed % 2, **choices), seed).status.proven, seed


def fix_too_many_arcs(patch):
    list_no_tours(patch)
    right = Pricer.useful_arcs

    def wrong(self, prices, threshold, work):
        return right(self, prices, threshold + 0.1 * abs(threshold) + 1, work)

    patch.setattr(Pricer, "useful_arcs", wrong)


def list_too_few_tours(patch):
    right = narrowing.list_tours

    def wrong(pricer, prices, ceiling, gap, wants_all):
        return right(pricer, prices, ceiling, gap / 20, wants_all)

    patch.setattr(narrowing, "list_tours", wrong)


def dominate_whatever_is_remembered(patch):
    list_no_tours(patch)
    price_only_exactly(patch)

    def wrong(self, level):
        return Dominance(np.zeros_like(self.ng.bits(level)), ~np.uint64(0), 0.0)

    patch.setattr(Pricer, "_exact_dominance", wrong)


def join_too_few_labels(patch):
    right = sweeper.completion_from

    def wrong(*given):
        completion = right(*given)
        completion.memory[::2] = ~np.uint64(0)
        return completion

    patch.setattr(sweeper, "completion_from", wrong)


def drop_a_branch(patch):
    right = explorer.choose_split
    patch.setattr(explorer, "choose_split", lambda *given: (right(*given) or ())[:1] or None)


def cut_off_whole_plans(patch):
    right = Master.restrict

    def wrong(self, ranges):
        right(self, ranges | dict.fromkeys(self.cuts, (0, 0)))

    patch.setattr(Master, "restrict", wrong)


def rule_out_too_many_edges(patch):
    right = programme.Programme.rule_out
    patch.setattr(
        programme.Programme, "rule_out", lambda self, found, _: right(self, found, found.bound)
    )


def demand_too_much_of_a_blossom(patch):
    right = separation.Separator.blossom
    patch.setattr(
        separation.Separator,
        "blossom",
        lambda self: (c._replace(low=c.low + 2) for c in right(self)),
    )


def demand_too_much_of_a_cluster(patch):
    right = separation.Separator.around_clusters
    patch.setattr(
        separation.Separator,
        "around_clusters",
        lambda self, target: (c._replace(low=c.low + 2) for c in right(self, target)),
    )


def cover_as_if_tours_were_shorter(patch):
    right = covers.subsets_that_fit
    patch.setattr(covers, "subsets_that_fit", lambda ways, limit: right(ways, 0.8 * limit))


def ask_two_tours_where_one_would_do(patch):
    right = covers.subsets_that_do_not_fit
    patch.setattr(covers, "subsets_that_do_not_fit", lambda ways, limit: right(ways, 0.8 * limit))


def round_whole_loads_up(patch):
    patch.setattr(rounding, "MARGIN", -0.3)


def fix_too_many_columns(patch):
    right = relaxation.Relaxation.fixings
    patch.setattr(relaxation.Relaxation, "fixings", lambda self, _: right(self, self.value))


FAULTS = {
    fix_too_many_arcs: "tree",
    list_too_few_tours: "tree",
    dominate_whatever_is_remembered: "tree",
    join_too_few_labels: "tree",
    drop_a_branch: "tree",
    cut_off_whole_plans: "tree",
    rule_out_too_many_edges: "cutting tree",
    demand_too_much_of_a_blossom: "cutting tree",
    demand_too_much_of_a_cluster: "cutting tree",
    cover_as_if_tours_were_shorter: "arc tree",
    ask_two_tours_where_one_would_do: "arc tree",
    round_whole_loads_up: "arc tree",
    fix_too_many_columns: "arc tree",
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_deliberate_fault_gives_a_false_claim_that_is_caught(fault, monkeypatch):
    fault(monkeypatch)
    with pytest.raises(AssertionError):
        list(plans_from(FAULTS[fault], time_limit=2))


def test_a_search_that_makes_an_invalid_plan_fails_the_solve(monkeypatch):
    right = search.build_instance

    def too_generous(problem, tour_types):
        longer = tuple(replace(shift, limit=2 * shift.limit) for shift in problem.shifts)
        return right(replace(problem, shifts=longer), tour_types)

    monkeypatch.setattr(search, "build_instance", too_generous)
    with pytest.raises(SolverError, match="search method made an invalid plan"):
        [try_way("bp", *case(seed)) for seed in range(10)]
