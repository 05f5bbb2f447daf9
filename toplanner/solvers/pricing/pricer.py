"""Finds a tour type's tours of highest reduced cost, or proves that none exceeds a threshold.

Exact pricing is a series of sweeps from both ends in turn, on growing ng-neighbourhoods. Every real
tour is allowed in all of them, so the labels of each are completion bounds for the next. The
neighbourhoods grow against the cycles of the best paths, until the best has none.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from toplanner.solvers.pricing import labelling
from toplanner.solvers.pricing.buckets import BUCKETS
from toplanner.solvers.pricing.column_pool import ColumnPool
from toplanner.solvers.pricing.completion import Completion, completion_from, unbounded
from toplanner.solvers.pricing.enumeration import enumerate_paths, listed_paths, looks_hopeless, new_listing
from toplanner.solvers.pricing.graph import Arcs, TourGraph
from toplanner.solvers.pricing.inputs import Dominance, Index, Prices
from toplanner.solvers.pricing.labelling import Pruning, Sweep, Task
from toplanner.solvers.pricing.neighbourhoods import EVERYTHING, NgNeighbourhoods
from toplanner.stopping import ShouldStop

#: Tours as lists of places, without the start and the end.
Columns = list[list[int]]

#: The sizes of neighbourhood that the sweeps go through, before the whole ones.
LEVELS = (3, 7, 11, 15)
MOST_LABELS = 2_500_000  # 60 bytes each
WORK_BETWEEN_CHECKS = 3_000_000  # about 30 ms
HEURISTIC_WORK = 20_000_000
ALL_CUTS = ~np.uint64(0)
HOT, HOT_ARCS = 20, 10
LONGEST_PATH = 400
PATHS_AT_ONCE = 30


class Effort(NamedTuple):
    """How hard heuristic pricing tries."""

    level: int  # labels are compared as if they remembered only so many neighbours
    arcs: int  # from each place, to the nearest that are worthwhile
    margin: float  # differences in reduced cost up to this share of the threshold are overlooked
    compares_cuts: bool = False


class Priced(NamedTuple):
    """`ceiling` bounds the reduced cost of every real tour, and is never below the threshold."""

    ceiling: float
    paths: Columns


class Narrowed(NamedTuple):
    arcs: Arcs
    tours: ColumnPool | None


class Pricer:
    def __init__(
        self, graph: TourGraph, ng: NgNeighbourhoods, sweep: Sweep, should_stop: ShouldStop
    ) -> None:
        self.graph, self.ng, self.allowed = graph, ng, graph.arcs
        #: What the last exact pricing took, in the labelling's units.
        self.work = math.inf
        self.heuristic_work: dict[Effort, float] = {}
        self._sweep, self._should_stop = sweep, should_stop
        self._buckets_per_time = (BUCKETS - 2) / (graph.horizon + 1e-6)
        self._unbounded = [unbounded(graph.size, sink) for sink in (graph.size - 1, 0)]
        self._heuristic_backwards = False
        self._sightings, self._sweeps_made = np.full(graph.arcs.shape, -1000), 0

    def price_heuristically(self, prices: Prices, threshold: float, effort: Effort) -> Columns:
        """Quickly, over the arcs between attractive neighbours, and with no proof."""
        self._heuristic_backwards = backwards = not self._heuristic_backwards
        attractive, nearest = self.allowed & (prices.reduced_cost > 0), self.ng.nearest
        inner, rows = attractive[:-2, :-2], np.arange(len(nearest))[:, None]
        close = np.empty_like(inner)
        close[rows, nearest] = inner[rows, nearest].cumsum(axis=1) <= effort.arcs
        inner &= close | close.T
        attractive |= self.allowed & (self._sightings > self._sweeps_made - HOT)
        attractive[:, -1] = self.allowed[:, -1]
        np.fill_diagonal(attractive, True)
        graph, completion = self.graph.directed(attractive, backwards), self._unbounded[backwards]
        task = Task(
            graph,
            _facing(prices, backwards),
            self.ng.masks(EVERYTHING),
            Dominance(self.ng.bits(effort.level), ALL_CUTS * effort.compares_cuts, effort.margin * abs(threshold)),
            Pruning(float(threshold), completion, attractive, self._buckets_per_time),
        )
        self._run(task, HEURISTIC_WORK)
        self.heuristic_work[effort] = float(self._sweep.work[0])
        return self._best_paths(task, backwards)

    def price_exactly(self, prices: Prices, threshold: float, work: float) -> Priced:
        """Ends once it has the best tours, has proved that none is above the threshold, or is spent."""
        ceiling = math.inf
        for level, task, backwards in self._sweeps(prices, threshold, work):
            found = self._sweep.labels.reduced_cost[self._at_sink()]
            ceiling = min(ceiling, float(found.max(initial=threshold)))
            self.work = self.spent
            if ceiling <= threshold:
                return Priced(ceiling, [])
            paths = self._best_paths(task, backwards)
            had_cuts = level > LEVELS[0] or not prices.member.any()
            if level == EVERYTHING or (had_cuts and paths and self.ng.allows(paths[0])):
                return Priced(ceiling, [path for path in paths if self.ng.allows(path)])
        self.work = math.inf
        return Priced(ceiling, [])

    def narrow(self, prices: Prices, threshold: float, work: float, most_labels: int) -> Narrowed:
        """What a real tour above the threshold can be: its arcs, or one of a list."""
        arcs, is_complete = self.allowed, False
        for level, task, backwards in self._sweeps(prices, threshold, work):
            arcs, is_complete = _turned(task.pruning.used, backwards), level == EVERYTHING
        if not is_complete or self._sweep.settled_count[0] > most_labels / 4:
            return Narrowed(arcs, None)
        task = self._exact_task(prices, threshold, EVERYTHING, arcs, not backwards, self._completion())
        return Narrowed(arcs, self._enumerated(task, not backwards, 2 * work, most_labels))

    def best_tours(
        self, prices: Prices, ceiling: float, gap: float, work: float, most_labels: int
    ) -> ColumnPool | None:
        """Those within as much of the gap as can be listed."""
        tours, loss = None, gap / 10
        while loss < gap / 1.5:
            found = self.narrow(prices, ceiling - loss, work, most_labels).tours
            if found is None:
                break
            tours, loss = found, loss * (2 if len(found) < 1000 else 1.5)
            if len(found) > 5000:
                break
        return tours

    def _enumerated(self, task: Task, backwards: bool, work: float, most_labels: int) -> ColumnPool | None:
        listing = new_listing(self._sweep.labels, len(self.allowed) - 2, most_labels)
        while listing.work[0] < work and not self._should_stop():
            state = enumerate_paths(task, listing, listing.work[0] + WORK_BETWEEN_CHECKS // 16)
            if state == labelling.FINISHED:
                return ColumnPool.of(listed_paths(task.graph, listing, backwards))
            if state == labelling.FULL or looks_hopeless(listing, self.graph.horizon):
                break
        return None

    def _sweeps(
        self, prices: Prices, threshold: float, work: float
    ) -> Iterator[tuple[int, Task, bool]]:
        """Yields after each finished sweep its level, its task and whether it ran backwards."""
        arcs, backwards, completion = self.allowed, False, self._unbounded[0]
        levels = [level for level in LEVELS if level < max(self.ng.highest_rank - 1, 4)]
        # Cuts only lower reduced costs, so the first sweep, with nothing to prune by, omits them.
        without_cuts = prices._replace(member=np.zeros_like(prices.member))
        self.spent = 0.0
        for level in (*levels, EVERYTHING):
            own = prices if level > LEVELS[0] else without_cuts
            task = self._exact_task(own, threshold, level, arcs, backwards, completion)
            finished = self._run(task, work - self.spent)
            self.spent += self._sweep.work[0]
            if not finished:
                return
            if level > LEVELS[0] and (used := task.pruning.used).sum() < HOT_ARCS * len(used):
                self._sweeps_made += 1
                self._sightings[_turned(used, backwards)] = self._sweeps_made
            yield level, task, backwards
            if level != EVERYTHING:
                arcs, completion = _turned(task.pruning.used, backwards), self._completion()
                backwards = not backwards

    def _exact_task(
        self, prices: Prices, threshold: float, level: int, arcs: Arcs, backwards: bool, completion: Completion
    ) -> Task:
        used = np.eye(len(arcs), dtype=bool)
        return Task(
            self.graph.directed(arcs, backwards),
            _facing(prices, backwards),
            self.ng.masks(level),
            self._exact_dominance(level),
            Pruning(float(threshold), completion, used, self._buckets_per_time),
        )

    def _completion(self) -> Completion:
        settled = self._sweep.settled[: self._sweep.settled_count[0]]
        return completion_from(self._sweep.labels, settled, self.graph.size, self._buckets_per_time)

    def _exact_dominance(self, level: int) -> Dominance:
        return Dominance(self.ng.bits(level), ALL_CUTS, 0.0)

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

    def _best_paths(self, task: Task, backwards: bool) -> Columns:
        graph, labels, ends = task.graph, self._sweep.labels, self._at_sink()
        ends = ends[np.argsort(-labels.reduced_cost[ends], kind="stable")[:PATHS_AT_ONCE]]
        rows = np.empty((len(ends), max(LONGEST_PATH, len(self.allowed))), np.int64)
        lengths = np.zeros(len(ends), np.int64)
        labelling.trace(graph, labels, ends, rows, lengths)
        whole = np.flatnonzero(lengths).tolist()
        paths = [rows[row, 1 : lengths[row] - 1].tolist() for row in whole]
        return paths if backwards else [path[::-1] for path in paths]


def _facing(prices: Prices, backwards: bool) -> Prices:
    if backwards:
        return prices._replace(reduced_cost=np.ascontiguousarray(prices.reduced_cost.T))
    return prices


def _turned(arcs: Arcs, backwards: bool) -> Arcs:
    return np.ascontiguousarray(arcs.T) if backwards else arcs
