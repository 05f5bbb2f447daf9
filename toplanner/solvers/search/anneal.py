"""Ruin and recreate under simulated annealing."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toplanner.solvers.jit import CHECKED, as_int64, kernel, kernel_entry, kernel_inline
from toplanner.solvers.search.archive import Archive, remember
from toplanner.solvers.search.candidates import Candidates, InsertionParameters, delist_all, enlist
from toplanner.solvers.search.invariants import check_candidates, check_solution
from toplanner.solvers.search.kicks import move_run, reverse_run, two_opt_star
from toplanner.solvers.search.measuring import restore
from toplanner.solvers.search.recreate import recreate
from toplanner.solvers.search.ruin import (
    force_in,
    remove_scattered,
    remove_strings,
)
from toplanner.solvers.search.shorten import two_opt, uncross
from toplanner.solvers.search.side_rows import NO_CHANGE, added_violation, row_penalty
from toplanner.solvers.search.state import (
    Instance,
    Ints,
    Routes,
    Solution,
    below,
    copy_tour,
    fits,
    uniform,
)
from toplanner.solvers.search.trim import trim, trim_to_capacities, trim_to_rows
from toplanner.solvers.search.tuning import Tuning


class Walk(NamedTuple):
    """One annealing chain."""

    solution: Solution
    current: Routes
    best: Routes
    candidates: Candidates
    follower: Ints  # the next node in `current`


@kernel_inline
def draw_place(instance: Instance, solution: Solution, tuning: Tuning) -> int:
    """A place at random, or by some chance the one of two that scores more for its time."""
    one = as_int64(instance.places[below(solution, len(instance.places))])
    if tuning.favour_chance == 0 or uniform(solution) > tuning.favour_chance:
        return one
    other = as_int64(instance.places[below(solution, len(instance.places))])
    own, rival = tuning.base_cost + instance.visit[one], tuning.base_cost + instance.visit[other]
    return other if instance.prize[other] * own > instance.prize[one] * rival else one


@kernel
def enlist_around(instance: Instance, walk: Walk, tuning: Tuning, seed: int) -> None:
    solution, candidates = walk.solution, walk.candidates
    removed = candidates.length[0]
    for index in range(removed):
        for rank in range(min(tuning.around, instance.near.shape[1])):
            enlist(solution, candidates, instance.near[candidates.nodes[index], rank])
    wanted = candidates.length[0] + tuning.nearby
    for rank in range(instance.near.shape[1]):
        if candidates.length[0] >= wanted:
            break
        enlist(solution, candidates, instance.near[seed, rank])
    for _ in range(tuning.distant):
        enlist(solution, candidates, draw_place(instance, solution, tuning))
    if len(solution.activity) and row_penalty(instance, solution) > 0:
        for _ in range(tuning.menders):
            node = instance.places[below(solution, len(instance.places))]
            if added_violation(instance, solution, node, 1.0) < -NO_CHANGE:
                enlist(solution, candidates, node)


@kernel_inline
def draw_insertion(solution: Solution, tuning: Tuning, stretch: float) -> InsertionParameters:
    return InsertionParameters(
        0.7 + 1.3 * uniform(solution),
        tuning.noise * uniform(solution),
        tuning.base_cost * (0.02 + uniform(solution) ** 2),
        uniform(solution),
        stretch,
        4 * uniform(solution) ** 3 if len(solution.activity) else 0.0,
        True,
    )


@kernel_inline
def mark_all(solution: Solution, touched: bool) -> None:
    for tour in range(len(solution.size)):
        solution.touched[tour] = touched


@kernel
def repair(instance: Instance, walk: Walk, overtime_price: float) -> bool:
    """Shortens the touched tours and trims them. Says whether anything has changed."""
    solution = walk.solution
    shorter, listed = False, walk.candidates.length[0]
    if len(solution.activity):
        trim_to_rows(instance, solution, walk.candidates)
    for tour in range(len(solution.size) if len(instance.amounts) else 0):
        if solution.touched[tour]:
            trim_to_capacities(instance, solution, walk.candidates, tour)
    for tour in range(len(solution.size)):
        if solution.touched[tour]:
            before = solution.busy[tour]
            if instance.symmetric and not instance.timed:
                two_opt(instance, solution, tour, walk.follower)
            trim(instance, solution, walk.candidates, tour, overtime_price)
            shorter |= solution.busy[tour] < before
    # Without the triangle inequality, a tour that has lost a stop need not be shorter.
    return bool(shorter or walk.candidates.length[0] > listed)


@kernel_inline
def kick(instance: Instance, solution: Solution, tuning: Tuning, seed: int) -> bool:
    """Now and then rearranges whole runs of stops. Says whether it has tried to."""
    draw = uniform(solution)
    if draw < tuning.swap_chance:
        two_opt_star(instance, solution, seed)
    elif draw < tuning.swap_chance + tuning.move_chance:
        move_run(instance, solution, seed, tuning.longest_string)
    elif draw < tuning.swap_chance + tuning.move_chance + tuning.reverse_chance:
        reverse_run(instance, solution, seed)
    else:
        return False
    return True


@kernel
def perturb(instance: Instance, walk: Walk, tuning: Tuning) -> None:
    solution, candidates = walk.solution, walk.candidates
    seed = draw_place(instance, solution, tuning)
    kicked = kick(instance, solution, tuning, seed)
    if kicked:
        mark_all(solution, False)  # so that strings are taken from the kicked tours too
    remove_strings(instance, solution, candidates, seed, tuning.longest_string)
    if uniform(solution) < tuning.scatter_chance:
        remove_scattered(instance, solution, candidates, 1 + below(solution, 4))
    forced = uniform(solution) < tuning.force_chance
    if forced and solution.tour_of[seed] < 0 and not candidates.listed[seed]:
        force_in(instance, solution, candidates, seed, tuning.near_chance)
        # Without the triangle inequality, two or three places may only fit together.
        for _ in range(below(solution, 3) * below(solution, 2)):
            node = as_int64(instance.near[seed, below(solution, min(6, instance.near.shape[1]))])
            if solution.tour_of[node] < 0 and not candidates.listed[node]:
                force_in(instance, solution, candidates, node, tuning.near_chance)
    if kicked:
        mark_all(solution, True)
    if instance.timed and (kicked or forced):
        repair(instance, walk, tuning.overtime_price)
    stretch = 1.0
    if uniform(solution) < tuning.stretch_chance:
        stretch += tuning.stretch * uniform(solution)
    enlist_around(instance, walk, tuning, seed)
    if CHECKED:
        check_solution(instance, solution)
        check_candidates(instance, solution, candidates)
    recreate(instance, solution, candidates, draw_insertion(solution, tuning, stretch))
    if repair(instance, walk, tuning.overtime_price):
        enlist_around(instance, walk, tuning, seed)
        recreate(instance, solution, candidates, draw_insertion(solution, tuning, 1.0))


@kernel
def accept(walk: Walk) -> None:
    solution, all_fit = walk.solution, True
    walk.current.penalty[0] = solution.penalty[0]
    prize, travel = walk.best.penalty[0] - solution.penalty[0], 0.0
    for tour in range(len(solution.size)):
        if solution.touched[tour]:
            copy_tour(solution, walk.current, tour)
            solution.touched[tour] = False
            for position in range(solution.size[tour] + 1):
                walk.follower[solution.nodes[tour, position]] = solution.nodes[tour, position + 1]
        prize += solution.prize[tour] - walk.best.prize[tour]
        travel += solution.travel[tour] - walk.best.travel[tour]
        all_fit &= walk.current.overtime[tour] == 0
    if all_fit and (prize > 1e-9 or (prize > -1e-9 and travel < -1e-9)):
        walk.best.penalty[0] = solution.penalty[0]
        for tour in range(len(solution.size)):
            copy_tour(solution, walk.best, tour)


@kernel_inline
def objective_change(instance: Instance, walk: Walk, tuning: Tuning) -> float:
    """Minus infinity if a break or a capacity is not kept. It also brings the penalty up to date."""
    solution, total = walk.solution, 0.0
    for tour in range(len(solution.size)):
        if solution.touched[tour]:
            if solution.overtime[tour] != walk.current.overtime[tour]:
                total -= tuning.overtime_price * (
                    solution.overtime[tour] - walk.current.overtime[tour]
                )
            total += solution.prize[tour] - walk.current.prize[tour]
            total -= tuning.time_price * (solution.travel[tour] - walk.current.travel[tour])
    if len(solution.activity):
        solution.penalty[0] = row_penalty(instance, solution)
        total -= solution.penalty[0] - walk.current.penalty[0]
    return total


@kernel
def complete(instance: Instance, walk: Walk, insertion: InsertionParameters) -> None:
    """Uncrosses and fills the tours until no reversal helps and no place fits."""
    solution = walk.solution
    while True:
        for tour in range(len(solution.size)):
            while uncross(instance, solution, tour):
                pass
        for node in instance.places:
            enlist(solution, walk.candidates, node)
        if recreate(instance, solution, walk.candidates, insertion) == 0:
            return


@kernel_entry
def restart(instance: Instance, walk: Walk, tuning: Tuning, noise: float) -> None:
    """Begins anew from the nodes in `walk.current`, whose tours must fit, and completes that plan."""
    solution = walk.solution
    mark_all(solution, True)
    for tour in range(len(solution.size)):
        walk.best.prize[tour] = -np.inf
    restore(instance, solution, walk.current)
    greedy = InsertionParameters(1.0, noise, tuning.base_cost * 0.1, 0.5, 1.0, 1.0, False)
    complete(instance, walk, greedy)
    solution.penalty[0] = row_penalty(instance, solution)
    mark_all(solution, True)
    solution.overtime[:] = 0  # A start from outside may use more of the tolerance than we do.
    accept(walk)
    if CHECKED:
        check_between_rounds(instance, walk)


@kernel_entry
def make_fit(instance: Instance, walk: Walk) -> bool:
    """Shortens the tours in `walk.current`, and trims them to time and rows. False if one stays late."""
    solution = walk.solution
    mark_all(solution, True)
    restore(instance, solution, walk.current)
    mark_all(solution, True)
    for node in range(len(walk.follower)):
        walk.follower[node] = -1
    repair(instance, walk, np.inf)
    delist_all(walk.candidates)
    all_fit = True
    for tour in range(len(solution.size)):
        copy_tour(solution, walk.current, tour)
        all_fit &= fits(solution, tour)
    return all_fit


@kernel_entry
def anneal(
    instance: Instance,
    walk: Walk,
    archive: Archive,
    tuning: Tuning,
    rounds: int,
    heat: tuple[float, float],
) -> int:
    """Makes rounds while the temperature falls from `heat[0]` to `heat[1]`. Counts those after
    which all tours fit."""
    solution, fitting = walk.solution, 0
    for done in range(rounds):
        temperature = heat[0] * (heat[1] / heat[0]) ** (done / rounds)
        perturb(instance, walk, tuning)
        change = objective_change(instance, walk, tuning)
        if change > -np.inf:
            remember(
                instance, solution, walk.best, archive, tuning.archive_margin, tuning.overtime_price
            )
        if change > temperature * np.log(1.0 - uniform(solution)):
            accept(walk)
        else:
            restore(instance, solution, walk.current)
        fitting += walk.current.overtime.sum() == 0
        if CHECKED:
            check_between_rounds(instance, walk)
    return fitting


@kernel
def check_between_rounds(instance: Instance, walk: Walk) -> None:
    solution, current = walk.solution, walk.current
    assert walk.candidates.length[0] == 0, "candidates are left over from a round"
    check_solution(instance, solution)
    check_candidates(instance, solution, walk.candidates)
    assert current.penalty[0] == row_penalty(instance, solution), "the penalty is stale"
    for tour in range(len(solution.size)):
        assert solution.overtime[tour] < np.inf, (
            "a tour that misses its break or a capacity was kept"
        )
        for position in range(solution.size[tour] + 2):
            same = solution.nodes[tour, position] == current.nodes[tour, position]
            assert same, "the solution differs from the current one"
