"""Finds a tour type's tours of highest reduced cost, or proves that none exceeds a threshold.

Exact pricing is a series of sweeps from either end in turn, on growing ng-neighbourhoods. Every real
tour is allowed in all of them, so the labels of each are completion bounds for the next.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from toplanner.solvers.pricing.column_pool import ColumnPool
from toplanner.solvers.pricing.graph import Arcs, TourGraph
from toplanner.solvers.pricing.inputs import Dominance, Prices
from toplanner.solvers.pricing.labelling import Sweep
from toplanner.solvers.pricing.neighbourhoods import EVERYTHING, NgNeighbourhoods
from toplanner.solvers.pricing.sweeper import Columns, Setting, Sweeper
from toplanner.stopping import ShouldStop

#: The sizes of neighbourhood that the sweeps go through, before the whole ones.
LEVELS = (3, 7, 11, 15)
MOST_LABELS = 2_500_000  # 64 bytes each, and 8 more with a resource
ALL_CUTS = ~np.uint64(0)
HEURISTIC_WORK, LISTING_WORK = 2e7, 6e7
#: Heuristics also take the arcs left by so many exact sweeps, of those that left few for each place.
RECENT_SWEEPS, FEW_ARCS = 20, 10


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


class Pricer:
    def __init__(
        self, graph: TourGraph, ng: NgNeighbourhoods, sweep: Sweep, should_stop: ShouldStop
    ) -> None:
        self.graph, self.ng, self.allowed = graph, ng, graph.arcs
        #: What the last exact pricing took, and each heuristic, in the labelling's units.
        self.work, self.heuristic_work = math.inf, dict[Effort, float]()
        self._sweeper = Sweeper(graph, sweep, should_stop)
        self.most_listed = int(0.8 * len(sweep.labels.time))
        self._heuristic_backwards = False
        self._sweeps_made, self._last_left = RECENT_SWEEPS, np.zeros(graph.arcs.shape, np.int64)
        self._first: tuple[Prices, Setting] | None = None
        self._spent = 0.0

    def restrict(self, arcs: Arcs, capacity: float) -> None:
        """Prices only the tours that keep to these from now on."""
        self.allowed, self._sweeper.capacity = arcs, capacity

    def price_heuristically(self, prices: Prices, threshold: float, effort: Effort) -> Columns:
        """Quickly, over the arcs between attractive neighbours, and with no proof."""
        self._heuristic_backwards = not self._heuristic_backwards
        arcs, nearest = self.allowed & (prices.reduced_cost > 0), self.ng.nearest
        inner, rows = arcs[:-2, :-2], np.arange(len(nearest))[:, None]
        close = np.empty_like(inner)
        close[rows, nearest] = inner[rows, nearest].cumsum(axis=1) <= effort.arcs
        inner &= close | close.T
        arcs |= self.allowed & (self._last_left > self._sweeps_made - RECENT_SWEEPS)
        arcs[:, -1] = self.allowed[:, -1]
        np.fill_diagonal(arcs, True)
        sweeper, margin = self._sweeper, effort.margin * abs(threshold)
        dominance = Dominance(self.ng.bits(effort.level), ALL_CUTS * effort.compares_cuts, margin)
        setting = sweeper.first_setting(arcs, self._heuristic_backwards)
        sweeper.prepare(setting, prices, self.ng.masks(EVERYTHING), dominance, threshold, False)
        sweeper.run(HEURISTIC_WORK)
        self.heuristic_work[effort] = sweeper.work
        return sweeper.best_paths()

    def price_exactly(self, prices: Prices, threshold: float, work: float) -> Priced:
        """Ends once it has the best tours, has proved that none is above the threshold, or is spent."""
        ceiling, self._first = math.inf, None
        for level in self._sweeps(prices, threshold, work):
            ceiling, self.work = min(ceiling, self._sweeper.ceiling), self._spent
            if ceiling <= threshold:
                return Priced(ceiling, [])
            paths = self._sweeper.best_paths()
            had_cuts = level > LEVELS[0] or not prices.member.any()
            if level == EVERYTHING or (had_cuts and paths and self.ng.allows(paths[0])):
                return Priced(ceiling, [path for path in paths if self.ng.allows(path)])
        self.work = math.inf
        return Priced(ceiling, [])

    def useful_arcs(self, prices: Prices, threshold: float, work: float) -> Arcs:
        """The arcs that a real tour above the threshold might take."""
        arcs = self.allowed
        for _ in self._sweeps(prices, threshold, work):
            arcs = self._sweeper.used_arcs
        return arcs

    def enumerate(
        self, prices: Prices, threshold: float, most_labels: int
    ) -> tuple[Arcs, ColumnPool | None, int]:
        """Those arcs, those tours unless they are too many, and the labels that listing them took."""
        arcs, sweeper = self.allowed, self._sweeper
        for level in self._sweeps(prices, threshold, LISTING_WORK):
            arcs = sweeper.used_arcs
            if level == EVERYTHING and len(sweeper.settled) < most_labels / 4:
                self._prepare(sweeper.next_setting(), prices, threshold, level)
                return arcs, *sweeper.enumerate(2 * LISTING_WORK, most_labels)
        return arcs, None, 0

    def _sweeps(self, prices: Prices, threshold: float, work: float) -> Iterator[int]:
        """Yields the level of each sweep that finishes."""
        levels = [level for level in LEVELS if level < max(self.ng.highest_rank - 1, 4)]
        sweeper, self._spent = self._sweeper, 0.0
        setting = sweeper.first_setting(self.allowed, backwards=False)
        if self._first and self._first[0] is prices:  # The first sweep prunes by no threshold.
            setting, levels = self._first[1]._replace(arcs=self.allowed), levels[1:]
        # Cuts only lower reduced costs, so the first sweep, with nothing to prune by, omits them.
        without_cuts = prices._replace(member=np.zeros_like(prices.member))
        for level in (*levels, EVERYTHING):
            self._prepare(setting, prices if level > LEVELS[0] else without_cuts, threshold, level)
            finished = sweeper.run(work - self._spent)
            self._spent += sweeper.work
            if not finished:
                return
            if level > LEVELS[0] and (used := sweeper.used_arcs).sum() < FEW_ARCS * len(used):
                self._sweeps_made += 1
                self._last_left[used] = self._sweeps_made
            if level == LEVELS[0]:
                self._first = prices, (setting := sweeper.next_setting())
            yield level
            if LEVELS[0] < level < EVERYTHING:
                setting = sweeper.next_setting()

    def _prepare(self, setting: Setting, prices: Prices, threshold: float, level: int) -> None:
        dominance = self._exact_dominance(level)
        self._sweeper.prepare(setting, prices, self.ng.masks(level), dominance, threshold)

    def _exact_dominance(self, level: int) -> Dominance:
        return Dominance(self.ng.bits(level), ALL_CUTS, 0.0)
