"""Ruin and recreate under simulated annealing."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toplanner.solvers.jit import kernel, kernel_entry, kernel_inline, whole
from toplanner.solvers.search.pool import Pool, remember
from toplanner.solvers.search.recreate import Candidates, Taste, enlist, recreate
from toplanner.solvers.search.ruin import (
    force_in,
    remove_scattered,
    remove_strings,
    swap_tails,
    trim,
)
from toplanner.solvers.search.shorten import two_opt, uncross
from toplanner.solvers.search.state import (
    Draft,
    Instance,
    Ints,
    Routes,
    below,
    copy_tour,
    fits,
    restore,
    uniform,
)


class Tuning(NamedTuple):
    """Chances are per round; times and scores are in the problem's units."""

    longest_string: int = 10
    nearby: int = 15  # candidates from around the seed
    distant: int = 15  # candidates from anywhere
    scatter_chance: float = 0.3
    swap_chance: float = 0.1
    force_chance: float = 0.2
    stretch_chance: float = 0.5
    stretch: float = 0.04
    noise: float = 1.5
    base_cost: float = 1.0
    time_price: float = 0.0
    pool_margin: float = 2.0  # tours are remembered from plans this close to the best


class Walk(NamedTuple):
    """One annealing chain."""

    draft: Draft
    current: Routes
    best: Routes
    candidates: Candidates
    follower: Ints  # the next node in `current`


@kernel
def enlist_around(instance: Instance, walk: Walk, tuning: Tuning, seed: int) -> None:
    draft, candidates = walk.draft, walk.candidates
    removed = candidates.length[0]
    for index in range(removed):
        for rank in range(min(6, instance.near.shape[1])):
            enlist(draft, candidates, instance.near[candidates.nodes[index], rank])
    wanted = candidates.length[0] + tuning.nearby
    for rank in range(instance.near.shape[1]):
        if candidates.length[0] >= wanted:
            break
        enlist(draft, candidates, instance.near[seed, rank])
    for _ in range(tuning.distant):
        enlist(draft, candidates, instance.places[below(draft, len(instance.places))])


@kernel_inline
def draw_taste(draft: Draft, tuning: Tuning, stretch: float) -> Taste:
    return Taste(
        0.7 + 1.3 * uniform(draft),
        tuning.noise * uniform(draft),
        tuning.base_cost * (0.02 + uniform(draft) ** 2),
        uniform(draft),
        stretch,
    )


@kernel_inline
def mark_all(draft: Draft, touched: bool) -> None:
    for tour in range(len(draft.size)):
        draft.touched[tour] = touched


@kernel
def repair(instance: Instance, walk: Walk) -> bool:
    """Shortens the touched tours and trims them to fit. Says whether that made room."""
    draft = walk.draft
    changed = False
    for tour in range(len(draft.size)):
        if draft.touched[tour]:
            before = draft.busy[tour]
            if instance.symmetric and not instance.timed:
                two_opt(instance, draft, tour, walk.follower)
            trim(instance, draft, walk.candidates, tour)
            changed |= draft.busy[tour] < before
    return changed


@kernel
def perturb(instance: Instance, walk: Walk, tuning: Tuning) -> None:
    draft, candidates = walk.draft, walk.candidates
    seed = whole(instance.places[below(draft, len(instance.places))])
    swapped = uniform(draft) < tuning.swap_chance
    if swapped:
        swap_tails(instance, draft, seed)
        mark_all(draft, False)  # so that strings are taken from the swapped tours too
    remove_strings(instance, draft, candidates, seed, tuning.longest_string)
    if uniform(draft) < tuning.scatter_chance:
        remove_scattered(instance, draft, candidates, 1 + below(draft, 4))
    forced = uniform(draft) < tuning.force_chance
    if forced and draft.tour_of[seed] < 0 and not candidates.listed[seed]:
        force_in(instance, draft, seed)
        # Without the triangle inequality, two or three places may only fit together.
        for _ in range(below(draft, 3) * below(draft, 2)):
            node = whole(instance.near[seed, below(draft, min(6, instance.near.shape[1]))])
            if draft.tour_of[node] < 0 and not candidates.listed[node]:
                force_in(instance, draft, node)
    if swapped:
        mark_all(draft, True)
    if instance.timed and (swapped or forced):
        repair(instance, walk)
    stretch = 1.0
    if uniform(draft) < tuning.stretch_chance:
        stretch += tuning.stretch * uniform(draft)
    enlist_around(instance, walk, tuning, seed)
    recreate(instance, draft, candidates, draw_taste(draft, tuning, stretch))
    if repair(instance, walk):
        enlist_around(instance, walk, tuning, seed)
        recreate(instance, draft, candidates, draw_taste(draft, tuning, 1.0))


@kernel
def accept(walk: Walk) -> None:
    draft = walk.draft
    prize = travel = 0.0
    for tour in range(len(draft.size)):
        if draft.touched[tour]:
            copy_tour(draft, walk.current, tour)
            draft.touched[tour] = False
            for position in range(draft.size[tour] + 1):
                walk.follower[draft.nodes[tour, position]] = draft.nodes[tour, position + 1]
        prize += draft.prize[tour] - walk.best.prize[tour]
        travel += draft.travel[tour] - walk.best.travel[tour]
    if prize > 1e-9 or (prize > -1e-9 and travel < -1e-9):
        for tour in range(len(draft.size)):
            copy_tour(draft, walk.best, tour)


@kernel_inline
def gain(instance: Instance, walk: Walk, time_price: float) -> float:
    draft, total = walk.draft, 0.0
    for tour in range(len(draft.size)):
        if draft.touched[tour]:
            if not fits(instance, draft, tour):
                return -np.inf
            total += draft.prize[tour] - walk.current.prize[tour]
            total -= time_price * (draft.travel[tour] - walk.current.travel[tour])
    return total


@kernel
def complete(instance: Instance, walk: Walk, taste: Taste) -> None:
    """Uncrosses and fills the tours until no reversal helps and no place fits."""
    draft = walk.draft
    while True:
        for tour in range(len(draft.size)):
            while uncross(instance, draft, tour):
                pass
        for node in instance.places:
            enlist(draft, walk.candidates, node)
        if recreate(instance, draft, walk.candidates, taste) == 0:
            return


@kernel_entry
def anneal(
    instance: Instance,
    walk: Walk,
    pool: Pool,
    tuning: Tuning,
    rounds: int,
    heat: tuple[float, float],
) -> None:
    """Makes rounds while the temperature falls from `heat[0]` to `heat[1]`.

    With no rounds it begins anew from the nodes in `walk.current`, and completes that plan.
    Both jobs share one entry because Numba compiles every entry's callees again.
    """
    draft = walk.draft
    if rounds == 0:
        for tour in range(len(draft.size)):
            draft.touched[tour] = True
            walk.best.prize[tour] = -np.inf
        restore(instance, draft, walk.current)
        complete(instance, walk, Taste(1.0, heat[0], tuning.base_cost * 0.1, 0.5, 1.0))
        mark_all(draft, True)
        accept(walk)
    for done in range(rounds):
        temperature = heat[0] * (heat[1] / heat[0]) ** (done / rounds)
        perturb(instance, walk, tuning)
        change = gain(instance, walk, tuning.time_price)
        if change > -np.inf:
            remember(instance, draft, walk.best, pool, tuning.pool_margin)
        if change > temperature * np.log(1.0 - uniform(draft)):
            accept(walk)
        else:
            restore(instance, draft, walk.current)
