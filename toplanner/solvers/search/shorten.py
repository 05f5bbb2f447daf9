"""Moves that cut a tour's travel and keep its stops."""

from __future__ import annotations

import numpy as np

from toplanner.solvers.jit import kernel, kernel_inline
from toplanner.solvers.search.ruin import reverse
from toplanner.solvers.search.state import Instance, Ints, Solution, fits, measure

LEAST_SAVING = 1e-12  # As a share of the limit: less is rounding noise, and would loop for ever.


@kernel_inline
def best_reversal(instance: Instance, solution: Solution, tour: int, leg: int) -> int:
    """The other leg of the best 2-opt move that replaces `leg`, or -1."""
    head, tail = solution.nodes[tour, leg], solution.nodes[tour, leg + 1]
    best, chosen = (
        solution.legs[tour, leg] - LEAST_SAVING * (instance.limit[tour] + solution.travel[tour]),
        -1,
    )
    for other in range(solution.size[tour] + 1):
        change = (
            instance.times[head, solution.nodes[tour, other]]
            + instance.times[tail, solution.nodes[tour, other + 1]]
            - solution.legs[tour, other]
        )
        if change < best and abs(other - leg) > 1:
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
