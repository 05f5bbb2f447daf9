"""The candidates for insertion, and where each would go in each tour."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toplanner.problem import CAPACITY_TOLERANCE, Floats
from toplanner.solvers.jit import as_int64, kernel, kernel_inline
from toplanner.solvers.search.state import (
    LENGTH,
    LONG_TOUR,
    NEAR_STOPS,
    OWED,
    RESTED,
    Instance,
    Ints,
    Nodes,
    Solution,
    added_amount,
    after_pause,
    begin_after,
    leave_rested,
    room_for,
)

#: Among more candidates than this, choosing again costs more than keeping all slots up to date.
FEW = 150
#: At most, using a whole capacity costs as much as so many whole tours' time.
CAPACITY_PRICE = 3.0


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
    stretch: float  # tours may grow to this multiple of their limit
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
def cheapest_near_slot(
    instance: Instance, solution: Solution, tour: int, node: int
) -> tuple[float, int]:
    """Likewise, but only beside the tour's stops that are nearest. Infinite if none is near."""
    best, after, seen = np.inf, as_int64(0), 0
    for rank in range(instance.near.shape[1]):
        near = instance.near[node, rank]
        if solution.tour_of[near] != tour:
            continue
        at = as_int64(solution.position[near])
        for position in range(at - 1, at + 1):
            way_in = instance.times_into[node, solution.nodes[tour, position]]
            way_out = instance.times[node, solution.nodes[tour, position + 1]]
            detour = way_in + way_out - solution.legs[tour, position]
            if detour < best:
                best, after = detour, position
        seen += 1
        if seen == NEAR_STOPS:
            break
    return best + instance.visit[node], after


@kernel_inline
def share_of_capacities(
    instance: Instance, solution: Solution, tour: int, position: int, node: int
) -> float:
    """What a stop in that leg takes of the tour's capacities. Infinite if there is no room for it."""
    before, behind, share = solution.nodes[tour, position], solution.nodes[tour, position + 1], 0.0
    for resource in range(len(instance.amounts)):
        added = added_amount(instance, resource, before, node, behind)
        # The margin is for rounding, as the tour's use is added up anew in another order.
        if added > room_for(instance, solution, tour, resource) - CAPACITY_TOLERANCE / 4:
            return np.inf
        share += max(added, 0.0) / instance.capacity[tour, resource]
    return share


@kernel_inline
def cheapest_timed_slot(
    instance: Instance,
    solution: Solution,
    tour: int,
    node: int,
    wait_price: float,
    first: int,
    last: int,
) -> tuple[float, int]:
    tour_type, visit = instance.tour_type[tour], instance.visit[node]
    pauses = instance.pause[tour, LENGTH] > 0
    opens, closes = instance.hours[tour_type, node, 0], instance.hours[tour_type, node, 1]
    best, after = np.inf, 0
    # Unsigned, and with one test that seldom passes, as the search spends a third of its time here.
    for leg in range(np.uint64(first), np.uint64(last + 1)):
        leave = solution.free[tour, leg]
        way_in = instance.times_into[node, solution.nodes[tour, leg]]
        way_out = instance.times[node, solution.nodes[tour, leg + np.uint64(1)]]
        until_begin = way_in if way_in > opens - leave else opens - leave
        too_long, too_late = (
            until_begin + visit + way_out - solution.span[tour, leg],
            leave + way_in - closes,
        )
        if (too_long if too_long > too_late else too_late) > 0:
            continue
        position = as_int64(leg)
        cost = (
            way_in
            + visit
            + way_out
            - solution.legs[tour, leg]
            + wait_price * (until_begin - way_in)
        )
        if cost >= best:
            continue
        if len(instance.amounts):
            share = share_of_capacities(instance, solution, tour, position, node)
            if share == np.inf:
                continue
            cost += CAPACITY_PRICE * wait_price**2 * share * instance.limit[tour]
        due = solution.due[tour, position + 1, RESTED]
        arrive = solution.leave[tour, position, RESTED] + way_in
        rested = begin_after(instance, tour_type, node, arrive) + visit
        feasible = rested + way_out <= due
        if pauses and not feasible:
            arrive = solution.leave[tour, position, OWED] + way_in
            owed = begin_after(instance, tour_type, node, arrive) + visit
            feasible = (
                owed + way_out <= solution.due[tour, position + 1, OWED]
                or after_pause(instance, tour, owed) + way_out <= due
                or (
                    instance.has_hosts
                    and leave_rested(instance, tour, node, arrive) + way_out <= due
                )
            )
        if feasible and cost < best:
            best, after = cost, position
    return best, after


@kernel_inline
def legs_with_slack(
    instance: Instance, solution: Solution, tour: int, least: float
) -> tuple[int, int, float]:
    """The first and last leg that could take so much longer, and the most that any could."""
    first, last, most = solution.size[tour], as_int64(-1), 0.0
    for position in range(solution.size[tour] + 1):
        slack = solution.span[tour, position] - solution.legs[tour, position]
        if slack >= least:
            first, last, most = min(first, position), position, max(most, slack)
    return first, last, most


@kernel
def find_slots(
    instance: Instance, solution: Solution, candidates: Candidates, insertion: InsertionParameters
) -> None:
    """Finds each candidate's slot in each tour, and drops those that have none."""
    count, shortest_visit = candidates.length[0], np.inf
    for index in range(count):
        shortest_visit = min(shortest_visit, instance.visit[candidates.nodes[index]])
    for tour in range(len(solution.size)):
        room = instance.limit[tour] * insertion.stretch - solution.busy[tour]
        first, last = as_int64(0), solution.size[tour]
        if instance.timed and insertion.is_trial:
            first, last, room = legs_with_slack(instance, solution, tour, shortest_visit)
        for index in range(count):
            node = candidates.nodes[index]
            if (
                not instance.allowed[instance.tour_type[tour], node]
                or 0 <= room < instance.visit[node]
            ):
                cost, after = np.inf, as_int64(0)
            elif instance.timed:
                cost, after = cheapest_timed_slot(
                    instance, solution, tour, node, insertion.wait_price, first, last
                )
            else:
                if insertion.is_trial and solution.size[tour] > LONG_TOUR:
                    cost, after = cheapest_near_slot(instance, solution, tour, node)
                else:
                    cost, after = cheapest_slot(instance, solution, tour, node)
                if cost > room:
                    cost = np.inf
            # A place that scores nothing is only of use as a short cut, or to a row.
            if instance.prize[node] <= 0 and (
                (cost >= 0 and len(solution.activity) == 0)
                or (instance.prize[node] < 0 and not insertion.is_trial)
            ):
                cost = np.inf
            candidates.cost[tour, index], candidates.after[tour, index] = cost, after
    for index in range(count - 1, -1, -1):
        if cheapest_tour(candidates, index)[1] < 0:
            delist(candidates, index)


@kernel_inline
def update_slots(
    instance: Instance,
    solution: Solution,
    candidates: Candidates,
    stretch: float,
    tour: int,
    split: int,
) -> None:
    """After an insertion into leg `split`. Only the two legs that replace it can beat an old slot."""
    room = instance.limit[tour] * stretch - solution.busy[tour]
    before, new, behind = (
        solution.nodes[tour, split],
        solution.nodes[tour, split + 1],
        solution.nodes[tour, split + 2],
    )
    first_leg, second_leg = solution.legs[tour, split], solution.legs[tour, split + 1]
    for index in range(np.uint64(candidates.length[0])):
        node, old, after = (
            candidates.nodes[index],
            candidates.cost[tour, index],
            candidates.after[tour, index],
        )
        first = instance.times[before, node] + instance.times_into[new, node] - first_leg
        second = instance.times[new, node] + instance.times_into[behind, node] - second_leg
        cost = (first if first < second else second) + instance.visit[node]
        is_moved = (after == split) | (cost < old)
        cost = cost if is_moved else old
        candidates.after[tour, index] = (
            split + (first >= second) if is_moved else after + (after > split)
        )
        is_open = (
            (cost <= room) & (old < np.inf) & ((cost < 0) | (old >= 0) | (instance.prize[node] > 0))
        )
        candidates.cost[tour, index] = cost if is_open else np.inf


@kernel_inline
def confirm_slot(
    instance: Instance,
    solution: Solution,
    candidates: Candidates,
    wait_price: float,
    tour: int,
    index: int,
) -> bool:
    """Whether a timed slot is still as good as listed. If not, the best one takes its place."""
    node, old = candidates.nodes[index], candidates.cost[tour, index]
    cost, candidates.after[tour, index] = cheapest_timed_slot(
        instance, solution, tour, node, wait_price, as_int64(0), solution.size[tour]
    )
    if instance.prize[node] <= 0 and old < 0 <= cost:
        cost = np.inf
    candidates.cost[tour, index] = cost
    return bool(cost <= old)


@kernel_inline
def update_timed_slots(
    instance: Instance,
    solution: Solution,
    candidates: Candidates,
    wait_price: float,
    tour: int,
    split: int,
) -> None:
    """Likewise, but old slots may have become too tight. Among few candidates that is left for
    `confirm_slot` to find out, as most are never chosen."""
    before, new, behind = (
        solution.nodes[tour, split],
        solution.nodes[tour, split + 1],
        solution.nodes[tour, split + 2],
    )
    first_leg, second_leg = solution.legs[tour, split], solution.legs[tour, split + 1]
    room = legs_with_slack(instance, solution, tour, 0.0)[2]
    for index in range(candidates.length[0]):
        node, old = candidates.nodes[index], candidates.cost[tour, index]
        if old == np.inf:
            continue
        candidates.after[tour, index] += candidates.after[tour, index] > split
        first = instance.times[before, node] + instance.times_into[new, node] - first_leg
        second = instance.times[new, node] + instance.times_into[behind, node] - second_leg
        detour = min(first, second) + instance.visit[node]
        # No slot costs more than the time that it takes, unless capacities are priced too.
        if room < min(old, instance.visit[node] if len(instance.amounts) else detour):
            candidates.cost[tour, index] = np.inf
            continue
        if candidates.length[0] > FEW:
            after = candidates.after[tour, index]
            kept = cheapest_timed_slot(instance, solution, tour, node, wait_price, after, after)[0]
            if kept > old:
                confirm_slot(instance, solution, candidates, wait_price, tour, index)
                continue
        if detour < old:
            cost, after = cheapest_timed_slot(
                instance, solution, tour, node, wait_price, split, split + 1
            )
            if cost < old:
                candidates.cost[tour, index], candidates.after[tour, index] = cost, after
