"""What one labelling sweep is given.

The master maximises, so a tour's reduced cost is its score less the duals, and more is better.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats

# Unsigned, so that Numba leaves out its test for negative indices.
Index = NDArray[np.uint32]
Masks = NDArray[np.uint64]
Ints = NDArray[np.int64]


class Graph(NamedTuple):
    """A tour runs from `source` to `sink`. A label's time is when its vertex's service begins.

    Invariant: no vertex has more arcs than there are vertices, and no duration is negative.
    """

    first_arc: Index
    head: Index  # each vertex's arcs by rising duration
    duration: Floats  # the service at the tail, and the travel
    place: Index  # by vertex
    first_window: Index
    windows: Floats
    latest: Floats  # by vertex: the latest start of service that still ends within the tour
    source: int
    sink: int


class Prices(NamedTuple):
    """The duals, as labelling needs them. Each subset-row cut is one bit of a mask."""

    reduced_cost: Floats  # [from, to], by place
    penalty: Floats  # by cut, never negative: paid for every second visit to its three places
    member: Masks  # by place: the cuts that it is one of the three of
    cut_memory: Masks  # by place: the cuts that do not forget a visit here


class NgMasks(NamedTuple):
    """ng-routes. A label's memory is a mask over the neighbourhood of the place that it is at."""

    keep: Masks  # [from, to]: the bits that mean the same place at both
    block: Masks  # [from, to]: the bit of `to`, if `from` can remember it
    own: Masks  # by place: its bit


class Dominance(NamedTuple):
    """What is compared. With less than all, or with a margin, the sweep is a heuristic."""

    memory: Masks  # by place
    cuts: np.uint64
    margin: float  # differences in reduced cost up to this are overlooked


class Pruning(NamedTuple):
    """Completion bounds, which sweeps in opposite directions hand to each other.

    Both tables are [bucket of time, vertex], and leave out the penalties still to come.
    """

    threshold: float  # only tours with a higher reduced cost are of interest
    completion: Floats  # the most that the rest of a tour can add, with that much time left
    reached: Floats  # filled in: the best label there, for the next sweep's `completion`
    used: NDArray[np.bool_]  # filled in: the arcs that a tour above the threshold might take
    buckets_per_time: float
