"""The distances of TSPLIB's EDGE_WEIGHT_TYPEs, each rounded in its own way."""

from __future__ import annotations

from typing import Literal

import numpy as np
from scipy.spatial.distance import cdist

from toplanner.problem import Floats

EdgeWeightType = Literal["EUC_2D", "CEIL_2D", "MAN_2D", "MAX_2D", "ATT", "GEO"]
_METRICS = {"MAN_2D": "cityblock", "MAX_2D": "chebyshev"}
#: As TSPLIB defines them. Better values would change the published distances.
PI, EARTH_RADIUS = 3.141592, 6378.388


def distances(points: Floats, kind: EdgeWeightType) -> Floats:
    if kind == "GEO":
        return _geographical(points)
    if kind == "ATT":
        return np.asarray(np.ceil(np.sqrt(cdist(points, points, "sqeuclidean") / 10)))
    exact = cdist(points, points, _METRICS.get(kind, "euclidean"))
    return np.asarray(np.ceil(exact) if kind == "CEIL_2D" else np.floor(exact + 0.5))


def _geographical(points: Floats) -> Floats:
    """The points are latitude and longitude, written as degrees.minutes."""
    degrees = np.trunc(points)
    lat, lon = (PI * (degrees + 5 * (points - degrees) / 3) / 180).T
    q1, q2, q3 = np.cos(lon[:, None] - lon), np.cos(lat[:, None] - lat), np.cos(lat[:, None] + lat)
    angle = np.arccos(np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1))
    rounded = np.floor(EARTH_RADIUS * angle + 1)
    np.fill_diagonal(rounded, 0)
    return np.asarray(rounded)
