"""Neighbourhoods for ng-routes: which places a label can remember, by the place that it is at.

Each place has one of 64 colours, and a neighbourhood holds at most one place of each. So a memory
is one machine word, whatever the number of places.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components

from toplanner.problem import Floats
from toplanner.solvers.pricing.inputs import Masks, NgMasks

COLOURS = 64
NEAREST = 7
CYCLES_AT_ONCE = 3
#: A place's rank in a neighbourhood that it is not in.
ABSENT = 1_000
EVERYTHING = ABSENT - 1


def _cycles(path: Sequence[int]) -> Iterator[tuple[int, int]]:
    last: dict[int, int] = {}
    for at, place in enumerate(path):
        if place in last:
            yield last[place], at
        last[place] = at


class NgNeighbourhoods:
    """A sweep at some level remembers the neighbours up to that rank."""

    def __init__(self, apart: Floats, timeless: float) -> None:
        """`apart` has the shorter time between two places, with the visit that comes first."""
        count = len(apart)
        self._colour = np.arange(count + 2) % COLOURS
        self._rank = np.full((count + 2, count + 2), ABSENT, np.int16)
        self._rank[range(count), range(count)] = 0
        self._masks: dict[int, NgMasks] = {}
        # A cycle that takes no time would be followed for ever, so no level may forget it.
        group = connected_components(apart <= timeless, directed=False)[1]
        for place in range(count):
            twins = np.flatnonzero(group == group[place]).tolist()
            for other in twins if len(twins) < COLOURS else ():
                self._add(place, other, 0)
        order = np.argsort(apart + np.diag(np.full(count, np.inf)), axis=1, kind="stable")
        self.nearest = order
        for rank in range(min(NEAREST, count - 1)):
            for place in range(count):
                self._add(place, order[place, rank], rank + 1)

    @property
    def highest_rank(self) -> int:
        return int(self._rank[self._rank < ABSENT].max(initial=0))

    def masks(self, level: int) -> NgMasks:
        if level not in self._masks:
            member = self._rank <= level
            own = np.uint64(1) << self._colour.astype(np.uint64)
            own[-2:] = 0
            block = np.where(member, own, np.uint64(0))
            # Each half of a word sums exactly in floating point, where products are fast.
            low, high = (
                (half.astype(float) @ member.T).astype(np.uint64)
                for half in (block & np.uint64(2**32 - 1), block >> np.uint64(32))
            )
            np.fill_diagonal(block, 0)
            self._masks[level] = NgMasks(
                np.ascontiguousarray(low | high << np.uint64(32)), block, own
            )
        return self._masks[level]

    def bits(self, level: int) -> Masks:
        """By place: all that it can remember."""
        return self.masks(level).keep.diagonal().copy()

    def allows(self, path: Sequence[int]) -> bool:
        """Whether each place that comes again has been forgotten on the way."""
        return all(
            (self._rank[list(path[first + 1 : again]), path[first]] == ABSENT).any()
            for first, again in _cycles(path)
        )

    def forbid_cycles(self, path: Sequence[int]) -> bool:
        """Makes the places on a path's shortest cycles remember the repeated one. False if none did."""
        added = [
            self._add(between, path[first], int((self._rank[between] < ABSENT).sum()))
            for first, again in sorted(_cycles(path), key=lambda cycle: cycle[1] - cycle[0])[
                :CYCLES_AT_ONCE
            ]
            for between in path[first + 1 : again]
        ]
        return any(added)

    def _add(self, place: int, other: int, rank: int) -> bool:
        if self._rank[place, other] < ABSENT:
            return False
        if self._colour[other] in self._colour[self._rank[place] < ABSENT]:
            holders = self._rank[:, other] < ABSENT
            holders[place] = True
            taken = self._colour[(self._rank[holders] < ABSENT).any(axis=0)]
            free = np.setdiff1d(np.arange(COLOURS), taken)
            if len(free) == 0:
                return False
            self._colour[other] = free[0]
        self._rank[place, other] = rank
        self._masks.clear()
        return True
