"""Drops stops from tours that are too long, or that exceed a capacity or break a row."""

from __future__ import annotations

import numpy as np

from toplanner.solvers.jit import as_int64, kernel, kernel_inline
from toplanner.solvers.search.candidates import Candidates
from toplanner.solvers.search.measuring import added_amount, exceeded_resource, measure
from toplanner.solvers.search.ruin import remove
from toplanner.solvers.search.side_rows import cheapest_relief
from toplanner.solvers.search.state import (
    BEFORE,
    OWED,
    RESTED,
    Instance,
    Solution,
    below,
    fits,
    uniform,
)
from toplanner.solvers.search.timing import has_break, time_warp, warp_if_joined

#: As a share of the limit.
MOST_OVERTIME = 0.05
#: The time that a removal saves counts up to so many times the overtime that it mends. Half of the
#: choices are frugal. The others use GENEROUS where there are windows, and no cap elsewhere.
FRUGAL, GENEROUS = 2.0, 8.0


@kernel_inline
def causes_of_delay(instance: Instance, solution: Solution, tour: int) -> tuple[int, int]:
    """The stops up to the first that is missed, from the last from which on no start would do."""
    last = 1
    while last < solution.size[tour] and solution.free[tour, last] < np.inf:
        last += 1
    first = last
    while (
        first > 1
        and max(solution.due[tour, first, OWED], solution.due[tour, first, RESTED]) > -np.inf
    ):
        first -= 1
    return first, last


@kernel_inline
def closes_up(solution: Solution, tour: int, position: int, direct: float) -> bool:
    """Whether the tour would fit without that stop."""
    return bool(
        solution.leave[tour, position - 1, RESTED] + direct
        <= solution.due[tour, position + 1, RESTED]
        or solution.leave[tour, position - 1, OWED] + direct
        <= solution.due[tour, position + 1, OWED]
    )


@kernel_inline
def warp_without(solution: Solution, tour: int, position: int, direct: float) -> float:
    """The time warp that the tour would have without that stop."""
    after = warp_if_joined(solution, tour, solution.free[tour, position - 1], direct, position + 1)
    return float(solution.warp[tour, position - 1, BEFORE] + after)


@kernel_inline
def short_cut(
    instance: Instance, solution: Solution, tour: int, position: int
) -> tuple[float, float]:
    """The leg that would replace a stop, and the travel and visit that this would save."""
    nodes, legs = solution.nodes, solution.legs
    direct = instance.times[nodes[tour, position - 1], nodes[tour, position + 1]]
    saved = legs[tour, position - 1] + legs[tour, position] - direct
    return direct, saved + instance.visit[nodes[tour, position]]


@kernel_inline
def least_worthwhile_with_break(instance: Instance, solution: Solution, tour: int) -> int:
    """A cheap stop whose removal is enough, or else one that saves much for its score, partly by chance."""
    first, last = causes_of_delay(instance, solution, tour)
    best, chosen = -np.inf, last
    for position in range(first, last + 1):
        direct, saved = short_cut(instance, solution, tour, position)
        relief = 1e9 if closes_up(solution, tour, position, direct) else saved
        relief *= 1 + uniform(solution)
        relief /= max(instance.prize[solution.nodes[tour, position]], 1e-9)
        if relief > best:
            best, chosen = relief, position
    return as_int64(chosen)


@kernel_inline
def least_worthwhile(instance: Instance, solution: Solution, tour: int) -> int:
    """The stop that loses least score for the time that its removal has to save."""
    if has_break(instance, tour):
        return least_worthwhile_with_break(instance, solution, tour)
    is_frugal = below(solution, 2) == 0
    excess = time_warp(solution, tour) if instance.timed else solution.overtime[tour]
    best, chosen = -np.inf, solution.size[tour]
    for position in range(1, solution.size[tour] + 1):
        direct, saved = short_cut(instance, solution, tour, position)
        if instance.timed:
            helps = excess - warp_without(solution, tour, position, direct)
            counted = min(saved, (FRUGAL if is_frugal else GENEROUS) * helps)
            relief = max(helps, counted) + 1e-9 * saved
        else:
            relief = min(saved, FRUGAL * excess) if is_frugal else saved
        relief /= max(instance.prize[solution.nodes[tour, position]], 1e-9)
        if relief > best:
            best, chosen = relief, position
    return as_int64(chosen)


@kernel
def trim(
    instance: Instance, solution: Solution, candidates: Candidates, tour: int, overtime_price: float
) -> None:
    """Drops stops until the tour fits or is empty, or until its overtime costs less than a stop."""
    while solution.size[tour] > 0 and not fits(solution, tour):
        position = least_worthwhile(instance, solution, tour)
        if (
            overtime_price * solution.overtime[tour]
            < instance.prize[solution.nodes[tour, position]]
            and solution.overtime[tour] < MOST_OVERTIME * instance.limit[tour]
        ):
            return
        remove(instance, solution, candidates, tour, position, as_int64(1))
        measure(instance, solution, tour)


@kernel
def trim_to_capacities(
    instance: Instance, solution: Solution, candidates: Candidates, tour: int
) -> None:
    """Drops the stops of a tour and its partner that save most for their score, until both fit."""
    partner = instance.partner[tour]
    while True:
        resource = exceeded_resource(instance, solution, tour)
        if resource < 0:
            return
        best, chosen_tour, chosen = -np.inf, as_int64(-1), as_int64(0)
        for side in range(1 + (partner != tour)):
            own = partner if side else as_int64(tour)
            for position in range(1, solution.size[own] + 1):
                before, behind = (
                    solution.nodes[own, position - 1],
                    solution.nodes[own, position + 1],
                )
                node = solution.nodes[own, position]
                saved = added_amount(instance, resource, before, node, behind)
                relief = saved * (0.5 + uniform(solution)) / max(instance.prize[node], 1e-9)
                if relief > best:
                    best, chosen_tour, chosen = relief, own, position
        if chosen_tour < 0:
            return
        remove(instance, solution, candidates, chosen_tour, chosen, as_int64(1))
        measure(instance, solution, chosen_tour)


@kernel
def trim_to_rows(instance: Instance, solution: Solution, candidates: Candidates) -> None:
    """Drops stops for as long as that lessens the violation of the rows."""
    while True:
        tour, position = cheapest_relief(instance, solution)
        if tour < 0:
            return
        remove(instance, solution, candidates, tour, position, as_int64(1))
        measure(instance, solution, tour)
