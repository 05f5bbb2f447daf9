"""One sweep of labels through a graph, in the order of time. It works in either direction."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np
from numba.cpython.unsafe import numbers
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.jit import kernel_entry, kernel_inline

Index = NDArray[np.uint32]
Masks = NDArray[np.uint64]
Ints = NDArray[np.int64]
State = tuple[float, np.uint64, np.uint64]  # gain, memory, odd

FINISHED, PAUSED, FULL = 0, 1, 2
trailing_zeros = cast(Callable[[np.uint64], int], numbers.trailing_zeros)

LOOK_AHEAD = 8  # slices
MADE, QUEUED, COMPLETE, WORK, SLICE, SPARE = range(6)


class Graph(NamedTuple):
    """A tour runs from `source` to `sink`. A label's time is when its vertex's service begins."""

    first_arc: Index
    head: Index  # each vertex's arcs by rising duration
    duration: Floats  # the service at the tail, and the travel
    place: Index  # by vertex
    first_window: Index
    windows: Floats
    room: Floats  # by vertex: the limit less its service, to be shared with the other direction
    source: int
    sink: int


class Prices(NamedTuple):
    gain: Floats  # [from, to]
    penalty: Floats  # by cut
    member: Masks  # by place: the cuts that it is one of the three of
    cut_memory: Masks  # by place: the cuts that do not forget a visit here


class Rules(NamedTuple):
    """All by place. A label's memory is a mask over its own place's neighbourhood."""

    keep: Masks  # [from, to]: the bits that mean the same place at both
    block: Masks  # [from, to]: the bit of `to`, if `from` can remember it
    own: Masks
    # What dominance looks at, and what it overlooks. Less than all makes the sweep a heuristic.
    compared: Masks
    compared_cuts: np.uint64
    margin: float
    threshold: float  # only tours that gain more are of interest


class Bounds(NamedTuple):
    """The most that can be gained, by slice of time and by vertex."""

    ahead: Floats  # from the last sweep in the other direction
    reached: Floats  # filled in for the next one
    slices_per_time: float
    used: NDArray[np.bool_]  # [from, to]: arcs that a tour above the threshold might take


class Labels(NamedTuple):
    time: Floats
    gain: Floats
    memory: Masks
    odd: Masks  # the cuts that have seen one of their places, and charge for the next
    vertex: Index
    parent: Index
    # Labels wait in a list for each slice of time, and only those of the present one in a heap:
    # most are dominated by the time that their slice comes. Their room is then used again.
    waiting: Index
    # A settled label takes each arc only shortly before it would arrive, when the front at the
    # other end is nearly up to date. Between times it sleeps in a list for that slice.
    sleeping: Index
    next_arc: Index
    next: Index
    heap: Index
    heap_time: Floats
    complete: Index
    counts: Ints
    # Each vertex's settled labels that no later one has outdone, by falling gain.
    front_gain: Floats
    front_memory: Masks
    front_odd: Masks
    front_size: Ints
    floor: Floats  # by vertex: the gain of a settled label that dominates all with no more


@kernel_inline
def push(labels: Labels, label: int, time: float) -> None:
    at = labels.counts[QUEUED]
    labels.counts[QUEUED] = at + 1
    while at > 0 and labels.heap_time[(at - 1) >> 1] > time:
        above = (at - 1) >> 1
        labels.heap[at], labels.heap_time[at] = labels.heap[above], labels.heap_time[above]
        at = above
    labels.heap[at], labels.heap_time[at] = label, time


@kernel_inline
def pop(labels: Labels) -> int:
    first: int = labels.heap[0]
    size = labels.counts[QUEUED] - 1
    labels.counts[QUEUED] = size
    label, time = labels.heap[size], labels.heap_time[size]
    at = 0
    while 2 * at + 1 < size:
        below = 2 * at + 1
        below += below + 1 < size and labels.heap_time[below + 1] < labels.heap_time[below]
        if labels.heap_time[below] >= time:
            break
        labels.heap[at], labels.heap_time[at] = labels.heap[below], labels.heap_time[below]
        at = below
    labels.heap[at], labels.heap_time[at] = label, time
    return first


@kernel_inline
def penalty_of(prices: Prices, cuts: np.uint64, enough: float) -> float:
    """The sum of the cuts' penalties, or just as much of it as exceeds `enough`."""
    total = 0.0
    while cuts != 0 and total <= enough:
        total += prices.penalty[trailing_zeros(cuts)]
        cuts &= cuts - np.uint64(1)
    return total


@kernel_inline
def is_dominated(prices: Prices, labels: Labels, vertex: int, state: State) -> bool:
    """Settled labels are never later, so only gain, memory and cuts need comparing."""
    gain, memory, odd = state
    at, dominated = 0, False
    while at < labels.front_size[vertex] and not dominated:
        lead = labels.front_gain[vertex, at] - gain
        if lead < 0:
            break
        if labels.front_memory[vertex, at] & ~memory == 0:
            dominated = penalty_of(prices, labels.front_odd[vertex, at] & ~odd, lead) <= lead
        at += 1
    labels.counts[WORK] += at >> 2
    return dominated


@kernel_inline
def settle(prices: Prices, labels: Labels, vertex: int, state: State) -> None:
    """Adds to the front. A full front forgets its poorest, which only costs dominance."""
    gain, memory, odd = state
    gains, memories, odds = labels.front_gain, labels.front_memory, labels.front_odd
    size, at = labels.front_size[vertex], 0
    while at < size and gains[vertex, at] > gain:
        at += 1
    carried = state
    for position in range(at, size):
        old = gains[vertex, position], memories[vertex, position], odds[vertex, position]
        lead = gain - old[0]
        if memory & ~old[1] != 0 or penalty_of(prices, odd & ~old[2], lead) > lead:
            gains[vertex, at], memories[vertex, at], odds[vertex, at] = carried
            carried = old
            at += 1
    if at < gains.shape[1]:
        gains[vertex, at], memories[vertex, at], odds[vertex, at] = carried
        at += 1
    labels.front_size[vertex] = at
    labels.counts[WORK] += size >> 2


@kernel_inline
def begin_at(graph: Graph, vertex: int, arrive: float) -> float:
    for index in range(graph.first_window[vertex], graph.first_window[vertex + 1]):
        if arrive <= graph.windows[index, 1]:
            return float(max(arrive, graph.windows[index, 0]))
    return np.inf


@kernel_inline
def as_compared(rules: Rules, place: int, state: State, margin: float) -> State:
    return state[0] - margin, state[1] & rules.compared[place], state[2] & rules.compared_cuts


@kernel_inline
def state_of(labels: Labels, label: int) -> State:
    return labels.gain[label], labels.memory[label], labels.odd[label]


@kernel_inline
def new_label(labels: Labels, parent: int, vertex: int, time: float, state: State) -> int:
    new: int = labels.counts[SPARE]
    if new > 0:
        labels.counts[SPARE] = labels.next[new]
    else:
        new = labels.counts[MADE]
        labels.counts[MADE] = new + 1
    labels.gain[new], labels.memory[new], labels.odd[new] = state
    labels.time[new], labels.vertex[new], labels.parent[new] = time, vertex, parent
    return new


@kernel_inline
def extend(
    graph: Graph, prices: Prices, rules: Rules, bounds: Bounds, labels: Labels, label: int
) -> None:
    tail, begun = labels.vertex[label], labels.time[label]
    origin = graph.place[tail]
    gained, memory, odd = state_of(labels, label)
    # Cuts count a visit on leaving it. Both directions would count it if they did on arriving.
    paid = penalty_of(prices, odd & prices.member[origin], np.inf)
    first, last = labels.next_arc[label], graph.first_arc[tail + 1]
    horizon = (labels.counts[SLICE] + LOOK_AHEAD) / bounds.slices_per_time - begun
    for arc in range(first, last):
        if graph.duration[arc] > horizon:
            wake = np.int64((begun + graph.duration[arc]) * bounds.slices_per_time)
            if wake < len(labels.sleeping):
                labels.next_arc[label] = arc
                labels.next[label], labels.sleeping[wake] = labels.sleeping[wake], label
            last = arc
            break
        head = graph.head[arc]
        target = graph.place[head]
        hopeless = gained + prices.gain[origin, target] - rules.margin <= labels.floor[head]
        if (hopeless and bounds.used[origin, target]) or memory & rules.block[origin, target]:
            continue
        time = begin_at(graph, head, begun + graph.duration[arc])
        if time > graph.room[head]:
            continue
        gain, counted = gained, odd
        if target != origin:
            gain += prices.gain[origin, target] - paid
            counted = (odd ^ prices.member[origin]) & prices.cut_memory[target]
        left = np.uint32((graph.room[head] - time) * bounds.slices_per_time)
        if gain + bounds.ahead[left, head] <= rules.threshold:
            continue
        bounds.used[origin, target] = True
        state = gain, memory & rules.keep[origin, target] | rules.own[target], counted
        if is_dominated(prices, labels, head, as_compared(rules, target, state, rules.margin)):
            continue
        new = new_label(labels, label, head, time, state)
        due = np.int64(time * bounds.slices_per_time)
        if head == graph.sink:
            labels.complete[labels.counts[COMPLETE]] = new
            labels.counts[COMPLETE] += 1
        elif due > labels.counts[SLICE]:
            labels.next[new], labels.waiting[due] = labels.waiting[due], new
        else:
            push(labels, new, time)
    labels.counts[WORK] += last - first


@kernel_inline
def is_discarded(graph: Graph, prices: Prices, rules: Rules, labels: Labels, label: int) -> bool:
    vertex = labels.vertex[label]
    state = as_compared(rules, graph.place[vertex], state_of(labels, label), rules.margin)
    if not is_dominated(prices, labels, vertex, state):
        return False
    labels.next[label], labels.counts[SPARE] = labels.counts[SPARE], label
    return True


@kernel_inline
def open_next_slice(graph: Graph, prices: Prices, rules: Rules, labels: Labels) -> None:
    labels.counts[SLICE] += 1
    label = labels.waiting[labels.counts[SLICE]]
    while label > 0:
        following = labels.next[label]
        if not is_discarded(graph, prices, rules, labels, label):
            push(labels, label, labels.time[label])
        label = following


@kernel_entry
def sweep(
    graph: Graph, prices: Prices, rules: Rules, bounds: Bounds, labels: Labels, work: int
) -> int:
    """Goes on until it is finished, out of labels, or has done that much work in all."""
    if labels.counts[MADE] == 0:
        labels.time[1], labels.gain[1], labels.memory[1], labels.odd[1] = 0.0, 0.0, 0, 0
        labels.vertex[1], labels.parent[1] = graph.source, 0
        labels.counts[MADE] = 2  # Label 0 stands for none.
        push(labels, 1, 0.0)
    while labels.counts[MADE] + len(graph.place) <= len(labels.time):
        if labels.counts[WORK] > work:
            return PAUSED
        now = labels.counts[SLICE]
        label = labels.sleeping[now]
        if label > 0:
            labels.sleeping[now] = labels.next[label]
        elif labels.counts[QUEUED] > 0:
            label = pop(labels)
            labels.counts[WORK] += 10
            if is_discarded(graph, prices, rules, labels, label):
                continue
            vertex, gain = labels.vertex[label], labels.gain[label]
            state = as_compared(rules, graph.place[vertex], state_of(labels, label), 0.0)
            settle(prices, labels, vertex, state)
            if state[1] & ~rules.own[graph.place[vertex]] == 0 and state[2] == 0:
                labels.floor[vertex] = gain
            bounds.reached[now, vertex] = max(bounds.reached[now, vertex], gain)
            labels.next_arc[label] = graph.first_arc[vertex]
        elif now + 1 < len(labels.waiting):
            open_next_slice(graph, prices, rules, labels)
            continue
        else:
            return FINISHED
        extend(graph, prices, rules, bounds, labels, label)
    return FULL


@kernel_entry
def trace(graph: Graph, labels: Labels, ends: Index, paths: Ints) -> None:
    """Writes each label's places into a row of `paths`, from the last back to the source."""
    for row in range(len(ends)):
        label, length = ends[row], 0
        while label > 0 and length < paths.shape[1]:
            place = graph.place[labels.vertex[label]]
            if length == 0 or paths[row, length - 1] != place:
                paths[row, length] = place
                length += 1
            label = labels.parent[label]
