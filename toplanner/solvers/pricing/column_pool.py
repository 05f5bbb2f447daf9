"""A list of tours, priced by looking through it: those that the search has seen, or all that a
better plan can have."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.bitsets import WORD
from toplanner.solvers.jit import kernel_entry, trailing_zeros
from toplanner.solvers.pricing.cuts import SubsetRows
from toplanner.solvers.pricing.inputs import Index, Masks
from toplanner.solvers.search.archive import Archive

FROM_EACH_ARCHIVE = 8_000
#: Each tour's places from the start, padded with the end.
ShortPaths = NDArray[np.uint16]


@dataclass(frozen=True)
class ColumnPool:
    """Of one tour type. It holds the `chosen` rows of `paths`, which it shares with its parts."""

    paths: ShortPaths
    chosen: Index

    @classmethod
    def of(cls, paths: NDArray[np.integer]) -> ColumnPool:
        return cls(np.ascontiguousarray(paths, np.uint16), np.arange(len(paths), dtype=np.uint32))

    def __len__(self) -> int:
        return len(self.chosen)

    @property
    def nbytes(self) -> int:
        """As if it shared its paths with one other."""
        return self.chosen.nbytes + self.paths.nbytes // 2

    def part(self, kept: NDArray[np.bool_]) -> ColumnPool:
        chosen = self.chosen[kept]
        if 4 * len(chosen) < len(self.paths):  # It would keep all the others in memory.
            return ColumnPool.of(self.paths[chosen])
        return ColumnPool(self.paths, chosen)

    def joined(self, newer: ColumnPool, most: int) -> ColumnPool:
        parts = [pool.paths[pool.chosen] for pool in (newer, self)]
        width = max(part.shape[1] for part in parts)
        padded = [np.pad(part, ((0, 0), (0, width - part.shape[1])), mode="edge") for part in parts]
        return ColumnPool.of(np.vstack(padded)[: max(most, len(newer))])

    def reduced_costs(
        self, arc_costs: Floats, cuts: SubsetRows, duals: Floats, floor: float
    ) -> Floats:
        """Below `floor`, they are only upper bounds."""
        found = np.empty(len(self.chosen))
        inspect(self.paths, self.chosen, arc_costs, *cuts.words, duals, floor, found)
        return found

    def stops(self, tours: NDArray[np.intp]) -> list[list[int]]:
        rows = self.paths[self.chosen[tours]].tolist()
        return [row[1 : row.index(row[-1])] for row in rows]

    def count(self, places: Sequence[int]) -> NDArray[np.intp]:
        """By tour: how many of these places it visits."""
        paths = self.paths[self.chosen]
        return np.asarray(sum((paths == place).any(axis=1).astype(np.intp) for place in places))


def seen_by_search(
    archives: Sequence[Archive], number: NDArray[np.intp], places: int, tour_types: int
) -> list[ColumnPool]:
    """By tour type. `number` gives each node's place."""
    width = max((int(archive.size.max(initial=0)) for archive in archives), default=0)
    paths, tour_type = np.zeros((0, width + 2), np.intp), np.zeros(0, np.intp)
    for archive in archives:
        slots = np.argsort(-archive.merit, kind="stable")[:FROM_EACH_ARCHIVE]
        slots = slots[archive.size[slots] > 0]
        is_stop = np.arange(width) < archive.size[slots, None]
        inner = np.where(is_stop, number[archive.stops[slots, :width]], places + 1)
        start, end = (np.full((len(slots), 1), place) for place in (places, places + 1))
        paths = np.vstack([paths, np.hstack([start, inner, end])])
        tour_type = np.append(tour_type, archive.tour_type[slots])
    return [ColumnPool.of(paths[tour_type == k]) for k in range(tour_types)]


@kernel_entry
def inspect(
    paths: ShortPaths,
    chosen: Index,
    arc_costs: Floats,
    member: Masks,
    memory: Masks,
    duals: Floats,
    floor: float,
    found: Floats,
) -> None:
    end = len(arc_costs) - 1
    for index in range(len(chosen)):
        tour, total, length = chosen[index], 0.0, 0
        while paths[tour, length] != end:
            total += arc_costs[paths[tour, length], paths[tour, length + 1]]
            length += 1
        for word in range(member.shape[1]):
            odd, at = np.uint64(0), 1
            while at < length and total >= floor:
                place = paths[tour, at]
                odd &= memory[place, word]
                paid = odd & member[place, word]
                odd ^= member[place, word]
                while paid:
                    total -= duals[WORD * word + np.int64(trailing_zeros(paid))]
                    paid &= paid - np.uint64(1)
                at += 1
        found[index] = total
