"""Subset-row cuts: of an odd number of places, a plan's tours take at most half, in pairs.

With three places, at most one tour visits two of them. A cut only pairs two visits if the tour stays
within the cut's own memory between them, which keeps labels comparable.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.bitsets import WORD, as_words
from toplanner.solvers.jit import kernel_entry, trailing_zeros
from toplanner.solvers.pricing.inputs import Ints, Masks, Prices

Paths = NDArray[np.intp]


class Cut(NamedTuple):
    places: tuple[int, ...]
    memory: frozenset[int]  # with the places


class SubsetRows:
    """Some cuts, as tables by cut and place."""

    def __init__(self, cuts: Sequence[Cut], places: int) -> None:
        self.member, self.memory = np.zeros((2, len(cuts), places + 2), bool)
        for cut, member, memory in zip(cuts, self.member, self.memory, strict=True):
            member[list(cut.places)] = memory[list(cut.memory)] = True
        self.words = as_words(self.member.T), as_words(self.memory.T)

    def counts(self, paths: Paths) -> Floats:
        """[tour, cut]: the tours' coefficients."""
        counts = np.zeros((len(paths), len(self.member)))
        count_pairs(np.ascontiguousarray(paths), *self.words, counts)
        return counts

    def prices(self, reduced_cost: Floats, duals: Floats) -> Prices:
        """A cut that finds no free bit goes unpaid. That only raises reduced costs."""
        size = len(reduced_cost)
        masks = np.zeros(size, np.uint64), np.zeros((size, size), np.uint64)
        prices = Prices(reduced_cost, np.zeros((size, WORD)), *masks)
        order = np.argsort(-duals, kind="stable")[: np.count_nonzero(duals > 0)]
        assign_bits(order, duals, self.member, self.memory, np.empty(size, np.int64), prices)
        return prices


@kernel_entry
def count_pairs(paths: Paths, member: Masks, memory: Masks, counts: Floats) -> None:
    for tour in range(len(paths)):
        for word in range(member.shape[1]):
            odd = np.uint64(0)
            for place in paths[tour]:
                odd &= memory[place, word]
                paid = odd & member[place, word]
                odd ^= member[place, word]
                while paid:
                    counts[tour, WORD * word + np.int64(trailing_zeros(paid))] += 1
                    paid &= paid - np.uint64(1)


@kernel_entry
def assign_bits(
    order: Ints,
    duals: Floats,
    member: NDArray[np.bool_],
    memory: NDArray[np.bool_],
    listed: Ints,
    prices: Prices,
) -> None:
    remembers = prices.cut_memory
    for cut in order:
        taken, count = np.uint64(0), 0
        for place in range(memory.shape[1]):
            if memory[cut, place]:
                taken |= remembers[place, place]
                listed[count] = place
                count += 1
        if ~taken == 0:
            continue
        at = trailing_zeros(~taken)
        bit = np.uint64(1) << np.uint64(at)
        for first in range(count):
            place = listed[first]
            prices.penalty[place, at] = duals[cut]
            if member[cut, place]:
                prices.member[place] |= bit
            for second in range(count):
                remembers[place, listed[second]] |= bit
