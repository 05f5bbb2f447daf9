"""Cuts for the tightened ABF. The tours that enter a set of places are at least a weighted sum of
the visits in it, wherever no single tour collects a weight above 1.

| Cut | Weights |
|---|---|
| connectivity | 1 on one place |
| conflict | 1 on places of which no two fit in one tour |
| cover | on places that no tour can visit all of, each lifted as far as `Covers` shows to be safe |

ABF's times imply them for whole numbers, but its relaxation averages long tours with short ones.
The cuts of `rounding` add a constant to that sum.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.cutting import sets
from toplanner.solvers.cutting.graph import FIRST_PLACE
from toplanner.solvers.milp.compiled import Compiled
from toplanner.solvers.milp.covers import Covers
from toplanner.solvers.milp.network import START, Network
from toplanner.solvers.milp.rounding import GrownSets, Rounded

WORTHWHILE = 0.02
MOST_SETS, AT_ONCE = 100, 10
#: Conflicts and covers need the shortest ways between all places.
MOST_PLACES = 500


class Cut(NamedTuple):
    """The sum of these columns, with these coefficients, is at least `least`."""

    kind: str
    columns: NDArray[np.intp]
    coefficients: Floats
    least: float


class Separator:
    """Works on the sum over the tour types. Vertex 0 is the start, and places are from FIRST_PLACE."""

    def __init__(self, network: Network, model: Compiled) -> None:
        arcs, visits = model.arcs, model.visits
        number = {START: 0} | {place: at for at, place in enumerate(network.places, FIRST_PLACE)}
        inward = [
            (number[i], number[j], column) for (_, i, j), column in arcs.items() if j in number
        ]
        self._tail, self._head, self._column = np.array(inward, np.intp).reshape(-1, 3).T
        pairs = [(number[place], column) for (_, place), column in visits.items()]
        self._visited, self._visit_column = np.array(pairs, np.intp).reshape(-1, 2).T
        self._size = FIRST_PLACE + len(network.places)
        self._covers = Covers(network) if len(network.places) <= MOST_PLACES else None

    def violated(self, values: Floats, with_covers: bool) -> Iterator[Cut]:
        flow = values[self._column]
        used = flow > 1e-7
        network = sets.network_of(np.column_stack([self._tail, self._head])[used], self._size)
        room = np.column_stack([flow[used], np.zeros(used.sum())]).ravel()
        visits = np.bincount(self._visited, values[self._visit_column], self._size).astype(float)
        order = np.argsort(-visits, kind="stable")[: np.count_nonzero(visits > WORTHWHILE)]
        found = np.zeros((MOST_SETS, self._size), bool)
        count = sets.starved_sets(network, room.copy(), order, visits - WORTHWHILE, True, found)
        for inside in found[:count]:
            weights = np.arange(self._size) == np.argmax(visits * inside)
            yield self._cut("connectivity", inside, weights.astype(float))
        if self._covers is None or (count and not with_covers):
            return
        tail, head, flow = self._tail[used], self._head[used], flow[used]
        between = np.zeros((self._size, self._size))
        np.add.at(between, (tail, head), flow)
        grown = GrownSets(between[FIRST_PLACE:, FIRST_PLACE:], visits[FIRST_PLACE:])
        for rounded in grown.two_paths(self._covers.too_many):
            with_covers = False  # They cost far more, and can wait for a round with none of these.
            yield self._rounded_cut("two_path", rounded)
        cuts = {}
        for kind, own in self._covers.weightings(visits[FIRST_PLACE:], with_covers):
            for rounded in grown.rounded(own) if kind == "cover" else ():
                yield self._rounded_cut("rounded", rounded)
            weights = np.append(np.zeros(FIRST_PLACE), own)
            demand = weights * visits
            found = np.zeros((np.count_nonzero(demand) + 1, self._size), bool)
            sets.starved_sets(network, room.copy(), np.flatnonzero(demand), demand, False, found)
            inside = np.asarray(found.any(axis=0))
            excess = demand[inside].sum() - flow[inside[head] & ~inside[tail]].sum()
            if excess > 2 * WORTHWHILE:
                cuts[inside.tobytes(), (weights * inside).tobytes()] = excess, kind, inside, weights
        for _, kind, inside, weights in sorted(cuts.values(), key=lambda c: -c[0])[:AT_ONCE]:
            yield self._cut(kind, inside, weights)

    def _rounded_cut(self, kind: str, rounded: Rounded) -> Cut:
        inside, weights = np.zeros(self._size, bool), np.zeros(self._size)
        vertices = FIRST_PLACE + rounded.places
        inside[vertices], weights[vertices] = True, rounded.weights
        return self._cut(kind, inside, weights, rounded.least)

    def _cut(self, kind: str, inside: NDArray[np.bool_], weights: Floats, least: float = 0) -> Cut:
        """In whichever of two equal forms is shorter: by the arcs into the set, or within it."""
        entering = self._column[~inside[self._tail] & inside[self._head]]
        within = self._column[inside[self._tail] & inside[self._head]]
        is_entering = len(entering) <= len(within)
        arcs = entering if is_entering else within
        own = (inside * (1 - is_entering - weights))[self._visited]
        return Cut(
            kind,
            np.concatenate([arcs, self._visit_column[own != 0]]),
            np.concatenate([np.full(len(arcs), 1.0 if is_entering else -1.0), own[own != 0]]),
            least,
        )
