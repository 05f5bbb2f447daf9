"""Runs the labelling kernels on one tour type's graph, and reads their results."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toplanner.solvers.pricing import labelling
from toplanner.solvers.pricing.buckets import BUCKETS
from toplanner.solvers.pricing.column_pool import ColumnPool
from toplanner.solvers.pricing.completion import Completion, completion_from, unbounded
from toplanner.solvers.pricing.enumeration import (
    enumerate_paths,
    listed_paths,
    looks_hopeless,
    new_listing,
)
from toplanner.solvers.pricing.graph import Arcs, TourGraph
from toplanner.solvers.pricing.inputs import Dominance, Index, NgMasks, Prices
from toplanner.solvers.pricing.labelling import Pruning, Sweep, Task
from toplanner.solvers.pricing.labels import MADE
from toplanner.stopping import ShouldStop

#: Tours as lists of places, without the start and the end.
Columns = list[list[int]]

WORK_BETWEEN_CHECKS = 3_000_000  # about 30 ms
LONGEST_PATH = 400
PATHS_AT_ONCE = 30


class Setting(NamedTuple):
    """What one sweep hands to the next. The arcs always point forwards."""

    arcs: Arcs
    backwards: bool
    completion: Completion


class Sweeper:
    """The results are those of the last task that was run on `sweep`."""

    def __init__(self, graph: TourGraph, sweep: Sweep, should_stop: ShouldStop) -> None:
        self._graph, self._sweep, self._should_stop = graph, sweep, should_stop
        #: A node of the tree may lower it, where the tour shares its capacity.
        self.capacity = graph.capacity
        self._buckets_per_time = (BUCKETS - 2) / (graph.horizon + 1e-6)
        self._unbounded = [unbounded(graph.size, sink) for sink in (graph.size - 1, 0)]

    def first_setting(self, arcs: Arcs, backwards: bool) -> Setting:
        return Setting(arcs, backwards, self._unbounded[backwards])

    def prepare(
        self,
        setting: Setting,
        prices: Prices,
        ng: NgMasks,
        dominance: Dominance,
        threshold: float,
        notes_arcs: bool = True,
    ) -> None:
        arcs, self._backwards, completion = setting
        if self._backwards:
            prices = prices._replace(reduced_cost=np.ascontiguousarray(prices.reduced_cost.T))
        used = np.eye(len(arcs), dtype=bool) if notes_arcs else np.ones_like(arcs)
        pruning = Pruning(float(threshold), completion, used, self._buckets_per_time)
        graph = self._graph.directed(arcs, self._backwards, self.capacity)
        self._task = Task(graph, prices, ng, dominance, pruning)

    def run(self, work: float) -> bool:
        """Whether the sweep finished."""
        labelling.reset(self._sweep)
        while True:
            pause_at = min(work, self.work + WORK_BETWEEN_CHECKS)
            state = labelling.advance(self._task, self._sweep, int(pause_at))
            if state != labelling.PAUSED or pause_at >= work or self._should_stop():
                return state == labelling.FINISHED

    def enumerate(self, work: float, most_labels: int) -> tuple[ColumnPool | None, int]:
        """The tours, unless there are too many, and the count of labels that it took."""
        listing = new_listing(self._sweep.labels, len(self._graph.arcs) - 2, most_labels)
        tours = None
        while listing.work[0] < work and not self._should_stop():
            pause_at = listing.work[0] + WORK_BETWEEN_CHECKS // 16
            state = enumerate_paths(self._task, listing, pause_at)
            if state == labelling.FINISHED:
                tours = ColumnPool.of(listed_paths(self._task.graph, listing, self._backwards))
            if state != labelling.PAUSED or looks_hopeless(listing, self._graph.horizon):
                break
        return tours, int(listing.labels.counts[MADE])

    @property
    def work(self) -> float:
        return float(self._sweep.work[0])

    @property
    def settled(self) -> Index:
        return self._sweep.settled[: self._sweep.settled_count[0]]

    @property
    def used_arcs(self) -> Arcs:
        used = self._task.pruning.used
        return np.ascontiguousarray(used.T) if self._backwards else used

    @property
    def ceiling(self) -> float:
        found = self._sweep.labels.reduced_cost[self._at_sink]
        return float(found.max(initial=self._task.pruning.threshold))

    def next_setting(self) -> Setting:
        completion = completion_from(
            self._sweep.labels, self.settled, self._graph.size, self._buckets_per_time
        )
        return Setting(self.used_arcs, not self._backwards, completion)

    def best_paths(self) -> Columns:
        labels, ends = self._sweep.labels, self._at_sink
        ends = ends[np.argsort(-labels.reduced_cost[ends], kind="stable")[:PATHS_AT_ONCE]]
        rows = np.empty((len(ends), max(LONGEST_PATH, len(self._graph.arcs))), np.int64)
        lengths = np.zeros(len(ends), np.int64)
        labelling.trace(self._task.graph, labels, ends, rows, lengths)
        paths = [rows[row, 1 : lengths[row] - 1].tolist() for row in np.flatnonzero(lengths)]
        return paths if self._backwards else [path[::-1] for path in paths]

    @property
    def _at_sink(self) -> Index:
        return self._sweep.at_sink[: self._sweep.at_sink_count[0]]
