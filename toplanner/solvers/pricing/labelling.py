"""Label setting for the pricing problem: the ng-route of highest reduced cost, within its time.

A sweep takes the earliest label, drops it if it is dominated, and otherwise settles it and extends
it along its vertex's arcs. It works alike in either direction. Its arguments are in `inputs`, and
its working memory in `labels`, `buckets` and `dominance`.

One thing differs from the textbook. A settled label is extended only along the arcs that end within
LOOK_AHEAD buckets, and is then suspended until its next arc is due. By then the front at that arc's
head is nearly complete, so far fewer labels are made.

Invariants:
- Labels are settled in the order of time.
- A label's time is from 0 to its vertex's `latest`, so its bucket exists.
- There is room for one label for each vertex before any label is extended.
- With exact dominance, every tour above the threshold has all its arcs, or those of one that
  dominates it, marked `used`; and a label at the sink has at least its reduced cost.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.jit import CHECKED, as_int64, kernel_entry, kernel_inline
from toplanner.solvers.pricing.buckets import (
    HEAP_SIZE,
    PRESENT,
    Queue,
    new_queue,
    pop,
    push,
    put_off,
)
from toplanner.solvers.pricing.completion import Completion, can_join
from toplanner.solvers.pricing.dominance import (
    Fronts,
    as_compared,
    is_dominated,
    join_front,
    new_fronts,
    penalty_of,
)
from toplanner.solvers.pricing.inputs import (
    Dominance,
    Graph,
    Index,
    Ints,
    NgMasks,
    Prices,
)
from toplanner.solvers.pricing.labels import (
    MADE,
    Labels,
    create,
    free,
    new_labels,
    resources_of,
)

FINISHED, PAUSED, FULL = range(3)
LOOK_AHEAD = 8


class Pruning(NamedTuple):
    threshold: float  # only tours with a higher reduced cost are of interest
    completion: Completion
    used: NDArray[np.bool_]  # filled in: the arcs that a tour above the threshold might take
    buckets_per_time: float


class Task(NamedTuple):
    graph: Graph
    prices: Prices
    ng: NgMasks
    dominance: Dominance
    pruning: Pruning


class Sweep(NamedTuple):
    """All that a sweep writes to, so that it can be paused. One serves many sweeps in turn."""

    labels: Labels
    queue: Queue
    fronts: Fronts
    settled: Index
    settled_count: Ints
    at_sink: Index
    at_sink_count: Ints
    work: Ints  # a measure of the time taken that is the same on every machine
    last_settled: Floats  # its time; kept only for the checks


def new_sweep(vertices: int, most_labels: int, is_limited: bool = False) -> Sweep:
    capacity = max(most_labels, vertices + 3)
    return Sweep(
        new_labels(capacity, is_limited),
        new_queue(capacity),
        new_fronts(vertices, is_limited),
        np.empty(capacity, np.uint32),
        np.zeros(1, np.int64),
        np.empty(capacity, np.uint32),
        np.zeros(1, np.int64),
        np.zeros(1, np.int64),
        np.zeros(1),
    )


def reset(sweep: Sweep) -> None:
    queue, fronts = sweep.queue, sweep.fronts
    for array in (sweep.labels.counts, queue.counts, queue.waiting, queue.suspended, fronts.size):
        array[:] = 0
    sweep.settled_count[0] = sweep.at_sink_count[0] = sweep.work[0] = sweep.last_settled[0] = 0
    fronts.floor[:] = -np.inf


@kernel_entry
def advance(task: Task, sweep: Sweep, most_work: int) -> int:
    """Goes on until the sweep is FINISHED, is FULL of labels, or has done that much work in all."""
    labels, queue = sweep.labels, sweep.queue
    if labels.counts[MADE] == 0:
        labels.counts[MADE] = 1
        empty = np.uint64(0)
        push(queue, create(labels, 0, task.graph.source, 0.0, (0.0, empty, empty, 0.0)), 0.0)
    while labels.counts[MADE] + len(task.graph.place) <= len(labels.time):
        if sweep.work[0] > most_work:
            return PAUSED
        present = queue.counts[PRESENT]
        label = queue.suspended[present]
        if label > 0:
            queue.suspended[present] = labels.link[label]
        elif queue.counts[HEAP_SIZE] > 0:
            label = pop(queue)
            sweep.work[0] += 10
            if drop_if_dominated(task, sweep, label):
                continue
            settle(task, sweep, label)
        elif present + 1 < len(queue.waiting):
            open_next_bucket(task, sweep)
            continue
        else:
            return FINISHED
        extend(task, sweep, label)
    return FULL


@kernel_inline
def open_next_bucket(task: Task, sweep: Sweep) -> None:
    labels, queue = sweep.labels, sweep.queue
    queue.counts[PRESENT] += 1
    label = queue.waiting[queue.counts[PRESENT]]
    while label > 0:
        following = labels.link[label]
        if not drop_if_dominated(task, sweep, label):
            push(queue, label, labels.time[label])
        label = following


@kernel_inline
def drop_if_dominated(task: Task, sweep: Sweep, label: int) -> bool:
    vertex, rule = sweep.labels.vertex[label], task.dominance
    resources = resources_of(sweep.labels, label)
    place = task.graph.place[vertex]
    compared = as_compared(rule, place, resources, rule.margin)
    if not is_dominated(task.prices, sweep.fronts, vertex, place, compared, sweep.work):
        return False
    free(sweep.labels, label)
    return True


@kernel_inline
def settle(task: Task, sweep: Sweep, label: int) -> None:
    labels = sweep.labels
    if CHECKED:
        # Rounding may put a time that is on the edge of a bucket on either side.
        in_order = labels.time[label] >= sweep.last_settled[0] * (1 - 1e-12)
        assert in_order, "labels were settled out of the order of time"
        sweep.last_settled[0] = labels.time[label]
    vertex = labels.vertex[label]
    place = task.graph.place[vertex]
    compared = as_compared(task.dominance, place, resources_of(labels, label), 0.0)
    reduced_cost, memory, cut_state, amount = compared
    join_front(task.prices, sweep.fronts, vertex, place, compared, sweep.work)
    if memory & ~task.ng.own[place] == 0 and cut_state == 0 and amount == 0:
        sweep.fronts.floor[vertex] = reduced_cost
    sweep.settled[sweep.settled_count[0]] = label
    sweep.settled_count[0] += 1
    labels.next_arc[label] = task.graph.first_arc[vertex]


@kernel_inline
def extend(task: Task, sweep: Sweep, label: int) -> None:
    """Along the arcs that are due. For the others, the label is suspended."""
    graph, prices, ng, rule, pruning = task
    labels, queue, completion = sweep.labels, sweep.queue, pruning.completion
    tail, begun = labels.vertex[label], labels.time[label]
    origin = graph.place[tail]
    so_far, memory, cut_state, used = resources_of(labels, label)
    # Cuts count a visit on leaving it. A completion bound joins two labels at one vertex, and if
    # both had counted it on arriving, its penalty could be paid twice.
    penalty = penalty_of(prices, origin, cut_state & prices.member[origin], np.inf)
    first, last = labels.next_arc[label], graph.first_arc[tail + 1]
    horizon = (queue.counts[PRESENT] + LOOK_AHEAD) / pruning.buckets_per_time - begun
    for arc in range(first, last):
        if graph.duration[arc] > horizon:
            due = as_int64((begun + graph.duration[arc]) * pruning.buckets_per_time)
            if due < len(queue.suspended):
                labels.next_arc[label] = arc
                put_off(queue, queue.suspended, labels, label, due)
            last = arc
            break
        head = graph.head[arc]
        target = graph.place[head]
        # A quick dominance test, once the arc is marked as used: that is all it could achieve.
        at_best = so_far + prices.reduced_cost[origin, target] - rule.margin
        if at_best <= sweep.fronts.floor[head] and pruning.used[origin, target]:
            continue
        if memory & ng.block[origin, target]:
            continue
        time = earliest_service(graph, head, begun + graph.duration[arc])
        if time > graph.latest[head]:
            continue
        amount = 0.0
        if len(graph.amount):
            amount = used + graph.amount[arc]
            if amount > graph.room[head]:
                continue
        reduced_cost, new_state = so_far, cut_state
        if target != origin:  # Otherwise the arc leads to the break, at the same place.
            reduced_cost += prices.reduced_cost[origin, target] - penalty
            new_state = (cut_state ^ prices.member[origin]) & prices.cut_memory[origin, target]
        time_left, surplus = graph.latest[head] - time, reduced_cost - pruning.threshold
        bucket = np.uint32(time_left * pruning.buckets_per_time)
        if surplus + completion.best[bucket, head] <= 0:
            continue
        remembered = memory & ng.keep[origin, target]
        resources = reduced_cost, remembered | ng.own[target], new_state, amount
        compared = as_compared(rule, target, resources, rule.margin)
        is_new = not is_dominated(prices, sweep.fronts, head, target, compared, sweep.work)
        if not is_new and pruning.used[origin, target]:
            continue
        joining = surplus, remembered & ~ng.own[target], new_state, graph.capacity - amount
        if can_join(completion, prices, head, target, bucket, time_left, joining, sweep.work):
            pruning.used[origin, target] = True
            if is_new:
                enqueue(task, sweep, create(labels, label, head, time, resources), head, time)
    sweep.work[0] += last - first


@kernel_inline
def enqueue(task: Task, sweep: Sweep, label: int, vertex: int, time: float) -> None:
    queue, bucket = sweep.queue, as_int64(time * task.pruning.buckets_per_time)
    if vertex == task.graph.sink:
        sweep.at_sink[sweep.at_sink_count[0]] = label
        sweep.at_sink_count[0] += 1
    elif bucket > queue.counts[PRESENT]:
        put_off(queue, queue.waiting, sweep.labels, label, bucket)
    else:
        push(queue, label, time)


@kernel_inline
def earliest_service(graph: Graph, vertex: int, arrive: float) -> float:
    for index in range(graph.first_window[vertex], graph.first_window[vertex + 1]):
        if arrive <= graph.windows[index, 1]:
            return float(max(arrive, graph.windows[index, 0]))
    return np.inf


@kernel_entry
def trace(graph: Graph, labels: Labels, ends: Index, paths: Ints, lengths: Ints) -> None:
    """Writes each label's places into a row of `paths`, from the last back to the source. The length
    of one that does not fit there is 0."""
    for row in range(len(ends)):
        label, length = ends[row], 0
        while label > 0 and length < paths.shape[1]:
            place = graph.place[labels.vertex[label]]
            if length == 0 or paths[row, length - 1] != place:
                paths[row, length] = place
                length += 1
            if CHECKED and labels.parent[label] > 0:
                assert labels.time[labels.parent[label]] <= labels.time[label], "a parent was freed"
            label = labels.parent[label]
        lengths[row] = length if label == 0 else 0
