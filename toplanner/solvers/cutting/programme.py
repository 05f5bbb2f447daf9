"""The linear programme over visits and edges, in HiGHS. Scores are in the scale's unit.

Its columns are a visit for each vertex, the count of visits, and the edges that are held. Its rows
are the degrees, the time, each resource, that count, the problem's own rows, and then the cuts.

Every bound is Lagrangian: it holds for any duals, however inexactly HiGHS has found them.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from highspy import HighsModelStatus
from scipy import sparse

from toplanner.problem import Floats
from toplanner.solvers.bitsets import as_words
from toplanner.solvers.column_bounds import ColumnBounds
from toplanner.solvers.cutting.cuts import Bools, Cut, Support, weights
from toplanner.solvers.cutting.edge_pricing import HELD, OUTSIDE, RULED_OUT, Prices, scan
from toplanner.solvers.cutting.graph import FIRST_PLACE, Graph, Ints, describe_edges
from toplanner.solvers.highs import NumericalTroubleError
from toplanner.solvers.reliability import Ranges
from toplanner.solvers.rows import rows_of
from toplanner.solvers.run import Run
from toplanner.solvers.simplex import STEEPEST_EDGE, WEIGHTS, Simplex

#: The rows of time and resources are multiplied by this, so that HiGHS's tolerance is a small part of a leg.
TIME_SCALE = 100.0
EDGES_AT_A_VERTEX = 3
#: The programme holds about so many edges for each vertex, and keeps this share when it has more.
MOST_EDGES, KEPT_EDGES = 4, 0.65


class Bounded(NamedTuple):
    """`profits` are by column, and `edges` are those that would raise the programme's value."""

    bound: float
    profits: Floats
    prices: Prices
    edges: Ints


class Programme:
    def __init__(self, run: Run, graph: Graph) -> None:
        self._run, self.graph, size = run, graph, len(graph.node)
        self.size, self.first_edge = size, size + 1
        is_place = np.arange(size) >= FIRST_PLACE
        self.scores = np.append(run.problem.scores[graph.node] * is_place / run.scale.unit, 0)
        required = np.isin(graph.node, list(run.problem.required)) & is_place
        usual = np.array([np.append(required, 0), np.append(is_place, size)], float)
        self.keys: Ints = np.arange(self.first_edge)
        self.ends, self.times = np.zeros((0, 2), np.int64), np.zeros(0)
        self._most_edges: float = MOST_EDGES * max(size, 100)
        self._states = np.full((size, size), OUTSIDE, np.uint8)
        side = rows_of(run.problem, run.places)
        degrees = np.zeros(size)
        degrees[:FIRST_PLACE] = (2 * graph.tours, 0) if graph.is_loop else graph.tours
        resources = len(graph.amounts)
        sums = TIME_SCALE * np.array([graph.total_time, *[1.0] * resources])
        self._low = np.concatenate([degrees, np.full(len(sums), -np.inf), [0], side.low])
        self._high = np.concatenate([degrees, sums, [0], side.high])
        others = np.vstack(
            [
                TIME_SCALE * graph.visit,
                np.zeros((resources, size)),
                is_place,
                side.weights[:, graph.node] * is_place,
            ]
        )
        counter = -(np.arange(len(others)) == len(sums))[:, None].astype(float)
        self._matrix = sparse.csr_array(
            sparse.block_array([[sparse.diags_array(-2.0 * is_place), None], [others, counter]])
        )
        self._first_cut = len(self._low)
        self._inside, self._is_capacity = np.zeros((0, size), bool), np.zeros(0, bool)
        self._idle = np.zeros(0, np.int64)
        self.values, self.duals, self.value = np.zeros(0), np.zeros(0), math.inf
        self.simplex = Simplex(run.finished, simplex_scale_strategy=0, **{WEIGHTS: STEEPEST_EDGE})
        self._highs = self.simplex.highs
        self._highs.load(
            -self.scores,
            sparse.csc_array(self._matrix),
            (self._low, self._high),
            tuple(usual),
        )
        self.bounds = ColumnBounds(self._highs, usual)

    @property
    def support(self) -> Support:
        used = np.flatnonzero(self.values[self.first_edge :] > 1e-7)
        columns = self.first_edge + used
        visits = self.values[: self.size]
        return Support(visits, columns, self.ends[used], self.times[used], self.values[columns])

    @property
    def urgency(self) -> Floats:
        """The count of visits comes first, then visits by their scores, and then edges."""
        visits = np.abs(self.scores[:-1]) + 1
        return np.concatenate([visits, [np.inf], np.zeros(len(self.ends))])

    def restrict(self, ranges: Ranges) -> bool:
        """False if that needs an edge which has been ruled out."""
        keys = np.fromiter(ranges, np.int64, len(ranges))
        sides = np.array(list(ranges.values())).reshape(-1, 2).T
        absent = ~np.isin(keys, self.keys)
        if absent.any():
            ends = np.column_stack(np.divmod(keys[absent] - self.first_edge, self.size))
            if (self._states[tuple(ends.T)] == RULED_OUT)[sides[0, absent] > 0].any():
                return False
            self.add_edges(ends)
            is_held = np.isin(keys, self.keys)
            keys, sides = keys[is_held], sides[:, is_held]
        order = np.argsort(self.keys)
        return self.bounds.restrict(order[np.searchsorted(self.keys, keys, sorter=order)], sides)

    def add_edges(self, ends: Ints) -> None:
        """Those of them that are outside. Either end may come first."""
        pairs = np.unique(ends.min(axis=1) * self.size + ends.max(axis=1))
        pairs = pairs[self._states.ravel()[pairs] == OUTSIDE]
        ends = np.column_stack(np.divmod(pairs, self.size))
        times, uses = np.empty(len(ends)), np.empty(len(ends))
        describe_edges(self.graph, ends, times, uses)
        usable = np.isfinite(times)
        pairs, ends, times, uses = pairs[usable], ends[usable], times[usable], uses[usable]
        if not (count := len(ends)):
            return
        self._states.ravel()[pairs] = HELD
        sums = TIME_SCALE * np.column_stack([times, self.graph.amounts[:, *ends.T].T])
        rows = np.column_stack([ends, np.tile(self.size + np.arange(sums.shape[1]), (count, 1))])
        entries = np.column_stack([np.ones((count, 2)), sums]).ravel()
        own = sparse.csr_array(
            (entries, (rows.ravel(), np.arange(count).repeat(rows.shape[1]))),
            (self._first_cut, count),
        )
        in_cuts = weights(self.graph, self._inside, self._is_capacity, ends, times)
        block = sparse.vstack([own, in_cuts], format="csr")
        new, bounds = block.tocsc(), np.array([np.zeros(count), uses])
        self._highs.addCols(
            count, np.zeros(count), *bounds, new.nnz, new.indptr, new.indices, new.data
        )
        self._matrix = sparse.hstack([self._matrix, block], format="csr")
        self.bounds.extend(bounds)
        self.keys = np.append(self.keys, self.first_edge + pairs)
        self.ends, self.times = np.vstack([self.ends, ends]), np.append(self.times, times)
        self._run.log.count("edges_priced", count)

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        inside, count = np.zeros((len(cuts), self.size), bool), len(cuts)
        for row, cut in enumerate(cuts):
            inside[row] = False if cut.inside is None else cut.inside
            self._run.log.count(f"{cut.kind}_cuts")
        is_capacity = np.array([cut.kind == "capacity" for cut in cuts])
        by_set = weights(self.graph, inside, is_capacity, self.ends, self.times)
        shape = count, len(self.keys)
        listed = (
            np.concatenate([cut.coefficients for cut in cuts]),
            np.concatenate([cut.columns for cut in cuts]).astype(np.int32),
            np.cumsum([0, *(len(cut.columns) for cut in cuts)]),
        )
        new = sparse.csr_array(listed, shape, float) + sparse.csr_array(
            (by_set.data, by_set.indices + self.first_edge, by_set.indptr), shape
        )
        low, high = np.array([cut.low for cut in cuts], float), np.full(count, np.inf)
        self._highs.addRows(count, low, high, new.nnz, new.indptr, new.indices, new.data)
        self._matrix = sparse.vstack([self._matrix, new], format="csr")
        self._low, self._high = np.append(self._low, low), np.append(self._high, high)
        self._inside = np.vstack([self._inside, inside])
        self._is_capacity = np.append(self._is_capacity, is_capacity)
        self._idle = np.append(self._idle, np.zeros(count, np.int64))

    def solve(self, target: float) -> bool:
        """Whether it has an optimum. It ends early once its value is known to be below `target`."""
        status = self.simplex.solve(target)
        solution = self._highs.getSolution()
        self.duals, self.value = np.array(solution.row_dual), -self._highs.getObjectiveValue()
        if status == HighsModelStatus.kInfeasible:
            self.duals, self.value = self._along_ray(), -math.inf
        if status == HighsModelStatus.kOptimal:
            self.values = np.array(solution.col_value)
            # Many cuts are met exactly and yet have no price, so slack alone would keep them all.
            basic = self._highs.getBasicVariables()[1]
            is_idle = np.zeros(len(self._low), bool)
            is_idle[-1 - basic[basic < 0]] = True
            self._idle = np.where(is_idle[self._first_cut :], self._idle + 1, 0)
        return bool(status == HighsModelStatus.kOptimal)

    def bounded(self) -> Bounded:
        """By the last duals, over all edges that are not ruled out."""
        duals = self.duals.clip(
            np.where(np.isinf(self._high), 0, -np.inf), np.where(np.isinf(self._low), 0, np.inf)
        )
        profits = self._profits(duals)
        # A vertex with no edge can have any dual that makes its visit a loss. The least is the best.
        lonely = np.flatnonzero(np.bincount(self.ends.ravel(), minlength=self.size) == 0)
        lonely = lonely[(lonely >= FIRST_PLACE) & (self.bounds.present[0, lonely] == 0)]
        duals[lonely] += profits[lonely] / 2
        profits[lonely] = 0
        sides = np.where(duals > 0, self._low, np.where(duals < 0, self._high, 0))
        bound = (profits * self.bounds.present).max(axis=0).sum() - duals @ sides
        prices = self._prices(duals)
        partner = np.zeros((self.size, EDGES_AT_A_VERTEX), np.int64)
        profit = np.full(partner.shape, 1e-7)
        bound += scan(self.graph, prices, self._states, -np.inf, partner, profit)
        vertices, ranks = np.nonzero(profit > 1e-7)
        best = np.argsort(-profit[vertices, ranks], kind="stable")[: 100 + len(self.ends) // 2]
        edges = np.column_stack([vertices, partner[vertices, ranks]])[best]
        rounding = 1e-12 * float(np.abs(duals) @ np.abs(sides))
        return Bounded(float(bound) + rounding, profits, prices, edges)

    def fixings(self, found: Bounded, target: float) -> dict[int, tuple[float, float]]:
        """For the visits whose other value would take the bound below the target."""
        profits, (lower, upper) = found.profits[: self.size], self.bounds.present[:, : self.size]
        fixed = np.flatnonzero((np.abs(profits) > found.bound - target) & (lower < upper))
        return {v: (1.0, 1.0) if profits[v] > 0 else (0.0, 0.0) for v in fixed.tolist()}

    def rule_out(self, found: Bounded, target: float) -> None:
        """For good, so only at the root: what the duals show that no better plan has."""
        hopeless = min(target - found.bound, 0) - 1e-9
        unused = np.zeros((self.size, 1), np.int64), np.full((self.size, 1), np.inf)
        scan(self.graph, found.prices, self._states, hopeless, *unused)
        for vertex, sides in self.fixings(found, target).items():
            self.bounds.usual[:, vertex] = sides
        skipped = FIRST_PLACE + np.flatnonzero(self.bounds.usual[1, FIRST_PLACE : self.size] == 0)
        self._states[skipped], self._states[:, skipped] = RULED_OUT, RULED_OUT
        useless = (found.profits[self.first_edge :] < hopeless) | np.isin(self.ends, skipped).any(
            axis=1
        )
        self._states[tuple(self.ends[useless].T)] = RULED_OUT
        self._run.log.count("edges_fixed", int(useless.sum()))
        # One that the solution has would take the basis with it.
        self.bounds.usual[1, self.first_edge :][useless] = 0
        self._drop_edges(useless & (found.profits[self.first_edge :] < -1e-7))
        self.restrict({})

    def drop_idle_cuts(self, patience: int) -> None:
        """Right after a solve."""
        kept = self._idle <= patience
        if (~kept).sum() < 10:
            return
        gone = self._first_cut + np.flatnonzero(~kept)
        self._highs.deleteRows(len(gone), gone)
        rows = np.append(np.ones(self._first_cut, bool), kept)
        self._matrix, self._low, self._high = self._matrix[rows], self._low[rows], self._high[rows]
        self._inside, self._is_capacity = self._inside[kept], self._is_capacity[kept]
        self._idle, self.duals = self._idle[kept], self.duals[rows]

    def drop_idle_edges(self, found: Bounded) -> None:
        """Right after a solve at the root: if there are many, the worst wait outside to be priced again."""
        if len(self.ends) > self._most_edges:
            profits = found.profits[self.first_edge :]
            least = min(np.sort(profits)[-int(KEPT_EDGES * self._most_edges)], -1e-6)
            is_idle = (profits < least) & (self.bounds.usual[1, self.first_edge :] > 0)
            self._states[tuple(self.ends[is_idle].T)] = OUTSIDE
            self._drop_edges(is_idle)
            self._run.log.count("edges_set_aside", int(is_idle.sum()))
            self._most_edges *= 1.05  # So that edges cannot come and go for ever.

    def _drop_edges(self, dropped: Bools) -> None:
        kept = np.append(np.ones(self.first_edge, bool), ~dropped)
        self._highs.deleteCols(int(dropped.sum()), np.flatnonzero(~kept))
        self._matrix, self.keys, self.values = (
            self._matrix[:, kept],
            self.keys[kept],
            self.values[kept],
        )
        self.bounds.keep(kept)
        self.ends, self.times = self.ends[~dropped], self.times[~dropped]

    def _along_ray(self) -> Floats:
        """Duals that bound an infeasible programme far below any score."""
        _, has_ray, ray = self._highs.getDualRay()
        if not has_ray:
            raise NumericalTroubleError
        return np.asarray(ray * (1e6 * (1 + np.abs(self.scores).sum()) / np.abs(ray).max()))

    def _profits(self, duals: Floats) -> Floats:
        profits: Floats = duals @ self._matrix
        profits[: self.first_edge] += self.scores
        return profits

    def _prices(self, duals: Floats) -> Prices:
        priced = np.flatnonzero(duals[self._first_cut :] > 0)
        priced = priced[self._inside[priced].any(axis=1)]
        cut, inside, is_capacity = (
            duals[self._first_cut + priced],
            self._inside[priced],
            self._is_capacity[priced],
        )
        # An edge across has an end on the smaller side too.
        smaller = inside ^ (2 * inside.sum(axis=1) > self.size)[:, None]
        ceiling = duals[: self.size] + np.where(is_capacity, cut / 2, cut) @ smaller
        time = -TIME_SCALE * float(duals[self.size])
        return Prices(
            duals[: self.size],
            time,
            -TIME_SCALE * duals[self.size + 1 :][: len(self.graph.amounts)],
            cut,
            as_words(inside.T),
            as_words(is_capacity[None])[0],
            ceiling,
        )
