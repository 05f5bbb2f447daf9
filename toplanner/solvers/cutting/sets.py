"""Kernels that find sets of vertices whose cuts a solution may violate.

Edge e is the arcs 2e and 2e + 1, so `arc ^ 1` is an arc's reverse. Each kernel fills rows of `found`,
and returns how many.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.cutting.cuts import Bools
from toplanner.solvers.cutting.graph import FIRST_PLACE, Ints
from toplanner.solvers.jit import kernel_entry, kernel_inline

TINY = 1e-9


class Network(NamedTuple):
    tail: Ints  # by arc
    first: Ints  # by vertex, into `into`
    into: Ints  # the arcs, by their heads
    queue: Ints  # this and the next two are working memory, by vertex
    onward: Ints
    mark: Ints


def network_of(ends: Ints, size: int) -> Network:
    heads = ends[:, ::-1].ravel()
    into = np.argsort(heads, kind="stable")
    first = np.searchsorted(heads[into], np.arange(size + 1))
    return Network(ends.ravel(), first, into, *(np.zeros(size, np.int64) for _ in range(3)))


@kernel_entry
def starved_sets(
    network: Network, room: Floats, order: Ints, demand: Floats, then_source: bool, found: Bools
) -> int:
    """Sends each vertex its demand from the depots, and notes the minimum cuts that stop that.

    With `then_source` a vertex supplies the later ones, which must not demand more. Each is then
    tested alone, as in Hao and Orlin's algorithm. Without it, the demands add up.
    """
    mark, count, stamp = network.mark, 0, 0
    for vertex in range(len(mark)):
        mark[vertex] = -1 if vertex < FIRST_PLACE else 0
    for sink in order:
        wanted = demand[sink]
        while wanted > TINY:
            stamp += 1
            source, reached = nearest_source(network, room, sink, stamp)
            if source >= 0:
                wanted -= augment(network, room, source, sink, wanted)
                continue
            for at in range(reached):
                found[count, network.queue[at]] = True
            count += 1
            if count == len(found):
                return count
            break
        if then_source:
            mark[sink] = -1
    return count


@kernel_inline
def nearest_source(network: Network, room: Floats, sink: int, stamp: int) -> tuple[int, int]:
    """Searches backwards. Returns the source or -1, and how many vertices are in the queue."""
    network.queue[0], network.mark[sink] = sink, stamp
    done, reached = 0, 1
    while done < reached:
        head = network.queue[done]
        done += 1
        for at in range(network.first[head], network.first[head + 1]):
            arc = network.into[at]
            tail = network.tail[arc]
            if room[arc] > TINY and network.mark[tail] != stamp:
                network.onward[tail] = arc
                if network.mark[tail] < 0:
                    return tail, reached
                network.queue[reached], network.mark[tail] = tail, stamp
                reached += 1
    return -1, reached


@kernel_inline
def augment(network: Network, room: Floats, source: int, sink: int, most: float) -> float:
    vertex = source
    while vertex != sink:
        most = min(most, room[network.onward[vertex]])
        vertex = network.tail[network.onward[vertex] ^ 1]
    vertex = source
    while vertex != sink:
        arc = network.onward[vertex]
        room[arc] -= most
        room[arc ^ 1] += most
        vertex = network.tail[arc ^ 1]
    return most


@kernel_entry
def handles(
    ends: Ints, values: Floats, order: Ints, enough: float, group: Ints, found: Bools
) -> int:
    """Joins vertices along the edges in `order`, and notes each set whose blossom falls short of 1
    by `enough`. Its teeth are the edges across that are over a half, but for one to make them odd."""
    count = 0
    for vertex in range(len(group)):
        group[vertex] = vertex
    for joining in order:
        kept, gone = group[ends[joining, 0]], group[ends[joining, 1]]
        if kept == gone:
            continue
        for vertex in range(len(group)):
            if group[vertex] == gone:
                group[vertex] = kept
        total, is_odd, flip = 0.0, False, 1.0
        for edge in range(len(ends)):
            if (group[ends[edge, 0]] == kept) != (group[ends[edge, 1]] == kept):
                total += min(values[edge], abs(1 - values[edge]))
                is_odd ^= values[edge] > 0.5
                flip = min(flip, abs(1 - 2 * values[edge]))
        if total + (0.0 if is_odd else flip) < 1 - enough:
            for vertex in range(len(group)):
                found[count, vertex] = group[vertex] == kept
            count += 1
            if count == len(found):
                break
    return count


@kernel_entry
def poor_surroundings(
    network: Network, values: Floats, scores: Floats, target: float, pull: Floats, found: Bools
) -> int:
    """Grows a set from the depots by its strongest tie, for as long as its scores miss the target.
    Notes all the other vertices, at the point where the edges across sum to least, if below 2."""
    order, size, best, best_size = network.queue, 0, 2.0 - 0.02, 0
    across = collected = 0.0
    for vertex in range(len(pull)):
        pull[vertex] = 0.0
    while size < len(pull):
        vertex = size
        if size >= FIRST_PLACE:
            vertex = 0
            for other in range(len(pull)):
                if pull[other] > pull[vertex]:
                    vertex = other
        collected += max(scores[vertex], 0.0)
        if collected >= target or (size >= FIRST_PLACE and pull[vertex] <= 0):
            break
        order[size], pull[vertex] = vertex, -np.inf
        size += 1
        for at in range(network.first[vertex], network.first[vertex + 1]):
            tail, value = network.tail[network.into[at]], values[network.into[at] >> 1]
            if tail != vertex:
                across += value if pull[tail] >= 0 else -value
                pull[tail] += value
        if size >= FIRST_PLACE and across <= best:
            best, best_size = across, size
    for at in range(len(pull)):
        found[0, at] = True
    for at in range(best_size):
        found[0, order[at]] = False
    return 1 if best_size else 0
