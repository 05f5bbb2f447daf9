import shutil

import pytest
from brute_force import best_score, random_problem
from helpers import case_a

from toplanner import InputError, Status, solve
from toplanner.solvers.highs import new_highs
from toplanner.solvers.milp import FORMULATIONS, export_model


@pytest.mark.parametrize("extension", ["lp", "mps"])
@pytest.mark.parametrize("method", FORMULATIONS)
def test_an_exported_model_has_the_same_optimum(tmp_path, method, extension):
    path = tmp_path / f"model.{extension}"
    path.write_bytes(export_model(case_a(2), method, extension))
    highs = new_highs()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(17)


@pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed")
@pytest.mark.parametrize("method", FORMULATIONS)
def test_glpk_equals_brute_force(method):
    for seed in range(12):
        problem = random_problem(seed, places=4)
        plan, expected = solve(problem, method=method, solver="glpk"), best_score(problem)
        assert plan.status is (Status.INFEASIBLE if expected is None else Status.OPTIMAL), seed
        assert plan.score == pytest.approx(expected or 0), seed


def test_an_unknown_solver_is_refused():
    with pytest.raises(InputError, match="no solver called 'nonesuch'"):
        solve(case_a(1), method="abf", solver="nonesuch")
