"""Finds where each candidate would go in each tour."""

from __future__ import annotations

import numpy as np

from toplanner.solvers.jit import as_int64, kernel, kernel_inline
from toplanner.solvers.search.candidates import (
    Candidates,
    InsertionParameters,
    cheapest_tour,
    delist,
)
from toplanner.solvers.search.state import (
    LONG_TOUR,
    NEAR_STOPS,
    Instance,
    Solution,
)
from toplanner.solvers.search.timed_slots import (
    cheapest_timed_slot,
    legs_with_slack,
    spare_warp,
)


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
            spare = spare_warp(instance, solution, insertion, tour)
            first, last, room = legs_with_slack(instance, solution, tour, shortest_visit - spare)
            room += spare
        for index in range(count):
            node = candidates.nodes[index]
            if not instance.allowed[instance.tour_type[tour], node] or (
                insertion.is_trial and 0 <= room < instance.visit[node]
            ):
                cost, after = np.inf, as_int64(0)
            elif instance.timed:
                cost, after = cheapest_timed_slot(
                    instance, solution, tour, node, insertion, first, last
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
