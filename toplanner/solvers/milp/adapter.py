"""Runs a Pyomo model in HiGHS, and trades plans and bounds with the board as it goes.

Pyomo compiles the model to a matrix, which goes to highspy directly. Pyomo's own solver classes
redirect the process's output, which breaks beside other threads, and offer no callbacks.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from highspy import HighsModelStatus, HighsSolution, kSolutionStatusFeasible
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from toplanner.checker import schedule
from toplanner.plan import Tours
from toplanner.solvers.board import Board
from toplanner.solvers.highs import new_highs
from toplanner.solvers.milp.cuts import Separator
from toplanner.solvers.milp.network import END, START, Arc, Network
from toplanner.solvers.milp.relaxation import Programme, strengthened
from toplanner.solvers.milp.routing import Model

NO_SOLUTION = (HighsModelStatus.kInfeasible, HighsModelStatus.kUnboundedOrInfeasible)

#: Beside another prover, branching is not worth its core if its gap is this many times as wide.
OUTRUN = 3


class Adapter:
    def __init__(self, model: Model, network: Network, board: Board, method: str) -> None:
        self.network, self.board, self.method = network, board, method
        form = LinearStandardFormCompiler().write(
            model, format=StandardFormFormat.MIXED_STANDARD_FORM
        )
        sense, rhs = np.array([int(row[1]) for row in form.rows]), np.array(form.rhs, float)
        self._programme = Programme(
            form.c.toarray()[0] / board.unit,
            form.A,
            (np.where(sense <= 0, rhs, -np.inf), np.where(sense >= 0, rhs, np.inf)),
            np.array([-np.inf if v.lb is None else v.lb for v in form.columns], float),
            np.array([np.inf if v.ub is None else v.ub for v in form.columns], float),
            np.array([v.is_integer() for v in form.columns]),
        )
        column = {id(variable): number for number, variable in enumerate(form.columns)}
        self.columns: dict[Arc, int] = {arc: column[id(x)] for arc, x in model.x.items()}
        self._separator = None
        if method == "abf":
            visits = {stop: column[id(z)] for stop, z in model.z.items()}
            self._separator = Separator(network, self.columns, visits)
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
        self._programme, bound = strengthened(self._programme, board, self.method, self._separator)
        if bound - board.score > OUTRUN * (board.bound - board.score) and board.statistics.get(
            "nodes"
        ):
            return
        self._programme.into(highs, whole=True)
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
        lower, upper = self._programme.lower.copy(), self._programme.upper.copy()
        for arc, column in self.columns.items():
            lower[column] = upper[column] = used[arc]
        highs = new_highs(time_limit=max(self.board.remaining, 1e-3))
        replace(self._programme, lower=lower, upper=upper).into(highs, whole=True)
        highs.run()
        found = highs.getModelStatus() == HighsModelStatus.kOptimal
        return np.array(highs.getSolution().col_value) if found else None

    def _on_node(self, event: Any) -> None:
        bound = -event.data_out.mip_dual_bound
        if math.isfinite(bound):
            # Plans no better than the board's may have been cut off.
            self.board.limit(max((bound + 1e-6) * self.board.unit, self.board.score), self.method)
        event.interrupt(self.board.finished())

    def _on_request(self, event: Any) -> None:
        self._known = max(self._known, -event.data_out.mip_primal_bound * self.board.unit)
        if (values := self._news()) is not None:
            event.data_in.setSolution(values)
