"""One mode's streets as arrays, and where positions join them."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from toplanner.problem import Floats

Ints = NDArray[np.int64]
METRES_A_DEGREE = 111_195.0
#: The nearest segment is sought among those of so many marks, which lie at most so far apart.
NEAREST_MARKS, MARK_METRES = 16, 20.0


class Snaps(NamedTuple):
    """For each position, the nearest point of the streets."""

    segment: Ints
    #: How far along the segment, from 0 at its tail to 1 at its head.
    share: Floats
    metres: Floats


@dataclass(frozen=True, eq=False)
class Network:
    """Straight segments between `points`, which are (lat, lon). A street's segments are in order.

    Costs are whole numbers, so that a sum does not depend on the order of its terms.
    """

    points: Floats
    tails: Ints
    heads: Ints
    costs: Ints
    #: Whether a segment may be used from its tail to its head, and the other way.
    forward: NDArray[np.bool_]
    backward: NDArray[np.bool_]

    def save(self, path: Path) -> None:
        with path.open("wb") as file:
            np.savez(file, **{field.name: getattr(self, field.name) for field in fields(self)})

    @classmethod
    def load(cls, path: Path) -> Network:
        with np.load(path) as arrays:
            return cls(**arrays)

    def snap(self, positions: Floats) -> Snaps:
        tree, segment_of = self._marks
        places = self._flat(positions)
        count = min(NEAREST_MARKS, len(segment_of))
        near = np.sort(segment_of[tree.query(places, count)[1].reshape(-1, count)], axis=1)
        tails, heads = (self._flat(self.points[ends[near]]) for ends in (self.tails, self.heads))
        along, to_place = heads - tails, places[:, None] - tails
        shares = (along * to_place).sum(axis=2) / np.maximum((along**2).sum(axis=2), 1e-9)
        shares = shares.clip(0, 1)
        metres = np.linalg.norm(to_place - shares[..., None] * along, axis=2)
        best = np.arange(len(places)), metres.argmin(axis=1)
        return Snaps(near[best], shares[best], metres[best])

    @cached_property
    def _scale(self) -> Floats:
        squeeze = math.cos(math.radians(self.points[:, 0].mean()))
        return np.array([METRES_A_DEGREE, METRES_A_DEGREE * squeeze])

    def _flat(self, positions: Floats) -> Floats:
        return positions * self._scale

    @cached_property
    def _marks(self) -> tuple[KDTree, Ints]:
        tails = self._flat(self.points[self.tails])
        along = self._flat(self.points[self.heads]) - tails
        # The cap is for a segment across the date line, which looks as long as the equator.
        counts = (np.linalg.norm(along, axis=1) // MARK_METRES + 1).clip(max=500).astype(np.int64)
        segment_of = np.repeat(np.arange(len(counts)), counts)
        number = np.arange(len(segment_of)) - (np.cumsum(counts) - counts)[segment_of]
        marks = (
            tails[segment_of] + ((number + 0.5) / counts[segment_of])[:, None] * along[segment_of]
        )
        return KDTree(marks, balanced_tree=False, compact_nodes=False), segment_of
