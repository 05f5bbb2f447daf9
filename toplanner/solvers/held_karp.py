"""Which subsets of a few places one tour can visit, by the recursion of Held and Karp."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.jit import kernel_entry, leading_zeros


def subsets_that_fit(ways: Floats, limit: float) -> Floats:
    """[subset, place]: the largest that fit in one tour. The last two nodes are the start and the end."""
    is_largest = _tried(ways, limit)[1]
    return ((np.flatnonzero(is_largest)[:, None] >> np.arange(len(ways) - 2)) & 1).astype(float)


def subsets_that_do_not_fit(ways: Floats, limit: float) -> NDArray[np.intp]:
    """All of them, with a bit for each place."""
    return np.flatnonzero(~_tried(ways, limit)[0])[1:]  # The empty set is not tried.


def _tried(ways: Floats, limit: float) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    count = len(ways) - 2
    fits, is_largest = np.zeros((2, 2**count), bool)
    largest_tours(np.ascontiguousarray(ways), limit, np.empty((2**count, count)), fits, is_largest)
    return fits, is_largest


@kernel_entry
def largest_tours(
    ways: Floats,
    limit: float,
    soonest: Floats,
    fits: NDArray[np.bool_],
    is_largest: NDArray[np.bool_],
) -> None:
    """The ways are shortest paths, so any part of a tour fits too."""
    count = soonest.shape[1]
    for subset in range(1, len(is_largest)):
        # Its parts without the lowest and without the highest place must fit.
        highest = 1 << (63 - leading_zeros(subset))
        if subset != highest and not (fits[subset & (subset - 1)] and fits[subset ^ highest]):
            continue
        for last in range(count):
            soonest[subset, last], rest = np.inf, subset ^ (1 << last)
            if rest > subset or (rest and not fits[rest]):
                continue
            time = ways[count, last] if rest == 0 else np.inf
            for before in range(count if rest else 0):
                time = min(time, soonest[rest, before] + ways[before, last])
            if time + ways[last, count + 1] <= limit:
                soonest[subset, last], is_largest[subset] = time, True
        fits[subset] = is_largest[subset]
        if is_largest[subset]:
            for last in range(count):
                if subset >> last & 1:
                    is_largest[subset ^ (1 << last)] = False
