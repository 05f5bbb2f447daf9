"""Greedy insertion, in a noisy order of score for the time that it costs."""

from __future__ import annotations

import numpy as np

from toplanner.solvers.jit import as_int64, kernel, kernel_inline
from toplanner.solvers.search.candidates import (
    Candidates,
    InsertionParameters,
    cheapest_tour,
    delist,
    delist_all,
)
from toplanner.solvers.search.measuring import measure, measure_in_place, note_insertion
from toplanner.solvers.search.side_rows import NO_CHANGE, add_up_rows, added_violation
from toplanner.solvers.search.slots import find_slots, update_slots
from toplanner.solvers.search.state import LONG_TOUR, Instance, Solution, put, uniform
from toplanner.solvers.search.ties import insert_runs
from toplanner.solvers.search.timed_slots import confirm_slot, update_timed_slots


@kernel_inline
def most_worthwhile(candidates: Candidates, base_cost: float) -> tuple[int, int]:
    """The next candidate and its tour, or -1."""
    count, worth = np.uint64(candidates.length[0]), candidates.worth
    # Loops with no branch, which the compiler turns into vector code.
    for index in range(count):
        worth[index] = candidates.cost[0, index]
    for tour in range(np.uint64(1), np.uint64(len(candidates.cost))):
        for index in range(count):
            cost = candidates.cost[tour, index]
            worth[index] = cost if cost < worth[index] else worth[index]
    for index in range(count):
        cost = worth[index] if worth[index] > 0 else 0.0
        worth[index] = candidates.weight[index] / (cost + base_cost) if cost < np.inf else -1.0
    best, chosen = -1.0, 0
    for index in range(count):
        is_better = worth[index] > best
        best, chosen = (
            (worth[index] if is_better else best),
            (as_int64(index) if is_better else chosen),
        )
    if best < 0:
        return -1, -1
    return as_int64(chosen), cheapest_tour(candidates, as_int64(chosen))[1]


@kernel
def most_worthwhile_within_rows(
    instance: Instance, solution: Solution, candidates: Candidates, insertion: InsertionParameters
) -> tuple[int, int]:
    """Likewise, but drops those that fit nowhere or would break a row, and puts first those that mend one."""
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
    inserted = 0
    if instance.has_ties:
        inserted = insert_runs(instance, solution, candidates, insertion.is_trial)
    find_slots(instance, solution, candidates, insertion)
    for index in range(candidates.length[0]):
        log_prize = instance.log_prize[candidates.nodes[index]]
        candidates.weight[index] = np.exp(
            insertion.score_power * log_prize + insertion.noise * uniform(solution)
        )
    is_plain = not instance.timed and len(solution.activity) == 0
    while True:
        if len(solution.activity):
            index, tour = most_worthwhile_within_rows(instance, solution, candidates, insertion)
        else:
            index, tour = most_worthwhile(candidates, insertion.base_cost)
        if index < 0:
            break
        if instance.timed and not confirm_slot(
            instance, solution, candidates, insertion, tour, index
        ):
            continue
        after = candidates.after[tour, index]
        put(solution, tour, after, candidates.nodes[index])
        if is_plain and solution.size[tour] > LONG_TOUR:
            note_insertion(instance, solution, tour, after)
        else:
            measure_in_place(instance, solution, tour)
        delist(candidates, index)
        if instance.timed:
            update_timed_slots(instance, solution, candidates, insertion, tour, after)
        else:
            update_slots(instance, solution, candidates, insertion.stretch, tour, after)
        inserted += 1
    for tour in range(len(solution.size) if is_plain and inserted else 0):
        if solution.touched[tour] and solution.size[tour] > LONG_TOUR:
            measure(instance, solution, tour)
    delist_all(candidates)
    return inserted
