"""Branch-and-cut on the tightened ABF. Scores are in the scale's unit.

HiGHS solves the relaxations. Its own tree takes no cuts of ours, and spends its time on dense ones.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from highspy import HighsModelStatus
from scipy import sparse

from toplanner.problem import Floats
from toplanner.solvers.frontier import Frontier
from toplanner.solvers.highs import Highs, NumericalTroubleError
from toplanner.solvers.milp.adapter import Adapter
from toplanner.solvers.milp.cuts import Cut
from toplanner.solvers.milp.results import offer_arcs
from toplanner.solvers.reliability import Brancher, Node, Ranges, fractional

ROOT_STALL, NODE_STALL = (5, 0.02), (1, 0.15)
PAIRS, ZDOUBT, WHOLE = True, 0.05, 1.0
PATIENCE, THOROUGH_DEPTH, COUNT = 10, 0, True


class Relaxation:
    def __init__(self, adapter: Adapter) -> None:
        self._run, model = adapter.run, adapter._programme
        self.highs = model.into(Highs(presolve="off", simplex_dual_edge_weight_strategy=1), integer=False)
        self.urgency = np.where(model.integer, 0.0, -1.0)
        self.urgency[adapter.visits] = 1 + np.abs(model.costs[adapter.visits])
        self._usual = np.array([model.lower, model.upper])
        if COUNT:
            count = len(adapter.visits)
            self.highs.addCol(0, 0, count, 0, [], [])
            self.highs.addRow(0, 0, count + 1, [*adapter.visits, len(model.costs)], [1.0] * count + [-1.0])
            self.urgency = np.append(self.urgency, np.inf)
            self._usual = np.column_stack([self._usual, [0, count]])
        self._bounds = self._usual.copy()
        self.keys = np.arange(len(self.urgency))
        self._own = len(self.keys)
        pairs = {}
        for (_, i, j), column in adapter.columns.items():
            pairs.setdefault((max(min(i, j), -1), max(i, j)), []).append(column)
        self._pairs = list(pairs.values())
        self._pair_of = np.full(self._own, len(pairs))
        for number, columns in enumerate(self._pairs):
            self._pair_of[columns] = number
        self._column_of = {}
        self._first_cut, self._idle = self.highs.getNumRow(), np.zeros(0, np.int64)
        self.value, self.values, self._costs = math.inf, np.zeros(0), np.zeros(0)

    def range_of(self, column: int) -> tuple[float, float]:
        return float(self._bounds[0, column]), float(self._bounds[1, column])

    def restrict(self, ranges: Ranges) -> bool:
        for key in ranges:
            if key >= self._own and key not in self._column_of:
                self._add_pair(key)
        bounds, columns = self._usual.copy(), np.array([self._column_of.get(key, key) for key in ranges], np.intp)
        sides = np.array(list(ranges.values())).reshape(-1, 2).T
        bounds[0, columns] = np.maximum(bounds[0, columns], sides[0])
        bounds[1, columns] = np.minimum(bounds[1, columns], sides[1])
        if (bounds[0] > bounds[1]).any():
            return False
        changed = np.flatnonzero((bounds != self._bounds).any(axis=0))
        self.highs.changeColsBounds(len(changed), changed, *bounds[:, changed])
        self._bounds = bounds
        return True

    def _add_pair(self, key):
        columns, new = self._pairs[key - self._own], len(self.keys)
        most = self._usual[1, columns].sum()
        self.highs.addCol(0, 0, most, 0, [], [])
        self.highs.addRow(0, 0, len(columns) + 1, [*columns, new], [1.0] * len(columns) + [-1.0])
        self._idle = np.append(self._idle, 0)
        self._column_of[key], self.keys, self.urgency = new, np.append(self.keys, key), np.append(self.urgency, 0)
        self._usual, self._bounds = (np.column_stack([b, [0, most]]) for b in (self._usual, self._bounds))

    def offer_pairs(self, target) -> None:
        columns = fractional(self)
        share = self.values[columns] % 1
        self.urgency[self._own:] = 0
        if ((self.urgency[columns] > 0) & (np.minimum(share, 1 - share) > ZDOUBT)).any():
            return
        sums = np.bincount(self._pair_of, self.values[: self._own])[:-1]
        doubt = np.abs(sums - np.rint(sums))
        keys = [self._own + int(p) for p in np.argsort(-doubt)[:6] if doubt[p] > 0.05]
        new = [key for key in keys if key not in self._column_of]
        for key in new:
            self._add_pair(key)
        self.values = np.append(self.values, sums[np.array(new, int) - self._own])
        self._costs = np.append(self._costs, np.zeros(len(new)))
        self.urgency[self._own:] = 0.5
        if new:
            self.simplex(-math.inf, 2**30)

    def simplex(self, target: float, steps: int) -> HighsModelStatus:
        highs = self.highs
        highs.setOptionValue("objective_bound", -target + 1e-5)
        highs.setOptionValue("simplex_iteration_limit", steps)
        highs.setOptionValue("time_limit", highs.getRunTime() + max(self._run.deadline.remaining, 0))
        return highs.run()

    def solve(self, target: float) -> bool:
        status = self.simplex(target, 2**30)
        if status == HighsModelStatus.kUnknown:
            self.highs.clearSolver()
            status = self.simplex(target, 2**30)
        if status in (HighsModelStatus.kInfeasible, HighsModelStatus.kObjectiveBound):
            self.value = -math.inf
            return False
        if status != HighsModelStatus.kOptimal:
            raise NumericalTroubleError
        solution = self.highs.getSolution()
        self.value, self.values = -self.highs.getObjectiveValue(), np.array(solution.col_value)
        self._costs = np.array(solution.col_dual)
        self._idle = np.where(np.array(solution.row_value[self._first_cut :]) > 1e-6, self._idle + 1, 0)
        return True

    def fixings(self, target: float) -> Ranges:
        lower, upper = self._bounds
        fixed = np.flatnonzero((np.abs(self._costs) > self.value - target + 1e-4) & (lower < upper) & (self.urgency >= 0))
        at = np.where(self._costs[fixed] > 0, lower[fixed], upper[fixed])
        return {int(self.keys[column]): (value, value) for column, value in zip(fixed.tolist(), at.tolist(), strict=True)}

    def add_cuts(self, cuts: list[Cut]) -> None:
        if len(gone := np.flatnonzero(self._idle > PATIENCE)) >= 5:
            self.highs.deleteRows(len(gone), self._first_cut + gone)
            self._idle = np.delete(self._idle, gone)
        for cut in cuts:
            self.highs.addRow(0, np.inf, len(cut.columns), cut.columns, cut.coefficients)
            self._run.log.count(f"{cut.kind}_cuts")
        self._idle = np.append(self._idle, np.zeros(len(cuts), np.int64))


class Tree:
    def __init__(self, adapter: Adapter, frontier: Frontier[Node]) -> None:
        self._adapter, self._run, self._frontier = adapter, adapter.run, frontier
        self._programme = Relaxation(adapter)
        self._brancher, self._target = Brancher(self._programme), frontier.target

    def dive(self, node: Node) -> bool:
        programme = self._programme
        while (node := self._bounded(node)).bound >= self._target():
            if self._run.finished():
                return False
            if node.depth == 0:
                self._run.log.statistics["root"] = node.bound * self._run.scale.unit
            if len(fractional(programme)):
                if PAIRS:
                    programme.offer_pairs(self._target())
                splits = self._brancher.split(self._target())
                self._run.log.count("zb" if (k := next(iter(splits[0]))) < programme._own and programme.urgency[k] > 0 else "xb")
            else:
                chosen = self._adapter._chosen(programme.values)
                offer_arcs(self._run, self._adapter.network, chosen, "abf")
                if node.bound < self._target() or not (splits := self._brancher.around([self._adapter.columns[arc] for arc in chosen])):
                    break
            ranges = {**node.ranges, **programme.fixings(self._target())}
            node, other = (Node(node.bound, {**ranges, **split}, node.depth + 1) for split in splits)
            self._frontier.push(other, other.bound)
        return True

    def _bounded(self, node: Node) -> Node:
        programme, values = self._programme, list[float]()
        rounds, share = NODE_STALL if node.depth else ROOT_STALL
        if not programme.restrict(node.ranges):
            return replace(node, bound=-math.inf)
        while not self._run.finished():
            target = self._target()
            programme.solve(target)
            node = replace(node, bound=min(node.bound, programme.value + 1e-6))
            self._frontier.tighten(node.bound, node.bound)
            values.append(programme.value)
            gap = programme.value - max(target, 0.9 * programme.value)
            if node.bound < target or (len(values) > rounds and values[-1 - rounds] - values[-1] < share * gap):
                break
            if not (cuts := list(self._adapter._separator.violated(programme.values, node.depth <= THOROUGH_DEPTH or np.abs((z := programme.values[self._adapter.visits]) - z.round()).sum() < WHOLE))):
                break
            programme.add_cuts(cuts)
        return node
