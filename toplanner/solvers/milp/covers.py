"""Weights on a few places, of which no tour collects more than 1.

Held and Karp's recursion tells which subsets of those places one tour can visit, by shortest paths
and with no regard to opening hours. A small linear programme then finds the weights that the
solution's visits exceed most. That lifts all of a cover's coefficients at once.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np
from highspy import HighsModelStatus
from numpy.typing import NDArray
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from toplanner.problem import Floats
from toplanner.solvers.held_karp import subsets_that_do_not_fit, subsets_that_fit
from toplanner.solvers.highs import Highs, packed
from toplanner.solvers.milp.network import END, START, Network

#: The places of one cover, and the covers that are tried in a round.
MOST_PLACES, TRIES = 17, 2
#: The places of a set that are tried in one tour, and the sets whose answers are kept.
MOST_IN_ONE_TOUR, REMEMBERED = 13, 20_000


class Covers:
    def __init__(self, network: Network) -> None:
        count = len(network.places)
        number = {place: at for at, place in enumerate(network.places)} | {
            START: count,
            END: count + 1,
        }
        legs = np.full((count + 2, count + 2), np.inf)
        longest = max(map(network.tmax, range(len(network.tour_types))))
        for (k, i, j), time in network.time.items():
            # A shorter tour becomes a long one that loses the difference on its first leg.
            time += (longest - network.tmax(k)) * (i == START)
            legs[number[i], number[j]] = min(legs[number[i], number[j]], time)
        self._ways = floyd_warshall(csgraph_from_dense(legs, null_value=np.inf))
        self._limit = longest * (1 + 1e-9) + 1e-6
        both = self._ways[count, :count, None] + self._ways[:count, :count] + self._ways[:count, -1]
        self._in_conflict = np.minimum(both, both.T) > self._limit
        np.fill_diagonal(self._in_conflict, False)  # Rounding can leave a place with no way back.
        self._there_and_back = both.diagonal().clip(max=self._limit) / self._limit
        self._random = np.random.default_rng(0)
        self.too_many = lru_cache(REMEMBERED)(partial(_too_many, self._ways, self._limit))

    def weightings(self, visits: Floats, with_covers: bool) -> Iterator[tuple[str, Floats]]:
        visited = np.flatnonzero(visits > 0.05)
        order = np.argsort(-visits, kind="stable")
        for seed in visited[self._in_conflict[visited][:, visited].any(axis=1)]:
            clique, free = np.zeros(len(visits)), self._in_conflict[seed].copy()
            clique[seed] = 1
            while free.any():
                place = order[np.argmax(free[order])]
                clique[place], free = 1, free & self._in_conflict[place]
            yield "conflict", clique
        for _ in range(TRIES if with_covers and len(visited) > 2 else 0):
            places = self._spread_out(visited, visits)
            if (weights := self._lifted(places, visits)) is not None:
                yield "cover", weights

    def _spread_out(self, visited: NDArray[np.intp], visits: Floats) -> NDArray[np.intp]:
        """Places that are much visited, far from the depots and not close to each other."""
        random = self._random
        apart = np.minimum(self._ways, self._ways.T)[np.ix_(visited, visited)].clip(max=self._limit)
        reach = self._there_and_back[visited]
        first = int(np.argmax(visits[visited] * reach * random.random(len(visited))))
        merit = visits[visited] ** 2 * (0.5 + random.random(len(visited))) * reach
        merit *= np.exp(-apart[first] / self._limit * random.choice([0, 3, 8]))
        chosen, nearest = [first], apart[first].copy()
        for _ in range(min(MOST_PLACES, len(visited)) - 1):
            worth = merit * (nearest + 1e-6 * self._limit) ** 0.5
            worth[chosen] = -1
            chosen.append(int(np.argmax(worth)))
            nearest = np.minimum(nearest, apart[chosen[-1]])
        return visited[chosen]

    def _lifted(self, places: NDArray[np.intp], visits: Floats) -> Floats | None:
        count, nodes = len(places), [*places, -2, -1]
        tours = subsets_that_fit(self._ways[np.ix_(nodes, nodes)], self._limit)
        if len(tours) < 2:
            return None
        highs, own = Highs(presolve="off"), np.ones(count)
        highs.addCols(count, -visits[places], np.zeros(count), own, 0, [], [], [])
        while (collected := tours @ own).max() > 1 + 1e-6:
            worst = tours[np.argsort(-collected + 0.01 * self._random.random(len(tours)))[:30]]
            worst = np.vstack([worst, tours[np.argmax(collected)]])
            highs.addRows(
                len(worst), np.full(len(worst), -np.inf), np.ones(len(worst)), *packed(worst)
            )
            if highs.run() != HighsModelStatus.kOptimal:
                return None
            own = np.array(highs.getSolution().col_value).clip(min=0)
        own[own < 1e-6] = 0
        if not own.any():
            return None
        weights = np.zeros(len(visits))
        weights[places] = own / max((tours @ own).max(), 1)
        return weights


def _too_many(ways: Floats, limit: float, places: tuple[int, ...]) -> list[int]:
    """The fewest of them, but two or more, that fit in no tour. Empty if it finds none."""
    apart = np.minimum(ways[:, places], ways[places, :].T)
    nearest, chosen = np.minimum(apart[-2], apart[-1]), list[int]()
    for _ in range(min(MOST_IN_ONE_TOUR, len(places))):
        chosen.append(places[farthest := int(np.argmax(nearest))])
        nearest = np.minimum(nearest, apart[chosen[-1]])
        nearest[farthest] = -1
    nodes = [*chosen, -2, -1]
    subsets = subsets_that_do_not_fit(ways[np.ix_(nodes, nodes)], limit)
    if not len(subsets := subsets[np.bitwise_count(subsets) > 1]):
        return []
    fewest = int(subsets[np.argmin(np.bitwise_count(subsets))])
    return sorted(place for bit, place in enumerate(chosen) if fewest >> bit & 1)
