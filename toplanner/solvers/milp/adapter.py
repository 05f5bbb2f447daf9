"""Runs a model in the branch-and-bound of HiGHS, and trades plans and bounds with the incumbent."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
from highspy import HighsModelStatus, HighsSolution, kSolutionStatusFeasible

from toplanner.errors import SolverError
from toplanner.plan import Tours
from toplanner.solvers.highs import Highs
from toplanner.solvers.milp.compiled import Compiled
from toplanner.solvers.milp.network import Network
from toplanner.solvers.milp.results import cut_off, offer_arcs, post_solver_bound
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
            if not cut_off(highs, self.network, self.columns, chosen):
                raise SolverError(
                    f"The optimum of {self.method} breaks a rule that its model lacks."
                )

    def _post_relaxation(self) -> None:
        run, highs = self.run, Highs(time_limit=max(self.run.deadline.remaining, 1e-3))
        highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(run.finished()))
        if self._programme.into(highs, integer=False).run() == HighsModelStatus.kOptimal:
            run.log.statistics["lp_bound"] = -highs.getObjectiveValue() * run.scale.unit
            post_solver_bound(run, (1e-6 - highs.getObjectiveValue()) * run.scale.unit, self.method)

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
