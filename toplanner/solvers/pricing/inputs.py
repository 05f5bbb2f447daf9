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
    amount: Floats  # by arc: its use of the resource. Empty if the tour has no capacity.
    room: Floats  # by vertex: the most that may have been used on arriving there
    capacity: float


class Prices(NamedTuple):
    """The duals, as labelling needs them. Each subset-row cut is one bit of a mask, and cuts whose
    memories have no place in common may share it."""

    reduced_cost: Floats  # [from, to], by place
    penalty: Floats  # [place, bit], never negative: paid for every second visit to a cut's rows
    member: Masks  # by place: the cuts that it is a row of
    cut_memory: Masks  # [from, to]: the cuts that remember a visit along that arc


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
