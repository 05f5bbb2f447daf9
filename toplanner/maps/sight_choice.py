"""Chooses among a map's sights: the tourist centre of a town, and the best of a whole region."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from toplanner.maps.box import Box, km_between
from toplanner.maps.sights import Sight
from toplanner.travel.position import Position

#: A sight that lies so many km away draws visitors about a third as much as one next door.
STROLL_KM = 0.7
#: Only so many of the best are weighed for the centre.
MOST_WEIGHED = 500
#: Sights within so many km of each other compete for the same day of a region's trip.
ONE_TOWN_KM = 6.0
#: Each sight that has been chosen in a town leaves the others there this share of their score.
CROWDING = 0.8


def _in_km(positions: Sequence[Position]) -> NDArray[np.float64]:
    return Box.around(positions).in_km(positions)


def pairs_within(positions: Sequence[Position], km: float) -> NDArray[np.int64]:
    """Return the indices of each pair of positions that lie so close, in both orders."""
    if not positions:
        return np.empty((0, 2), np.int64)
    points = shapely.points(_in_km(positions))
    pairs = shapely.STRtree(points).query(points, "dwithin", km).T
    return np.asarray(pairs[pairs[:, 0] != pairs[:, 1]], np.int64)


def tourist_centre(positions: Sequence[Position], scores: Sequence[float]) -> int:
    """Return the index of the position that has the most to see within a stroll."""
    best = np.argsort(np.negative(scores), kind="stable")[:MOST_WEIGHED]
    points = _in_km(positions)[best]
    km = np.linalg.norm(points[:, None] - points, axis=2)
    # Where sights are far apart, the second term still tells a valley's villages from a lone peak.
    nearness = np.exp(-km / STROLL_KM) + 0.05 * np.exp(-km / ONE_TOWN_KM)
    # Only the others count, since a famous sight may stand alone on an island or a mountain.
    np.fill_diagonal(nearness, 0)
    pull = nearness @ np.sqrt(np.maximum(scores, 0))[best]
    # Of those that are about as central, the best known is the easiest to find.
    return int(best[np.argmax(pull >= 0.75 * pull.max())])


def centre_of(sights: Sequence[Sight]) -> Position:
    """Return the position of the sight at the tourist centre."""
    return sights[tourist_centre([s.position for s in sights], [s.score for s in sights])].position


def within(sights: Sequence[Sight], centre: Position, km: float) -> list[Sight]:
    """Return the sights that lie within so many km of the centre, in their order."""
    return [sight for sight in sights if km_between(centre, sight.position) <= km]


def spread_out(sights: Sequence[Sight], count: int) -> list[Sight]:
    """Return so many of the best, in their order, without letting one town take all the room."""
    if len(sights) <= count:
        return list(sights)
    points, scores = (
        _in_km([s.position for s in sights]),
        np.array([s.score for s in sights], float),
    )
    chosen = []
    for _ in range(count):
        chosen.append(best := int(scores.argmax()))
        scores[np.linalg.norm(points - points[best], axis=1) < ONE_TOWN_KM] *= CROWDING
        scores[best] = -np.inf
    return [sights[k] for k in sorted(chosen)]
