"""The queue that gives labels out in the order of time.

Time is cut into buckets, and only the present one is sorted, in a heap. Later labels wait in
unsorted lists, as most are dominated by the time that their bucket comes.

Invariants: the heap holds no label of a later bucket than the present one, and the lists of earlier
buckets are never looked at again, so nothing may be added to them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.jit import CHECKED, kernel_inline
from toplanner.solvers.pricing.inputs import Index, Ints
from toplanner.solvers.pricing.labels import Labels

BUCKETS = 512
HEAP_SIZE, PRESENT = range(2)


class Queue(NamedTuple):
    waiting: Index  # by bucket: the first of the new labels that arrive in it
    suspended: Index  # by bucket: the first of the settled labels whose next arc ends in it
    heap: Index
    heap_time: Floats
    counts: Ints


def new_queue(capacity: int) -> Queue:
    lists = (np.zeros(BUCKETS, np.uint32) for _ in range(2))
    heap = np.empty(capacity, np.uint32), np.empty(capacity), np.zeros(2, np.int64)
    return Queue._make([*lists, *heap])


@kernel_inline
def put_off(queue: Queue, lists: Index, labels: Labels, label: int, bucket: int) -> None:
    """`lists` is the queue's `waiting` or `suspended`."""
    if CHECKED:
        assert bucket > queue.counts[PRESENT], "a label was put off until the past"
    labels.link[label], lists[bucket] = lists[bucket], label


@kernel_inline
def push(queue: Queue, label: int, time: float) -> None:
    at = queue.counts[HEAP_SIZE]
    queue.counts[HEAP_SIZE] = at + 1
    while at > 0 and queue.heap_time[(at - 1) >> 1] > time:
        above = (at - 1) >> 1
        queue.heap[at], queue.heap_time[at] = queue.heap[above], queue.heap_time[above]
        at = above
    queue.heap[at], queue.heap_time[at] = label, time


@kernel_inline
def pop(queue: Queue) -> int:
    """The earliest label. The heap must not be empty."""
    first: int = queue.heap[0]
    size = queue.counts[HEAP_SIZE] - 1
    queue.counts[HEAP_SIZE] = size
    label, time = queue.heap[size], queue.heap_time[size]
    at = 0
    while 2 * at + 1 < size:
        below = 2 * at + 1
        below += below + 1 < size and queue.heap_time[below + 1] < queue.heap_time[below]
        if queue.heap_time[below] >= time:
            break
        queue.heap[at], queue.heap_time[at] = queue.heap[below], queue.heap_time[below]
        at = below
    queue.heap[at], queue.heap_time[at] = label, time
    return first
