"""The times of a tour that has windows or a break.

A tour with no break may be late on the way. Its clock is then turned back to the closing time, and the
sum of those amounts, its time warp, counts as overtime (Nagata, Bräysy and Dullaert, 2010). So the search
can pass through plans that are a little late. A tour with a break has two times at each stop, for
whether it still owes the break or has rested, and they are infinite once it is late.
"""

from __future__ import annotations

import numpy as np

from toplanner.solvers.jit import as_int64, kernel_inline
from toplanner.solvers.search.state import (
    AFTER,
    BEFORE,
    EARLIEST,
    LATEST,
    LENGTH,
    OWED,
    RESTED,
    Instance,
    Solution,
)

#: Any time warp counts as at least this share of the limit. A miss of a few seconds would otherwise cost
#: less than its stop at any price, and the search would stay among plans that are all late.
LEAST_WARP = 3e-4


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
def has_break(instance: Instance, tour: int) -> bool:
    return bool(instance.pause[tour, LENGTH] > 0)


@kernel_inline
def warped_visit(instance: Instance, tour: int, node: int, arrive: float) -> tuple[float, float]:
    """When a visit ends, and by how much the clock is turned back if the place has closed by then."""
    tour_type = instance.tour_type[tour]
    closes = instance.hours[tour_type, node, 1]
    begin = min(begin_after(instance, tour_type, node, arrive), closes)
    return begin + instance.visit[node], max(arrive - closes, 0.0)


@kernel_inline
def time_with_warp(instance: Instance, solution: Solution, tour: int) -> None:
    """Works out the times of a tour that has no break, from both ends."""
    tour_type, size = instance.tour_type[tour], solution.size[tour]
    leave = warp = 0.0
    for position in range(np.uint64(size + 1)):
        if position > 0:
            arrive = leave + solution.legs[tour, position - np.uint64(1)]
            leave, late = warped_visit(instance, tour, solution.nodes[tour, position], arrive)
            warp += late
        solution.free[tour, position], solution.warp[tour, position, BEFORE] = leave, warp
    due, warp = instance.limit[tour], 0.0
    for position in range(size + 1, 0, -1):
        if position <= size:
            node = solution.nodes[tour, position]
            latest = due - solution.legs[tour, position] - instance.visit[node]
            opens = instance.hours[tour_type, node, 0]
            due = max(begin_before(instance, tour_type, node, latest), opens)
            warp += max(opens - latest, 0.0)
        solution.due[tour, position, RESTED], solution.warp[tour, position, AFTER] = due, warp
        solution.span[tour, position - 1] = max(
            due - solution.free[tour, position - 1], solution.legs[tour, position - 1]
        )


@kernel_inline
def warp_if_joined(solution: Solution, tour: int, leave: float, way: float, position: int) -> float:
    """The time warp from a position on, if the tour sets out for it at that time."""
    late = max(leave + way - solution.due[tour, position, RESTED], 0.0)
    return float(late + solution.warp[tour, position, AFTER])


@kernel_inline
def time_with_break(instance: Instance, solution: Solution, tour: int) -> None:
    time_forwards(instance, solution, tour)
    time_backwards(instance, solution, tour)
    for leg in range(np.uint64(solution.size[tour] + 1)):
        free = min(solution.leave[tour, leg, OWED], solution.leave[tour, leg, RESTED])
        solution.free[tour, leg] = free
        solution.span[tour, leg] = (
            latest_arrival(instance, solution, tour, as_int64(leg) + 1) - free
        )


@kernel_inline
def time_forwards(instance: Instance, solution: Solution, tour: int) -> None:
    tour_type, owed, rested = instance.tour_type[tour], 0.0, after_pause(instance, tour, 0.0)
    for position in range(solution.size[tour] + 1):
        if position > 0:
            node, leg = solution.nodes[tour, position], solution.legs[tour, position - 1]
            rested = begin_after(instance, tour_type, node, rested + leg) + instance.visit[node]
            if instance.has_hosts:
                rested = min(rested, leave_rested(instance, tour, node, owed + leg))
            owed = begin_after(instance, tour_type, node, owed + leg) + instance.visit[node]
            rested = min(rested, after_pause(instance, tour, owed))
        solution.leave[tour, position, OWED] = owed
        solution.leave[tour, position, RESTED] = rested


@kernel_inline
def time_backwards(instance: Instance, solution: Solution, tour: int) -> None:
    tour_type, rested = instance.tour_type[tour], instance.limit[tour]
    owed = min(rested, instance.pause[tour, LATEST])
    for position in range(solution.size[tour] + 1, 0, -1):
        if position <= solution.size[tour]:
            node, leg = solution.nodes[tour, position], solution.legs[tour, position]
            free = max(owed - leg, before_pause(instance, tour, rested - leg))
            owed = begin_before(instance, tour_type, node, free - instance.visit[node])
            latest = rested - leg - instance.visit[node]
            if instance.has_hosts:
                as_host = len(instance.prize) + node
                owed = max(owed, begin_before(instance, tour_type, as_host, latest))
            rested = begin_before(instance, tour_type, node, latest)
        solution.due[tour, position, OWED] = owed
        solution.due[tour, position, RESTED] = rested


@kernel_inline
def latest_arrival(instance: Instance, solution: Solution, tour: int, position: int) -> float:
    """A tour that has rested may arrive latest, unless a meal that lies ahead is its break."""
    due = solution.due[tour, position, RESTED]
    return float(max(due, solution.due[tour, position, OWED]) if instance.has_hosts else due)


@kernel_inline
def time_warp(solution: Solution, tour: int) -> float:
    """The time warp of a whole tour that has no break."""
    last = solution.size[tour]
    leave, way = solution.free[tour, last], solution.legs[tour, last]
    at_end = warp_if_joined(solution, tour, leave, way, last + 1)
    return float(solution.warp[tour, last, BEFORE] + at_end)


@kernel_inline
def lateness(instance: Instance, solution: Solution, tour: int) -> float:
    """The overtime that the tour's clock causes. With a break, it is infinite if there is any."""
    if not has_break(instance, tour):
        warp = time_warp(solution, tour)
        return max(warp, LEAST_WARP * instance.limit[tour]) if warp > 0 else 0.0
    last = solution.size[tour]
    leg = solution.legs[tour, last]
    keeps_time = (
        solution.leave[tour, last, RESTED] + leg <= solution.due[tour, last + 1, RESTED]
        or solution.leave[tour, last, OWED] + leg <= solution.due[tour, last + 1, OWED]
    )
    return 0.0 if keeps_time else np.inf
