"""Any other MILP solver that Pyomo finds installed. It reports only once it has finished."""

from __future__ import annotations

import math
import time
from functools import cache
from typing import NamedTuple

import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.opt import TerminationCondition

from toplanner.errors import InputError, ServiceError
from toplanner.solvers.milp.network import Arc, Network
from toplanner.solvers.milp.results import offer_arcs, post_solver_bound
from toplanner.solvers.milp.routing import Model
from toplanner.solvers.run import Run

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
#: Pyomo runs these as programs. Any other may run within the caller's process.
PROGRAMS = ("glpk", "cbc", "scip", "cplex")


class Outcome(NamedTuple):
    """`arcs` are those of the solver's plan, if it has one."""

    arcs: list[Arc] | None
    bound: float
    statistics: dict[str, float]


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


def solve_externally(model: Model, network: Network, run: Run, method: str) -> None:
    outcome = run_solver(run.options.solver, model, network, time.time() + run.deadline.remaining)
    post(outcome, network, run, method)


def post(outcome: Outcome, network: Network, run: Run, method: str) -> None:
    run.log.statistics.update(outcome.statistics)
    if outcome.arcs is not None:
        offer_arcs(run, network, outcome.arcs, method)
    if outcome.arcs is not None or run.incumbent.tours is None:
        post_solver_bound(run, outcome.bound, method)


def run_solver(name: str, model: Model, network: Network, deadline: float) -> Outcome:
    """`deadline` is on the clock of `time.time`, which all processes share."""
    statistics = {"variables": model.nvariables(), "constraints": model.nconstraints()}
    known = OPTION_NAMES.get(name.split("_")[0])
    try:
        solver = pyo.SolverFactory(name)
        if hasattr(solver, "set_instance"):
            solver.set_instance(model)  # Persistent solvers need it, and do not count its time.
        seconds = max(1, int(deadline - time.time() - 0.3))
        limits = {"options": {known[0]: seconds, known[1]: 0}} if known else {"timelimit": seconds}
        results = solver.solve(model, load_solutions=False, **limits)
        ending = results.solver.termination_condition
        if ending == TerminationCondition.infeasible:
            return Outcome(None, -math.inf, statistics)
        if len(results.solution) == 0:
            return Outcome(None, math.inf, statistics)
        with LoggingIntercept(module="pyomo"):
            model.solutions.load_from(results)
    except Exception as error:
        raise ServiceError(f"The solver {name} failed: {error}") from None
    arcs = [arc for arc, x in model.x.items() if (x.value or 0) > 0.5]
    if ending != TerminationCondition.optimal:
        return Outcome(arcs, math.inf, statistics)
    score = math.fsum(network.problem.scores[j] for _, _, j in arcs if j >= 0)
    return Outcome(arcs, score if known else score + USUAL_GAP * abs(score), statistics)
