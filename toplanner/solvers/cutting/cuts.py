"""The one form that all cuts have: what a set's edges count, plus listed columns, is at least `low`.

| Cut | Its set S, which holds no depot | Says |
| subtour | each edge across counts 1 | at least twice the visit to a place in S |
| cluster | the same | at least twice a mean of the visits to places in S |
| connectivity | the same | at least 2, as no better plan stays out of S |
| blossom | the same, less 2 for each of an odd number of teeth | tours cross S an even number of times |
| capacity | see `weights` | the time spent in S is at most what the tours that enter it have left |
| logical, path | none | an edge needs its ends; no tour has all these edges |
| row | none | some place of a broken row comes in or goes out |
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from toplanner.problem import Floats
from toplanner.solvers.cutting.graph import Graph, Ints

Bools = NDArray[np.bool_]


class Cut(NamedTuple):
    kind: str
    inside: Bools | None
    columns: Sequence[int] | Ints
    coefficients: Sequence[float] | Floats
    low: float


class Support(NamedTuple):
    """A solution: its visits by vertex, and the edges that it uses."""

    visits: Floats
    columns: Ints
    ends: Ints
    times: Floats
    values: Floats


def weights(
    graph: Graph, inside: Bools, is_capacity: Bools, ends: Ints, times: Floats
) -> sparse.csr_array:
    """[cut, edge]. Each way into a capacity cut's set and each way out brings half a tour's time,
    less its own and what it takes to get to it. Each edge within the set uses its time up."""
    by_vertex = np.ascontiguousarray(inside.T)
    tail, head = by_vertex[ends[:, 0]], by_vertex[ends[:, 1]]
    counted = tail ^ head
    counted[:, is_capacity] |= tail[:, is_capacity]
    edge, cut = np.divmod(np.flatnonzero(counted), max(len(inside), 1))
    tail, head = tail[edge, cut], head[edge, cut]
    outer = graph.approach[np.where(tail, ends[edge, 1], ends[edge, 0])]
    found = np.where(is_capacity[cut], (tail ^ head) * (0.5 - outer) - times[edge], 1.0)
    return sparse.csr_array((found, (cut, edge)), (len(inside), len(ends)))
