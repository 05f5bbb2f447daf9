"""Distances as the crow flies. Positions are (lat, lon) in degrees, or (x, y)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from pyproj import Geod, Proj
from scipy.spatial.distance import cdist

from toplanner.problem import Floats

WGS84 = Geod(ellps="WGS84")
#: Up to here, in metres, an arc over the chord is within 0.1 mm of the geodesic.
SHORT = 250_000.0
BLOCK = 32


def length_km(line: Sequence[tuple[float, float]]) -> float:
    lats, lons = zip(*line, strict=True)
    return float(WGS84.line_length(lons, lats)) / 1000


def euclidean(points: Floats) -> Floats:
    return np.asarray(cdist(points, points))


def projected_km(points: Floats) -> Floats:
    """Euclidean distances on an azimuthal equidistant projection around the points' centre."""
    lat, lon = points[most_central(points, planar=False)]
    projection = Proj(proj="aeqd", lat_0=lat, lon_0=lon, ellps="WGS84")
    return euclidean(np.column_stack(projection(points[:, 1], points[:, 0])) / 1000)


def geodesic_km(points: Floats) -> Floats:
    """Shortest distances on the WGS84 ellipsoid."""
    space = in_space(points)
    # The ellipsoid is the unit sphere in these coordinates, which makes its curvature simple.
    squashed = space / [WGS84.a, WGS84.a, WGS84.b]
    normals = squashed / [WGS84.a, WGS84.a, WGS84.b]
    result = np.empty((len(points), len(points)))
    for first in range(0, len(points), BLOCK):
        rows, rest = slice(first, first + BLOCK), slice(first, None)
        chord = cdist(space[rows], space[rest])
        bulge = cdist(squashed[rows], squashed[rest], "sqeuclidean")
        with np.errstate(divide="ignore", invalid="ignore"):
            gradient = cdist(normals[rows], -normals[rest]) / 2 / np.sqrt(1 - bulge / 4)
            half_angle = bulge / (2 * chord * gradient)
            metres = np.where(chord > 1, chord * np.arcsin(half_angle) / half_angle, chord)
        near, far = np.nonzero(np.triu(chord > SHORT))
        here, there = points[first + near], points[first + far]
        exact = WGS84.inv(here[:, 1], here[:, 0], there[:, 1], there[:, 0])[2]
        metres[near, far] = exact
        square = metres[:, : len(metres)]
        square[:] = np.triu(square) + np.triu(square, 1).T
        result[rows, rest] = metres / 1000
        result[rest, rows] = result[rows, rest].T
    return result


def in_space(points: Floats) -> Floats:
    """Earth-centred coordinates in metres, in which the date line is nothing special."""
    lat, lon = np.radians(points).T
    radius = WGS84.a / np.sqrt(1 - WGS84.es * np.sin(lat) ** 2)
    across, up = radius * np.cos(lat), radius * (1 - WGS84.es) * np.sin(lat)
    return np.column_stack([across * np.cos(lon), across * np.sin(lon), up])


def most_central(points: Floats, planar: bool) -> int:
    """The point with the least total distance to the others, among those near their median."""
    space = points if planar else in_space(points)
    median = space.mean(axis=0)
    for _ in range(30):  # Weiszfeld's iteration
        weights = 1 / np.maximum(np.linalg.norm(space - median, axis=1), 1e-9)
        median = weights @ space / weights.sum()
    near = np.sort(np.argsort(np.linalg.norm(space - median, axis=1), kind="stable")[:64])
    return int(near[cdist(space[near], space).sum(axis=1).argmin()])


def far_outliers(points: Floats, planar: bool) -> list[int]:
    """The few points that lie far beyond the rest."""
    if len(points) < 5:
        return []
    space = points if planar else in_space(points)
    apart = np.linalg.norm(space - np.median(space, axis=0), axis=1)
    usual = float(np.quantile(apart, 0.9, method="lower"))
    threshold = max(8 * usual, 0 if planar else 25_000)
    return np.flatnonzero(apart > threshold).tolist() if threshold else []
