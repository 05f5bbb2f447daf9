"""Where a candidate fits into a tour that has windows, a break or capacities."""

from __future__ import annotations

import numpy as np

from toplanner.problem import CAPACITY_TOLERANCE
from toplanner.solvers.jit import as_int64, kernel_inline
from toplanner.solvers.search.candidates import (
    Candidates,
    InsertionParameters,
)
from toplanner.solvers.search.measuring import added_amount, room_for
from toplanner.solvers.search.state import (
    OWED,
    RESTED,
    Instance,
    Solution,
)
from toplanner.solvers.search.timing import (
    after_pause,
    begin_after,
    has_break,
    leave_rested,
    warped_visit,
)

#: Among more candidates than this, choosing again costs more than keeping all slots up to date.
FEW = 150
#: At most, using a whole capacity costs as much as so many whole tours' time.
CAPACITY_PRICE = 3.0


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
def fits_with_break(
    instance: Instance,
    solution: Solution,
    tour: int,
    position: int,
    node: int,
    way_in: float,
    way_out: float,
) -> bool:
    """Whether a stop fits into that leg, with the break before it, after it, in it or later."""
    tour_type, visit = instance.tour_type[tour], instance.visit[node]
    due = solution.due[tour, position + 1, RESTED]
    arrive = solution.leave[tour, position, RESTED] + way_in
    if begin_after(instance, tour_type, node, arrive) + visit + way_out <= due:
        return True
    arrive = solution.leave[tour, position, OWED] + way_in
    owed = begin_after(instance, tour_type, node, arrive) + visit
    return bool(
        owed + way_out <= solution.due[tour, position + 1, OWED]
        or after_pause(instance, tour, owed) + way_out <= due
        or (instance.has_hosts and leave_rested(instance, tour, node, arrive) + way_out <= due)
    )


@kernel_inline
def spare_warp(
    instance: Instance, solution: Solution, insertion: InsertionParameters, tour: int
) -> float:
    """How much time warp an insertion may add to the tour."""
    if not insertion.is_trial and solution.overtime[tour] > 0:
        # A start that the checker only just allows. Its times here are not the real ones.
        return -np.inf
    if has_break(instance, tour):
        return 0.0
    return float(max(instance.limit[tour] * (insertion.stretch - 1) - solution.overtime[tour], 0.0))


@kernel_inline
def cheapest_timed_slot(
    instance: Instance,
    solution: Solution,
    tour: int,
    node: int,
    insertion: InsertionParameters,
    first: int,
    last: int,
) -> tuple[float, int]:
    """The lowest cost of a stop in the legs from `first` to `last`, and the leg that has it."""
    tour_type, visit = instance.tour_type[tour], instance.visit[node]
    wait_price, spare = insertion.wait_price, spare_warp(instance, solution, insertion, tour)
    opens, closes = instance.hours[tour_type, node, 0], instance.hours[tour_type, node, 1]
    best, after = np.inf, 0
    # The search spends a third of its time here. So indices are unsigned, and one test rules most legs out.
    for leg in range(np.uint64(first), np.uint64(last + 1)):
        leave = solution.free[tour, leg]
        way_in = instance.times_into[node, solution.nodes[tour, leg]]
        way_out = instance.times[node, solution.nodes[tour, leg + np.uint64(1)]]
        until_begin = way_in if way_in > opens - leave else opens - leave
        too_long, too_late = (
            until_begin + visit + way_out - solution.span[tour, leg],
            leave + way_in - closes,
        )
        if (too_long if too_long > too_late else too_late) > spare:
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
        if has_break(instance, tour):
            feasible = fits_with_break(instance, solution, tour, position, node, way_in, way_out)
        else:  # The place may be closed for a while between its first and last hours.
            end = warped_visit(instance, tour, node, leave + way_in)[0]
            feasible = end + way_out - leave - solution.span[tour, leg] <= spare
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


@kernel_inline
def confirm_slot(
    instance: Instance,
    solution: Solution,
    candidates: Candidates,
    insertion: InsertionParameters,
    tour: int,
    index: int,
) -> bool:
    """Whether a timed slot is still as good as listed. If not, the best one takes its place."""
    node, old = candidates.nodes[index], candidates.cost[tour, index]
    cost, candidates.after[tour, index] = cheapest_timed_slot(
        instance, solution, tour, node, insertion, as_int64(0), solution.size[tour]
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
    insertion: InsertionParameters,
    tour: int,
    split: int,
) -> None:
    """Updates the slots after an insertion into leg `split`. Old ones may have become too tight.
    Among few candidates that is left for `confirm_slot` to find out, as most are never chosen."""
    before, new, behind = (
        solution.nodes[tour, split],
        solution.nodes[tour, split + 1],
        solution.nodes[tour, split + 2],
    )
    first_leg, second_leg = solution.legs[tour, split], solution.legs[tour, split + 1]
    room = legs_with_slack(instance, solution, tour, 0.0)[2]
    room += spare_warp(instance, solution, insertion, tour)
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
            kept = cheapest_timed_slot(instance, solution, tour, node, insertion, after, after)[0]
            if kept > old:
                confirm_slot(instance, solution, candidates, insertion, tour, index)
                continue
        if detour < old:
            cost, after = cheapest_timed_slot(
                instance, solution, tour, node, insertion, split, split + 1
            )
            if cost < old:
                candidates.cost[tour, index], candidates.after[tour, index] = cost, after
