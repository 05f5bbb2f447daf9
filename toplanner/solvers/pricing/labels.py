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

#: What dominance compares beside time: the reduced cost, the ng-memory, the subset-row state, and
#: the amount that has been used of the problem's resource.
Resources = tuple[float, np.uint64, np.uint64, float]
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
    amount: Floats  # empty if the problem has no resource, which spares the sweep its upkeep
    counts: Ints


def new_labels(capacity: int, is_limited: bool) -> Labels:
    types = (np.float64, np.float64, np.uint64, np.uint64, *[np.uint32] * 4)
    columns = [np.empty(capacity, dtype) for dtype in types]
    return Labels._make([*columns, np.empty(capacity if is_limited else 0), np.zeros(2, np.int64)])


@kernel_inline
def resources_of(labels: Labels, label: int) -> Resources:
    amount = labels.amount[label] if len(labels.amount) else 0.0
    return labels.reduced_cost[label], labels.memory[label], labels.cut_state[label], amount


@kernel_inline
def set_resources(labels: Labels, label: int, resources: Resources) -> None:
    labels.reduced_cost[label], labels.memory[label], labels.cut_state[label], amount = resources
    if len(labels.amount):
        labels.amount[label] = amount


@kernel_inline
def create(labels: Labels, parent: int, vertex: int, time: float, resources: Resources) -> int:
    """The caller sees to it that there is room."""
    new: int = labels.counts[FIRST_FREE]
    if new > 0:
        labels.counts[FIRST_FREE] = labels.link[new]
    else:
        new = labels.counts[MADE]
        labels.counts[MADE] = new + 1
    set_resources(labels, new, resources)
    labels.time[new], labels.vertex[new], labels.parent[new] = time, vertex, parent
    return new


@kernel_inline
def free(labels: Labels, label: int) -> None:
    labels.link[label], labels.counts[FIRST_FREE] = labels.counts[FIRST_FREE], label
