"""Runs a Pyomo model in HiGHS, and trades plans and bounds with the board as it goes.

Pyomo compiles the model to a matrix, which goes to highspy directly. Pyomo's own solver classes
redirect the process's output, which breaks beside other threads, and offer no callbacks.
"""

from __future__ import annotations

import math
from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np
from highspy import HighsModelStatus, HighsSolution, kSolutionStatusFeasible
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from toplanner.checker import schedule
from toplanner.plan import Tours
from toplanner.solvers.board import Board
from toplanner.solvers.highs import load, new_highs
from toplanner.solvers.milp.network import END, START, Arc, Network
from toplanner.solvers.milp.routing import Model

NO_SOLUTION = (HighsModelStatus.kInfeasible, HighsModelStatus.kUnboundedOrInfeasible)


class Adapter:
    def __init__(self, model: Model, network: Network, board: Board, method: str) -> None:
        self.network, self.board, self.method = network, board, method
        form = LinearStandardFormCompiler().write(
            model, format=StandardFormFormat.MIXED_STANDARD_FORM
        )
        sense, rhs = np.array([int(row[1]) for row in form.rows]), np.array(form.rhs, float)
        self._costs = form.c.toarray()[0] / board.unit
        self._matrix = form.A
        self._rows = np.where(sense <= 0, rhs, -np.inf), np.where(sense >= 0, rhs, np.inf)
        self._lower = np.array([-np.inf if v.lb is None else v.lb for v in form.columns], float)
        self._upper = np.array([np.inf if v.ub is None else v.ub for v in form.columns], float)
        self._integer = np.array([v.is_integer() for v in form.columns])
        column = {id(variable): number for number, variable in enumerate(form.columns)}
        self.columns: dict[Arc, int] = {arc: column[id(x)] for arc, x in model.x.items()}
        self._known = -math.inf
        board.statistics.update(variables=form.A.shape[1], constraints=form.A.shape[0])

    def solve(self, warm_start: bool) -> None:
        board = self.board
        # The default relative gap is no proof. Less than one step of the scores is.
        highs = new_highs(
            mip_rel_gap=0.0,
            mip_abs_gap=0.99 if board.step else 1e-6,
            random_seed=board.options.seed % 2**31,
        )
        load(highs, self._costs, self._matrix, self._rows, (self._lower, self._upper))
        if not self._relax(highs):
            return
        self._branch(highs, warm_start)

    def _relax(self, highs: Any) -> bool:
        highs.cbSimplexInterrupt.subscribe(self._on_pivot)
        self._run(highs)
        highs.cbSimplexInterrupt.clear()
        if highs.getModelStatus() == HighsModelStatus.kOptimal:
            bound = -highs.getObjectiveValue()
            self.board.statistics["lp_bound"] = bound * self.board.unit
            self.board.limit((bound + 1e-6) * self.board.unit, self.method)
        return not self.board.finished()

    def _branch(self, highs: Any, warm_start: bool) -> None:
        board, width = self.board, len(self._costs)
        highs.changeColsIntegrality(width, np.arange(width), self._integer.astype(np.uint8))
        highs.cbMipImprovingSolution.subscribe(
            lambda event: self._offer(event.data_out.mip_solution)
        )
        highs.cbMipInterrupt.subscribe(self._on_node)
        if warm_start:
            highs.cbMipUserSolution.subscribe(self._on_request)
        while not board.finished():
            highs.clearSolver()
            self._known = -math.inf
            if warm_start and (values := self._news()) is not None:
                solution = HighsSolution()
                solution.col_value = values
                highs.setSolution(solution)
            highs.setOptionValue("time_limit", max(board.remaining, 1e-3))
            highs.run()
            status, info = highs.getModelStatus(), highs.getInfo()
            if status in NO_SOLUTION:
                if board.tours is None:
                    board.limit(-math.inf, self.method)
                return
            if info.primal_solution_status != kSolutionStatusFeasible:
                return
            values = np.array(highs.getSolution().col_value)
            self._offer(values)
            if status != HighsModelStatus.kOptimal:
                return
            if not self._cut_off(highs, values):
                # HiGHS counts its optimum within its tolerances; the board counts it exactly.
                board.limit(board.score, self.method)
                return

    def _run(self, highs: Any) -> None:
        # An LP's time limit counts all earlier solves on the same object.
        highs.setOptionValue("time_limit", highs.getRunTime() + max(self.board.remaining, 1e-3))
        highs.run()

    def _chosen(self, values: Any) -> list[Arc]:
        return [arc for arc, column in self.columns.items() if values[column] > 0.5]

    def _offer(self, values: Any) -> None:
        self.board.offer(self.network.tours_of(self._chosen(values)), self.method)

    def _cut_off(self, highs: Any, values: Any) -> bool:
        """Forbids the late tours and stray cycles that only the tolerances let in, if any."""
        network, chosen = self.network, self._chosen(values)
        tours = network.tours_of(chosen)
        faults = [
            [(k, i, j) for i, j in pairwise((START, *tours[tour], END))]
            for k, kind in enumerate(network.kinds)
            for tour in kind.tours
            if schedule(network.problem, kind.shift, tours[tour]) is None
        ]
        if stray := list(set(chosen) - set(network.arcs_of(tours))):
            faults.append(stray)
        for arcs in faults:
            columns = [self.columns[arc] for arc in arcs]
            highs.addRow(-np.inf, len(arcs) - 1, len(arcs), columns, np.ones(len(arcs)))
        return bool(faults)

    def _news(self) -> Any:
        """The board's plan as values for all variables, if HiGHS has not seen one as good."""
        score, tours = self.board.score, self.board.tours
        if tours is None or score <= self._known + self.board.resolution:
            return None
        self._known = score
        return self._complete(tours)

    def _complete(self, tours: Tours) -> Any:
        # HiGHS can complete a partial start itself, but its callbacks would then report the
        # bounds of that restricted problem as if they were the whole problem's.
        used = Counter(self.network.arcs_of(tours))
        lower, upper = self._lower.copy(), self._upper.copy()
        for arc, column in self.columns.items():
            lower[column] = upper[column] = used[arc]
        highs = new_highs(time_limit=max(self.board.remaining, 1e-3))
        load(highs, self._costs, self._matrix, self._rows, (lower, upper), self._integer)
        highs.run()
        found = highs.getModelStatus() == HighsModelStatus.kOptimal
        return np.array(highs.getSolution().col_value) if found else None

    def _on_pivot(self, event: Any) -> None:
        event.interrupt(self.board.finished())

    def _on_node(self, event: Any) -> None:
        bound = -event.data_out.mip_dual_bound
        if math.isfinite(bound):
            self.board.limit((bound + 1e-6) * self.board.unit, self.method)
        event.interrupt(self.board.finished())

    def _on_request(self, event: Any) -> None:
        self._known = max(self._known, -event.data_out.mip_primal_bound * self.board.unit)
        if (values := self._news()) is not None:
            event.data_in.setSolution(values)
