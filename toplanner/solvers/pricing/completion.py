"""Completion bounds: the labels of the last sweep, which ran the other way.

A label is kept only if one of them completes it to a tour above the threshold. That is a join, with
ng-memory and subset-row state, so a sweep makes no label but on the paths that the last one found.

It loses no real tour. Each part of one is dominated by a label, which remembers only places of that
part, so the labels of its two parts can always be joined.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.jit import as_int64, kernel_entry, kernel_inline, trailing_zeros
from toplanner.solvers.pricing.buckets import BUCKETS
from toplanner.solvers.pricing.dominance import lanes_within, penalty_of
from toplanner.solvers.pricing.inputs import Index, Ints, Masks, Prices
from toplanner.solvers.pricing.labels import Labels, Resources
from toplanner.solvers.pricing.lanes import LANES, at_least_and_without


class Completion(NamedTuple):
    """The labels are in the order of their vertices, and then of time. Each vertex's follow one
    that completes nothing, at which a scan ends."""

    best: Floats  # [bucket, vertex]: the highest reduced cost up to that bucket
    last: Index  # [bucket, vertex]: the last label up to that bucket
    first: Index  # by vertex: the one that its labels follow
    time: Floats
    reduced_cost: Floats
    best_so_far: Floats
    memory: Masks
    cut_state: Masks
    amount: Floats  # empty if it is not to be compared


def _room_for(vertices: int, labels: int, is_limited: bool = False) -> Completion:
    count, table = labels + vertices + LANES, (BUCKETS, vertices)
    numbers = np.zeros(count), np.full(count, -np.inf), np.full(count, -np.inf)
    masks = np.zeros(count, np.uint64), np.zeros(count, np.uint64)
    tables = np.empty(table), np.empty(table, np.uint32), np.empty(vertices, np.uint32)
    return Completion(*tables, *numbers, *masks, np.zeros(count if is_limited else 0))


def unbounded(vertices: int, sink: int) -> Completion:
    """For a first sweep: only at the sink is there nothing more to gain."""
    completion = _room_for(vertices, vertices)
    completion.best[:] = np.where(np.arange(vertices) == sink, 0.0, np.inf)
    completion.first[:] = 2 * np.arange(vertices)
    completion.last[:] = only = completion.first + 1
    completion.reduced_cost[only] = completion.best_so_far[only] = completion.best[0]
    return completion


def completion_from(
    labels: Labels, settled: Index, vertices: int, buckets_per_time: float
) -> Completion:
    """`settled` is in the order of time."""
    completion = _room_for(vertices, len(settled), len(labels.amount) > 0)
    counts = np.bincount(labels.vertex[settled], minlength=vertices) + 1
    completion.first[:] = counts.cumsum() - counts
    arrange(labels, settled, completion.first.copy(), buckets_per_time, completion)
    return completion


@kernel_entry
def arrange(
    labels: Labels, settled: Index, last: Index, buckets_per_time: float, into: Completion
) -> None:
    done = 0
    for bucket in range(len(into.last)):
        while done < len(settled) and labels.time[settled[done]] * buckets_per_time < bucket + 1:
            label = settled[done]
            at = last[labels.vertex[label]] = last[labels.vertex[label]] + 1
            into.time[at], into.reduced_cost[at] = labels.time[label], labels.reduced_cost[label]
            into.best_so_far[at] = max(into.best_so_far[at - 1], labels.reduced_cost[label])
            into.memory[at], into.cut_state[at] = labels.memory[label], labels.cut_state[label]
            if len(into.amount):
                into.amount[at] = labels.amount[label]
            done += 1
        for vertex in range(len(last)):
            into.last[bucket, vertex] = last[vertex]
            into.best[bucket, vertex] = into.best_so_far[last[vertex]]


@kernel_inline
def can_join(
    completion: Completion,
    prices: Prices,
    vertex: int,
    place: int,
    bucket: np.uint32,
    time_left: float,
    resources: Resources,
    work: Ints,
) -> bool:
    """The reduced cost is given less the threshold, the memory without the place itself, and the
    amount as what is left of the capacity."""
    surplus, memory, cut_state, room = resources
    here, at = prices.member[place], as_int64(completion.last[bucket, vertex])
    while completion.time[at] > time_left:
        at -= 1
    first = as_int64(completion.first[vertex])
    while at > first and completion.best_so_far[at] + surplus > 0:
        start = max(first, at - LANES) + 1
        found = at_least_and_without(
            completion.reduced_cost, completion.memory, start, -surplus, memory
        )
        found &= lanes_within(at + 1 - start)
        work[0] += 1
        while found:
            label = np.uint64(start) + trailing_zeros(found)
            # Neither side has counted the visit here, so a cut is paid if two of the three are odd.
            lead, other = completion.reduced_cost[label] + surplus, completion.cut_state[label]
            paid = (cut_state & other) | (here & (cut_state | other))
            has_room = len(completion.amount) == 0 or completion.amount[label] <= room
            if has_room and penalty_of(prices, place, paid, lead) < lead:
                return True
            found &= found - np.uint64(1)
            work[0] += 2
        at = start - 1
    return False
