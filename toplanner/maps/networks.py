"""pyrosm's street networks as arrays. It decides who may use a street, and in which direction."""

from __future__ import annotations

import itertools
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from pyrosm import OSM
from pyrosm.config.osm_filters import get_osm_filter
from pyrosm.graph_export import directed_rows
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from toplanner.errors import InputError
from toplanner.problem import Floats
from toplanner.travel.network import Network
from toplanner.travel.straight import WGS84

_TYPES = {"cycle": "cycling", "drive": "driving+service"}
_TAGS = ["highway", "oneway", "oneway:bicycle", "junction", "maxspeed"]
#: km/h where no limit is mapped, and the share of a limit that traffic and junctions leave.
_LIMITS = {"motorway": 110, "trunk": 80, "primary": 60, "secondary": 50, "tertiary": 50}
_LIMITS |= {"service": 20, "living_street": 10}
OTHER_LIMIT, OF_THE_LIMIT = 30, 0.7
#: A part that cannot be left or entered is dropped if it has fewer points than this, and than
#: this share of the largest. Places would join such scraps, and seem cut off.
SCRAP_POINTS, SCRAP_SHARE = 1_000, 0.1


def build_network(pbf: Path, name: str, mode: str, by_limits: bool, folder: Path) -> None:
    """Costs are centimetres, or milliseconds for a car that goes `by_limits`."""
    ways = _ways(pbf, mode)
    network = None if ways is None else _without_scraps(_segments(ways, mode, by_limits))
    if network is None:
        raise InputError(f"{name} has no streets to {mode} on in this area.")
    network.save(folder / "network.npz")


def _ways(pbf: Path, mode: str) -> Any:
    source = OSM(str(pbf), keep_metadata=False, keep_node_info=True, progress=False)
    ways = (
        _walkable(source)
        if mode == "walk"
        else source.get_network(_TYPES[mode], tags_to_keep=_TAGS)
    )
    if ways is None or ways.empty:
        return None
    return ways.assign(**{tag: None for tag in _TAGS if tag not in ways}).reset_index(drop=True)


def _walkable(source: OSM) -> Any:
    """pyrosm's walking network, with three kinds of way that it leaves out and walkers need.

    They are the paths shared with bicycles, squares, and streets whose sidewalks are mapped apart.
    """
    rules = get_osm_filter("walking")
    kinds = [kind for kind in rules["highway"] if kind != "cycleway"]
    excluded, keys = (
        {"highway": kinds, "service": list(rules["service"])},
        list(rules["access"].keys),
    )
    ways = source.get_network(custom_filter=excluded, filter_type="exclude", tags_to_keep=keys)
    if ways is None:
        return None
    access = ways.reindex(columns=keys).to_dict("records")
    given = ({key: text for key, text in tags.items() if isinstance(text, str)} for tags in access)
    return ways[[not rules["access"].closes(tags) for tags in given]]


def _segments(ways: Any, mode: str, by_limits: bool) -> Network:
    lines, way_of_line = shapely.get_parts(ways.geometry.to_numpy(), return_index=True)
    lonlats, line_of = shapely.get_coordinates(lines, return_index=True)
    way_of = way_of_line[line_of]
    # Streets meet where they share a node. One that the map's edge has cut lacks some of its own,
    # and takes the ids of the nodes at the same spots.
    is_whole = np.bincount(way_of, minlength=len(ways)) == ways["nodes"].map(len).to_numpy()
    has_id, spots = is_whole[way_of], _spots(lonlats)
    ids = -1 - spots
    ids[has_id] = np.fromiter(itertools.chain.from_iterable(ways["nodes"][is_whole]), np.int64)
    id_at = -1 - np.arange(len(spots))
    id_at[spots[has_id]] = ids[has_id]
    ids[~has_id] = id_at[spots[~has_id]]
    _, firsts, vertex = np.unique(ids, return_index=True, return_inverse=True)
    tails = np.flatnonzero((line_of[:-1] == line_of[1:]) & (vertex[:-1] != vertex[1:]))
    metres, way = WGS84.inv(*lonlats[tails].T, *lonlats[tails + 1].T)[2], way_of[tails]
    costs = metres * 3_600 / _car_speeds(ways)[way] if by_limits else metres * 100
    rows, swapped = directed_rows(
        ways, "oneway", "bicycle" if mode == "cycle" else None, mode == "walk"
    )
    allowed = np.zeros((2, len(ways)), bool)
    allowed[np.asarray(swapped, int), rows] = True
    return Network(
        lonlats[firsts, ::-1],
        vertex[tails],
        vertex[tails + 1],
        np.rint(costs).astype(np.int64),
        *allowed[:, way],
    )


def _spots(lonlats: Floats) -> Any:
    """One number for equal coordinates."""
    return np.unique(lonlats[:, 0] + 1j * lonlats[:, 1], return_inverse=True)[1]


def _car_speeds(ways: Any) -> Floats:
    text = ways["maxspeed"].astype("string").fillna("")
    mapped = pd.to_numeric(text.str.extract(r"^([0-9]{1,3})\b")[0]).astype(float)
    mapped *= np.where(text.str.contains("mph"), 1.609, 1)
    usual = ways["highway"].map(_LIMITS).astype(float).fillna(OTHER_LIMIT)
    return np.asarray(OF_THE_LIMIT * mapped.where(mapped.between(5, 150), usual), float)


def _without_scraps(network: Network) -> Network | None:
    tails, heads, forward, backward = (
        network.tails,
        network.heads,
        network.forward,
        network.backward,
    )
    arcs = np.r_[tails[forward], heads[backward]], np.r_[heads[forward], tails[backward]]
    size = len(network.points)
    graph = coo_array((np.ones(len(arcs[0]), bool), arcs), (size, size))
    part = connected_components(graph, connection="strong")[1]
    sizes = np.bincount(part)
    is_large = sizes >= min(SCRAP_POINTS, SCRAP_SHARE * sizes.max())
    kept = np.flatnonzero((part[tails] == part[heads]) & is_large[part[tails]])
    if not len(kept):
        return None
    points, ends = np.unique(np.r_[tails[kept], heads[kept]], return_inverse=True)
    tails, heads = np.split(ends, 2)
    costs = network.costs[kept]
    return Network(network.points[points], tails, heads, costs, forward[kept], backward[kept])
