"""Subset-row cuts: of the tours that visit two of three given places, a plan has at most one.

A cut only counts two visits if the tour stays within the cut's own memory between them, which
keeps labels comparable. Each cut is one bit of a machine word.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats

SLOTS = 64
BITS = np.uint64(1) << np.arange(SLOTS, dtype=np.uint64)
WORTHWHILE = 0.05
AT_ONCE, FOR_EACH_PLACE = 20, 2
MOST_PLACES = 120

Triple = tuple[int, ...]
Paths = NDArray[np.intp]


class SubsetRowCuts:
    def __init__(self, places: int) -> None:
        self.triples: list[Triple | None] = [None] * SLOTS
        #: By place: the cuts that it is one of the three of, and those whose memory holds it.
        self.member = np.zeros(places + 2, np.uint64)
        self.memory = np.zeros(places + 2, np.uint64)

    def put(self, slot: int, triple: Triple | None, memory: list[int]) -> None:
        if triple != self.triples[slot]:
            self.member &= ~BITS[slot]
            self.memory &= ~BITS[slot]
        self.triples[slot] = triple
        self.member[list(triple or ())] |= BITS[slot]
        self.memory[memory] |= BITS[slot]

    def counts(self, paths: Paths) -> Floats:
        """[tour, slot]: the tours' coefficients."""
        if not self.member.any():
            return np.zeros((len(paths), SLOTS))
        cut_state, members, memories = (
            np.zeros(len(paths), np.uint64),
            self.member[paths.T],
            self.memory[paths.T],
        )
        paid = np.empty(members.shape, np.uint64)
        for step, (member, memory) in enumerate(zip(members, memories, strict=True)):
            cut_state &= memory
            paid[step] = cut_state & member
            cut_state ^= member
        bits = np.unpackbits(paid.astype("<u8").view(np.uint8), axis=1, bitorder="little")
        return np.asarray(bits.sum(axis=0, dtype=np.uint16).reshape(-1, SLOTS), float)


def violated(paths: Paths, values: Floats, apart: Floats) -> Iterator[tuple[Triple, list[int]]]:
    """The most violated triples for the solution's tours, each with the memory that it needs."""
    visits = np.zeros((len(paths), len(apart) + 2), np.float32)
    visits[np.arange(len(paths))[:, None], paths] = 1
    shared = (values * (values < 0.999)) @ visits[:, :-2]
    places = np.argsort(-shared, kind="stable")[: min(MOST_PLACES, np.count_nonzero(shared > 0.3))]
    if len(places) < 3:
        return
    visits = visits[:, places]
    weighted = visits.T * values.astype(np.float32)
    pairs = weighted @ visits
    all_three = (weighted[:, None, :] * visits.T) @ visits
    excess = pairs[:, :, None] + pairs[:, None, :] + pairs - 2 * all_three - 1
    found = np.argwhere(excess > WORTHWHILE)
    found = found[(found[:, 0] < found[:, 1]) & (found[:, 1] < found[:, 2])]
    if len(found) == 0:
        return
    # Places that lie close together need little memory.
    spread = np.minimum(
        sum(apart[places[found[:, a]], places[found[:, b]]] for a, b in combinations(range(3), 2)),
        1e18,
    )
    merit = excess[tuple(found.T)] - 0.1 * spread / max(np.median(spread), 1e-9)
    uses: Counter[int] = Counter()
    patterns = set()
    for local in found[np.argsort(-merit, kind="stable")[:3000]].tolist():
        if max(uses[place] for place in local) >= FOR_EACH_PLACE:
            continue
        counted = visits[:, local].sum(axis=1) >= 2
        if counted.tobytes() not in patterns:
            patterns.add(counted.tobytes())
            uses.update(local)
            triple = tuple(sorted(places[local].tolist()))
            yield (
                triple,
                [*triple, *(p for path in paths[counted] for p in _between(path.tolist(), triple))],
            )
            if len(patterns) == AT_ONCE:
                return


def _between(path: list[int], triple: Triple) -> list[int]:
    at = [position for position, place in enumerate(path) if place in triple]
    first = min(range(len(at) - 1), key=lambda k: at[k + 1] - at[k])
    return path[at[first] + 1 : at[first + 1]]
