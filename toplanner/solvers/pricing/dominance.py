"""Each vertex's Pareto front of settled labels.

Label A dominates B at one vertex if A is no later, remembers no place that B does not, and leads
in reduced cost by at least the penalties that A may yet pay and B may not.

Invariants: labels are settled in the order of time, so time need not be compared. A front is sorted
by falling reduced cost. Forgetting a member only loses dominance, and is always safe.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.jit import CHECKED, kernel_inline, trailing_zeros
from toplanner.solvers.pricing.inputs import Dominance, Ints, Masks, Prices
from toplanner.solvers.pricing.labels import Resources

FRONT_SIZE = 2_048


class Fronts(NamedTuple):
    reduced_cost: Floats  # [vertex, position], like the next two
    memory: Masks
    cut_state: Masks
    size: Ints
    # By vertex: the highest reduced cost of a settled label with no memory and no cut state.
    # That label dominates every later one whose reduced cost is no higher.
    floor: Floats


def new_fronts(vertices: int) -> Fronts:
    shape = vertices, FRONT_SIZE
    return Fronts(
        np.empty(shape),
        np.empty(shape, np.uint64),
        np.empty(shape, np.uint64),
        np.zeros(vertices, np.int64),
        np.zeros(vertices),
    )


@kernel_inline
def penalty_of(prices: Prices, place: int, cuts: np.uint64, enough: float) -> float:
    """The sum of the cuts' penalties, or just as much of it as exceeds `enough`."""
    total = 0.0
    while cuts != 0 and total <= enough:
        total += prices.penalty[place, trailing_zeros(cuts)]
        cuts &= cuts - np.uint64(1)
    return total


@kernel_inline
def as_compared(rule: Dominance, place: int, resources: Resources, margin: float) -> Resources:
    reduced_cost, memory, cut_state = resources
    return reduced_cost - margin, memory & rule.memory[place], cut_state & rule.cuts


@kernel_inline
def is_dominated(
    prices: Prices, fronts: Fronts, vertex: int, place: int, resources: Resources, work: Ints
) -> bool:
    reduced_cost, memory, cut_state = resources
    at, dominated = 0, False
    while at < fronts.size[vertex] and not dominated:
        lead = fronts.reduced_cost[vertex, at] - reduced_cost
        if lead < 0:
            break
        if fronts.memory[vertex, at] & ~memory == 0:
            dominated = penalty_of(prices, place, fronts.cut_state[vertex, at] & ~cut_state, lead) <= lead
        at += 1
    work[0] += at >> 2
    return dominated


@kernel_inline
def join_front(
    prices: Prices, fronts: Fronts, vertex: int, place: int, resources: Resources, work: Ints
) -> None:
    """Drops the members that the label makes redundant. A full front forgets its poorest."""
    reduced_cost, memory, cut_state = resources
    costs, memories, states = fronts.reduced_cost, fronts.memory, fronts.cut_state
    size, at = fronts.size[vertex], 0
    while at < size and costs[vertex, at] > reduced_cost:
        at += 1
    carried = resources
    for position in range(at, size):
        old = costs[vertex, position], memories[vertex, position], states[vertex, position]
        lead = reduced_cost - old[0]
        if memory & ~old[1] != 0 or penalty_of(prices, place, cut_state & ~old[2], lead) > lead:
            costs[vertex, at], memories[vertex, at], states[vertex, at] = carried
            carried = old
            at += 1
    if at < costs.shape[1]:
        costs[vertex, at], memories[vertex, at], states[vertex, at] = carried
        at += 1
    fronts.size[vertex] = at
    work[0] += size >> 2
    if CHECKED:
        for position in range(1, at):
            assert costs[vertex, position - 1] >= costs[vertex, position], "a front is not sorted"
