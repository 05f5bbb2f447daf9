"""The arrays that the search works on, and the kernels that keep them in step."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.jit import kernel, kernel_inline

# Unsigned, so that Numba leaves out its test for negative indices.
Nodes = NDArray[np.uint32]
Ints = NDArray[np.int64]

OWED, RESTED = 0, 1
EARLIEST, LATEST, LENGTH = 0, 1, 2


class Instance(NamedTuple):
    times: Floats
    times_into: Floats  # the transpose, to read the ways into a node along a row
    prize: Floats  # the score, plus a bonus that outweighs all scores if the place is required
    log_prize: Floats
    visit: Floats
    places: Nodes
    near: Nodes  # for each node, places by rising distance
    limit: Floats
    kind: Ints
    allowed: NDArray[np.bool_]  # [kind, node]
    first_window: Ints  # [kind, node], into `windows`
    windows: Floats
    pause: Floats  # [tour, EARLIEST | LATEST | LENGTH]; no break has length 0
    timed: bool
    symmetric: bool


class Routes(NamedTuple):
    """`nodes[tour]` holds the start, `size[tour]` stops and the end."""

    nodes: Nodes
    size: Ints
    travel: Floats
    prize: Floats


class Draft(NamedTuple):
    """The routes being changed, with what makes an insertion quick to judge."""

    nodes: Nodes
    size: Ints
    travel: Floats
    prize: Floats
    busy: Floats  # travel and visits
    legs: Floats
    leave: Floats  # [tour, position, OWED | RESTED]: the earliest departure
    due: Floats  # the same shape: the latest arrival that keeps the rest feasible
    tour_of: Ints  # -1 for a place that is left out
    touched: NDArray[np.bool_]
    random: NDArray[np.uint64]


@kernel_inline
def uniform(draft: Draft) -> float:
    """xorshift64*. Numba's own generator belongs to a thread, and a search may change threads."""
    state = draft.random[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    draft.random[0] = state
    return float((state * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11)) * 2.0**-53


@kernel_inline
def below(draft: Draft, count: int) -> int:
    return int(uniform(draft) * count)


@kernel_inline
def begin_after(instance: Instance, kind: int, node: int, arrive: float) -> float:
    for index in range(instance.first_window[kind, node], instance.first_window[kind, node + 1]):
        if arrive <= instance.windows[index, 1]:
            return max(arrive, instance.windows[index, 0])
    return np.inf


@kernel_inline
def begin_before(instance: Instance, kind: int, node: int, latest: float) -> float:
    first = instance.first_window[kind, node]
    for index in range(instance.first_window[kind, node + 1] - 1, first - 1, -1):
        if instance.windows[index, 0] <= latest:
            return min(latest, instance.windows[index, 1])
    return -np.inf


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
def time_forwards(instance: Instance, draft: Draft, tour: int) -> None:
    kind, pauses = instance.kind[tour], instance.pause[tour, LENGTH] > 0
    owed = 0.0 if pauses else np.inf
    rested = after_pause(instance, tour, 0.0) if pauses else 0.0
    for position in range(draft.size[tour] + 1):
        if position > 0:
            node, leg = draft.nodes[tour, position], draft.legs[tour, position - 1]
            rested = begin_after(instance, kind, node, rested + leg) + instance.visit[node]
            if pauses:
                owed = begin_after(instance, kind, node, owed + leg) + instance.visit[node]
                rested = min(rested, after_pause(instance, tour, owed))
        draft.leave[tour, position, OWED] = owed
        draft.leave[tour, position, RESTED] = rested


@kernel_inline
def time_backwards(instance: Instance, draft: Draft, tour: int) -> None:
    kind, pauses = instance.kind[tour], instance.pause[tour, LENGTH] > 0
    rested = instance.limit[tour]
    owed = min(rested, instance.pause[tour, LATEST]) if pauses else -np.inf
    for position in range(draft.size[tour] + 1, 0, -1):
        if position <= draft.size[tour]:
            node, leg = draft.nodes[tour, position], draft.legs[tour, position]
            if pauses:
                free = max(owed - leg, before_pause(instance, tour, rested - leg))
                owed = begin_before(instance, kind, node, free - instance.visit[node])
            rested = begin_before(instance, kind, node, rested - leg - instance.visit[node])
        draft.due[tour, position, OWED] = owed
        draft.due[tour, position, RESTED] = rested


@kernel
def measure(instance: Instance, draft: Draft, tour: int) -> None:
    """Recomputes all that follows from a tour's nodes."""
    travel = visits = prize = 0.0
    for position in range(draft.size[tour] + 1):
        node = draft.nodes[tour, position]
        leg = instance.times[node, draft.nodes[tour, position + 1]]
        draft.legs[tour, position] = leg
        travel += leg
        visits += instance.visit[node]
        prize += instance.prize[node]
        draft.tour_of[node] = tour
    draft.travel[tour] = travel
    draft.busy[tour] = travel + visits
    draft.prize[tour] = prize
    draft.touched[tour] = True
    if instance.timed:
        time_forwards(instance, draft, tour)
        time_backwards(instance, draft, tour)


@kernel_inline
def fits(instance: Instance, draft: Draft, tour: int) -> bool:
    if not instance.timed:
        return bool(draft.busy[tour] <= instance.limit[tour])
    last = draft.size[tour]
    leg = draft.legs[tour, last]
    return bool(
        draft.leave[tour, last, RESTED] + leg <= draft.due[tour, last + 1, RESTED]
        or draft.leave[tour, last, OWED] + leg <= draft.due[tour, last + 1, OWED]
    )


@kernel_inline
def position_of(draft: Draft, tour: int, node: int) -> int:
    position = 1
    while draft.nodes[tour, position] != node:
        position += 1
    return position


@kernel_inline
def put(draft: Draft, tour: int, after: int, node: int) -> None:
    for position in range(draft.size[tour] + 1, after, -1):
        draft.nodes[tour, position + 1] = draft.nodes[tour, position]
    draft.nodes[tour, after + 1] = node
    draft.size[tour] += 1


@kernel_inline
def cut(draft: Draft, tour: int, first: int, count: int) -> None:
    for position in range(first, first + count):
        draft.tour_of[draft.nodes[tour, position]] = -1
    for position in range(first + count, draft.size[tour] + 2):
        draft.nodes[tour, position - count] = draft.nodes[tour, position]
    draft.size[tour] -= count


@kernel_inline
def copy_tour(source: Any, target: Any, tour: int) -> None:
    for position in range(source.size[tour] + 2):
        target.nodes[tour, position] = source.nodes[tour, position]
    target.size[tour] = source.size[tour]
    target.travel[tour] = source.travel[tour]
    target.prize[tour] = source.prize[tour]


@kernel
def restore(instance: Instance, draft: Draft, routes: Routes) -> None:
    """Takes the touched tours back from `routes`."""
    for tour in range(len(draft.size)):
        if draft.touched[tour]:
            for position in range(1, draft.size[tour] + 1):
                draft.tour_of[draft.nodes[tour, position]] = -1
    for tour in range(len(draft.size)):
        if draft.touched[tour]:
            copy_tour(routes, draft, tour)
            measure(instance, draft, tour)
            draft.touched[tour] = False
