"""Moves that take a plan apart."""

from __future__ import annotations

import numpy as np

from toplanner.solvers.jit import as_int64, kernel, kernel_inline
from toplanner.solvers.search.candidates import Candidates, enlist
from toplanner.solvers.search.kicks import stop_near
from toplanner.solvers.search.measuring import measure
from toplanner.solvers.search.slots import cheapest_slot
from toplanner.solvers.search.state import Instance, Solution, below, cut, put, uniform
from toplanner.solvers.search.ties import insert_tied, is_tied


@kernel
def remove(
    instance: Instance,
    solution: Solution,
    candidates: Candidates,
    tour: int,
    first: int,
    count: int,
) -> None:
    """Removes a run of stops, with any that are tied to its ends."""
    if instance.has_ties:
        nodes = solution.nodes
        while first > 1 and instance.tied_from[nodes[tour, first]] == nodes[tour, first - 1]:
            first, count = first - 1, count + 1
        while instance.tied_to[nodes[tour, first + count - 1]] == nodes[tour, first + count]:
            count += 1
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
            instance,
            solution,
            candidates,
            tour,
            max(1, min(first, solution.size[tour] + 1 - count)),
            count,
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
                instance,
                solution,
                candidates,
                tour,
                1 + below(solution, solution.size[tour] + 1 - count),
                count,
            )
            measure(instance, solution, tour)


@kernel_inline
def timely_slot(instance: Instance, solution: Solution, tour: int, node: int) -> int:
    """The shortest detour, with the time by which the tour would miss the place's hours added."""
    tour_type = instance.tour_type[tour]
    opens, closes = instance.hours[tour_type, node, 0], instance.hours[tour_type, node, 1]
    best, after = np.inf, 0
    for position in range(solution.size[tour] + 1):
        way_in = instance.times_into[node, solution.nodes[tour, position]]
        way_out = instance.times[node, solution.nodes[tour, position + 1]]
        arrive = solution.free[tour, position] + way_in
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
def force_in(
    instance: Instance, solution: Solution, candidates: Candidates, node: int, near_chance: float
) -> None:
    """Inserts a place whatever it costs: greed alone never opens up a distant cluster.

    With `near_chance` it goes into a tour that passes nearby, and otherwise into any.
    """
    tour = below(solution, len(solution.size))
    if uniform(solution) < near_chance:
        near = stop_near(instance, solution, node, below(solution, 3), as_int64(-1))
        tour = solution.tour_of[near] if near >= 0 else tour
    if instance.has_ties and is_tied(instance, node):
        insert_tied(instance, solution, candidates, node, as_int64(tour))
    elif instance.allowed[instance.tour_type[tour], node]:
        if instance.timed:
            after = timely_slot(instance, solution, tour, node)
        else:
            after = cheapest_slot(instance, solution, tour, node)[1]
        put(solution, tour, after, node)
        measure(instance, solution, tour)
