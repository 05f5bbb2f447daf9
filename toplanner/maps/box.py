"""A rectangle of latitudes and longitudes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from toplanner.problem import Floats
from toplanner.travel.position import METRES_A_DEGREE, Position

KM_A_DEGREE = METRES_A_DEGREE / 1000


class Box(NamedTuple):
    """In the order that Shapely and pyrosm use."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, positions: Sequence[Position]) -> Box:
        lats, lons = zip(*positions, strict=True)
        return cls(min(lons), min(lats), max(lons), max(lats))

    @property
    def centre(self) -> Position:
        return (self.south + self.north) / 2, (self.west + self.east) / 2

    @property
    def squeeze(self) -> float:
        """How long a degree of longitude is here, beside one of latitude."""
        return max(math.cos(math.radians(self.centre[0])), 0.01)

    @property
    def sides_km(self) -> tuple[float, float]:
        width, height = (self.east - self.west) * self.squeeze, self.north - self.south
        return KM_A_DEGREE * width, KM_A_DEGREE * height

    def in_km(self, positions: Sequence[Position]) -> Floats:
        """Return positions in or near the box as points on a plane whose unit is a km."""
        return np.asarray(KM_A_DEGREE * np.array(positions) * (1, self.squeeze))

    def widened(self, km: float) -> Box:
        up, across = km / KM_A_DEGREE, km / KM_A_DEGREE / self.squeeze
        wider = Box(self.west - across, self.south - up, self.east + across, self.north + up)
        return wider.within(Box(-180, -90, 180, 90))

    def rounded(self) -> Box:
        """Outwards, to hundredths of a degree."""
        low = (math.floor(100 * edge) / 100 for edge in self[:2])
        return Box(*low, *(math.ceil(100 * edge) / 100 for edge in self[2:]))

    def within(self, other: Box) -> Box:
        return Box(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))

    def holds(self, position: Position) -> bool:
        return self.south <= position[0] <= self.north and self.west <= position[1] <= self.east

    def covers(self, other: Box) -> bool:
        return other.within(self) == other


def km_between(a: Position, b: Position) -> float:
    """Good enough within a region."""
    return KM_A_DEGREE * math.hypot(a[0] - b[0], (a[1] - b[1]) * math.cos(math.radians(a[0])))
