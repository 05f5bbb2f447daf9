"""Moves that take a plan apart."""

from __future__ import annotations

import numpy as np

from toplanner.solvers.jit import kernel, kernel_inline, whole
from toplanner.solvers.search.recreate import Candidates, cheapest_slot, enlist
from toplanner.solvers.search.state import (
    OWED,
    RESTED,
    Draft,
    Instance,
    below,
    cut,
    fits,
    measure,
    position_of,
    put,
)


@kernel
def remove(draft: Draft, candidates: Candidates, tour: int, first: int, count: int) -> None:
    for position in range(first, first + count):
        node = draft.nodes[tour, position]
        draft.tour_of[node] = -1
        enlist(draft, candidates, node)
    cut(draft, tour, first, count)


@kernel
def remove_strings(
    instance: Instance, draft: Draft, candidates: Candidates, seed: int, longest: int
) -> None:
    """Removes up to three runs of stops near the seed, each from another tour if there is one."""
    strings = 1 + below(draft, 3)
    repeat = len(draft.size) == 1 or below(draft, 4) == 0
    for rank in range(instance.near.shape[1]):
        node = instance.near[seed, rank]
        tour = draft.tour_of[node]
        if tour < 0 or (draft.touched[tour] and not repeat):
            continue
        count = 1 + below(draft, min(longest, draft.size[tour]))
        first = position_of(draft, tour, node) - below(draft, count)
        remove(draft, candidates, tour, max(1, min(first, draft.size[tour] + 1 - count)), count)
        measure(instance, draft, tour)
        strings -= 1
        if strings == 0:
            return


@kernel
def remove_scattered(instance: Instance, draft: Draft, candidates: Candidates, times: int) -> None:
    """Frees time far from the seed, so that it can be spent elsewhere."""
    for _ in range(times):
        tour = below(draft, len(draft.size))
        if draft.size[tour] > 0:
            count = 1 + below(draft, min(3, draft.size[tour])) * below(draft, 2)
            remove(draft, candidates, tour, 1 + below(draft, draft.size[tour] + 1 - count), count)
            measure(instance, draft, tour)


@kernel_inline
def may_take(instance: Instance, draft: Draft, tour: int, other: int, first: int) -> bool:
    for position in range(first, draft.size[other] + 1):
        if not instance.allowed[instance.kind[tour], draft.nodes[other, position]]:
            return False
    return True


@kernel
def swap_tails(instance: Instance, draft: Draft, seed: int) -> None:
    """Where two tours pass near the seed, each goes on as the other did."""
    one = two = -1
    cut_one = cut_two = 0
    for rank in range(instance.near.shape[1]):
        node = instance.near[seed, rank]
        tour = draft.tour_of[node]
        if tour >= 0 and one < 0:
            one, cut_one = tour, position_of(draft, tour, node) + below(draft, 2)
        elif tour >= 0 and tour != one:
            two, cut_two = tour, position_of(draft, tour, node) + below(draft, 2)
            break
    if two < 0:
        return
    is_loop = draft.nodes[two, 0] == draft.nodes[two, draft.size[two] + 1]
    if is_loop and instance.symmetric and not instance.timed and below(draft, 2) == 0:
        reverse(draft, two, whole(1), draft.size[two])
        cut_two = draft.size[two] + 2 - cut_two
        measure(instance, draft, two)
    if not may_take(instance, draft, one, two, cut_two):
        return
    if not may_take(instance, draft, two, one, cut_one):
        return
    tail_one, tail_two = draft.size[one] + 1 - cut_one, draft.size[two] + 1 - cut_two
    end_one, end_two = draft.nodes[one, cut_one + tail_one], draft.nodes[two, cut_two + tail_two]
    for offset in range(max(tail_one, tail_two)):
        node = draft.nodes[one, cut_one + offset]
        draft.nodes[one, cut_one + offset] = draft.nodes[two, cut_two + offset]
        draft.nodes[two, cut_two + offset] = node
    draft.nodes[one, cut_one + tail_two], draft.nodes[two, cut_two + tail_one] = end_one, end_two
    draft.size[one] += tail_two - tail_one
    draft.size[two] += tail_one - tail_two
    measure(instance, draft, one)
    measure(instance, draft, two)


@kernel_inline
def reverse(draft: Draft, tour: int, first: int, last: int) -> None:
    while first < last:
        node = draft.nodes[tour, first]
        draft.nodes[tour, first] = draft.nodes[tour, last]
        draft.nodes[tour, last] = node
        first, last = first + 1, last - 1


@kernel
def force_in(instance: Instance, draft: Draft, node: int) -> None:
    """Inserts a place whatever it costs: greed alone never opens up a distant cluster."""
    tour = below(draft, len(draft.size))
    if instance.allowed[instance.kind[tour], node]:
        put(draft, tour, cheapest_slot(instance, draft, tour, node)[1], node)
        measure(instance, draft, tour)


@kernel_inline
def least_worthwhile(instance: Instance, draft: Draft, tour: int) -> int:
    """The stop that loses least score for the time that its removal has to save."""
    excess = max(draft.busy[tour] - instance.limit[tour], 0.0)
    enough = 2 * excess if excess > 0 and below(draft, 2) == 0 else np.inf
    best, chosen = -np.inf, 1
    for position in range(1, draft.size[tour] + 1):
        if instance.timed and (
            min(draft.leave[tour, position, OWED], draft.leave[tour, position, RESTED]) == np.inf
        ):
            return position
        node = draft.nodes[tour, position]
        direct = instance.times[draft.nodes[tour, position - 1], draft.nodes[tour, position + 1]]
        saved = draft.legs[tour, position - 1] + draft.legs[tour, position] - direct
        relief = min(saved + instance.visit[node], enough) / max(instance.prize[node], 1e-9)
        if relief > best:
            best, chosen = relief, position
    return chosen


@kernel
def trim(instance: Instance, draft: Draft, candidates: Candidates, tour: int) -> None:
    """Drops stops until the tour fits or is empty."""
    while draft.size[tour] > 0 and not fits(instance, draft, tour):
        remove(draft, candidates, tour, least_worthwhile(instance, draft, tour), whole(1))
        measure(instance, draft, tour)
