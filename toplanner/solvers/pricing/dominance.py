"""Each vertex's Pareto front of settled labels.

Label A dominates B at one vertex if A is no later, has used no more of the resource, remembers no
place that B does not, and leads in reduced cost by at least the penalties that A may yet pay and B may not.

Invariants: labels are settled in the order of time, so time need not be compared. Fronts lie one
after another in flat arrays, in no order. Forgetting a member only loses dominance, and is always safe.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.jit import kernel_inline, leading_zeros, trailing_zeros
from toplanner.solvers.pricing.inputs import Dominance, Ints, Masks, Prices
from toplanner.solvers.pricing.labels import Resources
from toplanner.solvers.pricing.lanes import LANES, at_least_and_without, at_most_and_with

FRONT_SIZE = 4_096


class Fronts(NamedTuple):
    reduced_cost: Floats  # FRONT_SIZE for each vertex, like the next three
    memory: Masks
    cut_state: Masks
    amount: Floats  # empty if the problem has no resource
    size: Ints
    # By vertex: the highest reduced cost of a settled label with no memory, cut state or amount.
    # That label dominates every later one whose reduced cost is no higher.
    floor: Floats


def new_fronts(vertices: int, is_limited: bool) -> Fronts:
    shape = vertices * FRONT_SIZE
    return Fronts(
        np.empty(shape),
        np.empty(shape, np.uint64),
        np.empty(shape, np.uint64),
        np.empty(shape if is_limited else 0),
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
    reduced_cost, memory, cut_state, amount = resources
    return reduced_cost - margin, memory & rule.memory[place], cut_state & rule.cuts, amount


@kernel_inline
def lanes_within(count: int) -> np.uint64:
    return (np.uint64(1) << np.uint64(min(count, LANES))) - np.uint64(1)


@kernel_inline
def is_dominated(
    prices: Prices, fronts: Fronts, vertex: int, place: int, resources: Resources, work: Ints
) -> bool:
    """Looks at the newest members first, as they have had most time to collect."""
    reduced_cost, memory, cut_state, amount = resources
    first = np.int64(vertex) * FRONT_SIZE
    end = first + fronts.size[vertex]
    while end > first:
        start = max(first, end - LANES)
        found = at_least_and_without(
            fronts.reduced_cost, fronts.memory, start, reduced_cost, ~memory
        )
        found &= lanes_within(end - start)
        work[0] += 1
        while found:
            at = np.uint64(start) + trailing_zeros(found)
            lead = fronts.reduced_cost[at] - reduced_cost
            uses_more = len(fronts.amount) > 0 and fronts.amount[at] > amount
            unpaid = fronts.cut_state[at] & ~cut_state
            if not uses_more and penalty_of(prices, place, unpaid, lead) <= lead:
                return True
            found &= found - np.uint64(1)
            work[0] += 2
        end = start
    return False


@kernel_inline
def join_front(
    prices: Prices, fronts: Fronts, vertex: int, place: int, resources: Resources, work: Ints
) -> None:
    """Drops the members that the label makes redundant. A full front forgets one."""
    reduced_cost, memory, cut_state, amount = resources
    costs, memories, states = fronts.reduced_cost, fronts.memory, fronts.cut_state
    first = np.int64(vertex) * FRONT_SIZE
    end = top = first + fronts.size[vertex]
    while end > first:
        start = max(first, end - LANES)
        found = at_most_and_with(costs, memories, start, reduced_cost, memory)
        found &= lanes_within(end - start)
        work[0] += 1
        while found:
            # From the top down, so that the member that fills a gap has been looked at.
            lane = np.uint64(63) - leading_zeros(found)
            at = np.uint64(start) + lane
            lead = reduced_cost - costs[at]
            uses_more = len(fronts.amount) > 0 and amount > fronts.amount[at]
            if not uses_more and penalty_of(prices, place, cut_state & ~states[at], lead) <= lead:
                top -= 1
                costs[at], memories[at], states[at] = costs[top], memories[top], states[top]
                if len(fronts.amount):
                    fronts.amount[at] = fronts.amount[top]
            found ^= np.uint64(1) << lane
            work[0] += 2
        end = start
    is_full = top - first == FRONT_SIZE
    new = first + work[0] % FRONT_SIZE if is_full else top
    costs[new], memories[new], states[new] = reduced_cost, memory, cut_state
    if len(fronts.amount):
        fronts.amount[new] = amount
    fronts.size[vertex] = top - first + (not is_full)
