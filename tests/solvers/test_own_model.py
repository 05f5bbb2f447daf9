"""Models that a caller has changed, against a brute force over all plans."""

import itertools
import math
import random
import re
import shutil
import subprocess
from dataclasses import replace

import pyomo.environ as pyo
import pytest
from brute_force import best_score, keeps_rows, random_problem, tour_fits
from cases import with_rows
from helpers import case_a, missing, plane, round_the_lake, scattered

from toplanner import Day, InputError, Lunch, Status, export, formulate, read_instance, solve
from toplanner.solvers.methods import FORMULATIONS

each_formulation = pytest.mark.parametrize("method", FORMULATIONS)


def all_plans(problem):
    def plans(shifts, free):
        if not shifts:
            yield ()
            return
        for size in range(len(free) + 1):
            for stops in itertools.permutations(sorted(free), size):
                if tour_fits(problem, shifts[0], stops):
                    yield from ((stops, *rest) for rest in plans(shifts[1:], free - set(stops)))

    for tours in plans(problem.shifts, set(problem.places)):
        stops = set(sum(tours, ()))
        if problem.required <= stops and keeps_rows(problem, stops):
            yield tours


def value(problem, terms, tours):
    """`terms` has a weight for each of some arcs (i, j) and visits (i,)."""
    paths = [(s.start, *stops, s.end) for s, stops in zip(problem.shifts, tours, strict=True)]
    used = [
        *(leg for path in paths for leg in itertools.pairwise(path)),
        *((n,) for n in sum(tours, ())),
    ]
    return sum(terms.get(key, 0) for key in used)


def expression(own, terms):
    return sum(w * (own.arc(*key) if key[1:] else own.visit(*key)) for key, w in terms.items())


def random_terms(problem, rng, plans):
    """Most are arcs of some plan, so that a constraint on them matters."""
    keys = [*((n,) for n in problem.places), *itertools.permutations(range(problem.size), 2)]
    for tours in rng.sample(plans, min(len(plans), 6)):
        paths = [(s.start, *stops, s.end) for s, stops in zip(problem.shifts, tours, strict=True)]
        keys += 3 * [leg for path in paths for leg in itertools.pairwise(path)]
    return {rng.choice(keys): rng.choice([1, 1, 2, -1]) for _ in range(rng.randint(1, 4))}


def check_side_constraints(method, seed):
    """Return whether the constraints changed the best score, and whether they left any plan."""
    rng = random.Random(seed)
    clock = method == "abf" and seed % 4 == 3
    problem = random_problem(seed, places=rng.randint(3, 5), matrix=seed % 3 == 0, clock=clock)
    problem = with_rows(problem, rng) if seed % 5 == 0 else problem
    plans, own = list(all_plans(problem)), formulate(problem, method)
    own.model.sides = pyo.ConstraintList()
    for _ in range(rng.randint(1, 3)):
        terms, low = random_terms(problem, rng, plans), rng.choice([-9, -9, 0, 1])
        high = rng.choice([0, 1]) if low < 0 else rng.choice([low, 9])
        own.model.sides.add((low, expression(own, terms), high))
        plans = [tours for tours in plans if low <= value(problem, terms, tours) <= high]
    aim, sign = {(n,): float(problem.scores[n]) for n in problem.places}, 1
    if seed % 3 == 1:
        aim, sign = random_terms(problem, rng, plans), rng.choice([1, -1])
        own.model.score_1.deactivate()
        own.model.aim = pyo.Objective(expr=expression(own, aim), sense=-sign)
    plan = own.solve(time_limit=120)
    if not plans:
        assert (plan.status, plan.tours, plan.proved_by) == (Status.INFEASIBLE, (), method)
        return True, False
    best = sign * max(sign * value(problem, aim, tours) for tours in plans)
    assert (plan.status, plan.tours in plans) == (Status.OPTIMAL, True)
    assert plan.bound == plan.objective == pytest.approx(best, abs=1e-5)
    assert plan.score == pytest.approx(problem.scores[list(sum(plan.tours, ()))].sum())
    return not math.isclose(plan.score, best_score(problem)), True


@each_formulation
def test_random_side_constraints_and_objectives_equal_brute_force(method):
    outcomes = [check_side_constraints(method, seed) for seed in range(60)]
    assert outcomes.count((True, True)) > 10 < outcomes.count((True, False))


@each_formulation
def test_variables_can_be_fixed_and_freed_and_nothing_is_added_afterwards(method):
    own = formulate(case_a(1), method)
    into = [x for (_, _, j), x in own.model.x.items() if j == 1]
    for x in into:
        x.fix(0)
    assert (own.solve().tours, pyo.value(own.visit(2))) == (((2,),), 1)
    assert all(x.fixed for x in into)
    own.model.x.unfix()
    assert own.solve().score == 17
    own.model.x.fix(1)
    assert own.solve().status is Status.INFEASIBLE


@pytest.mark.parametrize("method", ["abf", "abf-paper", "nbf"])
@pytest.mark.parametrize("unit", [1, 1e6])
def test_a_deadline_on_the_arrival_is_in_the_problems_unit(method, unit):
    own = formulate(
        plane([(0, 0), (unit, 0), (0, unit), (0, 0)], [0, 10, 7, 0], 1, 4 * unit), method
    )
    own.model.early = pyo.Constraint(expr=own.arrival(2) <= 1.2 * unit)
    assert own.solve().tours == ((2, 1),)


def loosened(model):
    model.must_see.deactivate()
    model.z[0, 3].fix(0)


def with_cycles(model):
    model.time_passes_18.deactivate()


def relaxed(model):
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    model.half = pyo.Constraint(expr=model.x[0, -1, 1] == 0.5)


def squared(model):
    model.square = pyo.Constraint(expr=model.z[0, 1] * model.z[0, 2] <= 0)


def with_two_aims(model):
    model.aim = pyo.Objective(expr=model.z[0, 1])


def with_a_huge_penalty(model):
    model.penalty = pyo.Var(domain=pyo.Binary)
    model.score_1.expr -= 1e12 * model.penalty


def in_steps(model):
    model.steps = pyo.Var(domain=pyo.RangeSet(0, 10, 5))
    model.score_1.expr += model.steps


def unbounded(model):
    model.free = pyo.Var()
    model.score_1.expr += model.free


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (loosened, "must-see place is left out"),
        (with_cycles, "is no plan"),
        (relaxed, "used in part"),
        (squared, "only linear"),
        (with_two_aims, "one active objective"),
        (with_a_huge_penalty, "differ too much"),
        (in_steps, "neither continuous nor integer"),
        (unbounded, "unbounded"),
    ],
)
def test_a_model_that_cannot_give_a_plan_says_why(change, cause):
    own = formulate(
        plane([(0, 0), (1, 0), (0, 1), (-1, 0), (0, 0)], [0, 10, 7, 5, 0], 1, 4, required=[3])
    )
    change(own.model)
    with pytest.raises(InputError, match=cause):
        own.solve()


def test_wrong_names_are_refused():
    own = formulate(case_a(1), "vf")
    for call, cause in [
        (lambda: formulate(case_a(1), "bp"), "no formulation 'bp'"),
        (lambda: formulate(scattered(3, lunch=Lunch()), "nbf"), "cannot model a break"),
        (lambda: own.arc(0, 4), "from 0 to 3"),
        (lambda: own.arrival(1), "VF has no times"),
        (lambda: own.write("model.txt"), "not as .txt"),
        (own.read_solution, "no solution yet"),
        (lambda: read_instance("p5.2.ee"), "Did you mean p5.2.e"),
    ]:
        with pytest.raises(InputError, match=cause):
            call()


def test_a_solve_with_no_plan_leaves_no_earlier_solution_behind():
    own = formulate(case_a(1))
    own.solve()
    own.model.twice = pyo.Constraint(expr=own.visit(1) == 2)
    assert own.solve().status is Status.INFEASIBLE
    with pytest.raises(InputError, match="no solution yet"):
        own.read_solution()


def test_the_claims_for_an_objective_of_ones_own_stay_out_of_a_trip_file():
    own = formulate(trip := scattered(3, start=(48.12, 11.53)))
    own.model.score_1.expr = sum(map(own.visit, own.places))
    plan = own.solve()
    assert (plan.to_json()["objective"], plan.bound, plan.gap) == (3, 3, 0)
    assert b'"optimal"' not in export(trip, plan, "json")


def test_a_stopped_solve_claims_nothing():
    plan = formulate(read_instance("p5.2.p"), "nbf").solve(should_stop=lambda: True)
    assert (plan.status.proven, plan.proved_by) == (False, None)


def test_a_trips_model_knows_places_by_name_and_has_its_locks():
    days = (Day(stops=("P2", "P1")),)
    trip = scattered(7, tours=2, tmax=240, start=(48.12, 11.53), days=days, lunch=Lunch())
    own = formulate(trip)
    assert own.solve().score == solve(trip).score
    own.model.first = pyo.Constraint(expr=own.arc("start", "P5") + own.visit("P1") == 2)
    plan = own.solve()
    assert (plan.indices[0], plan.indices[1][0]) == ((2, 1), 5)
    assert (plan.objective, plan.verdict) == (plan.score, "Best possible plan for your model")
    assert list(plan.to_frame()["name"][:3]) == ["P2", "P1", "P5"]


def test_a_road_trips_model_chooses_the_hotels():
    trip = round_the_lake(tours=2)
    own = formulate(trip)
    assert own.solve().score == solve(trip).score
    own.model.bed = pyo.Constraint(expr=own.arc("P2", "H1") == 1)
    plan = own.solve()
    assert (plan.tours[0].stops[-1].name, plan.nights[0].name) == ("P2", "H1")
    assert own.places == [index for index in own.places if trip.places[index].role != "hotel"]
    with pytest.raises(InputError, match="'H1' is a place to sleep"):
        own.visit("H1")


@each_formulation
def test_the_start_and_the_end_are_always_visited(method):
    own = formulate(case_a(1), method)
    own.model.three = pyo.Constraint(expr=sum(map(own.visit, range(own.problem.size))) == 3)
    assert sum(map(len, own.solve().tours)) == 1


@pytest.mark.parametrize("extension", ["lp", "mps"])
@each_formulation
def test_glpk_finds_the_same_optimum_in_the_saved_model(tmp_path, method, extension):
    if not shutil.which("glpsol"):
        missing("GLPK is not installed")
    for name in ("p5.2.c", "p5.3.d", "p5.2.a"):
        own, path = formulate(read_instance(name), method), tmp_path / f"model.{extension}"
        own.model.not_both = pyo.Constraint(expr=own.visit(28) + own.visit(29) <= 1)
        own.write(path, solver="glpk")
        form = "--lp" if extension == "lp" else "--freemps"
        subprocess.run(
            ["glpsol", form, path, "-o", tmp_path / "out"], check=True, capture_output=True
        )
        report = (tmp_path / "out").read_text()
        optimum = float(re.search(r"Objective: +\S+ = (\S+)", report)[1])
        assert "INTEGER OPTIMAL" in report
        assert own.solve().score == (optimum if extension == "lp" else -optimum)


def test_a_solver_of_ones_own_can_fill_the_variables():
    if not shutil.which("glpsol"):
        missing("GLPK is not installed")
    own = formulate(case_a(2))
    pyo.SolverFactory("glpk").solve(own.model)
    assert ((plan := own.read_solution()).score, plan.status) == (17, Status.FEASIBLE)


@each_formulation
def test_alone_a_formulation_is_always_built_and_has_all_the_credit(method):
    for seed in range(25):
        problem = random_problem(seed, places=4, matrix=seed % 2)
        plan, best = solve(problem, method=method, alone=True, time_limit=120), best_score(problem)
        assert (plan.proved_by, plan.found_by) == (method, "" if best is None else method)
        assert plan.statistics["constraints"] > 0
        assert (plan.score if plan.tours else None) == pytest.approx(best)


def test_with_the_search_a_simple_bound_keeps_its_credit():
    everything = solve(case_a(2), method="abf")
    assert (everything.method, everything.found_by, everything.proved_by) == (
        "abf",
        "search",
        "bound",
    )
    assert solve(replace(case_a(2), required=frozenset({1})), method="search").proved_by == "bound"
    assert solve(read_instance("p5.2.h"), method="bp").proved_by == "bp"
    assert solve(read_instance("p5.2.h"), method="search", iterations=5).proved_by is None
