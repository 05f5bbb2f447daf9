"""The arrays that the search works on, and the kernels that keep them in step.

Kernels have no bounds checks, and rely on these invariants, which `invariants` asserts:
- A place is in at most one tour, whose type is `allowed` to visit it, and `tour_of` says which.
- `measure` follows every change of a tour's nodes, before anything else reads that tour. Only within
  `recreate` may `note_insertion` stand in for it.
- A candidate for insertion is listed once, and is in no tour. Between rounds there is none.
- Between rounds the solution equals `current`, and keeps all windows, breaks and capacities. With none of those
  its tours may have overtime, but those of `best` never do. Only a start from outside may be later,
  by the half of the checker's tolerance that the search leaves.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.jit import CHECKED, as_int64, kernel, kernel_inline

# Unsigned, so that Numba leaves out its test for negative indices.
Nodes = NDArray[np.uint32]
Ints = NDArray[np.int64]

OWED, RESTED = 0, 1
EARLIEST, LATEST, LENGTH = 0, 1, 2
#: In a tour with more stops, a round tries only the legs at so many stops that are nearest to a place.
LONG_TOUR, NEAR_STOPS = 100, 6


class Instance(NamedTuple):
    times: Floats
    times_into: Floats  # the transpose, to read the ways into a node along a row
    prize: Floats  # the score, plus a bonus that outweighs all scores if the place is required
    log_prize: Floats
    visit: Floats
    places: Nodes
    near: Nodes  # for each node, places by rising distance
    limit: Floats
    tour_type: Ints
    allowed: NDArray[np.bool_]  # [type, node]
    # [type, node], into `windows`. Those in which a visit takes the place of the break follow, as if
    # they were the windows of as many more nodes.
    first_window: Ints
    windows: Floats
    hours: Floats  # [type, node, first | last]: when a visit may begin, in any of its windows
    pause: Floats  # [tour, EARLIEST | LATEST | LENGTH]; no break has length 0
    required: NDArray[np.bool_]
    row_weight: Floats  # [node, row]
    row_low: Floats
    row_high: Floats
    row_share: Floats  # by node: its share of the rows' room, as that share of all the time
    row_price: float  # the least penalty for breaking rows
    amounts: Floats  # [resource, from, to]
    capacity: Floats  # [tour, resource]
    partner: Ints  # by tour: the one that shares its capacities, or itself
    # By node: the only one that can follow it, and that nothing else leads to. Otherwise -1.
    tied_to: Ints
    tied_from: Ints
    timed: bool  # also with capacities, which only the slots for timed tours know of
    symmetric: bool
    has_hosts: bool
    has_ties: bool

    def allowed_on(self, tour: int, stops: Iterable[int]) -> tuple[int, ...]:
        allowed = self.allowed[self.tour_type[tour]]
        return tuple(node for node in stops if allowed[node])


class Routes(NamedTuple):
    """`nodes[tour]` holds the start, `size[tour]` stops and the end."""

    nodes: Nodes
    size: Ints
    travel: Floats
    prize: Floats
    overtime: Floats
    penalty: Floats  # one number, for broken rows


class Solution(NamedTuple):
    """The routes being changed, with what makes an insertion quick to judge."""

    nodes: Nodes
    size: Ints
    travel: Floats
    prize: Floats
    overtime: Floats  # infinite where a window or a break is missed, or a capacity exceeded
    penalty: Floats
    load: Floats  # [tour, row]
    activity: Floats  # by row
    busy: Floats  # travel and visits
    used: Floats  # [tour, resource]
    legs: Floats
    leave: Floats  # [tour, position, OWED | RESTED]: the earliest departure
    due: Floats  # the same shape: the latest arrival that keeps the rest feasible
    free: Floats  # [tour, leg]: the earliest departure, with or without the break
    span: Floats  # [tour, leg]: the time from then until the latest arrival
    tour_of: Ints  # -1 for a place that is left out
    position: Nodes  # by place, in its tour
    touched: NDArray[np.bool_]
    random: NDArray[np.uint64]


@kernel_inline
def uniform(solution: Solution) -> float:
    """xorshift64*. Numba's own generator belongs to a thread, and a search may change threads."""
    state = solution.random[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    solution.random[0] = state
    return float((state * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11)) * 2.0**-53


@kernel_inline
def below(solution: Solution, count: int) -> int:
    return int(uniform(solution) * count)


@kernel_inline
def begin_after(instance: Instance, tour_type: int, node: int, arrive: float) -> float:
    for index in range(
        instance.first_window[tour_type, node], instance.first_window[tour_type, node + 1]
    ):
        if arrive <= instance.windows[index, 1]:
            return max(arrive, instance.windows[index, 0])
    return np.inf


@kernel_inline
def begin_before(instance: Instance, tour_type: int, node: int, latest: float) -> float:
    first = instance.first_window[tour_type, node]
    for index in range(instance.first_window[tour_type, node + 1] - 1, first - 1, -1):
        if instance.windows[index, 0] <= latest:
            return min(latest, instance.windows[index, 1])
    return -np.inf


@kernel_inline
def leave_rested(instance: Instance, tour: int, node: int, arrive: float) -> float:
    """When a visit that takes the place of the break ends, or infinity if it cannot."""
    as_host = len(instance.prize) + node
    return float(
        begin_after(instance, instance.tour_type[tour], as_host, arrive) + instance.visit[node]
    )


@kernel_inline
def after_pause(instance: Instance, tour: int, free: float) -> float:
    if free > instance.pause[tour, LATEST]:
        return np.inf
    return float(max(free, instance.pause[tour, EARLIEST]) + instance.pause[tour, LENGTH])


@kernel_inline
def before_pause(instance: Instance, tour: int, leave: float) -> float:
    begin = min(leave - instance.pause[tour, LENGTH], instance.pause[tour, LATEST])
    return begin if begin >= instance.pause[tour, EARLIEST] else -np.inf


@kernel_inline
def time_forwards(instance: Instance, solution: Solution, tour: int) -> None:
    tour_type, pauses = instance.tour_type[tour], instance.pause[tour, LENGTH] > 0
    owed = 0.0 if pauses else np.inf
    rested = after_pause(instance, tour, 0.0) if pauses else 0.0
    for position in range(solution.size[tour] + 1):
        if position > 0:
            node, leg = solution.nodes[tour, position], solution.legs[tour, position - 1]
            rested = begin_after(instance, tour_type, node, rested + leg) + instance.visit[node]
            if pauses:
                if instance.has_hosts:
                    rested = min(rested, leave_rested(instance, tour, node, owed + leg))
                owed = begin_after(instance, tour_type, node, owed + leg) + instance.visit[node]
                rested = min(rested, after_pause(instance, tour, owed))
        solution.leave[tour, position, OWED] = owed
        solution.leave[tour, position, RESTED] = rested


@kernel_inline
def time_backwards(instance: Instance, solution: Solution, tour: int) -> None:
    tour_type, pauses = instance.tour_type[tour], instance.pause[tour, LENGTH] > 0
    rested = instance.limit[tour]
    owed = min(rested, instance.pause[tour, LATEST]) if pauses else -np.inf
    for position in range(solution.size[tour] + 1, 0, -1):
        if position <= solution.size[tour]:
            node, leg = solution.nodes[tour, position], solution.legs[tour, position]
            if pauses:
                free = max(owed - leg, before_pause(instance, tour, rested - leg))
                owed = begin_before(instance, tour_type, node, free - instance.visit[node])
                if instance.has_hosts:
                    latest, as_host = (
                        rested - leg - instance.visit[node],
                        len(instance.prize) + node,
                    )
                    owed = max(owed, begin_before(instance, tour_type, as_host, latest))
            rested = begin_before(instance, tour_type, node, rested - leg - instance.visit[node])
        solution.due[tour, position, OWED] = owed
        solution.due[tour, position, RESTED] = rested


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
        time_forwards(instance, solution, tour)
        time_backwards(instance, solution, tour)
        for leg in range(np.uint64(solution.size[tour] + 1)):
            free = min(solution.leave[tour, leg, OWED], solution.leave[tour, leg, RESTED])
            solution.free[tour, leg] = free
            solution.span[tour, leg] = (
                latest_arrival(instance, solution, tour, as_int64(leg) + 1) - free
            )
        solution.overtime[tour] = 0.0 if keeps_time(solution, tour) else np.inf
        if len(instance.amounts):
            measure_resources(instance, solution, tour)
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
    """Also judges the tour's partner again, as that may have gained or lost room."""
    for resource in range(len(instance.amounts)):
        used = 0.0
        for position in range(solution.size[tour] + 1):
            leg = solution.nodes[tour, position], solution.nodes[tour, position + 1]
            used += instance.amounts[resource, leg[0], leg[1]]
        solution.used[tour, resource] = used
    is_within = exceeded_resource(instance, solution, tour) < 0
    for side in range(2):
        own = instance.partner[tour] if side else as_int64(tour)
        solution.overtime[own] = 0.0 if is_within and keeps_time(solution, own) else np.inf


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


@kernel_inline
def latest_arrival(instance: Instance, solution: Solution, tour: int, position: int) -> float:
    """A tour that has rested may arrive latest, unless a meal that lies ahead is its break."""
    due = solution.due[tour, position, RESTED]
    return float(max(due, solution.due[tour, position, OWED]) if instance.has_hosts else due)


@kernel_inline
def fits(solution: Solution, tour: int) -> bool:
    return bool(solution.overtime[tour] == 0)


@kernel_inline
def keeps_time(solution: Solution, tour: int) -> bool:
    last = solution.size[tour]
    leg = solution.legs[tour, last]
    return bool(
        solution.leave[tour, last, RESTED] + leg <= solution.due[tour, last + 1, RESTED]
        or solution.leave[tour, last, OWED] + leg <= solution.due[tour, last + 1, OWED]
    )


@kernel_inline
def put(solution: Solution, tour: int, after: int, node: int) -> None:
    if CHECKED:
        assert solution.tour_of[node] < 0, "a place is inserted twice"
        assert 0 <= after <= solution.size[tour], "an insertion lies outside its tour"
    for position in range(solution.size[tour] + 1, after, -1):
        solution.nodes[tour, position + 1] = solution.nodes[tour, position]
    solution.nodes[tour, after + 1] = node
    solution.size[tour] += 1


@kernel_inline
def cut(solution: Solution, tour: int, first: int, count: int) -> None:
    if CHECKED:
        assert 1 <= first <= first + count - 1 <= solution.size[tour], "a cut lies outside its tour"
    for position in range(first, first + count):
        solution.tour_of[solution.nodes[tour, position]] = -1
    for position in range(first + count, solution.size[tour] + 2):
        solution.nodes[tour, position - count] = solution.nodes[tour, position]
    solution.size[tour] -= count


@kernel_inline
def copy_tour(source: Any, target: Any, tour: int) -> None:
    for position in range(source.size[tour] + 2):
        target.nodes[tour, position] = source.nodes[tour, position]
    target.size[tour] = source.size[tour]
    target.travel[tour] = source.travel[tour]
    target.prize[tour] = source.prize[tour]
    target.overtime[tour] = source.overtime[tour]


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
