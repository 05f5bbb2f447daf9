"""Runs a model in the branch-and-bound of HiGHS, and trades plans and bounds with the incumbent."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from highspy import HighsModelStatus, HighsSolution, kSolutionStatusFeasible

from toplanner.checker import broken_pools, broken_rows, schedule
from toplanner.errors import SolverError
from toplanner.plan import Tours
from toplanner.solvers.highs import Highs
from toplanner.solvers.milp.compiled import Compiled
from toplanner.solvers.milp.network import END, START, Arc, Network
from toplanner.solvers.milp.results import offer_arcs, post_solver_bound, stray_arcs
from toplanner.solvers.run import Run

NO_SOLUTION = (HighsModelStatus.kInfeasible, HighsModelStatus.kUnboundedOrInfeasible)


class Adapter:
    def __init__(self, model: Compiled, network: Network, run: Run, method: str) -> None:
        self.network, self.run, self.method = network, run, method
        self._programme, self.columns = model, model.arcs
        self._fault: SolverError | None = None

    def solve(self) -> None:
        run, best = self.run, self.run.incumbent
        self._post_relaxation()
        # The default relative gap is no proof. Less than one step of the scores is.
        highs = Highs(
            mip_rel_gap=0.0,
            mip_abs_gap=0.99 if run.scale.step else 1e-6,
            random_seed=run.options.seed % 2**31,
        )
        self._programme.into(highs, integer=True)
        highs.cbMipImprovingSolution.subscribe(self._on_solution)
        highs.cbMipInterrupt.subscribe(self._on_node)
        while not run.finished():
            highs.clearSolver()
            if best.tours is not None and (values := self._complete(best.tours)) is not None:
                solution = HighsSolution()
                solution.col_value = values
                highs.setSolution(solution)
            highs.setOptionValue("time_limit", max(run.deadline.remaining, 1e-3))
            status = highs.run()
            if self._fault:
                raise self._fault
            if status in NO_SOLUTION:
                if best.tours is None:
                    best.post_bound(-math.inf, self.method)
                return
            if highs.getInfo().primal_solution_status != kSolutionStatusFeasible:
                return
            chosen = self._programme.chosen(np.array(highs.getSolution().col_value))
            is_plan = offer_arcs(run, self.network, chosen, self.method)
            if status != HighsModelStatus.kOptimal:
                return
            if is_plan:
                # HiGHS counts its optimum within its tolerances; this counts it exactly.
                score = math.fsum(run.problem.scores[j] for _, _, j in chosen if j >= 0)
                post_solver_bound(run, score, self.method)
                return
            self._cut_off(highs, chosen)

    def _post_relaxation(self) -> None:
        run, highs = self.run, Highs(time_limit=max(self.run.deadline.remaining, 1e-3))
        highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(run.finished()))
        if self._programme.into(highs, integer=False).run() == HighsModelStatus.kOptimal:
            run.log.statistics["lp_bound"] = -highs.getObjectiveValue() * run.scale.unit
            post_solver_bound(run, (1e-6 - highs.getObjectiveValue()) * run.scale.unit, self.method)

    def _cut_off(self, highs: Highs, chosen: list[Arc]) -> None:
        """Forbids what only the tolerances let in: late tours, stray cycles and broken rows."""
        network, problem = self.network, self.run.problem
        tours, stray = network.tours_of(chosen), stray_arcs(network, chosen)
        arcs_of = {
            tour: [(k, i, j) for i, j in pairwise((START, *tours[tour], END))]
            for k, tour_type in enumerate(network.tour_types)
            for tour in tour_type.tours
        }
        faults = [
            arcs
            for tour, arcs in arcs_of.items()
            if schedule(problem, problem.shifts[tour], tours[tour]) is None
        ]
        faults += (arcs_of[one] + arcs_of[other] for one, other in broken_pools(problem, tours))
        for arcs in filter(None, [*faults, stray]):
            columns = [self.columns[arc] for arc in arcs]
            highs.addRow(-np.inf, len(arcs) - 1, len(arcs), columns, np.ones(len(arcs)))
        visited = [j for _, _, j in chosen if j >= 0]
        broken = broken_rows(problem, visited)
        for row in (problem.rows[number] for number in broken):
            # A no-good cut: some place of the row has to come in or go out.
            signs = {i: 1 if i in visited else -1 for i, weight in row.weights.items() if weight}
            terms = {c: signs[j] for (_, _, j), c in self.columns.items() if j in signs}
            most = sum(sign > 0 for sign in signs.values()) - 1
            highs.addRow(-np.inf, most, len(terms), list(terms), list(terms.values()))
        if not (faults or stray or broken):
            raise SolverError(f"The optimum of {self.method} breaks a rule that its model lacks.")

    def _on_solution(self, event: Any) -> None:
        chosen = self._programme.chosen(event.data_out.mip_solution)
        try:
            offer_arcs(self.run, self.network, chosen, self.method)
        except SolverError as fault:  # It must not unwind through HiGHS.
            self._fault = fault

    def _complete(self, tours: Tours) -> Any:
        """The values of all variables for that plan."""
        # HiGHS can complete a partial start itself, but its callbacks would then report the
        # bounds of that restricted problem as if they were the full problem's.
        used = Counter(self.network.arcs_of(tours))
        lower, upper = self._programme.lower.copy(), self._programme.upper.copy()
        for arc, column in self.columns.items():
            lower[column] = upper[column] = used[arc]
        highs = Highs(time_limit=max(self.run.deadline.remaining, 1e-3))
        replace(self._programme, lower=lower, upper=upper).into(highs, integer=True)
        found = highs.run() == HighsModelStatus.kOptimal
        return np.array(highs.getSolution().col_value) if found else None

    def _on_node(self, event: Any) -> None:
        bound = -event.data_out.mip_dual_bound
        if math.isfinite(bound):
            post_solver_bound(self.run, (bound + 1e-6) * self.run.scale.unit, self.method)
        event.interrupt(self.run.finished() or self._fault is not None)
