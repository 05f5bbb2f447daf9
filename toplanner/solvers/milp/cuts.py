"""Connectivity cuts for the tightened ABF.

A tour that visits a place enters every set of places that holds it. ABF's times imply that for
whole numbers, but its relaxation is full of cheap loops that no tour reaches.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from toplanner.problem import Floats
from toplanner.solvers.milp.network import START, Arc, Network

#: Columns and their coefficients, whose sum must not be negative.
Cut = tuple[NDArray[np.intp], Floats]

PRECISION = 10_000
WORTHWHILE = 0.02


class Separator:
    """Works on the sum over the tour types."""

    def __init__(
        self, network: Network, arcs: dict[Arc, int], visits: dict[tuple[int, int], int]
    ) -> None:
        number = {START: 0} | {place: at for at, place in enumerate(network.places, 1)}
        inward = [
            (number[i], number[j], column) for (_, i, j), column in arcs.items() if j in number
        ]
        self._tail, self._head, self._column = np.array(inward, np.intp).reshape(-1, 3).T
        pairs = [(number[place], column) for (_, place), column in visits.items()]
        self._visited, self._visit_column = np.array(pairs, np.intp).reshape(-1, 2).T
        self._size = len(number)

    def violated(self, values: Floats) -> Iterator[Cut]:
        flow = np.round(PRECISION * values[self._column]).astype(np.int32)
        used, shape = flow > 0, (self._size, self._size)
        graph = sparse.csr_array(
            (flow[used], (self._tail[used], self._head[used])), shape, np.int32
        )
        visits = np.bincount(self._visited, values[self._visit_column], self._size)
        covered = visits <= WORTHWHILE
        for place in np.argsort(-visits, kind="stable"):
            if covered[place]:
                continue
            result = maximum_flow(graph, 0, int(place))
            if result.flow_value < PRECISION * (visits[place] - WORTHWHILE):
                residual = (graph - result.flow) > 0
                inside = np.zeros(self._size, bool)
                inside[breadth_first_order(residual.T, place, return_predecessors=False)] = True
                covered |= inside
                yield self._cut(inside, place)

    def _cut(self, inside: NDArray[np.bool_], place: np.intp) -> Cut:
        """In whichever of two equal forms is shorter: by the arcs into the set, or within it."""
        entering = self._column[~inside[self._tail] & inside[self._head]]
        within = self._column[inside[self._tail] & inside[self._head]]
        own = self._visited == place
        if len(entering) <= len(within):
            plus, minus = entering, self._visit_column[own]
        else:
            plus, minus = self._visit_column[inside[self._visited] & ~own], within
        return np.concatenate([plus, minus]), np.repeat([1.0, -1.0], [len(plus), len(minus)])
