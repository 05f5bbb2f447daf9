"""The tightened ABF's linear relaxation at a node. Scores are in the scale's unit.

Beside the model's columns it has sums to branch on: the count of visits, and the use of an edge in
either direction. Fixing one arc mostly just turns a tour round.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from highspy import HighsModelStatus

from toplanner.solvers.column_bounds import ColumnBounds
from toplanner.solvers.milp.compiled import Compiled
from toplanner.solvers.milp.cuts import Cut
from toplanner.solvers.milp.network import START
from toplanner.solvers.reliability import DOUBTFUL, Ranges, fractional
from toplanner.solvers.run import Run
from toplanner.solvers.simplex import Simplex

#: The solves for which a cut may be slack.
PATIENCE = 30
EDGES_AT_ONCE = 6
#: A row after the model's: its lower bound, and for how many solves it has been slack.
ADDED_ROW = np.dtype([("least", float), ("idle", float)])


class Relaxation:
    def __init__(self, run: Run, model: Compiled) -> None:
        self._run, self.simplex = run, Simplex(run.finished)
        self._highs = model.into(self.simplex.highs, integer=False)
        self._own = len(model.costs)
        self.keys = np.arange(self._own)
        self.urgency = np.where(model.integer, 0.7, -1.0)  # for windows and breaks
        self.urgency[list(model.arcs.values())] = 0
        visits = list(model.visits.values())
        self.urgency[visits] = 1 + np.abs(model.costs[visits])
        self.bounds = ColumnBounds(self._highs, np.array([model.lower, model.upper]))
        edges = defaultdict(list)
        for (_, i, j), column in model.arcs.items():
            edges[max(min(i, j), START), max(i, j)].append(column)
        #: A sum's key is its place here, counted on from the model's columns.
        self._sums = [visits, *edges.values()]
        self._edge_of = np.zeros(self._own, np.intp)
        for number, columns in enumerate(edges.values(), 1):
            self._edge_of[columns] = number
        self._column_of: dict[int, int] = {}
        self._first_added, self._added = len(model.rows[0]), np.zeros(0, ADDED_ROW)
        self.value, self.values, self._reduced_costs = math.inf, np.zeros(0), np.zeros(0)
        self._add_sum(self._own)
        self.urgency[self._own] = np.inf

    def restrict(self, ranges: Ranges) -> bool:
        """False if that leaves a column no value."""
        for key in ranges:
            if key >= self._own and key not in self._column_of:
                self._add_sum(key)
        columns = np.array([self._column_of.get(key, key) for key in ranges], np.intp)
        return self.bounds.restrict(columns, np.array(list(ranges.values())).reshape(-1, 2).T)

    def solve(self, target: float) -> bool:
        """Whether it has an optimum. If not, `value` is below the target, or the time is up."""
        status = self.simplex.solve(target)
        if status != HighsModelStatus.kOptimal:
            self.value = math.inf if status == HighsModelStatus.kTimeLimit else -math.inf
            return False
        solution = self._highs.getSolution()
        self.value, self.values = -self._highs.getObjectiveValue(), np.array(solution.col_value)
        self._reduced_costs = np.array(solution.col_dual)
        least, idle = self._added["least"], self._added["idle"]
        is_slack = np.array(solution.row_value[self._first_added :]) > least + 1e-6
        idle[:] = np.where(is_slack, idle + 1, idle.clip(max=0))
        return True

    def fixings(self, target: float) -> Ranges:
        """Moving a whole column off its bound costs at least its reduced cost."""
        (lower, upper), costs = self.bounds.present, self._reduced_costs
        is_dear = np.abs(costs) > self.value - target + 1e-4
        fixed = np.flatnonzero(is_dear & (lower < upper) & (self.urgency >= 0))
        values = np.where(costs[fixed] > 0, lower[fixed], upper[fixed]).tolist()
        self._run.log.count("columns_fixed", len(fixed))
        return {key: (at, at) for key, at in zip(self.keys[fixed].tolist(), values, strict=True)}

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        """Right after a solve."""
        if len(gone := np.flatnonzero(self._added["idle"] > PATIENCE)) >= 5:
            self._highs.deleteRows(len(gone), self._first_added + gone)
            self._added = np.delete(self._added, gone)
        for cut in cuts:
            self._highs.addRow(cut.least, np.inf, len(cut.columns), cut.columns, cut.coefficients)
            self._run.log.count(f"{cut.kind}_cuts")
        self._added = np.append(self._added, np.array([(c.least, 0) for c in cuts], ADDED_ROW))

    def bring_in_edges(self) -> bool:
        """Puts edges before arcs, once no visit is in doubt. True if it has to be solved again."""
        edges, columns = slice(self._own + 1, None), fractional(self)
        self.urgency[edges] = 0
        doubt = np.abs(self.values - np.rint(self.values))
        if ((self.urgency[columns] > 0) & (doubt[columns] > DOUBTFUL)).any():
            return False
        sums = np.bincount(self._edge_of, self.values[: self._own])
        doubt = np.abs(sums - np.rint(sums))
        doubt[0] = 0
        best = np.argsort(-doubt, kind="stable")[:EDGES_AT_ONCE]
        keys = (self._own + best[doubt[best] > DOUBTFUL]).tolist()
        new = [key for key in keys if key not in self._column_of]
        for key in new:
            self._add_sum(key)
        self.urgency[edges] = 0.5
        return bool(new)

    def _add_sum(self, key: int) -> None:
        columns, new = self._sums[key - self._own], len(self.keys)
        most = self.bounds.usual[1, columns].sum()
        self._highs.addCol(0, 0, most, 0, [], [])
        self._highs.addRow(0, 0, len(columns) + 1, [*columns, new], [1.0] * len(columns) + [-1.0])
        self._added = np.append(self._added, np.array((0, -np.inf), ADDED_ROW))  # It never ages.
        self._column_of[key] = new
        self.keys, self.urgency = np.append(self.keys, key), np.append(self.urgency, 0)
        self.bounds.extend(np.array([[0], [most]]))
