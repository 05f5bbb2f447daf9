"""Lists the tours above a threshold: one for each set of places.

Of two paths through the same places to one vertex, one is dropped if the other is no later and has
used no more of the resource. Where the dropped one is part of a better plan, so is the other, and then
its tour is above the threshold too. That does not hold for plans that must use some edge, so a node
that demands one is never enumerated.

Labels are extended in the order in which they are made, so by rising number of arcs. Paths that are
compared have equally many, so neither has been extended yet.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toplanner.solvers.bitsets import WORD
from toplanner.solvers.jit import kernel_entry, kernel_inline
from toplanner.solvers.pricing.column_pool import ShortPaths
from toplanner.solvers.pricing.completion import can_join
from toplanner.solvers.pricing.dominance import penalty_of
from toplanner.solvers.pricing.inputs import Graph, Index, Ints, Masks
from toplanner.solvers.pricing.labelling import FINISHED, FULL, PAUSED, Task, earliest_service
from toplanner.solvers.pricing.labels import MADE, Labels, create, resources_of, set_resources

MIXER = np.uint64(0x9E3779B97F4A7C15)
#: For the sets of all labels.
MOST_WORDS = 6_000_000


class Listing(NamedTuple):
    labels: Labels
    visited: Masks  # [label, word]; the next free row is working memory
    table: Index  # by hash: the first of the labels that `link` chains
    extended: Ints  # how many labels have been
    work: Ints


def new_listing(labels: Labels, places: int, most_labels: int) -> Listing:
    words = (places + 1) // WORD + 1
    capacity = min(len(labels.time), most_labels, MOST_WORDS // words)
    labels.counts[:] = 0
    table = np.zeros(1 << capacity.bit_length(), np.uint32)
    counters = np.zeros(1, np.int64), np.zeros(1, np.int64)
    return Listing(labels, np.zeros((capacity, words), np.uint64), table, *counters)


@kernel_entry
def enumerate_paths(task: Task, listing: Listing, most_work: int) -> int:
    """Goes on until it is FINISHED, is FULL of labels, or has done that much work in all."""
    labels = listing.labels
    if labels.counts[MADE] == 0:
        labels.counts[MADE] = 1
        create(labels, 0, task.graph.source, 0.0, (0.0, np.uint64(0), np.uint64(0), 0.0))
    while listing.extended[0] + 1 < labels.counts[MADE]:
        if labels.counts[MADE] + len(task.graph.place) >= len(listing.visited):
            return FULL
        if listing.work[0] > most_work:
            return PAUSED
        listing.extended[0] += 1
        extend(task, listing, listing.extended[0])
    return FINISHED


@kernel_inline
def extend(task: Task, listing: Listing, label: int) -> None:
    graph, prices, ng, _, pruning = task
    labels, completion = listing.labels, pruning.completion
    tail = labels.vertex[label]
    origin = graph.place[tail]
    so_far, memory, cut_state, used = resources_of(labels, label)
    penalty = penalty_of(prices, origin, cut_state & prices.member[origin], np.inf)
    listing.work[0] += 10 + graph.first_arc[tail + 1] - graph.first_arc[tail]
    for arc in range(graph.first_arc[tail], graph.first_arc[tail + 1]):
        head = graph.head[arc]
        target = graph.place[head]
        reduced_cost, new_state = so_far, cut_state
        if target != origin:
            if listing.visited[label, target // WORD] >> np.uint64(target % WORD) & np.uint64(1):
                continue
            reduced_cost += prices.reduced_cost[origin, target] - penalty
            new_state = (cut_state ^ prices.member[origin]) & prices.cut_memory[origin, target]
        time = earliest_service(graph, head, labels.time[label] + graph.duration[arc])
        if time > graph.latest[head]:
            continue
        amount = 0.0
        if len(graph.amount):
            amount = used + graph.amount[arc]
            if amount > graph.room[head]:
                continue
        time_left, surplus = graph.latest[head] - time, reduced_cost - pruning.threshold
        bucket = np.uint32(time_left * pruning.buckets_per_time)
        if surplus + completion.best[bucket, head] <= 0:
            continue
        remembered = memory & ng.keep[origin, target] & ~ng.own[target]
        joining = surplus, remembered, new_state, graph.capacity - amount
        if can_join(completion, prices, head, target, bucket, time_left, joining, listing.work):
            resources = reduced_cost, remembered | ng.own[target], new_state, amount
            is_stop = target < len(prices.member) - 2
            new = create(labels, label, head, time, resources)
            keep_earlier(listing, new, target, is_stop, head == graph.sink)


@kernel_inline
def keep_earlier(listing: Listing, new: int, place: int, is_stop: bool, is_last: bool) -> None:
    """Of the last label made, and any other with its vertex and places. Both stay if neither is
    better in time and amount. At the sink, a smaller amount is better whatever the time."""
    labels, visited = listing.labels, listing.visited
    key = np.uint64(labels.vertex[new]) * MIXER
    for word in range(visited.shape[1]):
        visited[new, word] = visited[labels.parent[new], word]
        if is_stop and word == place // WORD:
            visited[new, word] |= np.uint64(1) << np.uint64(place % WORD)
        key = (key ^ visited[new, word] ^ (key >> np.uint64(29))) * MIXER
    slot = (key >> np.uint64(32)) & np.uint64(len(listing.table) - 1)
    old = listing.table[slot]
    while old > 0:
        is_same = labels.vertex[old] == labels.vertex[new] and old > listing.extended[0]
        for word in range(visited.shape[1]):
            is_same &= visited[old, word] == visited[new, word]
        sooner = labels.time[old] - labels.time[new]
        saved = resources_of(labels, old)[3] - resources_of(labels, new)[3]
        if is_same and (is_last or sooner * saved >= 0):
            labels.counts[MADE] -= 1
            if saved > 0 or (saved == 0 and sooner > 0):
                labels.time[old], labels.parent[old] = labels.time[new], labels.parent[new]
                set_resources(labels, old, resources_of(labels, new))
            return
        old = labels.link[old]
    labels.link[new], listing.table[slot] = listing.table[slot], new


@kernel_entry
def write_paths(
    graph: Graph, labels: Labels, ends: Index, lengths: Ints, backwards: bool, paths: ShortPaths
) -> None:
    """The stops of each label at the sink, of which there are `lengths`, after the start."""
    for row in range(len(ends)):
        label, written = ends[row], 0
        previous = graph.place[labels.vertex[label]]
        while written < lengths[row]:
            label = labels.parent[label]
            place = graph.place[labels.vertex[label]]
            if place != previous:
                paths[row, 1 + written if backwards else lengths[row] - written] = previous = place
                written += 1


def looks_hopeless(listing: Listing, horizon: float) -> bool:
    """Most labels lie about the middle of a tour, so few may have been made well before that."""
    labels, done = listing.labels, int(listing.extended[0])
    progress = float(labels.time[max(done - 1000, 1) : done + 1].mean()) / horizon
    return bool(labels.counts[MADE] > len(listing.visited) * (0.05 + (progress / 0.6) ** 3))


def listed_paths(graph: Graph, listing: Listing, backwards: bool) -> ShortPaths:
    labels, places = listing.labels, int(graph.place.max()) - 1
    ends = 1 + np.flatnonzero(labels.vertex[1 : labels.counts[MADE]] == graph.sink)
    lengths = np.bitwise_count(listing.visited[ends]).sum(axis=1, dtype=np.int64)
    paths = np.full((len(ends), lengths.max(initial=0) + 2), places + 1, np.uint16)
    paths[:, 0] = places
    write_paths(graph, labels, ends.astype(np.uint32), lengths, backwards, paths)
    return paths
