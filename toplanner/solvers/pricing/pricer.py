"""Finds a tour type's tours of highest reduced cost, or proves that none exceeds a threshold.

Exact pricing is a series of sweeps from both ends in turn, on growing ng-neighbourhoods. Every real
tour is allowed in all of them, so the labels of each are completion bounds for the next. The
neighbourhoods grow against the cycles of the best paths, until the best has none.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import compress, islice
from typing import NamedTuple

import numpy as np

from toplanner.solvers.pricing import labelling
from toplanner.solvers.pricing.buckets import BUCKETS
from toplanner.solvers.pricing.column_pool import ColumnPool
from toplanner.solvers.pricing.completion import Completion, completion_from, unbounded
from toplanner.solvers.pricing.enumeration import enumerate_paths, listed_paths, new_listing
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
LONGEST_PATH = 400
PATHS_AT_ONCE = 30
#: After a sweep, so many paths are looked at for real tours, and so many lose their cycles.
PATHS_SEEN, PATHS_FORBIDDEN = 200, 10
#: Heuristic pricing overlooks differences in reduced cost up to this share of the threshold.
MARGIN = 0.015
#: Sums in the two directions round differently.
TIE = 1e-9


class Priced(NamedTuple):
    """`ceiling` bounds the reduced cost of every real tour, and is never below the threshold."""

    ceiling: float
    paths: Columns


class Narrowed(NamedTuple):
    arcs: Arcs
    tours: ColumnPool | None


class Swept(NamedTuple):
    """What a finished sweep shows. `found` are its real tours, and `best` the best one's reduced cost."""

    ceiling: float
    found: Columns
    best: float
    arcs: Arcs
    backwards: bool
    completion: Completion


class Pricer:
    def __init__(
        self, graph: TourGraph, ng: NgNeighbourhoods, sweep: Sweep, should_stop: ShouldStop
    ) -> None:
        self.graph, self.ng, self.allowed = graph, ng, graph.arcs
        #: What the last exact pricing took, in the labelling's units.
        self.work = 0.0
        self._sweep, self._should_stop = sweep, should_stop
        self._buckets_per_time = (BUCKETS - 2) / (graph.horizon + 1e-6)
        self._unbounded = [unbounded(graph.size, sink) for sink in (graph.size - 1, 0)]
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
            Dominance(self.ng.bits(level), np.uint64(0), True, MARGIN / (1 + level) * abs(threshold)),
            Pruning(float(threshold), completion, attractive, self._buckets_per_time),
        )
        self._run(task, WORK_BETWEEN_CHECKS)
        return self._best_paths(task, backwards, PATHS_AT_ONCE)[0]

    def price_exactly(self, prices: Prices, threshold: float, work: float) -> Priced:
        """Ends once it has the best tour, has proved that none is above the threshold, or is spent."""
        ceiling, paths = math.inf, []
        for swept in self.sweeps(prices, threshold, work, rising=True):
            ceiling, threshold = min(ceiling, swept.ceiling), max(threshold, swept.best)
            paths += swept.found
            if ceiling <= threshold + TIE:
                break
        return Priced(ceiling, paths)

    def narrow(self, prices: Prices, threshold: float, work: float, most_labels: int) -> Narrowed:
        """What a real tour above the threshold can be: its arcs, or one of a list."""
        last = None
        for last in self.sweeps(prices, threshold, work):  # noqa: B007
            pass
        if last is None:
            return Narrowed(self.allowed, None)
        if len(last.completion.time) - self.graph.size > most_labels / 4:
            return Narrowed(last.arcs, None)
        backwards = not last.backwards
        task = Task(
            self.graph.directed(last.arcs, backwards),
            _facing(prices, backwards),
            self.ng.masks(EVERYTHING),
            self._exact_dominance(EVERYTHING),
            Pruning(float(threshold), last.completion, last.arcs, self._buckets_per_time),
        )
        listing = new_listing(self._sweep.labels, len(self.allowed) - 2, most_labels)
        state = labelling.PAUSED
        while state == labelling.PAUSED and listing.work[0] < 2 * work and not self._should_stop():
            state = enumerate_paths(task, listing, listing.work[0] + WORK_BETWEEN_CHECKS)
        if state != labelling.FINISHED:
            return Narrowed(last.arcs, None)
        return Narrowed(last.arcs, ColumnPool.of(listed_paths(task.graph, listing, backwards)))

    def sweeps(
        self, prices: Prices, threshold: float, work: float, rising: bool = False
    ) -> Iterator[Swept]:
        """Until the work is spent, or nothing more can be remembered. With `rising`, the threshold
        follows the best real tour."""
        allowed, backwards, completion = self.allowed, False, self._unbounded[0]
        levels = iter([level for level in LEVELS if level < max(self.ng.highest_rank - 1, 4)])
        # Cuts only lower reduced costs, so the first sweep, with nothing to prune by, omits them.
        without_cuts = prices._replace(member=np.zeros_like(prices.member))
        self.work = 0.0
        while self.work < work and not self._should_stop():
            level, used = next(levels, EVERYTHING), np.eye(len(allowed), dtype=bool)
            task = Task(
                self.graph.directed(allowed, backwards),
                _facing(prices if level > LEVELS[0] else without_cuts, backwards),
                self.ng.masks(level),
                self._exact_dominance(level),
                Pruning(float(threshold), completion, used, self._buckets_per_time),
            )
            finished = self._run(task, work - self.work)
            self.work += self._sweep.work[0]
            if not finished:
                return
            allowed = np.ascontiguousarray(used.T) if backwards else used
            paths, costs = self._best_paths(task, backwards, PATHS_SEEN)
            ceiling = float(self._sweep.labels.reduced_cost[self._at_sink()].max(initial=threshold))
            is_real = [len(set(path)) == len(path) for path in paths]
            is_priced = level > LEVELS[0] or not prices.member.any()
            best = max(compress(costs, is_real), default=-math.inf) if is_priced else -math.inf
            found = list(compress(paths, is_real))[:PATHS_AT_ONCE] if is_priced else []
            threshold = max(threshold, best) if rising else threshold
            cyclic = [path for path, real in zip(paths, is_real, strict=True) if not real]
            completion, has_grown = self._completion(cyclic if level == EVERYTHING and rising else [])
            yield Swept(ceiling, found, best, allowed, backwards, completion)
            if level == EVERYTHING and not has_grown:
                return
            backwards = not backwards

    def _completion(self, cyclic: Columns) -> tuple[Completion, bool]:
        """From the last sweep, in the colours of neighbourhoods that forbid some of those paths."""
        labels, settled = self._sweep.labels, self._sweep.settled[: self._sweep.settled_count[0]]
        before, holders = self.ng.colours, self.ng.members
        forbidden = filter(self.ng.forbid_cycles, cyclic)
        has_grown = bool(list(islice(forbidden, PATHS_FORBIDDEN)))
        if len(moved := np.flatnonzero(self.ng.colours != before)):
            old, at = labels.memory[settled], self.graph.place[labels.vertex[settled]]
            kept, added = old.copy(), np.zeros_like(old)
            for place in moved.tolist():
                had = (old >> np.uint64(before[place])) & holders[at, place]
                kept ^= had << np.uint64(before[place])
                added |= had << np.uint64(self.ng.colours[place])
            labels.memory[settled] = kept | added
        return completion_from(labels, settled, self.graph.size, self._buckets_per_time), has_grown

    def _exact_dominance(self, level: int) -> Dominance:
        return Dominance(self.ng.bits(level), ~np.uint64(0), False, 0.0)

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

    def _best_paths(self, task: Task, backwards: bool, count: int) -> tuple[Columns, list[float]]:
        """With their reduced costs."""
        graph, labels, ends = task.graph, self._sweep.labels, self._at_sink()
        ends = ends[np.argsort(-labels.reduced_cost[ends], kind="stable")[:count]]
        rows = np.empty((len(ends), max(LONGEST_PATH, len(self.allowed))), np.int64)
        lengths = np.zeros(len(ends), np.int64)
        labelling.trace(graph, labels, ends, rows, lengths)
        whole = np.flatnonzero(lengths).tolist()
        paths = [rows[row, 1 : lengths[row] - 1].tolist() for row in whole]
        costs = labels.reduced_cost[ends[whole]].tolist()
        return (paths if backwards else [path[::-1] for path in paths]), costs


def _facing(prices: Prices, backwards: bool) -> Prices:
    if backwards:
        return prices._replace(reduced_cost=np.ascontiguousarray(prices.reduced_cost.T))
    return prices
