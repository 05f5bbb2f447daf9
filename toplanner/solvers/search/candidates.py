"""The places that a round may insert, and what it prefers among them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.jit import kernel_inline
from toplanner.solvers.search.state import (
    Ints,
    Nodes,
    Solution,
)


class Candidates(NamedTuple):
    """The places that a round may insert, and each one's cheapest slot in each tour."""

    nodes: Nodes
    length: Ints
    listed: Ints  # by node
    weight: Floats
    worth: Floats  # working memory
    cost: Floats  # [tour, candidate]; infinite where it does not fit
    after: Ints  # [tour, candidate]


class InsertionParameters(NamedTuple):
    """What one round prefers. Varying it keeps the rounds from repeating each other."""

    score_power: float
    noise: float
    base_cost: float
    wait_price: float  # from 0 to 1. It also sets the price of using up a capacity.
    #: A tour may grow to this multiple of its limit. With windows, the extra time is time warp.
    stretch: float
    row_emphasis: float  # what a place's share of the rows counts for, beside its time
    is_trial: bool  # whether a negative score may be taken, and a short cut overlooked


@kernel_inline
def enlist(solution: Solution, candidates: Candidates, node: int) -> None:
    if solution.tour_of[node] < 0 and not candidates.listed[node]:
        candidates.listed[node] = 1
        candidates.nodes[candidates.length[0]] = node
        candidates.length[0] += 1


@kernel_inline
def delist(candidates: Candidates, index: int) -> None:
    last = candidates.length[0] - 1
    candidates.length[0] = last
    candidates.listed[candidates.nodes[index]] = 0
    candidates.nodes[index] = candidates.nodes[last]
    candidates.weight[index] = candidates.weight[last]
    for tour in range(len(candidates.cost)):
        candidates.cost[tour, index] = candidates.cost[tour, last]
        candidates.after[tour, index] = candidates.after[tour, last]


@kernel_inline
def delist_all(candidates: Candidates) -> None:
    for index in range(candidates.length[0]):
        candidates.listed[candidates.nodes[index]] = 0
    candidates.length[0] = 0


@kernel_inline
def cheapest_tour(candidates: Candidates, index: int) -> tuple[float, int]:
    cost, cheapest = np.inf, -1
    for tour in range(len(candidates.cost)):
        if candidates.cost[tour, index] < cost:
            cost, cheapest = candidates.cost[tour, index], tour
    return cost, cheapest
