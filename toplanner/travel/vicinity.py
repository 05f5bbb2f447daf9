"""The area in which most of a trip lies."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from toplanner.travel.position import Position
from toplanner.travel.straight import in_space, most_central

#: Metres from the centre within which no place is an outlier.
ONE_CITY = 25_000


def vicinity(positions: Sequence[Position]) -> tuple[Position, Position] | None:
    """A box's south-west and north-east corners, with a margin, in whole tenths of a degree.

    So it rarely moves when a place is added. It ends at the date line, on the centre's side.
    """
    points = np.array(positions, float).reshape(-1, 2)
    points = points[(np.abs(points) <= (90, 180)).all(axis=1)]
    if not len(points):
        return None
    centre, space = most_central(points, planar=False), in_space(points)
    apart = np.linalg.norm(space - space[centre], axis=1)
    lats, lons = points[apart <= max(ONE_CITY, 4 * np.quantile(apart, 0.5, method="lower"))].T
    lons = lons - 360 * np.round((lons - points[centre, 1]) / 360)

    def span(values: Sequence[float], limit: int) -> tuple[float, float]:
        low, high = math.floor(10 * min(values)) - 1, math.ceil(10 * max(values)) + 1
        return max(low / 10, -limit), min(high / 10, limit)

    (south, north), (west, east) = span(lats, 90), span(lons, 180)
    return (south, west), (north, east)
