"""Finds a kind's most gainful tours, or proves that none gains more than a threshold.

Sweeps alternate in direction and remember more each time. Every real tour is allowed in all of
them, so each sweep's gains bound what the next can still gain, and prune most of its labels.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from toplanner.solvers.pricing import labelling
from toplanner.solvers.pricing.graph import Arcs, TourGraph
from toplanner.solvers.pricing.labelling import Bounds, Graph, Labels, Prices, Rules
from toplanner.solvers.pricing.memory import EVERYTHING, Memory

#: Tours as lists of places, without the start and the end.
Paths = list[list[int]]

LEVELS = (3, 7, 11, 15)
MOST_LABELS = 2_500_000  # 60 bytes each
FRONT = 2_048
SLICES = 512
WORK_BETWEEN_CHECKS = 3_000_000  # about 30 ms
LONGEST_PATH = 400
PATHS_AT_ONCE = 30
#: A guess overlooks differences in gain up to this share of the threshold.
MARGIN = 0.015


class Outcome(NamedTuple):
    """`top` bounds the gain of every real tour, and is never below the threshold."""

    top: float
    paths: Paths


def new_labels(vertices: int, capacity: int) -> Labels:
    def each(dtype: type) -> np.ndarray:
        return np.empty(max(capacity, vertices + 3), dtype)

    return Labels(
        time=each(np.float64),
        gain=each(np.float64),
        memory=each(np.uint64),
        odd=each(np.uint64),
        vertex=each(np.uint32),
        parent=each(np.uint32),
        waiting=np.zeros(SLICES, np.uint32),
        sleeping=np.zeros(SLICES, np.uint32),
        next_arc=each(np.uint32),
        next=each(np.uint32),
        heap=each(np.uint32),
        heap_time=each(np.float64),
        complete=each(np.uint32),
        counts=np.zeros(6, np.int64),
        front_gain=np.empty((vertices, FRONT)),
        front_memory=np.empty((vertices, FRONT), np.uint64),
        front_odd=np.empty((vertices, FRONT), np.uint64),
        front_size=np.zeros(vertices, np.int64),
        floor=np.zeros(vertices),
    )


class Pricer:
    def __init__(
        self, graph: TourGraph, memory: Memory, labels: Labels, should_stop: Callable[[], bool]
    ) -> None:
        self.graph, self.memory, self.allowed = graph, memory, graph.arcs
        #: What the last `solve` took, in the labelling's units.
        self.work = 0.0
        self._labels, self._should_stop = labels, should_stop
        self._slices_per_time = (SLICES - 2) / (graph.limit + 1e-6)
        self._unbounded = [np.full((SLICES, graph.size), np.inf) for _ in range(2)]
        self._unbounded[0][:, -1] = self._unbounded[1][:, 0] = 0.0
        self._scratch = np.zeros((SLICES, graph.size))
        self._guess_backwards = False

    def guess(self, prices: Prices, threshold: float, level: int) -> Paths:
        """Quickly, over the arcs between gainful neighbours, and with no proof.

        Labels are compared as if they remembered only their neighbours up to `level`.
        """
        self._guess_backwards = backwards = not self._guess_backwards
        gainful, nearest = self.allowed & (prices.gain > 0), self.memory.nearest
        inner, rows = gainful[:-2, :-2], np.arange(len(nearest))[:, None]
        close = np.empty_like(inner)
        close[rows, nearest] = inner[rows, nearest].cumsum(axis=1) <= 7 + 2 * level
        inner &= close | close.T
        gainful[:, -1] = self.allowed[:, -1]
        np.fill_diagonal(gainful, True)
        graph = self.graph.directed(gainful, backwards)
        bounds = Bounds(self._unbounded[backwards], self._scratch, self._slices_per_time, gainful)
        margin = MARGIN / (1 + level) * abs(threshold)
        rules = Rules(
            *self.memory.masks(EVERYTHING),
            self.memory.bits(level),
            np.uint64(0),
            margin,
            float(threshold),
        )
        self._run(graph, _facing(prices, backwards), rules, bounds, WORK_BETWEEN_CHECKS)
        paths = self._best_paths(graph, backwards)
        return paths

    def solve(self, prices: Prices, threshold: float, work: float) -> Outcome:
        """Ends once it has tours above the threshold, has proved that there are none, or is spent."""
        top, self.work = math.inf, 0.0
        for level, graph, backwards, _ in self._sweeps(prices, threshold, work):
            self.work += self._labels.counts[labelling.WORK]
            top = min(top, float(self._labels.gain[self._completed()].max(initial=threshold)))
            if top <= threshold:
                return Outcome(top, [])
            paths = self._best_paths(graph, backwards)
            had_cuts = level > LEVELS[0] or not prices.member.any()
            if level == EVERYTHING or (had_cuts and paths and self.memory.allows(paths[0])):
                return Outcome(top, [path for path in paths if self.memory.allows(path)])
        self.work = math.inf
        return Outcome(top, [])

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
        allowed, backwards, ahead = self.allowed, False, self._unbounded[0]
        levels = iter([level for level in LEVELS if level < max(self.memory.highest_rank - 1, 4)])
        while work > 0 and not self._should_stop():
            level, graph = next(levels, EVERYTHING), self.graph.directed(allowed, backwards)
            reached, used = np.full_like(ahead, -np.inf), np.eye(len(allowed), dtype=bool)
            # Cuts only lower gains, so the first sweep, which has nothing to prune by, omits them.
            charged = (
                prices
                if level > LEVELS[0]
                else prices._replace(member=np.zeros_like(prices.member))
            )
            rules = Rules(
                *self.memory.masks(level),
                self.memory.bits(level),
                ~np.uint64(0),
                0.0,
                float(threshold),
            )
            bounds = Bounds(ahead, reached, self._slices_per_time, used)
            finished = self._run(
                graph,
                _facing(charged, backwards),
                rules,
                bounds,
                work if level == EVERYTHING else work / 2,
            )
            work -= self._labels.counts[labelling.WORK]
            if finished:
                allowed = np.ascontiguousarray(used.T) if backwards else used
                yield level, graph, backwards, allowed
                backwards, ahead = not backwards, np.maximum.accumulate(reached)
            elif level == EVERYTHING:
                return

    def _run(self, graph: Graph, prices: Prices, rules: Rules, bounds: Bounds, work: float) -> bool:
        labels = self._labels
        labels.counts[:] = labels.front_size[:] = labels.waiting[:] = labels.sleeping[:] = 0
        labels.floor[:] = -np.inf
        while True:
            pause_at = min(work, labels.counts[labelling.WORK] + WORK_BETWEEN_CHECKS)
            state = labelling.sweep(graph, prices, rules, bounds, labels, int(pause_at))
            if state != labelling.PAUSED or pause_at >= work or self._should_stop():
                return state == labelling.FINISHED

    def _completed(self) -> labelling.Index:
        return self._labels.complete[: self._labels.counts[labelling.COMPLETE]]

    def _best_paths(self, graph: Graph, backwards: bool) -> Paths:
        ends = self._completed()
        ends = ends[np.argsort(-self._labels.gain[ends], kind="stable")[:PATHS_AT_ONCE]]
        rows = np.full((len(ends), max(LONGEST_PATH, len(self.allowed))), -1)
        labelling.trace(graph, self._labels, ends, rows)
        lengths = (rows >= 0).sum(axis=1).tolist()
        traced = zip(rows, lengths, strict=True)
        paths = [
            row[1 : length - 1].tolist()
            for row, length in traced
            if row[length - 1] == graph.place[graph.source]
        ]
        return paths if backwards else [path[::-1] for path in paths]


def _facing(prices: Prices, backwards: bool) -> Prices:
    return prices._replace(gain=np.ascontiguousarray(prices.gain.T)) if backwards else prices
