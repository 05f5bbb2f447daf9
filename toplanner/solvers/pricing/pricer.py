"""Finds a tour type's tours of highest reduced cost, or proves that none exceeds a threshold.

Exact pricing is a series of sweeps that alternate in direction, on growing ng-neighbourhoods. Every
real tour is allowed in all of them, so each gives completion bounds that prune most of the next.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from toplanner.solvers.pricing import labelling
from toplanner.solvers.pricing.buckets import BUCKETS
from toplanner.solvers.pricing.graph import Arcs, TourGraph
from toplanner.solvers.pricing.inputs import Dominance, Graph, Index, Prices, Pruning
from toplanner.solvers.pricing.labelling import Sweep, Task
from toplanner.solvers.pricing.neighbourhoods import EVERYTHING, NgNeighbourhoods
from toplanner.stopping import ShouldStop

#: Tours as lists of places, without the start and the end.
Columns = list[list[int]]

#: The sizes of neighbourhood that the sweeps go through, before the whole ones.
LEVELS = (3, 7, 11, 15)
MOST_LABELS = 2_500_000  # 60 bytes each
WORK_BETWEEN_CHECKS = 3_000_000  # about 30 ms
LONGEST_PATH = 400
PATHS_AT_ONCE = 30
#: Heuristic pricing overlooks differences in reduced cost up to this share of the threshold.
MARGIN = 0.015


class Priced(NamedTuple):
    """`ceiling` bounds the reduced cost of every real tour, and is never below the threshold."""

    ceiling: float
    paths: Columns


class Pricer:
    def __init__(
        self, graph: TourGraph, ng: NgNeighbourhoods, sweep: Sweep, should_stop: ShouldStop
    ) -> None:
        self.graph, self.ng, self.allowed = graph, ng, graph.arcs
        #: What the last exact pricing took, in the labelling's units.
        self.work = 0.0
        self._sweep, self._should_stop = sweep, should_stop
        self._buckets_per_time = (BUCKETS - 2) / (graph.horizon + 1e-6)
        self._unbounded = [np.full((BUCKETS, graph.size), np.inf) for _ in range(2)]
        self._unbounded[0][:, -1] = self._unbounded[1][:, 0] = 0.0
        self._scratch = np.zeros((BUCKETS, graph.size))
        self._heuristic_backwards = False

    def price_heuristically(self, prices: Prices, threshold: float, level: int) -> Columns:
        """Quickly, over the arcs between attractive neighbours, and with no proof.

        Labels are compared as if they remembered only their neighbours up to `level`.
        """
        self._heuristic_backwards = backwards = not self._heuristic_backwards
        attractive, nearest = self.allowed & (prices.reduced_cost > 0), self.ng.nearest
        inner, rows = attractive[:-2, :-2], np.arange(len(nearest))[:, None]
        close = np.empty_like(inner)
        close[rows, nearest] = inner[rows, nearest].cumsum(axis=1) <= 7 + 2 * level
        inner &= close | close.T
        attractive[:, -1] = self.allowed[:, -1]
        np.fill_diagonal(attractive, True)
        graph, completion = self.graph.directed(attractive, backwards), self._unbounded[backwards]
        task = Task(
            graph,
            _facing(prices, backwards),
            self.ng.masks(EVERYTHING),
            Dominance(self.ng.bits(level), np.uint64(0), MARGIN / (1 + level) * abs(threshold)),
            Pruning(
                float(threshold), completion, self._scratch, attractive, self._buckets_per_time
            ),
        )
        self._run(task, WORK_BETWEEN_CHECKS)
        return self._best_paths(graph, backwards)

    def price_exactly(self, prices: Prices, threshold: float, work: float) -> Priced:
        """Ends once it has tours above the threshold, has proved that there are none, or is spent."""
        ceiling, self.work = math.inf, 0.0
        for level, graph, backwards, _ in self._sweeps(prices, threshold, work):
            self.work += self._sweep.work[0]
            found = self._sweep.labels.reduced_cost[self._at_sink()]
            ceiling = min(ceiling, float(found.max(initial=threshold)))
            if ceiling <= threshold:
                return Priced(ceiling, [])
            paths = self._best_paths(graph, backwards)
            had_cuts = level > LEVELS[0] or not prices.member.any()
            if level == EVERYTHING or (had_cuts and paths and self.ng.allows(paths[0])):
                return Priced(ceiling, [path for path in paths if self.ng.allows(path)])
        self.work = math.inf
        return Priced(ceiling, [])

    def useful_arcs(self, prices: Prices, threshold: float, work: float) -> Arcs:
        """The arcs that a real tour above the threshold might take."""
        useful, full_sweeps = self.allowed, 0
        for level, _, _, arcs in self._sweeps(prices, threshold, work):
            useful = arcs
            full_sweeps += level == EVERYTHING
            if full_sweeps == 2:
                break
        return useful

    def _sweeps(
        self, prices: Prices, threshold: float, work: float
    ) -> Iterator[tuple[int, Graph, bool, Arcs]]:
        """Yields after each finished sweep its level, graph and direction, and the arcs left."""
        allowed, backwards, completion = self.allowed, False, self._unbounded[0]
        levels = iter([level for level in LEVELS if level < max(self.ng.highest_rank - 1, 4)])
        # Cuts only lower reduced costs, so the first sweep, with nothing to prune by, omits them.
        without_cuts = prices._replace(member=np.zeros_like(prices.member))
        while work > 0 and not self._should_stop():
            level, graph = next(levels, EVERYTHING), self.graph.directed(allowed, backwards)
            reached, used = np.full_like(completion, -np.inf), np.eye(len(allowed), dtype=bool)
            task = Task(
                graph,
                _facing(prices if level > LEVELS[0] else without_cuts, backwards),
                self.ng.masks(level),
                self._exact_dominance(level),
                Pruning(float(threshold), completion, reached, used, self._buckets_per_time),
            )
            finished = self._run(task, work if level == EVERYTHING else work / 2)
            work -= self._sweep.work[0]
            if finished:
                allowed = np.ascontiguousarray(used.T) if backwards else used
                yield level, graph, backwards, allowed
                backwards, completion = not backwards, np.maximum.accumulate(reached)
            elif level == EVERYTHING:
                return

    def _exact_dominance(self, level: int) -> Dominance:
        return Dominance(self.ng.bits(level), ~np.uint64(0), 0.0)

    def _run(self, task: Task, work: float) -> bool:
        """Whether the sweep finished."""
        labelling.reset(self._sweep)
        while True:
            pause_at = min(work, self._sweep.work[0] + WORK_BETWEEN_CHECKS)
            state = labelling.advance(task, self._sweep, int(pause_at))
            if state != labelling.PAUSED or pause_at >= work or self._should_stop():
                return state == labelling.FINISHED

    def _at_sink(self) -> Index:
        return self._sweep.at_sink[: self._sweep.at_sink_count[0]]

    def _best_paths(self, graph: Graph, backwards: bool) -> Columns:
        labels, ends = self._sweep.labels, self._at_sink()
        ends = ends[np.argsort(-labels.reduced_cost[ends], kind="stable")[:PATHS_AT_ONCE]]
        rows = np.full((len(ends), max(LONGEST_PATH, len(self.allowed))), -1)
        labelling.trace(graph, labels, ends, rows)
        lengths = (rows >= 0).sum(axis=1).tolist()
        traced = zip(rows, lengths, strict=True)
        paths = [
            row[1 : length - 1].tolist()
            for row, length in traced
            if row[length - 1] == graph.place[graph.source]
        ]
        return paths if backwards else [path[::-1] for path in paths]


def _facing(prices: Prices, backwards: bool) -> Prices:
    if backwards:
        return prices._replace(reduced_cost=np.ascontiguousarray(prices.reduced_cost.T))
    return prices
