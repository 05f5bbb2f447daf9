"""Looks through the edges that the programme does not hold: for those worth adding, and those that
no better plan can have.

The programme maximises, so an edge's profit is what it would add to the Lagrangian bound.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.cutting.graph import Graph, Ints, edge_time, most_uses
from toplanner.solvers.jit import kernel_entry, kernel_inline, trailing_zeros

#: An edge's state, in the upper triangle of a matrix.
OUTSIDE, HELD, RULED_OUT = range(3)
States = NDArray[np.uint8]


class Prices(NamedTuple):
    """The duals. Each cut that has a set and a price is one bit of the masks."""

    degree: Floats  # by vertex
    time: float
    resource: Floats
    cut: Floats
    inside: NDArray[np.uint64]  # [vertex, word]
    is_capacity: NDArray[np.uint64]  # by word
    ceiling: Floats  # by vertex: an edge gets at most the sum of its ends', less its time's price


@kernel_inline
def cuts_share(graph: Graph, prices: Prices, i: int, j: int, time: float) -> float:
    total = 0.0
    for word in range(len(prices.is_capacity)):
        in_i, in_j = prices.inside[i, word], prices.inside[j, word]
        bits = (in_i ^ in_j) | (in_i & prices.is_capacity[word])
        while bits:
            at = trailing_zeros(bits)
            bit = np.uint64(1) << np.uint64(at)
            bits ^= bit
            weight = 1.0
            if bit & prices.is_capacity[word]:
                weight = -time
                if not bit & in_i & in_j:
                    weight += 0.5 - graph.approach[j if bit & in_i else i]
            total += weight * prices.cut[64 * word + np.int64(at)]
    return total


@kernel_entry
def scan(
    graph: Graph, prices: Prices, states: States, hopeless: float, partner: Ints, profit: Floats
) -> float:
    """Returns what all these edges add to the bound, and rules out those below `hopeless`.

    Each vertex's row of `partner` gets its most profitable edges, with `profit` in rising order.
    """
    total, floor = 0.0, hopeless if hopeless > -np.inf else 0.0
    for i in range(len(states)):
        for j in range(i, len(states)):
            if states[i, j] != OUTSIDE:
                continue
            time = edge_time(graph, i, j)
            if time == np.inf:
                states[i, j] = RULED_OUT
                continue
            gain = prices.ceiling[i] + prices.ceiling[j] - prices.time * time
            if gain >= floor:
                gain = prices.degree[i] + prices.degree[j] - prices.time * time
                gain += cuts_share(graph, prices, i, j, time)
                for resource in range(len(prices.resource)):
                    gain -= prices.resource[resource] * graph.amounts[resource, i, j]
            if gain < hopeless:
                states[i, j] = RULED_OUT
            elif gain > 0:
                total += gain * most_uses(graph, i, j)
                note(partner, profit, i, j, gain)
                note(partner, profit, j, i, gain)
    return total


@kernel_inline
def note(partner: Ints, profit: Floats, vertex: int, other: int, gain: float) -> None:
    if gain > profit[vertex, 0]:
        at = 0
        while at + 1 < profit.shape[1] and profit[vertex, at + 1] < gain:
            profit[vertex, at], partner[vertex, at] = (
                profit[vertex, at + 1],
                partner[vertex, at + 1],
            )
            at += 1
        profit[vertex, at], partner[vertex, at] = gain, other
