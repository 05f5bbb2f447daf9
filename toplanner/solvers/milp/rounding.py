"""Cuts that count whole tours. They decide the nodes whose visits are all but settled.

Each is given as a set, weights on its places, and the least by which the tours that enter the set
exceed the weighted visits.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats

#: Only a place that is visited this much gets a weight.
SURE = 0.7
WORTHWHILE = 0.1
#: The places of a set, and the sets of a round that are tried in one tour.
LARGEST_SET, TRIES = 40, 12
#: A sum of weights that is whole but for rounding errors must not be rounded up.
MARGIN = 1e-4


class Rounded(NamedTuple):
    places: NDArray[np.intp]
    weights: Floats
    least: float


class GrownSets:
    """From each visited place, a set grows by the place that adds least to the flow into it.

    `flow` is between the places. The arrays are [seed, step].
    """

    def __init__(self, flow: Floats, visits: Floats) -> None:
        self._is_sure = visits > SURE
        self._missing = (1 - visits) * self._is_sure
        visited = np.flatnonzero(visits > 1e-6)
        linked, seeds = (flow + flow.T)[np.ix_(visited, visited)], np.arange(len(visited))
        shape = len(visited), min(len(visited), LARGEST_SET)
        self._added, growth = np.empty(shape, np.intp), np.empty(shape)
        chosen, rise = seeds, np.tile(visits[visited], (len(visited), 1))
        for step in range(shape[1]):
            self._added[:, step], growth[:, step] = visited[chosen], rise[seeds, chosen]
            rise -= linked[chosen]
            rise[seeds, chosen] = np.inf
            chosen = np.argmin(rise + self._missing[visited], axis=1)
        self._entries = growth.cumsum(axis=1)

    def two_paths(self, too_many: Callable[[tuple[int, ...]], list[int]]) -> Iterator[Rounded]:
        """If places that fit in no one tour are all visited, two tours enter any set around them."""
        is_starved = self._entries + self._missing[self._added].cumsum(axis=1) < 2 - WORTHWHILE
        sizes = (is_starved * np.arange(1, is_starved.shape[1] + 1)).max(axis=1, initial=0)
        tried, found = set[tuple[int, ...]](), list[list[int]]()
        for seed in np.argsort(-sizes, kind="stable").tolist():
            order = self._added[seed, : sizes[seed]]
            sure = tuple(sorted(order[self._is_sure[order]].tolist()))
            if len(sure) < 3 or sure in tried or len(tried) == TRIES:
                continue
            tried.add(sure)
            if (places := too_many(sure)) and places not in found:
                found.append(places)
                needed = np.flatnonzero(np.isin(order, places))[-1]
                inside = order[: needed + 1 + np.argmin(self._entries[seed, needed : len(order)])]
                yield Rounded(inside, np.isin(inside, places).astype(float), 2 - len(places))

    def rounded(self, cover: Floats) -> Iterator[Rounded]:
        """The mixed-integer rounding of a cover's cut, on the set where it is most violated."""
        weights = cover * self._is_sure
        loads = weights[self._added].cumsum(axis=1) - MARGIN
        missing = (self._missing * (weights > 0))[self._added].cumsum(axis=1)
        excess = np.where(loads > 1, np.ceil(loads) - self._entries - missing, 0)
        if excess.max(initial=0) > WORTHWHILE:
            seed, step = np.unravel_index(np.argmax(excess), excess.shape)
            inside, tours = self._added[seed, : step + 1], math.ceil(loads[seed, step])
            lifted = np.minimum(weights[inside] / (loads[seed, step] - (tours - 1)), 1)
            yield Rounded(inside, lifted, tours - float(lifted.sum()))
