"""Shortest ways between some positions on a network."""

from __future__ import annotations

import itertools
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from toplanner.problem import Floats
from toplanner.travel.network import Ints, Network, Snaps
from toplanner.travel.position import Position
from toplanner.travel.straight import WGS84

#: SciPy answers with the cost to every vertex. So many of those are held at once.
CELLS_AT_ONCE = 2_000_000


class Graph:
    """Has a vertex at each snap and each junction. The bends between them only slow a search down.

    The cost between two snaps does not depend on which others there are.
    """

    def __init__(self, network: Network, snaps: Snaps) -> None:
        self._split = split = _split_at(network, snaps)
        terminals = np.arange(len(network.points), len(split.points))
        is_kept = np.bincount(np.r_[split.tails, split.heads], minlength=len(split.points)) != 2
        is_kept[terminals] = True
        goes_on = (split.tails[1:] == split.heads[:-1]) & ~is_kept[split.tails[1:]]
        self._firsts = firsts = np.flatnonzero(np.r_[True, ~goes_on])
        self._lasts = np.r_[firsts[1:], len(split.tails)] - 1
        is_kept[split.tails[firsts]] = is_kept[split.heads[self._lasts]] = True
        number = np.cumsum(is_kept) - 1
        self._terminals, size = number[terminals], int(number[-1]) + 1
        tails, heads = number[split.tails[firsts]], number[split.heads[self._lasts]]
        forward, backward = (
            np.flatnonzero(np.logical_and.reduceat(allowed, firsts))
            for allowed in (split.forward, split.backward)
        )
        chains = np.r_[forward, backward]
        costs = np.add.reduceat(split.costs, firsts)[chains]
        arcs = np.r_[
            tails[forward] * size + heads[forward], heads[backward] * size + tails[backward]
        ]
        order = np.lexsort((costs, arcs))
        # Of two streets between the same junctions, the cheaper.
        order = order[np.r_[True, np.diff(arcs[order]) > 0]]
        self._arcs, self._chains, self._is_forward = (
            arcs[order],
            chains[order],
            order < len(forward),
        )
        rows = np.searchsorted(self._arcs, np.arange(size + 1) * size).astype(np.int32)
        columns = (self._arcs % size).astype(np.int32)
        self._matrix = csr_array((costs[order].astype(float), columns, rows), (size, size))

    def costs_from(self, sources: Ints, on_step: Callable[[int], None]) -> Floats:
        """A row for each of those snaps, to all. `on_step` is told how many more are done."""
        return self._costs(self._matrix, sources, on_step)

    def costs_to(self, targets: Ints, on_step: Callable[[int], None]) -> Floats:
        return self._costs(self._matrix.T.tocsr(), targets, on_step).T

    def _costs(self, matrix: csr_array, snaps: Ints, on_step: Callable[[int], None]) -> Floats:
        costs = np.empty((len(snaps), len(self._terminals)))
        step = max(CELLS_AT_ONCE // matrix.shape[0], 1)
        for first in range(0, len(snaps), step):
            sources = self._terminals[snaps[first : first + step]]
            costs[first : first + step] = dijkstra(matrix, indices=sources)[:, self._terminals]
            on_step(len(sources))
        return costs

    def metres(self, on_step: Callable[[int], None]) -> Floats:
        """The lengths of the cheapest ways between all snaps. They are 0 where there is no way."""
        split, size, terminals = self._split, self._matrix.shape[0], self._terminals
        tails, heads = split.points[split.tails].T, split.points[split.heads].T
        pieces = WGS84.inv(tails[1], tails[0], heads[1], heads[0])[2]
        lengths = np.add.reduceat(pieces, self._firsts)[self._chains]
        metres, step = np.zeros((len(terminals), len(terminals))), max(CELLS_AT_ONCE // size, 1)
        for first in range(0, len(terminals), step):
            sources = terminals[first : first + step]
            before = dijkstra(self._matrix, indices=sources, return_predecessors=True)[1]
            rows, columns = np.indices((len(sources), len(terminals))).reshape(2, -1)
            heads_now = terminals[columns]
            while (
                goes_on := before[rows, heads_now] >= 0
            ).any():  # All ways are walked back at once.
                rows, columns, heads_now = rows[goes_on], columns[goes_on], heads_now[goes_on]
                tails_now = before[rows, heads_now].astype(np.int64)
                arcs = np.searchsorted(self._arcs, tails_now * size + heads_now)
                metres[first + rows, columns] += lengths[arcs]
                heads_now = tails_now
            on_step(len(sources))
        return metres

    def line(self, origin: int, destination: int) -> list[Position]:
        """Between two snaps. Empty if there is no way."""
        source, target = self._terminals[[origin, destination]].tolist()
        before = dijkstra(self._matrix, indices=source, return_predecessors=True)[1]
        vertices = [target]
        while vertices[-1] != source:
            if before[vertices[-1]] < 0:
                return []
            vertices.append(int(before[vertices[-1]]))
        split, size = self._split, self._matrix.shape[0]
        points = [len(split.points) - len(self._terminals) + origin]
        for tail, head in itertools.pairwise(reversed(vertices)):
            arc = np.searchsorted(self._arcs, tail * size + head)
            chain = slice(self._firsts[self._chains[arc]], self._lasts[self._chains[arc]] + 1)
            points += list(
                split.heads[chain] if self._is_forward[arc] else split.tails[chain][::-1]
            )
        return [(lat, lon) for lat, lon in split.points[points].round(6).tolist()]


def _split_at(network: Network, snaps: Snaps) -> Network:
    """With a further point for each snap, after the others and in the snaps' order."""
    order = np.lexsort((snaps.share, snaps.segment))
    segments, new_points = snaps.segment[order], len(network.points) + order
    tails, heads = (network.points[ends[snaps.segment]] for ends in (network.tails, network.heads))
    points = np.vstack([network.points, tails + snaps.share[:, None] * (heads - tails)])
    # Each piece's cost is the difference of how far along its segment it ends and begins.
    along = np.rint(snaps.share[order] * network.costs[segments]).astype(np.int64)
    begins = np.insert(np.zeros_like(network.costs), segments + 1, along)
    return Network(
        points,
        np.insert(network.tails, segments + 1, new_points),
        np.insert(network.heads, segments, new_points),
        np.insert(network.costs, segments, along) - begins,
        np.insert(network.forward, segments, network.forward[segments]),
        np.insert(network.backward, segments, network.backward[segments]),
    )
