"""Keeps what follows from a tour's nodes in step with them."""

from __future__ import annotations

import numpy as np

from toplanner.solvers.jit import as_int64, kernel, kernel_inline
from toplanner.solvers.search.state import Instance, Routes, Solution, copy_tour
from toplanner.solvers.search.timing import has_break, lateness, time_with_break, time_with_warp


@kernel
def measure(instance: Instance, solution: Solution, tour: int) -> None:
    """Recomputes all that follows from a tour's nodes."""
    measure_in_place(instance, solution, tour)


@kernel_inline
def measure_in_place(instance: Instance, solution: Solution, tour: int) -> None:
    """For the innermost loop, where a call would cost as much as the work."""
    travel = visits = prize = 0.0
    for position in range(solution.size[tour] + 1):
        node = solution.nodes[tour, position]
        way = instance.times[node, solution.nodes[tour, position + 1]]
        solution.legs[tour, position] = way
        travel += way
        visits += instance.visit[node]
        prize += instance.prize[node]
        solution.tour_of[node], solution.position[node] = tour, position
    solution.travel[tour] = travel
    solution.busy[tour] = travel + visits
    solution.prize[tour] = prize
    solution.touched[tour] = True
    for row in range(len(solution.activity)):
        load = 0.0
        for position in range(1, solution.size[tour] + 1):
            load += instance.row_weight[solution.nodes[tour, position], row]
        solution.load[tour, row] = load
    if instance.timed:
        if has_break(instance, tour):
            time_with_break(instance, solution, tour)
        else:
            time_with_warp(instance, solution, tour)
        if len(instance.amounts):
            measure_resources(instance, solution, tour)
        else:
            solution.overtime[tour] = lateness(instance, solution, tour)
    else:
        solution.overtime[tour] = max(solution.busy[tour] - instance.limit[tour], 0.0)


@kernel_inline
def note_insertion(instance: Instance, solution: Solution, tour: int, after: int) -> None:
    """Updates only the legs and the time, which is all that insertion reads without clocks or rows."""
    for position in range(solution.size[tour], after + 1, -1):
        solution.legs[tour, position] = solution.legs[tour, position - 1]
    node = solution.nodes[tour, after + 1]
    way_in = instance.times[solution.nodes[tour, after], node]
    way_out = instance.times[node, solution.nodes[tour, after + 2]]
    solution.busy[tour] += way_in + instance.visit[node] + way_out - solution.legs[tour, after]
    solution.legs[tour, after], solution.legs[tour, after + 1] = way_in, way_out
    solution.tour_of[node], solution.touched[tour] = tour, True


@kernel
def measure_resources(instance: Instance, solution: Solution, tour: int) -> None:
    """Adds up what the tour uses, and sets its overtime and that of the partner that shares its capacities."""
    for resource in range(len(instance.amounts)):
        used = 0.0
        for position in range(solution.size[tour] + 1):
            leg = solution.nodes[tour, position], solution.nodes[tour, position + 1]
            used += instance.amounts[resource, leg[0], leg[1]]
        solution.used[tour, resource] = used
    is_within = exceeded_resource(instance, solution, tour) < 0
    for side in range(2):
        own = instance.partner[tour] if side else as_int64(tour)
        solution.overtime[own] = lateness(instance, solution, own) if is_within else np.inf


@kernel_inline
def room_for(instance: Instance, solution: Solution, tour: int, resource: int) -> float:
    """What is left of the tour's capacity. It is the same for its partner, to the last bit."""
    partner = instance.partner[tour]
    shared = solution.used[partner, resource] if partner != tour else 0.0
    return float(instance.capacity[tour, resource] - (solution.used[tour, resource] + shared))


@kernel_inline
def exceeded_resource(instance: Instance, solution: Solution, tour: int) -> int:
    """A resource of which the tour and its partner use too much, or -1."""
    for resource in range(len(instance.amounts)):
        if room_for(instance, solution, tour, resource) < 0:
            return resource
    return -1


@kernel_inline
def added_amount(instance: Instance, resource: int, before: int, node: int, behind: int) -> float:
    """What a stop between two others uses of a resource, beyond the direct leg."""
    by_way_of = instance.amounts[resource, before, node] + instance.amounts[resource, node, behind]
    return float(by_way_of - instance.amounts[resource, before, behind])


@kernel
def restore(instance: Instance, solution: Solution, routes: Routes) -> None:
    """Takes the touched tours back from `routes`."""
    for tour in range(len(solution.size)):
        if solution.touched[tour]:
            for position in range(1, solution.size[tour] + 1):
                solution.tour_of[solution.nodes[tour, position]] = -1
    for tour in range(len(solution.size)):
        if solution.touched[tour]:
            copy_tour(routes, solution, tour)
            measure(instance, solution, tour)
            solution.touched[tour] = False
