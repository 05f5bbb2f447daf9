"""Moves that cut a tour's travel and keep its stops."""

from __future__ import annotations

import numpy as np

from toplanner.solvers.jit import as_int64, kernel, kernel_inline
from toplanner.solvers.search.kicks import reverse
from toplanner.solvers.search.measuring import measure
from toplanner.solvers.search.state import LONG_TOUR, NEAR_STOPS, Instance, Ints, Solution, fits

LEAST_SAVING = 1e-12  # As a share of the limit: less is rounding noise, and would loop for ever.


@kernel_inline
def change_by_reversal(
    instance: Instance, solution: Solution, tour: int, leg: int, other: int
) -> float:
    """What the two new legs of a 2-opt move take, less the `other` old one."""
    heads = instance.times[solution.nodes[tour, leg], solution.nodes[tour, other]]
    tails = instance.times[solution.nodes[tour, leg + 1], solution.nodes[tour, other + 1]]
    return float(heads + tails - solution.legs[tour, other])


@kernel_inline
def best_reversal(instance: Instance, solution: Solution, tour: int, leg: int) -> int:
    """The other leg of the best 2-opt move that replaces `leg`, or -1."""
    best, chosen = (
        solution.legs[tour, leg] - LEAST_SAVING * (instance.limit[tour] + solution.travel[tour]),
        as_int64(-1),
    )
    # In a long tour, a leg between near neighbours is only tried against the legs of other neighbours.
    is_local = solution.size[tour] > LONG_TOUR and 0 < leg < solution.size[tour]
    ranks = min(2 * NEAR_STOPS, instance.near.shape[1])
    for side in range(2 if is_local else 0):
        node = solution.nodes[tour, leg + side]
        is_local &= solution.legs[tour, leg] <= instance.times[node, instance.near[node, ranks - 1]]
    if not is_local:
        for other in range(solution.size[tour] + 1):
            change = change_by_reversal(instance, solution, tour, leg, other)
            if change < best and abs(other - leg) > 1:
                best, chosen = change, other
        return chosen
    for side in range(2):
        node = solution.nodes[tour, leg + side]
        for rank in range(ranks):
            near = instance.near[node, rank]
            other = as_int64(solution.position[near]) - side
            if solution.tour_of[near] == tour and abs(other - leg) > 1:
                change = change_by_reversal(instance, solution, tour, leg, other)
                if change < best:
                    best, chosen = change, other
    return chosen


@kernel
def two_opt(instance: Instance, solution: Solution, tour: int, follower: Ints) -> None:
    """2-opt for symmetric times, from the legs that are new since `follower` was noted."""
    leg = 0
    while leg <= solution.size[tour]:
        head, tail = solution.nodes[tour, leg], solution.nodes[tour, leg + 1]
        other = -1
        if follower[head] != tail and follower[tail] != head:
            other = best_reversal(instance, solution, tour, leg)
        if other < 0:
            leg += 1
        else:
            reverse(solution, tour, min(leg, other) + 1, max(leg, other))
            measure(instance, solution, tour)
            leg = min(leg, other)


@kernel
def uncross(instance: Instance, solution: Solution, tour: int) -> bool:
    """Makes one reversal that shortens the tour and keeps every rule. Suits any matrix."""
    for first in range(1, solution.size[tour]):
        turning = 0.0
        for last in range(first + 1, solution.size[tour] + 1):
            back = instance.times[solution.nodes[tour, last], solution.nodes[tour, last - 1]]
            turning += back - solution.legs[tour, last - 1]
            change = (
                instance.times[solution.nodes[tour, first - 1], solution.nodes[tour, last]]
                + instance.times[solution.nodes[tour, first], solution.nodes[tour, last + 1]]
                - solution.legs[tour, first - 1]
                - solution.legs[tour, last]
            )
            if change + turning < -LEAST_SAVING * max(instance.limit[tour], np.abs(turning)):
                reverse(solution, tour, first, last)
                measure(instance, solution, tour)
                if fits(solution, tour):
                    return True
                reverse(solution, tour, first, last)
                measure(instance, solution, tour)
    return False
