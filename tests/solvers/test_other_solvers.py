import contextlib
import os
import random
import shutil

import psutil
import pytest
from brute_force import best_score, random_problem
from cases import with_rows
from helpers import case_a, eventually, missing, scattered

from toplanner import InputError, Status, solve
from toplanner.errors import ServiceError
from toplanner.solvers.background import stragglers
from toplanner.solvers.highs import Highs
from toplanner.solvers.methods import FORMULATIONS
from toplanner.solvers.milp import export_model


@pytest.mark.parametrize("extension", ["lp", "mps"])
@pytest.mark.parametrize("method", FORMULATIONS)
def test_an_exported_model_has_the_same_optimum(tmp_path, method, extension):
    path = tmp_path / f"model.{extension}"
    path.write_bytes(export_model(case_a(2), method, extension))
    highs = Highs()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(17)


@pytest.mark.parametrize("method", FORMULATIONS)
def test_glpk_equals_brute_force(method):
    if not shutil.which("glpsol"):
        missing("GLPK is not installed")
    for seed in range(12):
        problem = random_problem(seed, places=4)
        problem = with_rows(problem, random.Random(seed)) if seed % 2 else problem
        plan, expected = solve(problem, method=method, solver="glpk"), best_score(problem)
        assert plan.status is (Status.INFEASIBLE if expected is None else Status.OPTIMAL), seed
        assert plan.score == pytest.approx(expected or 0), seed


def test_appsi_highs_is_the_built_in_highs_and_can_be_stopped(capfd):
    reports = []
    itinerary = solve(
        scattered(40, tours=2),
        method="abf",
        solver="appsi_highs",
        time_limit=600,
        on_progress=reports.append,
        should_stop=lambda: any(report.bound for report in reports),
    )
    os.write(1, b"the result")
    assert not itinerary.status.proven
    assert capfd.readouterr().out == "the result"


@pytest.fixture
def in_process_solver(monkeypatch):
    """Pyomo's interface to HiGHS stands in for those that need a licence."""
    monkeypatch.setattr("toplanner.solvers.options.HIGHS", ("highs",))
    return {"method": "abf-paper", "solver": "appsi_highs", "time_limit": 600}


def solver_processes():
    children = []
    for child in psutil.Process().children():
        with contextlib.suppress(psutil.Error):
            children += [child] * ("toplanner.solvers.milp.child" in child.cmdline())
    return children


def test_an_in_process_solver_proves_from_a_process_of_its_own(in_process_solver):
    plan = solve(case_a(2), **in_process_solver)
    assert (plan.status, plan.score) == (Status.OPTIMAL, 17)


def test_stop_ends_an_in_process_solver(in_process_solver):
    itinerary = solve(scattered(40, tours=2), should_stop=solver_processes, **in_process_solver)
    assert itinerary.status is Status.UNKNOWN
    assert eventually(lambda: not stragglers() and not solver_processes())


def test_the_death_of_an_in_process_solver_is_explained(in_process_solver):
    def kill_it():
        for child in solver_processes():
            with contextlib.suppress(psutil.NoSuchProcess):
                child.kill()

    with pytest.raises(ServiceError, match="appsi_highs ended unexpectedly"):
        solve(case_a(2), should_stop=kill_it, **in_process_solver)


def test_an_unknown_solver_is_refused():
    with pytest.raises(InputError, match="no solver called 'nonesuch'"):
        solve(case_a(1), method="abf", solver="nonesuch")
