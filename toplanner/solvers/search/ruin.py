"""Moves that take a plan apart."""

from __future__ import annotations

import numpy as np

from toplanner.solvers.jit import as_int64, kernel, kernel_inline
from toplanner.solvers.search.recreate import Candidates, cheapest_slot, enlist
from toplanner.solvers.search.side_rows import cheapest_relief
from toplanner.solvers.search.state import (
    OWED,
    RESTED,
    Instance,
    Solution,
    below,
    cut,
    fits,
    measure,
    put,
    uniform,
)


@kernel
def remove(solution: Solution, candidates: Candidates, tour: int, first: int, count: int) -> None:
    for position in range(first, first + count):
        node = solution.nodes[tour, position]
        solution.tour_of[node] = -1
        enlist(solution, candidates, node)
    cut(solution, tour, first, count)


@kernel
def remove_strings(
    instance: Instance, solution: Solution, candidates: Candidates, seed: int, longest: int
) -> None:
    """Removes up to three runs of stops near the seed, each from another tour if there is one."""
    strings = 1 + below(solution, 3)
    repeat = len(solution.size) == 1 or below(solution, 4) == 0
    for rank in range(instance.near.shape[1]):
        node = instance.near[seed, rank]
        tour = solution.tour_of[node]
        if tour < 0 or (solution.touched[tour] and not repeat):
            continue
        count = 1 + below(solution, min(longest, solution.size[tour]))
        first = as_int64(solution.position[node]) - below(solution, count)
        remove(
            solution, candidates, tour, max(1, min(first, solution.size[tour] + 1 - count)), count
        )
        measure(instance, solution, tour)
        strings -= 1
        if strings == 0:
            return


@kernel
def remove_scattered(
    instance: Instance, solution: Solution, candidates: Candidates, times: int
) -> None:
    """Frees time far from the seed, so that it can be spent elsewhere."""
    for _ in range(times):
        tour = below(solution, len(solution.size))
        if solution.size[tour] > 0:
            count = 1 + below(solution, min(3, solution.size[tour])) * below(solution, 2)
            remove(
                solution,
                candidates,
                tour,
                1 + below(solution, solution.size[tour] + 1 - count),
                count,
            )
            measure(instance, solution, tour)


@kernel_inline
def may_take(instance: Instance, solution: Solution, tour: int, other: int, first: int) -> bool:
    for position in range(first, solution.size[other] + 1):
        if not instance.allowed[instance.tour_type[tour], solution.nodes[other, position]]:
            return False
    return True


@kernel
def two_opt_star(instance: Instance, solution: Solution, seed: int) -> None:
    """Where two tours pass near the seed, each goes on as the other did."""
    one = two = -1
    cut_one = cut_two = 0
    for rank in range(instance.near.shape[1]):
        node = instance.near[seed, rank]
        tour = solution.tour_of[node]
        if tour >= 0 and one < 0:
            one, cut_one = tour, as_int64(solution.position[node]) + below(solution, 2)
        elif tour >= 0 and tour != one:
            two, cut_two = tour, as_int64(solution.position[node]) + below(solution, 2)
            break
    if two < 0:
        return
    is_loop = solution.nodes[two, 0] == solution.nodes[two, solution.size[two] + 1]
    if is_loop and instance.symmetric and not instance.timed and below(solution, 2) == 0:
        reverse(solution, two, as_int64(1), solution.size[two])
        cut_two = solution.size[two] + 2 - cut_two
        measure(instance, solution, two)
    if not may_take(instance, solution, one, two, cut_two):
        return
    if not may_take(instance, solution, two, one, cut_one):
        return
    tail_one, tail_two = solution.size[one] + 1 - cut_one, solution.size[two] + 1 - cut_two
    end_one, end_two = (
        solution.nodes[one, cut_one + tail_one],
        solution.nodes[two, cut_two + tail_two],
    )
    for offset in range(max(tail_one, tail_two)):
        node = solution.nodes[one, cut_one + offset]
        solution.nodes[one, cut_one + offset] = solution.nodes[two, cut_two + offset]
        solution.nodes[two, cut_two + offset] = node
    solution.nodes[one, cut_one + tail_two], solution.nodes[two, cut_two + tail_one] = (
        end_one,
        end_two,
    )
    solution.size[one] += tail_two - tail_one
    solution.size[two] += tail_one - tail_two
    measure(instance, solution, one)
    measure(instance, solution, two)


@kernel_inline
def reverse(solution: Solution, tour: int, first: int, last: int) -> None:
    while first < last:
        node = solution.nodes[tour, first]
        solution.nodes[tour, first] = solution.nodes[tour, last]
        solution.nodes[tour, last] = node
        first, last = first + 1, last - 1


@kernel_inline
def timely_slot(instance: Instance, solution: Solution, tour: int, node: int) -> int:
    """The shortest detour, with the time by which the tour would miss the place's hours added."""
    tour_type = instance.tour_type[tour]
    opens = instance.windows[instance.first_window[tour_type, node], 0]
    closes = instance.windows[instance.first_window[tour_type, node + 1] - 1, 1]
    best, after = np.inf, 0
    for position in range(solution.size[tour] + 1):
        way_in = instance.times_into[node, solution.nodes[tour, position]]
        way_out = instance.times[node, solution.nodes[tour, position + 1]]
        arrive = way_in + min(
            solution.leave[tour, position, OWED], solution.leave[tour, position, RESTED]
        )
        cost = (
            way_in
            + way_out
            - solution.legs[tour, position]
            + max(opens - arrive, arrive - closes, 0.0)
        )
        if cost < best:
            best, after = cost, position
    return after


@kernel
def force_in(instance: Instance, solution: Solution, node: int) -> None:
    """Inserts a place whatever it costs: greed alone never opens up a distant cluster."""
    tour = below(solution, len(solution.size))
    if instance.allowed[instance.tour_type[tour], node]:
        if instance.timed:
            after = timely_slot(instance, solution, tour, node)
        else:
            after = cheapest_slot(instance, solution, tour, node)[1]
        put(solution, tour, after, node)
        measure(instance, solution, tour)


@kernel_inline
def causes_of_delay(instance: Instance, solution: Solution, tour: int) -> tuple[int, int]:
    """The stops up to the first that is missed, from the last from which on no start would do."""
    last = 1
    while (
        last < solution.size[tour]
        and min(solution.leave[tour, last, OWED], solution.leave[tour, last, RESTED]) < np.inf
    ):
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
def least_worthwhile(instance: Instance, solution: Solution, tour: int) -> int:
    """The stop that loses least score for the time that its removal has to save."""
    excess = max(solution.busy[tour] - instance.limit[tour], 0.0)
    enough = 2 * excess if excess > 0 and below(solution, 2) == 0 else np.inf
    first, last = 1, solution.size[tour]
    if instance.timed:
        first, last = causes_of_delay(instance, solution, tour)
    best, chosen = -np.inf, last
    for position in range(first, last + 1):
        node = solution.nodes[tour, position]
        direct = instance.times[
            solution.nodes[tour, position - 1], solution.nodes[tour, position + 1]
        ]
        saved = solution.legs[tour, position - 1] + solution.legs[tour, position] - direct
        relief = min(saved + instance.visit[node], enough) / max(instance.prize[node], 1e-9)
        if instance.timed:
            relief *= 0.5 + uniform(solution)
            if closes_up(solution, tour, position, direct):
                relief = 1e9 * (1 + uniform(solution)) / max(instance.prize[node], 1e-9)
        if relief > best:
            best, chosen = relief, position
    return chosen


@kernel
def trim(
    instance: Instance, solution: Solution, candidates: Candidates, tour: int, overtime_price: float
) -> None:
    """Drops stops until the tour fits or is empty, or until its overtime costs less than a stop."""
    while solution.size[tour] > 0 and not fits(instance, solution, tour):
        position = least_worthwhile(instance, solution, tour)
        if (
            overtime_price * solution.overtime[tour]
            < instance.prize[solution.nodes[tour, position]]
            and solution.overtime[tour] < 0.05 * instance.limit[tour]
        ):
            return
        remove(solution, candidates, tour, position, as_int64(1))
        measure(instance, solution, tour)


@kernel
def trim_to_rows(instance: Instance, solution: Solution, candidates: Candidates) -> None:
    """Drops stops for as long as that lessens the violation of the rows."""
    while True:
        tour, position = cheapest_relief(instance, solution)
        if tour < 0:
            return
        remove(solution, candidates, tour, position, as_int64(1))
        measure(instance, solution, tour)
