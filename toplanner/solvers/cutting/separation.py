"""Finds the cuts that a solution violates. `cuts` says what each kind means."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.cutting import sets
from toplanner.solvers.cutting.clusters import clusters_of, with_borders
from toplanner.solvers.cutting.cuts import Bools, Cut, Support, weights
from toplanner.solvers.cutting.graph import FIRST_PLACE, START, Graph

#: The least violations that are worth a row: in visits, and in tours' time.
WORTHWHILE, WORTHWHILE_TIME = 0.02, 0.003
#: The same for the border of a cluster, which takes several rows.
WORTHWHILE_AROUND = 0.2
MOST_SETS, MOST_CAPACITY_CUTS = 300, 10
#: A set takes in the unvisited places that lie within so many average legs of it.
WIDENING = 3.0


class Separator:
    def __init__(self, graph: Graph, scores: Floats, support: Support) -> None:
        self._graph, self._scores, self._support = graph, scores[: len(graph.node)], support
        self._network = sets.network_of(support.ends, len(graph.node))
        order = np.argsort(-support.visits.round(6), kind="stable")
        self._visited = order[support.visits[order] > 1e-6]
        self._unvisited = FIRST_PLACE + np.flatnonzero(support.visits[FIRST_PLACE:] <= 1e-6)

    def logical(self) -> Iterator[Cut]:
        visits, columns, ends, _, values = self._support
        is_single = (ends[:, 0] != START) | (not self._graph.is_loop)
        excess = (values[:, None] - visits[ends]) * (ends >= FIRST_PLACE) * is_single[:, None]
        for edge, side in np.argwhere(excess > WORTHWHILE).tolist():
            yield Cut("logical", None, [ends[edge, side], columns[edge]], [1, -1], 0)

    def subtour(self, target: float) -> Iterator[Cut]:
        visits, found = self._support.visits, self._blank()
        room, demand = self._support.values.repeat(2), 2 * visits - WORTHWHILE
        count = sets.starved_sets(self._network, room, self._visited, demand, True, found)
        for inside in self._widened(found[:count]):
            if self._is_needed(inside, target):
                yield Cut("connectivity", inside, [], [], 2)
            elif inside.sum() > 2:  # With two, it is a logical cut.
                yield Cut("subtour", inside, [int(np.argmax(visits * inside))], [-2], 0)

    def around_clusters(self, target: float) -> Iterator[Cut]:
        visits, _, ends, _, values = self._support
        found = clusters_of(self._graph, self._visited)
        across = (found[:, ends[:, 0]] != found[:, ends[:, 1]]) @ values
        for cluster in found[across < 2 * (found * visits).max(axis=1) - WORTHWHILE_AROUND]:
            # With a single place's visit, the next solution would just leave that place out.
            fullest = np.flatnonzero(cluster & (visits > visits[cluster].max() - 1e-3))
            shares = np.abs(self._scores[fullest]) + 1e-3
            for inside in with_borders(
                self._graph, cluster, self._visited, self._unvisited, self._apart
            ):
                if self._is_needed(inside, target):
                    yield Cut("connectivity", inside, [], [], 2)
                else:
                    yield Cut("cluster", inside, fullest, -2 * shares / shares.sum(), 0)

    def connectivity(self, target: float) -> Iterator[Cut]:
        found, pull = self._blank(1), np.zeros(len(self._scores))
        values = self._support.values
        if sets.poor_surroundings(self._network, values, self._scores, target, pull, found):
            yield Cut("connectivity", found[0], [], [], 2)

    def blossom(self) -> Iterator[Cut]:
        _, columns, ends, _, values = self._support
        doubt = np.minimum(values, 1 - values) * (ends[:, 0] >= FIRST_PLACE)
        order = np.argsort(-doubt, kind="stable")[: np.count_nonzero(doubt > 1e-6)]
        found, group = self._blank(), np.zeros(len(self._scores), np.int64)
        is_single = (ends[:, 0] != START) | (not self._graph.is_loop)
        count = sets.handles(ends, values, order, 2 * WORTHWHILE, group, found)
        for inside in self._widened(found[:count]):
            across = np.flatnonzero(inside[ends[:, 0]] != inside[ends[:, 1]])
            is_tooth = (values[across] > 0.5) & is_single[across]
            if not is_tooth.sum() % 2:
                flips = np.where(is_single[across], np.abs(1 - 2 * values[across]), np.inf)
                if not np.isfinite(flips).any():
                    continue
                is_tooth[np.argmin(flips)] ^= True
            teeth = across[is_tooth]
            if values[across].sum() - 2 * values[teeth].sum() < 1 - len(teeth) - WORTHWHILE:
                yield Cut(
                    "blossom", inside, columns[teeth], np.full(len(teeth), -2), 1 - len(teeth)
                )

    def capacity(self) -> Iterator[Cut]:
        graph, (visits, _, ends, times, values) = self._graph, self._support
        halves = (times * values / 2).repeat(2)
        demand = graph.visit * visits + np.bincount(ends.ravel(), halves, len(visits))
        room = (values.repeat(2) * (0.5 - graph.approach[ends.ravel()]) - halves).clip(min=0)
        order = self._visited[np.argsort(-graph.approach[self._visited], kind="stable")]
        found = self._blank(min(len(order), 2_000) + 1)
        found = found[: sets.starved_sets(self._network, room, order, demand, False, found)]
        every = np.ones(len(found), bool)
        excess = found @ (graph.visit * visits) - weights(graph, found, every, ends, times) @ values
        chosen: list[Bools] = []
        for row in np.argsort(-excess, kind="stable").tolist():
            inside = found[row]
            if excess[row] < WORTHWHILE_TIME or len(chosen) == MOST_CAPACITY_CUTS:
                return
            if all((inside & other).sum() < 0.7 * (inside | other).sum() for other in chosen):
                chosen.append(inside)
                places = np.flatnonzero(inside)
                yield Cut("capacity", inside, places, -graph.visit[places], 0)

    def _is_needed(self, inside: Bools, target: float) -> bool:
        """Whether the other places score too little for a better plan."""
        return bool(~inside @ self._scores.clip(min=0) < target)

    def _widened(self, found: Bools) -> Bools:
        """Put each unvisited place on the same side as the visited one that is nearest to it.

        That leaves the cuts as violated as they were. But the next solution can no longer get round
        one by taking in the place next door, which in a cluster would go on for hundreds of rounds.
        """
        if len(found):
            _, _, _, times, values = self._support
            reach = WIDENING * (times @ values) / values.sum() / self._graph.per_unit
            is_near = self._apart.min(axis=0) < reach
            nearest = self._visited[self._apart[:, is_near].argmin(axis=0)]
            found[:, self._unvisited[is_near]] = found[:, nearest]
        return found

    @cached_property
    def _apart(self) -> Floats:
        """[visited, unvisited]: the times between those places."""
        node = self._graph.node
        return np.asarray(self._graph.times[np.ix_(node[self._visited], node[self._unvisited])])

    def _blank(self, rows: int = MOST_SETS) -> Bools:
        return np.zeros((rows, len(self._scores)), bool)
