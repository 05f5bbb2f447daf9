"""The linear programme over tours, in HiGHS.

Each row sums something over a tour: its type, its stops among some places, the weights of its
stops, its use of an edge, or its coefficient in a cut. Two slack columns for each row keep the
programme feasible, at a penalty.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import compress

import numpy as np
from highspy import HighsModelStatus
from numpy.typing import NDArray
from scipy import sparse

from toplanner.problem import Floats
from toplanner.solvers.highs import Highs, NumericalTroubleError
from toplanner.solvers.pricing.cuts import BITS, SLOTS, SubsetRowCuts, violated
from toplanner.solvers.pricing.graph import Arcs
from toplanner.solvers.pricing.inputs import Prices
from toplanner.solvers.rows import Rows

#: ("type", k), ("stops", *places), ("side", r), ("edge", i, j) or ("cut", slot).
Counted = tuple[str, *tuple[int, ...]]
RowRanges = dict[Counted, tuple[float, float]]

MOST_COLUMNS = 1_200


class Master:
    """Rows 0 to P-1 count each place, and the next ones each tour type, side row and cut.

    `side_rows` are the problem's linear rows, with weights by place.
    """

    def __init__(
        self, scores: Floats, required: Iterable[int], tours: list[int], side_rows: Rows
    ) -> None:
        self.places, self.tours = len(scores), np.array(tours, float)
        self.scores = np.concatenate([scores, [0, 0]])
        self.penalty = 2 * float(np.abs(scores).max(initial=1))
        self.tour_type: NDArray[np.intp] = np.zeros(0, np.intp)
        #: Each tour's places from the start, padded with the end.
        self.paths: NDArray[np.intp] = np.zeros((0, 2), np.intp)
        self.open: NDArray[np.bool_] = np.zeros(0, bool)
        self.values, self.duals, self.slack = np.zeros(0), np.zeros(0), 0.0
        self._column: NDArray[np.intp] = np.zeros(0, np.intp)
        self._slacks: NDArray[np.intp] = np.zeros(0, np.intp)
        self._keys: list[tuple[int, ...]] = []
        self._rows: dict[Counted, int] = {}
        self._counts = np.zeros((0, self.places + 2))
        self._edges: list[tuple[int, int, int]] = []
        self._highs = Highs(presolve="off", simplex_scale_strategy=0)
        self._arcs: Arcs = np.ones((len(tours), self.places + 2, self.places + 2), bool)
        self.required = must = set(required)
        self._usual: RowRanges = {("stops", i): (float(i in must), 1.0) for i in range(self.places)}
        self._usual |= {("type", k): (count, count) for k, count in enumerate(tours)}
        self._side_weights = side_rows.weights
        self._side_rows = slice(len(self._usual), len(self._usual) + len(side_rows.low))
        self._usual |= {
            ("side", r): (side_rows.low[r], side_rows.high[r]) for r in range(len(side_rows.low))
        }
        #: So many rows mean the same in every thread's programme.
        self.common_rows = len(self._usual)
        self._cut_rows = slice(len(self._usual), len(self._usual) + SLOTS)
        self._usual |= {("cut", slot): (0, 1) for slot in range(SLOTS)}
        self._cuts, self._cut_age = SubsetRowCuts(self.places), np.zeros(SLOTS, int)
        self._cut_counts, self._legs = np.zeros((0, SLOTS)), np.zeros((0, 1), np.intp)
        for counted in self._usual:
            self.row(counted)
        self.restrict({})

    def row(self, counted: Counted) -> int:
        if counted in self._rows:
            return self._rows[counted]
        row = self._rows[counted] = len(self._rows)
        counts = np.zeros(self.places + 2)
        if counted[0] == "stops":
            counts[list(counted[1:])] = 1
        elif counted[0] == "side":
            counts[:-2] = self._side_weights[counted[1:]]
        elif counted[0] == "edge":
            i, j = list(counted[1:])
            self._edges.append((row, i, j))
        self._counts = np.vstack([self._counts, counts])
        entries = (
            self._entries(self.tour_type, self.paths)[:, row]
            if len(self.tour_type)
            else np.zeros(0)
        )
        used = np.flatnonzero(entries)
        self._highs.addRow(-np.inf, np.inf, len(used), self._column[used], entries[used])
        for sign in (1.0, -1.0):
            self._slacks = np.append(self._slacks, self._highs.getNumCol())
            self._highs.addCol(self.penalty, 0, np.inf, 1, [row], [sign])
        return row

    def restrict(self, ranges: RowRanges) -> None:
        rows = [self.row(counted) for counted in ranges]
        self.lower, self.upper = np.zeros(len(self._rows)), np.full(len(self._rows), np.inf)
        self.lower[: len(self._usual)], self.upper[: len(self._usual)] = zip(
            *self._usual.values(), strict=True
        )
        for row, (low, high) in zip(rows, ranges.values(), strict=True):
            self.lower[row], self.upper[row] = max(low, self.lower[row]), min(high, self.upper[row])
        # No count is ever negative, and a bound that says so would only blur the duals.
        implied = self.lower == 0
        implied[self._side_rows] = False
        self.lower[implied] = -np.inf
        self._highs.changeRowsBounds(
            len(self.lower), np.arange(len(self.lower)), self.lower, self.upper
        )

    def allow(self, arcs: Arcs) -> None:
        """Closes the tours that use other arcs than `arcs[tour_type]`."""
        self._arcs = arcs
        usable = arcs[self.tour_type[:, None], self.paths[:, :-1], self.paths[:, 1:]]
        self.open = np.asarray(usable.all(axis=1))
        count, upper = len(self.open), np.where(self.open, np.inf, 0)
        self._highs.changeColsBounds(count, self._column, np.zeros(count), upper)

    def raise_penalty(self) -> bool:
        if self.penalty > 1e9:
            return False
        self.penalty *= 10
        count = len(self._slacks)
        self._highs.changeColsCost(count, self._slacks, np.full(count, self.penalty))
        return True

    def add(self, tour_type: int, paths: Iterable[list[int]]) -> int:
        """Adds the tours that are new and allowed, and counts them."""
        known = set(self._keys)
        keys = [
            key for key in dict.fromkeys((tour_type, *path) for path in paths) if key not in known
        ]
        if not keys:
            return 0
        width, end = max(self.paths.shape[1], 1 + max(map(len, keys))), self.places + 1
        padded = np.array([(self.places, *key[1:], *[end] * (width - len(key))) for key in keys])
        usable = self._arcs[tour_type, padded[:, :-1], padded[:, 1:]].all(axis=1)
        keys, padded = list(compress(keys, usable)), padded[usable]
        if not keys:
            return 0
        tour_types, count = np.full(len(keys), tour_type), len(keys)
        dense = self._entries(tour_types, padded)
        dense[:, self._cut_rows] = self._cuts.counts(padded)
        self._cut_counts = np.vstack([self._cut_counts, dense[:, self._cut_rows]])
        entries = sparse.csr_array(dense)
        first, scores = self._highs.getNumCol(), self.scores[padded].sum(axis=1)
        bounds = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(
            count, -scores, *bounds, entries.nnz, entries.indptr, entries.indices, entries.data
        )
        if width > self.paths.shape[1]:
            self.paths = np.pad(
                self.paths, ((0, 0), (0, width - self.paths.shape[1])), constant_values=end
            )
        self.paths = np.vstack([self.paths, padded])
        self._legs = self.paths[:, :-1] * (self.places + 2) + self.paths[:, 1:]
        self.tour_type = np.concatenate([self.tour_type, tour_types])
        self.open = np.concatenate([self.open, np.ones(count, bool)])
        self._column = np.concatenate([self._column, first + np.arange(count)])
        self._keys += keys
        return count

    def stops(self, tour: int) -> tuple[int, ...]:
        return self._keys[tour][1:]

    def solve(self, primal: bool) -> float:
        """`primal` suits a programme that has only gained columns since its last solve."""
        highs = self._highs
        highs.setOptionValue("simplex_strategy", 4 if primal else 1)
        if highs.run() != HighsModelStatus.kOptimal:
            highs.clearSolver()
            if highs.run() != HighsModelStatus.kOptimal:
                raise NumericalTroubleError
        solution = highs.getSolution()
        values = np.array(solution.col_value)
        self.values, self.slack = values[self._column], float(values[self._slacks].sum())
        self.duals = self.valid(-np.array(solution.row_dual))
        return -float(highs.getObjectiveValue())

    def valid(self, duals: Floats) -> Floats:
        """The nearest prices that give a finite bound under the present ranges."""
        duals = np.pad(duals, (0, len(self.lower) - len(duals)))
        duals[self.places : self.places + len(self.tours)] = 0  # The tour types are priced exactly.
        low, high = (
            np.where(np.isinf(side), 0, far)
            for side, far in ((self.lower, -np.inf), (self.upper, np.inf))
        )
        return np.clip(duals, low, high)

    def dual_objective(self, duals: Floats) -> float:
        """With the best reduced cost of each tour added, this bounds the score."""
        return float(duals @ np.where(duals > 0, self.upper, np.where(duals < 0, self.lower, 0)))

    def prices(self, duals: Floats) -> Prices:
        reduced_cost = np.tile(self.scores - duals @ self._counts, (self.places + 2, 1))
        for row, i, j in self._edges:
            reduced_cost[i, j] -= duals[row]
            reduced_cost[j, i] -= duals[row]
        np.fill_diagonal(reduced_cost, 0)
        penalty = duals[self._cut_rows]
        priced = np.bitwise_or.reduce(BITS[penalty > 0])
        return Prices(reduced_cost, penalty, self._cuts.member & priced, self._cuts.memory & priced)

    def _reduced_costs(self, prices: Prices) -> Floats:
        reduced_costs: Floats = prices.reduced_cost.ravel()[self._legs].sum(axis=1)
        return (
            reduced_costs - self._cut_counts @ prices.penalty
            if prices.member.any()
            else reduced_costs
        )

    def best_reduced_costs(self, prices: Prices) -> Floats:
        """By tour type, among the open tours. A slack column stands in where there is none."""
        best = np.full(len(self.tours), -self.penalty)
        np.maximum.at(best, self.tour_type[self.open], self._reduced_costs(prices)[self.open])
        return best

    def used(self) -> NDArray[np.intp]:
        """The tours in the last solution, the weightiest first."""
        return np.argsort(-self.values, kind="stable")[: np.count_nonzero(self.values > 1e-9)]

    def cut(self, apart: Floats) -> bool:
        """Adds cuts that the last solution violates, in place of those without a price."""
        used, cuts = self.used(), self._cuts
        idle = np.flatnonzero(self.duals[self._cut_rows] < 1e-9).tolist()
        idle.sort(key=lambda slot: (cuts.triples[slot] is None, -self._cut_age[slot]))
        changed = []
        for triple, memory in violated(self.paths[used], self.values[used], apart):
            if triple in cuts.triples or idle:
                slot = cuts.triples.index(triple) if triple in cuts.triples else idle[-1]
                idle = [other for other in idle if other != slot]
                cuts.put(slot, triple, memory)
                changed.append(slot)
        old, self._cut_counts = self._cut_counts, cuts.counts(self.paths)
        self._cut_age[changed] = self._cut_age.max() + 1
        for tour, slot in np.argwhere(old != self._cut_counts).tolist():
            row, column = self._cut_rows.start + slot, int(self._column[tour])
            self._highs.changeCoeff(row, column, self._cut_counts[tour, slot])
        return bool(changed)

    def tidy(self) -> None:
        """Right after a solve: drops the least promising tours, if there are many."""
        if len(self.tour_type) <= MOST_COLUMNS:
            return
        prices = self.prices(self.duals)
        merit = self._reduced_costs(prices) - self.best_reduced_costs(prices)[self.tour_type]
        merit = np.where(self.open, merit, -3 * np.abs(merit) - 1e-3)
        self.keep((merit >= np.sort(merit)[-MOST_COLUMNS // 2]) | (merit > -1e-7))

    def keep(self, kept: NDArray[np.bool_]) -> None:
        gone = self._column[~kept]
        self._highs.deleteCols(len(gone), gone)
        self._column = (self._column - np.searchsorted(gone, self._column))[kept]
        self._slacks = self._slacks - np.searchsorted(gone, self._slacks)
        self.tour_type, self.paths = self.tour_type[kept], self.paths[kept]
        self._legs, self._cut_counts = self._legs[kept], self._cut_counts[kept]
        self.open, self.values = self.open[kept], self.values[kept[: len(self.values)]]
        self._keys = list(compress(self._keys, kept))

    def _entries(self, tour_types: NDArray[np.intp], paths: NDArray[np.intp]) -> Floats:
        visits, tours = np.zeros((len(paths), self.places + 2)), np.arange(len(paths))
        np.add.at(visits, (tours[:, None], paths), 1)
        entries = visits @ self._counts.T
        entries[tours, self.places + tour_types] = 1
        tails, heads = paths[:, :-1], paths[:, 1:]
        for row, i, j in self._edges:
            entries[:, row] = ((tails == i) & (heads == j) | (tails == j) & (heads == i)).sum(
                axis=1
            )
        return entries
