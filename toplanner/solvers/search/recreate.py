"""Greedy insertion, in a noisy order of score for the time that it costs."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.jit import as_int64, kernel, kernel_inline
from toplanner.solvers.search.side_rows import NO_CHANGE, add_up_rows, added_violation
from toplanner.solvers.search.state import (
    LENGTH,
    OWED,
    RESTED,
    Instance,
    Ints,
    Nodes,
    Solution,
    after_pause,
    begin_after,
    measure,
    put,
    uniform,
)


class Candidates(NamedTuple):
    """The places that a round may insert, and each one's cheapest slot in each tour."""

    nodes: Nodes
    length: Ints
    listed: Ints  # by node
    weight: Floats
    cost: Floats  # [tour, candidate]; infinite where it does not fit
    after: Ints  # [tour, candidate]


class InsertionParameters(NamedTuple):
    """What one round prefers. Varying it keeps the rounds from repeating each other."""

    score_power: float
    noise: float
    base_cost: float
    wait_price: float
    stretch: float  # tours may grow to this multiple of their limit
    row_emphasis: float  # what a place's share of the rows counts for, beside its time
    at_a_loss: bool  # whether a place with a negative score may be taken
    neighbours: int  # slots are looked for beside so many of the nearest stops; 0 for everywhere


@kernel_inline
def enlist(solution: Solution, candidates: Candidates, node: int) -> None:
    if solution.tour_of[node] < 0 and not candidates.listed[node]:
        candidates.listed[node] = 1
        candidates.nodes[candidates.length[0]] = node
        candidates.length[0] += 1


@kernel_inline
def cheapest_slot(
    instance: Instance, solution: Solution, tour: int, node: int
) -> tuple[float, int]:
    best, after = np.inf, 0
    for position in range(solution.size[tour] + 1):
        way_in = instance.times_into[node, solution.nodes[tour, position]]
        way_out = instance.times[node, solution.nodes[tour, position + 1]]
        detour = way_in + way_out - solution.legs[tour, position]
        if detour < best:
            best, after = detour, position
    return best + instance.visit[node], after


@kernel_inline
def cheapest_timed_slot(
    instance: Instance, solution: Solution, tour: int, node: int, wait_price: float, first: int, last: int
) -> tuple[float, int]:
    tour_type, visit = instance.tour_type[tour], instance.visit[node]
    pauses = instance.pause[tour, LENGTH] > 0
    opens = instance.windows[instance.first_window[tour_type, node], 0]
    closes = instance.windows[instance.first_window[tour_type, node + 1] - 1, 1]
    best, after = np.inf, 0
    for position in range(first, last + 1):
        due = solution.due[tour, position + 1, RESTED]
        if due < opens + visit:
            continue
        leave = min(solution.leave[tour, position, RESTED], solution.leave[tour, position, OWED])
        if leave > closes:
            break
        way_in = instance.times_into[node, solution.nodes[tour, position]]
        way_out = instance.times[node, solution.nodes[tour, position + 1]]
        cost = way_in + visit + way_out - solution.legs[tour, position]
        if cost >= best or leave + way_in + visit + way_out > due:
            continue
        cost += wait_price * max(0.0, opens - leave - way_in)
        arrive = solution.leave[tour, position, RESTED] + way_in
        rested = begin_after(instance, tour_type, node, arrive) + visit
        feasible = rested + way_out <= due
        if pauses and not feasible:
            arrive = solution.leave[tour, position, OWED] + way_in
            owed = begin_after(instance, tour_type, node, arrive) + visit
            feasible = (
                owed + way_out <= solution.due[tour, position + 1, OWED]
                or after_pause(instance, tour, owed) + way_out <= due
            )
        if feasible and cost < best:
            best, after = cost, position
    return best, after


@kernel_inline
def slot_after_insertion(
    instance: Instance, solution: Solution, tour: int, node: int, old: tuple[float, int], split: int
) -> tuple[float, int]:
    """Only the two legs that replace leg `split` can beat a node's old slot."""
    best, after = old
    if after == split:
        best = np.inf
    elif after > split:
        after += 1
    for position in range(split, split + 2):
        way_in = instance.times_into[node, solution.nodes[tour, position]]
        way_out = instance.times[node, solution.nodes[tour, position + 1]]
        cost = way_in + way_out - solution.legs[tour, position] + instance.visit[node]
        if cost < best:
            best, after = cost, position
    return best, after


@kernel_inline
def try_slot(
    instance: Instance, solution: Solution, candidates: Candidates, index: int, tour: int, position: int
) -> None:
    node = candidates.nodes[index]
    way_in = instance.times_into[node, solution.nodes[tour, position]]
    way_out = instance.times[node, solution.nodes[tour, position + 1]]
    cost = way_in + way_out - solution.legs[tour, position] + instance.visit[node]
    if cost < candidates.cost[tour, index]:
        candidates.cost[tour, index], candidates.after[tour, index] = cost, position


@kernel
def find_nearby_slots(
    instance: Instance, solution: Solution, candidates: Candidates, neighbours: int
) -> None:
    """Beside the nearest stops, and on each tour's longest leg, which may pass far from any."""
    for tour in range(len(solution.size)):
        longest, second = as_int64(0), solution.size[tour]
        for position in range(solution.size[tour] + 1):
            if solution.legs[tour, position] > solution.legs[tour, longest]:
                longest, second = position, longest
            elif position != longest and solution.legs[tour, position] > solution.legs[tour, second]:
                second = position
        for index in range(candidates.length[0]):
            candidates.cost[tour, index] = np.inf
            try_slot(instance, solution, candidates, index, tour, longest)
            try_slot(instance, solution, candidates, index, tour, second)
    for index in range(candidates.length[0]):
        node, wanted = candidates.nodes[index], neighbours
        for rank in range(min(8 * neighbours, instance.near.shape[1])):
            other = instance.near[node, rank]
            tour = solution.tour_of[other]
            if tour >= 0:
                position = as_int64(solution.position[other])
                try_slot(instance, solution, candidates, index, tour, position - 1)
                try_slot(instance, solution, candidates, index, tour, position)
                wanted -= 1
                if wanted == 0:
                    break


@kernel
def find_slots(
    instance: Instance,
    solution: Solution,
    candidates: Candidates,
    insertion: InsertionParameters,
    tour: int,
    split: int,
    is_local: bool,
) -> None:
    """Finds the candidates' slots in a tour: afresh, or after an insertion into leg `split`."""
    room = instance.limit[tour] * insertion.stretch - solution.busy[tour]
    for index in range(candidates.length[0]):
        node = candidates.nodes[index]
        cost, after = candidates.cost[tour, index], candidates.after[tour, index]
        if split < 0 and (
            not instance.allowed[instance.tour_type[tour], node] or 0 <= room < instance.visit[node]
        ):
            cost = np.inf
        elif instance.timed:
            if split < 0 or cost < np.inf:
                price, kept = insertion.wait_price, np.inf
                if split >= 0 and after != split:
                    after += after > split
                    kept = cheapest_timed_slot(instance, solution, tour, node, price, after, after)[0]
                first, last = (split, split + 1) if kept < np.inf else (as_int64(0), solution.size[tour])
                cost, slot = cheapest_timed_slot(instance, solution, tour, node, price, first, last)
                cost, after = (cost, slot) if cost < kept else (kept, after)
        else:
            if split < 0 and not is_local:
                cost, after = cheapest_slot(instance, solution, tour, node)
            elif split >= 0 and cost < np.inf:
                cost, after = slot_after_insertion(
                    instance, solution, tour, node, (cost, after), split
                )
            if cost > room:
                cost = np.inf
        if instance.prize[node] <= 0 and (
            (cost >= 0 and len(solution.activity) == 0)
            or (instance.prize[node] < 0 and not insertion.at_a_loss)
        ):
            cost = np.inf  # A place that scores nothing is only of use as a short cut, or to a row.
        candidates.cost[tour, index] = cost
        candidates.after[tour, index] = after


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
def cheapest_tour(candidates: Candidates, index: int) -> tuple[float, int]:
    cost, cheapest = np.inf, -1
    for tour in range(len(candidates.cost)):
        if candidates.cost[tour, index] < cost:
            cost, cheapest = candidates.cost[tour, index], tour
    return cost, cheapest


@kernel_inline
def most_worthwhile(candidates: Candidates, base_cost: float) -> tuple[int, int]:
    """The next candidate and its tour, or -1. Drops the candidates that fit nowhere."""
    best, chosen, chosen_tour = -1.0, -1, -1
    index = 0
    while index < candidates.length[0]:
        cost, cheapest = cheapest_tour(candidates, index)
        if cheapest < 0:
            delist(candidates, index)
            continue
        worth = candidates.weight[index] / (max(cost, 0.0) + base_cost)
        if worth > best:
            best, chosen, chosen_tour = worth, index, cheapest
        index += 1
    return chosen, chosen_tour


@kernel
def most_worthwhile_within_rows(
    instance: Instance, solution: Solution, candidates: Candidates, insertion: InsertionParameters
) -> tuple[int, int]:
    """Likewise, but also drops those that would break a row, and puts first those that mend one."""
    add_up_rows(solution)
    best, chosen, chosen_tour = (False, -1.0), -1, -1
    index = 0
    while index < candidates.length[0]:
        node = candidates.nodes[index]
        cost, cheapest = cheapest_tour(candidates, index)
        added = added_violation(instance, solution, node, 1.0)
        mends = added < -NO_CHANGE
        useless = instance.prize[node] <= 0 and cost >= 0 and not mends
        if cheapest < 0 or useless or (added > NO_CHANGE and not instance.required[node]):
            delist(candidates, index)
            continue
        cost = (
            max(cost, 0.0) + insertion.base_cost + insertion.row_emphasis * instance.row_share[node]
        )
        worth = (mends or instance.required[node], candidates.weight[index] / cost)
        if worth > best:
            best, chosen, chosen_tour = worth, index, cheapest
        index += 1
    return chosen, chosen_tour


@kernel
def recreate(
    instance: Instance, solution: Solution, candidates: Candidates, insertion: InsertionParameters
) -> int:
    """Inserts candidates until none fits, empties their list, and counts the insertions."""
    for index in range(candidates.length[0]):
        log_prize = instance.log_prize[candidates.nodes[index]]
        candidates.weight[index] = np.exp(
            insertion.score_power * log_prize + insertion.noise * uniform(solution)
        )
    is_local = insertion.neighbours > 0 and not instance.timed
    if is_local:
        find_nearby_slots(instance, solution, candidates, insertion.neighbours)
    for tour in range(len(solution.size)):
        find_slots(instance, solution, candidates, insertion, tour, as_int64(-1), is_local)
    inserted = 0
    while True:
        if len(solution.activity):
            index, tour = most_worthwhile_within_rows(instance, solution, candidates, insertion)
        else:
            index, tour = most_worthwhile(candidates, insertion.base_cost)
        if index < 0:
            return inserted
        after = candidates.after[tour, index]
        put(solution, tour, after, candidates.nodes[index])
        measure(instance, solution, tour)
        delist(candidates, index)
        find_slots(instance, solution, candidates, insertion, tour, after, is_local)
        inserted += 1
