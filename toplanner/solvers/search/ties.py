"""Inserts places that the travel times allow only as one run, such as the members of a group.

No slot ever admits one of them alone, as that needs a leg which cannot be made.
"""

from __future__ import annotations

import numpy as np

from toplanner.solvers.jit import as_int64, kernel, kernel_inline
from toplanner.solvers.search.candidates import Candidates, delist
from toplanner.solvers.search.measuring import measure
from toplanner.solvers.search.side_rows import NO_CHANGE, row_penalty
from toplanner.solvers.search.state import Instance, Solution, below, cut, fits, put, uniform

#: In a trial, a run that would fit is passed over this often, so that others may take its time.
PASSED_OVER = 0.25


@kernel_inline
def is_tied(instance: Instance, node: int) -> bool:
    return bool(instance.tied_to[node] >= 0 or instance.tied_from[node] >= 0)


@kernel_inline
def put_run(instance: Instance, solution: Solution, tour: int, after: int, first: int) -> int:
    """Returns how many places the run has."""
    node, count = first, 0
    while node >= 0:
        put(solution, tour, after + count, node)
        node, count = instance.tied_to[node], count + 1
    measure(instance, solution, tour)
    return count


@kernel_inline
def may_visit(instance: Instance, solution: Solution, tour: int, first: int) -> bool:
    node = first
    while node >= 0:
        if solution.tour_of[node] >= 0 or not instance.allowed[instance.tour_type[tour], node]:
            return False
        node = instance.tied_to[node]
    return True


@kernel
def insert_tied(
    instance: Instance, solution: Solution, candidates: Candidates, node: int, forced_tour: int
) -> bool:
    """Inserts the node's run where it fits and adds least travel. Says whether it did.

    With a `forced_tour` other than -1, it goes into that tour even if it does not fit.
    """
    first = last = as_int64(node)
    while instance.tied_from[first] >= 0:
        first = instance.tied_from[first]
    while instance.tied_to[last] >= 0:
        last = instance.tied_to[last]
    best, chosen_tour, chosen = np.inf, -1, 0
    penalty = row_penalty(instance, solution)
    for tour in range(len(solution.size)):
        if 0 <= forced_tour != tour or not may_visit(instance, solution, tour, first):
            continue
        was_touched = solution.touched[tour]
        for after in range(solution.size[tour] + 1):
            way_in = instance.times[solution.nodes[tour, after], first]
            way_out = instance.times[last, solution.nodes[tour, after + 1]]
            cost = way_in + way_out - solution.legs[tour, after]
            if forced_tour >= 0:
                cost += 0.3 * instance.limit[tour] * uniform(solution)
            if cost >= best or max(way_in, way_out) > instance.limit[tour]:
                continue
            is_usable = True
            if forced_tour < 0:
                count = put_run(instance, solution, tour, after, first)
                keeps_rows = row_penalty(instance, solution) <= penalty + NO_CHANGE
                is_usable = fits(solution, tour) and (keeps_rows or instance.required[node])
                cut(solution, tour, after + 1, count)
                measure(instance, solution, tour)
            if is_usable:
                best, chosen_tour, chosen = cost, tour, after
        solution.touched[tour] = was_touched
    if chosen_tour < 0:
        return False
    put_run(instance, solution, chosen_tour, chosen, first)
    for index in range(candidates.length[0] - 1, -1, -1):
        if solution.tour_of[candidates.nodes[index]] >= 0:
            delist(candidates, index)
    return True


@kernel
def insert_runs(
    instance: Instance, solution: Solution, candidates: Candidates, is_trial: bool
) -> int:
    """Inserts those runs that begin with a candidate and fit, and counts them."""
    inserted, offset = 0, below(solution, len(instance.places))
    for step in range(len(instance.places)):
        first = as_int64(instance.places[(offset + step) % len(instance.places)])
        if not candidates.listed[first] or instance.tied_to[first] < 0:
            continue
        prize, node, wanted = 0.0, first, first
        while node >= 0:
            prize += instance.prize[node]
            wanted = node if instance.required[node] else wanted
            node = instance.tied_to[node]
        is_passed = is_trial and not instance.required[wanted] and uniform(solution) < PASSED_OVER
        if instance.tied_from[first] < 0 and prize > 0 and not is_passed:
            inserted += insert_tied(instance, solution, candidates, wanted, as_int64(-1))
    return inserted
