"""Any other MILP solver that Pyomo finds installed. It reports only once it has finished."""

from __future__ import annotations

import math
from functools import cache

import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.opt import TerminationCondition

from toplanner.errors import InputError, ServiceError
from toplanner.solvers.board import Board
from toplanner.solvers.milp.network import Network
from toplanner.solvers.milp.routing import Model

#: What each solver calls its time limit and its relative gap.
OPTION_NAMES = {
    "glpk": ("tmlim", "mipgap"),
    "cbc": ("sec", "ratioGap"),
    "scip": ("limits/time", "limits/gap"),
    "gurobi": ("TimeLimit", "MIPGap"),
    "cplex": ("timelimit", "mip_tolerances_mipgap"),
    "xpress": ("maxtime", "miprelstop"),
}
USUAL_GAP = 1e-4


@cache
def is_installed(name: str) -> bool:
    # Pyomo would run any program of an unregistered name.
    if name not in pyo.SolverFactory:
        return False
    with LoggingIntercept(module="pyomo"):
        return bool(pyo.SolverFactory(name).available(exception_flag=False))


def installed_solvers() -> list[str]:
    return [name for name in OPTION_NAMES if is_installed(name)]


def require(name: str) -> None:
    if not is_installed(name):
        found = ", ".join(["highs", *installed_solvers()])
        raise InputError(f"Pyomo finds no solver called '{name}'. Installed here: {found}.")


def solve_externally(model: Model, network: Network, board: Board, method: str) -> None:
    name = board.options.solver
    solver = pyo.SolverFactory(name)
    seconds = max(1, int(board.remaining - 0.3))
    known = OPTION_NAMES.get(name.split("_")[0])
    keywords = {"options": {known[0]: seconds, known[1]: 0}} if known else {"timelimit": seconds}
    board.statistics.update(variables=model.nvariables(), constraints=model.nconstraints())
    try:
        results = solver.solve(model, load_solutions=False, **keywords)
    except Exception as error:
        raise ServiceError(f"The solver {name} failed: {error}") from None
    ending = results.solver.termination_condition
    if ending == TerminationCondition.infeasible and board.tours is None:
        board.limit(-math.inf, method)
    if len(results.solution) == 0 or ending == TerminationCondition.infeasible:
        return
    with LoggingIntercept(module="pyomo"):
        model.solutions.load_from(results)
    chosen = [arc for arc, x in model.x.items() if (x.value or 0) > 0.5]
    board.offer(network.tours_of(chosen), method)
    if ending == TerminationCondition.optimal:
        score = math.fsum(network.problem.scores[j] for _, _, j in chosen if j >= 0)
        board.limit(score if known else score + USUAL_GAP * abs(score), method)
