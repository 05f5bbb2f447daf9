"""The linear programme over tours, in HiGHS.

Each row sums something over a tour: its type, its stops among some places, the weights of its
stops, its use of an edge, or its coefficient in a cut. Slack columns keep the programme feasible, at
a penalty.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress

import numpy as np
from highspy import HighsModelStatus
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.highs import Highs, NumericalTroubleError, packed
from toplanner.solvers.pricing.cuts import Cut, Paths, SubsetRows
from toplanner.solvers.pricing.graph import Arcs
from toplanner.solvers.pricing.inputs import Prices
from toplanner.solvers.rows import Rows

#: ("type", k), ("stops", *places), ("side", r), ("edge", i, j) or ("cut", *places).
Counted = tuple[str, *tuple[int, ...]]
RowRanges = dict[Counted, tuple[float, float]]
#: Duals that mean the same in any programme, whichever rows it has.
NamedDuals = Mapping[Counted, float]

#: Two places, and whether one tour visits both.
Pairs = tuple[tuple[int, int, bool], ...]
#: By tour type: the capacity that a node leaves it, where that is less than its own.
Capacities = Mapping[int, float]

MOST_COLUMNS = 600


class Master:
    """Rows 0 to P-1 count each place, and the next ones each tour type and side row.

    `side_rows` are the problem's linear rows, with weights by place. `amounts[k][i, j]` is what a
    leg of tour type k uses of the resource.
    """

    def __init__(
        self,
        scores: Floats,
        required: Iterable[int],
        tours: list[int],
        side_rows: Rows,
        amounts: Sequence[Floats] = (),
    ) -> None:
        self._amounts = amounts
        self._capacities: Capacities = {}
        self.places, self.tours = len(scores), np.array(tours, float)
        self.scores = np.concatenate([scores, [0, 0]])
        self.penalty = 2 * float(np.abs(scores).max(initial=1))
        self.tour_type: NDArray[np.intp] = np.zeros(0, np.intp)
        #: Each tour's places from the start, padded with the end.
        self.paths: Paths = np.zeros((0, 2), np.intp)
        self.open: NDArray[np.bool_] = np.zeros(0, bool)
        self.values, self.duals, self.slack = np.zeros(0), np.zeros(0), 0.0
        self.cuts: dict[Counted, Cut] = {}
        self.subset_rows = SubsetRows((), self.places)
        self._column: NDArray[np.intp] = np.zeros(0, np.intp)
        self._slacks: NDArray[np.intp] = np.zeros(0, np.intp)
        self._keys: list[tuple[int, ...]] = []
        self._rows: dict[Counted, int] = {}
        self._counts = np.zeros((0, self.places + 2))  # [row, place]
        self._entries, self._tour_scores = np.zeros((0, 0)), np.zeros(0)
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
        self._add_rows(list(self._usual))
        self.restrict({})

    def restrict(self, ranges: RowRanges) -> None:
        self._ranges = ranges
        self._add_rows([counted for counted in ranges if counted not in self._rows])
        self.lower, self.upper = np.zeros(len(self._rows)), np.full(len(self._rows), np.inf)
        self.lower[: len(self._usual)], self.upper[: len(self._usual)] = zip(
            *self._usual.values(), strict=True
        )
        self.upper[self._cut_rows] = [len(cut.places) // 2 for cut in self.cuts.values()]
        for counted, (low, high) in ranges.items():
            row = self._rows[counted]
            self.lower[row], self.upper[row] = max(low, self.lower[row]), min(high, self.upper[row])
        # No count is ever negative, and a bound that says so would only blur the duals.
        implied = self.lower == 0
        implied[self._side_rows] = False
        self.lower[implied] = -np.inf
        self._highs.changeRowsBounds(
            len(self.lower), np.arange(len(self.lower)), self.lower, self.upper
        )

    def allow(self, arcs: Arcs, pairs: Pairs, capacities: Capacities) -> None:
        """Closes the tours that use other arcs than `arcs[tour_type]`, or break one of the rules."""
        self._arcs, self._capacities = arcs, capacities
        usable = arcs[self.tour_type[:, None], self.paths[:, :-1], self.paths[:, 1:]]
        self.open = np.asarray(usable.all(axis=1))
        for i, j, together in pairs:
            self.open &= self._entries[:, i] + self._entries[:, j] != (1 if together else 2)
        for k, capacity in capacities.items():
            self.open &= (self.tour_type != k) | (self.amounts_of(k, self.paths) <= capacity)
        count, upper = len(self.open), np.where(self.open, np.inf, 0)
        self._highs.changeColsBounds(count, self._column, np.zeros(count), upper)

    def amounts_of(self, tour_type: int, paths: NDArray[np.integer]) -> Floats:
        """What each path would use of the resource, on a tour of that type."""
        return np.asarray(self._amounts[tour_type][paths[:, :-1], paths[:, 1:]].sum(axis=1))

    def set_cuts(self, cuts: Iterable[Cut]) -> None:
        """In place of those that it has. Vectors of duals from before no longer fit."""
        wanted: dict[Counted, Cut] = {("cut", *cut.places): cut for cut in cuts}
        gone = [self._rows[key] for key, cut in self.cuts.items() if wanted.get(key) != cut]
        if gone:
            kept = ~np.isin(np.arange(len(self._rows)), gone)
            self._highs.deleteRows(len(gone), np.array(gone))
            self._rows = {key: row for row, key in enumerate(compress(self._rows, kept))}
            self._counts, self._entries = self._counts[kept], self._entries[:, kept]
        new = [key for key in wanted if key not in self._rows]
        self.cuts = {key: wanted[key] for key in (*self._rows, *new) if key in wanted}
        self.subset_rows = SubsetRows(list(self.cuts.values()), self.places)
        self._add_rows(new)
        self.restrict(self._ranges)

    def raise_penalty(self) -> bool:
        if self.penalty > 1e9:
            return False
        self.penalty *= 10
        count = len(self._slacks)
        self._highs.changeColsCost(count, self._slacks, np.full(count, self.penalty))
        return True

    def add(self, tour_type: int, paths: Iterable[Sequence[int]]) -> int:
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
        if tour_type in self._capacities:
            usable &= self.amounts_of(tour_type, padded) <= self._capacities[tour_type]
        keys, padded = list(compress(keys, usable)), padded[usable]
        if not keys:
            return 0
        tour_types, count = np.full(len(keys), tour_type), len(keys)
        entries = self._entries_of(tour_types, padded)
        first, scores = self._highs.getNumCol(), self.scores[padded].sum(axis=1)
        bounds = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(count, -scores, *bounds, *packed(entries))
        if width > self.paths.shape[1]:
            self.paths = np.pad(
                self.paths, ((0, 0), (0, width - self.paths.shape[1])), constant_values=end
            )
        self.paths = np.vstack([self.paths, padded])
        self._entries = np.vstack([self._entries, entries])
        self._tour_scores = np.concatenate([self._tour_scores, scores])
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

    def named(self, duals: Floats) -> NamedDuals:
        return {key: dual for key, dual in zip(self._rows, duals.tolist(), strict=True) if dual}

    def unnamed(self, duals: NamedDuals) -> Floats:
        return self.valid(np.array([duals.get(key, 0.0) for key in self._rows]))

    def dual_objective(self, duals: Floats) -> float:
        """With the best reduced cost of each tour added, this bounds the score."""
        return float(duals @ np.where(duals > 0, self.upper, np.where(duals < 0, self.lower, 0)))

    def arc_costs(self, duals: Floats) -> Floats:
        """[from, to]: the reduced costs, but for the cuts."""
        reduced_cost = np.tile(self.scores - duals @ self._counts, (self.places + 2, 1))
        for row, i, j in self._edges:
            reduced_cost[i, j] -= duals[row]
            reduced_cost[j, i] -= duals[row]
        np.fill_diagonal(reduced_cost, 0)
        return reduced_cost

    def cut_duals(self, duals: Floats) -> Floats:
        return duals[self._cut_rows]

    def prices(self, duals: Floats) -> Prices:
        return self.subset_rows.prices(self.arc_costs(duals), self.cut_duals(duals))

    def reduced_costs(self, duals: Floats) -> Floats:
        return self._tour_scores - self._entries @ duals

    def best_reduced_costs(self, duals: Floats) -> Floats:
        """By tour type, among the open tours. A slack column stands in where there is none."""
        best = np.full(len(self.tours), -self.penalty)
        np.maximum.at(best, self.tour_type[self.open], self.reduced_costs(duals)[self.open])
        return best

    def is_elementary(self) -> NDArray[np.bool_]:
        """By tour: whether it visits no place twice."""
        return np.asarray((self._entries[:, : self.places] <= 1).all(axis=1))

    def used(self) -> NDArray[np.intp]:
        """The tours in the last solution, the weightiest first."""
        return np.argsort(-self.values, kind="stable")[: np.count_nonzero(self.values > 1e-9)]

    def open_columns(self) -> tuple[Floats, Floats]:
        """Return the open tours' entries by row, and their scores."""
        return self._entries[self.open], self._tour_scores[self.open]

    def tidy(self, centre: Floats) -> None:
        """Right after a solve: if there are many tours, drops those that look worst at those prices."""
        if len(self.tour_type) <= MOST_COLUMNS:
            return
        at_optimum, merit = (
            self.reduced_costs(duals) - self.best_reduced_costs(duals)[self.tour_type]
            for duals in (self.duals, centre)
        )
        merit = np.where(self.open, merit, -3 * np.abs(merit) - 1e-3)
        is_binding = self.open & (at_optimum > -1e-7)
        self.keep((merit >= np.sort(merit)[-MOST_COLUMNS // 2]) | is_binding)

    def keep(self, kept: NDArray[np.bool_]) -> None:
        if kept.all():
            return
        gone = self._column[~kept]
        self._highs.deleteCols(len(gone), gone)
        self._column = (self._column - np.searchsorted(gone, self._column))[kept]
        self._slacks = self._slacks - np.searchsorted(gone, self._slacks)
        self.tour_type, self.paths = self.tour_type[kept], self.paths[kept]
        self._entries, self._tour_scores = self._entries[kept], self._tour_scores[kept]
        self.open, self.values = self.open[kept], self.values[kept[: len(self.values)]]
        self._keys = list(compress(self._keys, kept))

    def valid(self, duals: Floats) -> Floats:
        """The nearest prices that give a finite bound under the present ranges."""
        duals[self.places : self.places + len(self.tours)] = 0  # The tour types are priced exactly.
        low, high = (
            np.where(np.isinf(side), 0, far)
            for side, far in ((self.lower, -np.inf), (self.upper, np.inf))
        )
        return np.clip(duals, low, high)

    def _add_rows(self, keys: list[Counted]) -> None:
        first, counts = len(self._rows), np.zeros((len(keys), self.places + 2))
        for key, line in zip(keys, counts, strict=True):
            self._rows[key] = len(self._rows)
            if key[0] == "stops":
                line[list(key[1:])] = 1
            elif key[0] == "side":
                line[:-2] = self._side_weights[key[1:]]
        self._cut_rows = np.array([self._rows[key] for key in self.cuts], np.intp)
        edges = (key for key in self._rows if key[0] == "edge")
        self._edges = [(self._rows[key], min(key[1:]), max(key[1:])) for key in edges]
        if not keys:
            return
        self._counts = np.vstack([self._counts, counts])
        self._entries = self._entries_of(self.tour_type, self.paths)
        count, starts, tours, entries = packed(self._entries[:, first:].T)
        free = np.full(len(keys), np.inf)
        self._highs.addRows(len(keys), -free, free, count, starts, self._column[tours], entries)
        # With no tour at all, only a side row can be too high.
        signs = {"cut": (), "side": (1.0, -1.0)}
        for key in keys:
            for sign in signs.get(key[0], (1.0,)):
                self._slacks = np.append(self._slacks, self._highs.getNumCol())
                self._highs.addCol(self.penalty, 0, np.inf, 1, [self._rows[key]], [sign])

    def _entries_of(self, tour_types: NDArray[np.intp], paths: Paths) -> Floats:
        tours, size = np.arange(len(paths)), self.places + 2
        visits = np.bincount((size * tours[:, None] + paths).ravel(), minlength=size * len(paths))
        entries = visits.reshape(-1, size) @ self._counts.T
        entries[tours, self.places + tour_types] = 1
        entries[:, self._cut_rows] = self.subset_rows.counts(paths)
        tails, heads = paths[:, :-1], paths[:, 1:]
        for row, i, j in self._edges:
            is_edge = (tails == i) & (heads == j) | (tails == j) & (heads == i)
            entries[:, row] = is_edge.sum(axis=1)
        return entries
