"""The problem's linear rows in the search: a plan may break them on the way, at a penalty.

Invariant: `solution.load[tour]` is that tour's sum in each row. With no rows, none of this is called.
"""

from __future__ import annotations

import numpy as np

from toplanner.solvers.jit import kernel, kernel_inline
from toplanner.solvers.search.state import Instance, Solution

#: Less than this is rounding.
NO_CHANGE = 1e-13


@kernel
def add_up_rows(solution: Solution) -> None:
    """Brings `activity` up to date, which the functions below read."""
    for row in range(len(solution.activity)):
        total = 0.0
        for tour in range(len(solution.size)):
            total += solution.load[tour, row]
        solution.activity[row] = total


@kernel_inline
def excess(instance: Instance, row: int, activity: float) -> float:
    return float(max(0.0, instance.row_low[row] - activity, activity - instance.row_high[row]))


@kernel
def added_violation(instance: Instance, solution: Solution, node: int, sign: float) -> float:
    """By inserting the node, or with a `sign` of -1, by removing it. Negative where that helps."""
    change = 0.0
    for row in range(len(solution.activity)):
        now = solution.activity[row]
        after = now + sign * instance.row_weight[node, row]
        change += excess(instance, row, after) - excess(instance, row, now)
    return change


@kernel
def row_penalty(instance: Instance, solution: Solution) -> float:
    """0 if all rows hold. Otherwise more than all scores, and rising with the violation."""
    add_up_rows(solution)
    violation = 0.0
    for row in range(len(solution.activity)):
        violation += excess(instance, row, solution.activity[row])
    return instance.row_price * (1 + violation) if violation > 0 else 0.0


@kernel
def cheapest_relief(instance: Instance, solution: Solution) -> tuple[int, int]:
    """The tour and position of the optional stop that lessens the violation at least loss, or -1."""
    add_up_rows(solution)
    best, chosen_tour, chosen = -np.inf, -1, -1
    for tour in range(len(solution.size)):
        for position in range(1, solution.size[tour] + 1):
            node = solution.nodes[tour, position]
            relief = -added_violation(instance, solution, node, -1.0)
            worth = relief / max(instance.prize[node], 1e-9)
            if relief > NO_CHANGE and worth > best and not instance.required[node]:
                best, chosen_tour, chosen = worth, tour, position
    return chosen_tour, chosen
