"""Solves a model that its caller may have changed, with HiGHS alone.

The search, the simple bounds and the polish know nothing of those changes, so none of them takes part.
"""

from __future__ import annotations

import contextlib
import math
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
from highspy import HighsModelStatus, kSolutionStatusFeasible
from pyomo.common.errors import InfeasibleConstraintException, PyomoException

from toplanner.checker import BrokenPlanError, check, is_valid
from toplanner.errors import InputError, SolverError
from toplanner.plan import Plan, Status
from toplanner.problem import Floats
from toplanner.solvers.highs import LEEWAY, Highs
from toplanner.solvers.milp.compiled import with_columns
from toplanner.solvers.milp.model_files import objective_of
from toplanner.solvers.milp.network import Arc, Network
from toplanner.solvers.milp.results import cut_off, stray_arcs
from toplanner.solvers.milp.routing import Model
from toplanner.solvers.options import Options
from toplanner.stopping import ShouldStop

#: An arc whose value is further than this from a whole number is neither used nor unused.
FRACTIONAL = 1e-4
#: The most that the largest coefficient of an objective may be, in usual ones.
MOST_COST_RATIO = 1e8
_NO_PLAN = "The solution of the changed model is no plan."
_CAUSE = "A constraint that the problem needs has been removed or loosened."


def solve_changed(
    model: Model, network: Network, options: Options, should_stop: ShouldStop
) -> Plan:
    """Return the best plan that HiGHS finds in time, and leave its values in the model's variables."""
    began, interrupted = time.monotonic(), threading.Event()
    try:
        solver = _Solver(model, network, options)
    except InfeasibleConstraintException:
        found = Plan(Status.INFEASIBLE)
    else:
        deadline = began + options.time_limit
        with ThreadPoolExecutor(1) as executor:  # HiGHS never runs on the caller's thread.
            try:
                found = executor.submit(
                    solver.solve, deadline, lambda: interrupted.is_set() or should_stop()
                ).result()
            finally:
                interrupted.set()
    for x in () if found.tours else model.x.values():
        x.set_value(
            x.value if x.fixed else None, skip_validation=True
        )  # An earlier solution is void.
    return replace(
        found,
        method=options.method,
        seconds=time.monotonic() - began,
        found_by=options.method if found.tours else "",
        bound_by=options.method,
    )


def plan_in(model: Model, network: Network) -> Plan:
    """Return the checked tours that the model's variables hold now, with no claim that they are best."""
    if any(x.value is None for x in model.x.values()):
        raise InputError("The model's variables hold no solution yet.")
    chosen = _chosen({arc: x.value for arc, x in model.x.items()})
    _require_plan(network, chosen, leeway=0.0)
    tours = network.tours_of(chosen)
    objective = _tidy(pyo.value(objective_of(model)))
    return Plan(Status.FEASIBLE, tours, check(network.problem, tours)[0], objective=objective)


class _Solver:
    """HiGHS, loaded with the model as a minimisation."""

    def __init__(self, model: Model, network: Network, options: Options) -> None:
        self._model, self._network = model, network
        self._sign = -1 if objective_of(model).sense == pyo.maximize else 1
        try:
            with _every_arc_as_column(model) as fixed:
                matrix, self._variables, self._offset = with_columns(model, 1.0)
        except InfeasibleConstraintException:
            raise
        except (ValueError, TypeError, PyomoException) as error:
            raise InputError(
                f"HiGHS takes only linear models whose parameters all have values. Pyomo says: {error}"
            ) from None
        for column, variable in enumerate(self._variables):
            if not (variable.is_continuous() or variable.is_integer()):
                raise InputError(
                    f"{variable.name} is neither continuous nor integer, as HiGHS needs."
                )
            if id(variable) in fixed:
                matrix.lower[column] = max(matrix.lower[column], variable.value)
                matrix.upper[column] = min(matrix.upper[column], variable.value)
        if (matrix.lower > matrix.upper).any():
            raise InfeasibleConstraintException
        self._unit = _unit_of(matrix.costs)
        self._matrix = replace(matrix, costs=matrix.costs / self._unit)
        self._seed = options.seed % 2**31

    def solve(self, deadline: float, should_stop: ShouldStop) -> Plan:
        """Solve, and do so again for as long as only the tolerances have let the solution in."""
        matrix, network = self._matrix, self._network
        try:
            highs = matrix.into(Highs(mip_rel_gap=0.0, random_seed=self._seed), integer=True)
        except SolverError:
            raise InputError(
                "HiGHS refuses the model. Some number in it is too large, or is NaN."
            ) from None
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(should_stop()))
        height, width = matrix.matrix.shape
        found = Plan(Status.UNKNOWN, statistics={"variables": width, "constraints": height})
        while True:
            highs.setOptionValue("time_limit", max(deadline - time.monotonic(), 1e-3))
            status, info = highs.run(), highs.getInfo()
            if status in (HighsModelStatus.kUnbounded, HighsModelStatus.kUnboundedOrInfeasible):
                self._refuse_if_unbounded(deadline)
                status = HighsModelStatus.kInfeasible
            if status == HighsModelStatus.kInfeasible:
                return replace(found, status=Status.INFEASIBLE, bound=None)
            if matrix.integer.any() and math.isfinite(info.mip_dual_bound):
                bound = self._sign * (info.mip_dual_bound * self._unit + self._offset)
                found = replace(found, bound=bound)
            if info.primal_solution_status != kSolutionStatusFeasible:
                return found
            values = np.array(highs.getSolution().col_value)
            chosen = _chosen({arc: values[column] for arc, column in matrix.arcs.items()})
            _require_plan(network, chosen, LEEWAY)
            if not stray_arcs(network, chosen) and is_valid(
                network.problem, network.tours_of(chosen)
            ):
                return self._with_solution(found, values, status == HighsModelStatus.kOptimal)
            if status != HighsModelStatus.kOptimal:
                return found
            cut_off(highs, network, matrix.arcs, chosen)

    def _with_solution(self, found: Plan, values: Floats, is_optimal: bool) -> Plan:
        values = np.where(self._matrix.integer, np.rint(values), values)
        for variable, value in zip(self._variables, values.tolist(), strict=True):
            variable.set_value(value + 0.0, skip_validation=True)
        plan = plan_in(self._model, self._network)
        if is_optimal:
            plan = replace(plan, status=Status.OPTIMAL)
        bound = plan.objective if is_optimal else found.bound
        return replace(plan, bound=bound, statistics=found.statistics)

    def _refuse_if_unbounded(self, deadline: float) -> None:
        """Presolve may not tell the two apart. With no costs, a model can only be infeasible."""
        highs = Highs(time_limit=max(deadline - time.monotonic(), 1.0))
        status = replace(self._matrix, costs=0 * self._matrix.costs).into(highs, integer=True).run()
        if status == HighsModelStatus.kOptimal:
            raise InputError("The model's objective is unbounded. Give your own variables bounds.")
        if status != HighsModelStatus.kInfeasible:
            raise SolverError("HiGHS could not tell whether the model is unbounded or infeasible.")


def _unit_of(costs: Floats) -> float:
    """Return what to divide the costs by, as the solver's tolerances are absolute."""
    sizes = np.abs(costs[costs != 0])
    usual = float(np.quantile(sizes, 0.5, method="lower")) if len(sizes) else 1.0
    if sizes.max(initial=0) > MOST_COST_RATIO * usual:
        raise InputError(
            "The objective's coefficients differ too much in size for a proof. Use a smaller penalty, "
            "or a constraint."
        )
    return 1.0 if 1 <= usual <= 1e4 else usual / 10


@contextlib.contextmanager
def _every_arc_as_column(model: Model) -> Iterator[set[int]]:
    """Free the fixed arcs for the moment, and yield their ids. Pyomo would give them no columns."""
    fixed = [x for x in model.x.values() if x.fixed]
    if any(x.value is None for x in fixed):
        raise InputError("An arc of the model is fixed, but has no value.")
    # This constraint always holds. It keeps the arcs whose own constraints have been removed.
    model.add_component("_every_arc", pyo.Constraint(expr=sum(model.x.values()) + model.zero >= 0))
    try:
        for x in fixed:
            x.unfix()
        yield set(map(id, fixed))
    finally:
        for x in fixed:
            x.fix(skip_validation=True)
        model.del_component("_every_arc")


def _chosen(values: dict[Arc, float]) -> list[Arc]:
    if any(abs(value - round(value)) > FRACTIONAL for value in values.values()):
        raise InputError(
            f"{_NO_PLAN} Some arcs are used in part. For the value of a relaxation, give the model to "
            "a solver of Pyomo's."
        )
    return [arc for arc, value in values.items() if value > 0.5]


def _require_plan(network: Network, chosen: list[Arc], leeway: float) -> None:
    """Raise an InputError unless the arcs are a plan, to within the leeway."""
    stray = stray_arcs(network, chosen)
    is_cycle = Counter(i for _, i, _ in stray) == Counter(j for _, _, j in stray)
    is_brief = all(network.time[arc] <= leeway * network.tmax(arc[0]) for arc in stray)
    if stray and not (leeway and is_cycle and is_brief):
        raise InputError(f"{_NO_PLAN} It uses arcs that are on no tour. {_CAUSE}")
    tours = network.tours_of(chosen)
    if not set(network.arcs_of(tours)) <= set(chosen):
        raise InputError(f"{_NO_PLAN} A tour does not lead from its start to its end. {_CAUSE}")
    try:
        if not stray:  # Otherwise a must-see place may be on the cycle, which is cut off first.
            check(network.problem, tours, leeway)
    except BrokenPlanError as error:
        raise InputError(f"{_NO_PLAN} {error} {_CAUSE}") from None


def _tidy(value: float) -> float:
    return float(f"{value:.12g}") + 0.0
