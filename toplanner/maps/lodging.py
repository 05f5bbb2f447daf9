"""Finds towns and hotels that would make good places to sleep, for a set of sights."""

from __future__ import annotations

import contextlib
import json
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from toplanner.maps.box import KM_A_DEGREE, km_between
from toplanner.maps.gazetteer import in_space, open_index
from toplanner.maps.place_names import name_key
from toplanner.maps.prepared_map import Area, PreparedMap
from toplanner.maps.search.features import Feature
from toplanner.problem import Floats
from toplanner.stopping import OnWait, unheeded
from toplanner.travel.position import Position

MOST_CHOSEN = 40
#: A bed serves the sights within about this share of the trip's width, between these many km.
REACH_SHARE, LEAST_REACH_KM, MOST_REACH_KM = 1 / 12, 1.5, 25.0
#: Sights count half as much this many km from the way between the start and the end.
CORRIDOR_KM = 150.0
#: A point on the way between two sights counts for this share of a sight.
ON_THE_WAY = 0.5
#: A further bed must add this share of what the best bed could be for one sight.
LEAST_GAIN = 0.15
#: The town index's renown of a village, and of a town that is sure to have hotels.
VILLAGE, LARGE_TOWN = 3.0, 6.0
#: A town that is named must lie within so many km of a place. Of two with one name, the one that is
#: so many km further away must be ten times as large.
FARTHEST_KM, KM_FOR_TENFOLD = 600, 100
#: How well each kind of a map's lodgings suits a night on the road.
APPEALS = {"Hotel": 0.9, "Motel": 0.7, "Guest house": 0.7, "Hostel": 0.6}


class Lodging(NamedTuple):
    """A town or a hotel. Its `appeal`, up to 1, says how gladly it is chosen over its neighbours."""

    name: str
    position: Position
    appeal: float
    category: str = "Town"
    link: str = ""


class Route(NamedTuple):
    """What is known of a trip before it is planned."""

    start: Position
    end: Position
    sights: tuple[Position, ...]


@lru_cache(maxsize=16)
def indexed_towns(route: Route) -> tuple[Lodging, ...]:
    """Return the best towns for the route from the index of the world's towns."""
    lats = [lat for lat, _ in (route.start, route.end, *route.sights)]
    margin = 4 * MOST_REACH_KM / KM_A_DEGREE
    with contextlib.closing(open_index(unheeded)) as index:
        rows = index.execute(
            "SELECT name, lat, lon, renown FROM places WHERE kind = 'city' AND lat BETWEEN ? AND ?",
            (min(lats) - margin, max(lats) + margin),
        ).fetchall()
    return best_for(route, [_town(*row) for row in rows])


@lru_cache(maxsize=256)
def town_named(name: str, near: tuple[Position, ...]) -> Lodging | None:
    """Return the town of that name which a trip to those positions most likely means, or None."""
    with contextlib.closing(open_index(unheeded)) as index:
        rows = index.execute(
            "SELECT name, lat, lon, renown, is_own FROM names JOIN places ON id = place "
            "WHERE key = ? AND kind = 'city'",
            (name_key(name),),
        ).fetchall()
    found = []
    for *town, is_own in rows:
        km = min(km_between((town[1], town[2]), position) for position in near)
        # A town's other names include the codes of its airports.
        if km < FARTHEST_KM and (is_own or len(name) > 3 or not name.isascii()):
            found.append((town[3] + is_own - km / KM_FOR_TENFOLD, _town(*town)))
    return max(found)[1] if found else None


def _town(name: str, lat: float, lon: float, renown: float) -> Lodging:
    size = min(max((renown - VILLAGE) / (LARGE_TOWN - VILLAGE), 0), 1)
    return Lodging(name, (lat, lon), 0.4 + 0.55 * size + 0.005 * renown)


def towns_on(prepared_map: PreparedMap) -> tuple[Lodging, ...]:
    """Return all of a map's towns, of which the larger have more appeal."""
    towns = prepared_map.towns
    return tuple(Lodging(*town, 1 - 0.5 * rank / len(towns)) for rank, town in enumerate(towns))


def hotels_on(area: Area, on_wait: OnWait = unheeded) -> tuple[Lodging, ...]:
    """Return all hotels, guest houses and the like in a part of a map."""
    features = (Feature(*row) for row in json.loads(area.names(on_wait).read_bytes()))
    return tuple(
        Lodging(
            f.names[0],
            (f.position[0], f.position[1]),
            appeal + 0.1 * bool(f.link),
            f.category,
            f.link,
        )
        for f in features
        if (appeal := APPEALS.get(f.category))
    )


def best_for(route: Route, lodgings: Sequence[Lodging]) -> tuple[Lodging, ...]:
    """Choose lodgings one by one, each the one that serves most of what the others leave unserved.

    That is the sights, the start and the end, and the ways between all of those.
    """
    from scipy.spatial import KDTree
    from scipy.spatial.distance import cdist

    if not lodgings:
        return ()
    points, weights, reach = _demand(route)
    beds = in_space([lodging.position for lodging in lodgings])
    nearest = KDTree(beds).query(points, k=[*range(1, min(len(beds), 30) + 1)])
    near = np.unique(nearest[1][nearest[0] <= nearest[0][:, :1] + 3 * reach])
    # Where no bed is near, the nearest one must do.
    beyond = cdist(points, beds[near]) - nearest[0][:, :1]
    service = np.exp(-beyond / reach) * [lodgings[k].appeal for k in near]
    service *= nearest[0][:, :1] < 4 * MOST_REACH_KM
    served, chosen = np.zeros((len(points), 1)), list[Lodging]()
    while len(chosen) < MOST_CHOSEN:
        gains = weights @ np.maximum(service - served, 0)
        best = int(gains.argmax())
        if gains[best] <= LEAST_GAIN * weights.min():
            break
        served = np.maximum(served, service[:, [best]])
        chosen.append(lodgings[near[best]])
    return tuple(chosen)


def _demand(route: Route) -> tuple[Floats, Floats, float]:
    """Return points in space that want a bed nearby, their weights, and the km that count as near."""
    from scipy.sparse.csgraph import minimum_spanning_tree
    from scipy.spatial.distance import cdist

    spots = in_space([route.start, route.end, *route.sights])
    width = float(np.linalg.norm(np.ptp(spots, axis=0)))
    reach = min(max(REACH_SHARE * width, LEAST_REACH_KM), MOST_REACH_KM)
    cells = np.round(2 * spots / reach)
    _, firsts, counts = np.unique(cells, axis=0, return_index=True, return_counts=True)
    points, weights = [spots[:2], spots[firsts]], [np.full(2, 3.0), np.sqrt(counts)]
    tree = minimum_spanning_tree(cdist(points[1], points[1])).tocoo()
    for one, other in [spots[:2], *zip(points[1][tree.row], points[1][tree.col], strict=True)]:
        steps = min(math.floor(np.linalg.norm(one - other) / (2 * reach)), 100)
        way = np.linspace(one, other, steps + 1)[1:-1]
        # A straight line between two far points runs below the ground.
        points.append(way * np.linalg.norm(one) / np.linalg.norm(way, axis=1)[:, None].clip(1))
        weights.append(np.full(len(way), ON_THE_WAY))
    every = np.concatenate(points)
    aside = cdist(every, np.linspace(spots[0], spots[1], 50)).min(axis=1)
    return every, np.concatenate(weights) / (1 + (aside / CORRIDOR_KM) ** 2), reach
