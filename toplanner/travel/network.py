"""One mode's streets as arrays, and where positions join them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from toplanner.problem import Floats
from toplanner.travel.position import METRES_A_DEGREE

Ints = NDArray[np.int64]
#: The nearest segment is sought among those of so many marks, which lie at most so far apart.
NEAREST_MARKS, MARK_METRES = 16, 20.0
#: Narrower water is taken for a ditch or a pond, which has a way round or over it.
WET_METRES = 25.0
#: A street that can be reached dry is sought among so many marks, and so much further than the nearest.
DRY_MARKS, DRY_METRES = 1_000, 300.0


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
    #: Whether a segment is in a tunnel or the like, where no place can join it. Empty if none is.
    is_unjoinable: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))
    #: The two ends of each piece of a shore, which has the water on its right.
    shores: Floats = field(default_factory=lambda: np.empty((0, 2, 2)))

    def save(self, path: Path) -> None:
        with path.open("wb") as file:
            np.savez(file, **{own.name: getattr(self, own.name) for own in fields(self)})

    @classmethod
    def load(cls, path: Path) -> Network:
        with np.load(path) as arrays:
            return cls(**arrays)

    def snap(self, positions: Floats) -> Snaps:
        """Return the nearest points of the streets, or where water lies between, the nearest dry ones."""
        return self.joins(positions)[0]

    def joins(self, positions: Floats) -> tuple[Snaps, NDArray[np.bool_]]:
        """Return the snaps, and for each position whether water parts it from all streets near it."""
        places = self._flat(positions)
        near, shares, metres, points = self._candidates(places, NEAREST_MARKS)
        best = np.arange(len(places)), metres.argmin(axis=1)
        snaps, is_wet = (
            Snaps(near[best], shares[best], metres[best]),
            self._is_wet(places, points[best]),
        )
        for k in np.flatnonzero(is_wet):
            near, shares, metres, points = (
                a[0] for a in self._candidates(places[k : k + 1], DRY_MARKS)
            )
            distinct = np.unique(near, return_index=True)[1]
            order = distinct[np.argsort(metres[distinct], kind="stable")]
            order = order[metres[order] <= snaps.metres[k] + DRY_METRES]
            dry = order[~self._is_wet(np.tile(places[k], (len(order), 1)), points[order])]
            if len(dry):
                is_wet[k] = False
                snaps.segment[k], snaps.share[k], snaps.metres[k] = (
                    a[dry[0]] for a in (near, shares, metres)
                )
        return snaps, is_wet

    def _candidates(self, places: Floats, count: int) -> tuple[Ints, Floats, Floats, Floats]:
        """Return the segments near each place, with their nearest points' shares, distances and positions."""
        tree, segment_of = self._marks
        count = min(count, len(segment_of))
        near = np.sort(segment_of[tree.query(places, count)[1].reshape(-1, count)], axis=1)
        tails, heads = (self._flat(self.points[ends[near]]) for ends in (self.tails, self.heads))
        along, to_place = heads - tails, places[:, None] - tails
        shares = (along * to_place).sum(axis=2) / np.maximum((along**2).sum(axis=2), 1e-9)
        shares = shares.clip(0, 1)
        points = tails + shares[..., None] * along
        return near, shares, np.linalg.norm(places[:, None] - points, axis=2), points

    def _is_wet(self, places: Floats, joins: Floats) -> NDArray[np.bool_]:
        """Return whether each straight walk goes into water, and stays in it for too long.

        A place that itself lies in water, as a moored ship does, may come ashore.
        """
        is_wet = np.zeros(len(places), bool)
        if not (len(self.shores) and len(places)):
            return is_wet
        walks = shapely.linestrings(np.stack([places, joins], axis=1))
        walk, shore = self._shore_index.query(walks, "intersects")
        tails, heads = self._flat(self.shores[shore]).transpose(1, 0, 2)
        step, edge = (joins - places)[walk], heads - tails
        # With north before east, a positive product means that the walk goes to the shore's right.
        side = _cross(edge, step)
        share = _cross(edge, tails - places[walk]) / np.where(side, side, 1)
        for k in np.unique(walk[side > 0]):
            enters, leaves = share[(walk == k) & (side > 0)], share[(walk == k) & (side < 0)]
            longest = max(leaves[leaves >= at].min(initial=1) - at for at in enters)
            is_wet[k] = longest * np.linalg.norm(joins[k] - places[k]) > WET_METRES
        return is_wet

    @cached_property
    def _shore_index(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.linestrings(self._flat(self.shores)))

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
        if not self.is_unjoinable.all():
            counts[self.is_unjoinable] = 0
        segment_of = np.repeat(np.arange(len(counts)), counts)
        number = np.arange(len(segment_of)) - (np.cumsum(counts) - counts)[segment_of]
        marks = (
            tails[segment_of] + ((number + 0.5) / counts[segment_of])[:, None] * along[segment_of]
        )
        return KDTree(marks, balanced_tree=False, compact_nodes=False), segment_of


def _cross(first: Floats, second: Floats) -> Floats:
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
