"""The labels of a sweep, as columns of arrays. A label is a path from the source.

Invariants: label 0 stands for none. A label is in at most one linked list at a time: the free
list, or one of the queue's. A label that has been extended is never freed, so `parent` stays valid.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.jit import kernel_inline
from toplanner.solvers.pricing.inputs import Index, Ints, Masks

#: What dominance compares beside time: the reduced cost, the ng-memory and the subset-row state.
Resources = tuple[float, np.uint64, np.uint64]
MADE, FIRST_FREE = range(2)


class Labels(NamedTuple):
    time: Floats
    reduced_cost: Floats
    memory: Masks
    cut_state: Masks  # the cuts that have seen one of their places, and charge for the next
    vertex: Index
    parent: Index
    next_arc: Index  # the first along which it is still to be extended
    link: Index  # the next label in its list
    counts: Ints


def new_labels(capacity: int) -> Labels:
    types = (np.float64, np.float64, np.uint64, np.uint64, *[np.uint32] * 4)
    return Labels._make([*(np.empty(capacity, dtype) for dtype in types), np.zeros(2, np.int64)])


@kernel_inline
def resources_of(labels: Labels, label: int) -> Resources:
    return labels.reduced_cost[label], labels.memory[label], labels.cut_state[label]


@kernel_inline
def create(labels: Labels, parent: int, vertex: int, time: float, resources: Resources) -> int:
    """The caller sees to it that there is room."""
    new: int = labels.counts[FIRST_FREE]
    if new > 0:
        labels.counts[FIRST_FREE] = labels.link[new]
    else:
        new = labels.counts[MADE]
        labels.counts[MADE] = new + 1
    labels.reduced_cost[new], labels.memory[new], labels.cut_state[new] = resources
    labels.time[new], labels.vertex[new], labels.parent[new] = time, vertex, parent
    return new


@kernel_inline
def free(labels: Labels, label: int) -> None:
    labels.link[label], labels.counts[FIRST_FREE] = labels.counts[FIRST_FREE], label
