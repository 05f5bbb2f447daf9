"""Turns a map's ways into one mode's network of streets. This runs in the preparing process."""

from __future__ import annotations

import json
from array import array
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from osmium.filter import EntityFilter, KeyFilter, TagFilter
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from toplanner.errors import InputError
from toplanner.maps.box import Box
from toplanner.maps.osm_files import objects_in, plain_path
from toplanner.maps.street_rules import WAY_KEYS, Use, blocks, use_of
from toplanner.problem import Floats
from toplanner.travel.network import Ints, Network
from toplanner.travel.straight import WGS84

#: A part that cannot be left or entered is dropped if it has fewer points than this, and than
#: this share of the largest. Places would join such scraps, and seem cut off.
SCRAP_POINTS, SCRAP_SHARE = 1_000, 0.1
#: Osmium's units in a degree, and its coordinate for a node that the map's edge has cut off.
UNITS, NOWHERE = 1e7, 2**31 - 1
Line = list[tuple[int, int]]


def build_network(pbf: Path, name: str, mode: str, by_limits: bool, folder: Path) -> None:
    """Save the network. Its costs are centimetres, or milliseconds for a car that goes `by_limits`."""
    streets, extent = _streets(pbf, mode, by_limits)
    network = _without_scraps(streets)
    if network is None:
        raise InputError(f"{name} has no streets to {mode} on in this area.")
    network.save(folder / "network.npz")
    (folder / "extent.json").write_text(json.dumps(extent), "utf-8")


def _streets(pbf: Path, mode: str, by_limits: bool) -> tuple[Network, Box | None]:
    """Return the mode's streets, and how far the ways of any kind reach."""
    keys = tuple(WAY_KEYS)

    @cache
    def use_for(values: tuple[str | None, ...]) -> Use | None:
        return use_of({key: value for key, value in zip(keys, values, strict=True) if value}, mode)

    nodes, counts, uses, barriers = array("q"), array("q"), list[Use](), array("q")
    shores: list[Line] = []
    unused = array("q")
    item: Any
    for item in _objects(pbf):
        if item.is_node():
            if blocks(dict(item.tags), mode):
                barriers.append(item.id)
        elif item.is_area() or "highway" not in item.tags:
            shores += _shores_of(item)
        elif use := use_for(tuple(map(item.tags.get, keys))):
            uses.append(use)
            counts.append(len(item.nodes))
            for node in item.nodes:
                nodes.extend((node.ref, node.y, node.x))
        elif count := len(item.nodes):
            for node in (item.nodes[0], item.nodes[count - 1]):
                unused.extend((node.y, node.x))
    ids, *coordinates = np.array(nodes).reshape(-1, 3).T
    way_of, is_known = np.repeat(np.arange(len(uses)), counts), coordinates[0] != NOWHERE
    points = np.column_stack(coordinates) / UNITS
    is_segment = (way_of[:-1] == way_of[1:]) & (ids[:-1] != ids[1:]) & is_known[:-1] & is_known[1:]
    at = np.flatnonzero(is_segment)
    # Streets meet where they share a node. At a barrier, each segment ends in a point of its own.
    ends = ids[np.r_[at, at + 1]]
    blocked = np.flatnonzero(np.isin(ends, barriers))
    ends[blocked] = ids.max(initial=0) + 1 + np.arange(len(blocked))
    _, firsts, vertices = np.unique(ends, return_index=True, return_inverse=True)
    forward, backward, is_joinable, speeds = np.array(uses, float).reshape(-1, 4)[way_of[at]].T
    metres = WGS84.inv(*points[at, ::-1].T, *points[at + 1, ::-1].T)[2]
    tails, heads = np.split(vertices, 2)
    network = Network(
        points[np.r_[at, at + 1][firsts]],
        tails,
        heads,
        np.rint(metres * 3_600 / speeds if by_limits else metres * 100).astype(np.int64),
        forward > 0,
        backward > 0,
        is_unjoinable=is_joinable == 0,
        shores=_edges(shores),
    )
    others = np.array(unused).reshape(-1, 2)
    reached = np.r_[points[is_known], others[others[:, 0] != NOWHERE] / UNITS]
    corners = [reached.min(axis=0).tolist(), reached.max(axis=0).tolist()] if len(reached) else []
    return network, Box.around(corners) if corners else None


def _objects(pbf: Path) -> osmium.FileProcessor:
    """Return a reader of the barriers, the streets, the coast and the areas of water."""
    water = (("natural", "water"), ("waterway", "riverbank"))
    objects = objects_in(pbf).with_areas(TagFilter(*water))
    objects.with_filter(EntityFilter(osmium.osm.NODE | osmium.osm.WAY | osmium.osm.AREA))
    for wanted, kind in (
        (KeyFilter("barrier"), osmium.osm.NODE),
        (KeyFilter("highway", "natural"), osmium.osm.WAY),
        (TagFilter(*water), osmium.osm.AREA),
    ):
        wanted.enable_for(kind)
        objects.with_filter(wanted)
    return objects


def _shores_of(item: Any) -> Iterator[Line]:
    """Yield the edges of the sea, of a lake or of a wide river, each with the water on its right."""
    if item.is_way() and item.tags.get("natural") == "coastline":
        yield [(node.y, node.x) for node in item.nodes]
    for outer in item.outer_rings() if item.is_area() else ():
        # Osmium's rings have their area on the left.
        for ring in (outer, *item.inner_rings(outer)):
            yield [(node.y, node.x) for node in ring][::-1]


def _edges(lines: list[Line]) -> Floats:
    pairs = [np.stack([line[:-1], line[1:]], axis=1) for line in lines if len(line) > 1]
    edges = np.concatenate(pairs) if pairs else np.empty((0, 2, 2))
    return np.asarray(edges[(edges != NOWHERE).all(axis=(1, 2))] / UNITS)


def _without_scraps(network: Network) -> Network | None:
    """Return the network's large parts, and those of its small ones that are on islands."""
    if not len(network.tails):
        return None
    tails, heads = network.tails, network.heads
    forward, backward, size = network.forward, network.backward, len(network.points)
    arcs = np.r_[tails[forward], heads[backward]], np.r_[heads[forward], tails[backward]]
    graph = coo_array((np.ones(len(arcs[0]), bool), arcs), (size, size))
    part = connected_components(graph, connection="strong")[1]
    sizes, is_within = np.bincount(part), part[tails] == part[heads]
    is_kept = sizes >= min(SCRAP_POINTS, SCRAP_SHARE * sizes.max())
    if not (is_within & is_kept[part[tails]]).any():
        return None
    mainland = _only(network, np.flatnonzero(is_within & is_kept[part[tails]]))
    scraps = np.flatnonzero(~is_kept & (sizes > 1))
    if not (len(scraps) and len(network.shores)):
        return mainland
    one_point = np.unique(part, return_index=True)[1][scraps]
    is_kept[scraps[mainland.joins(network.points[one_point])[1]]] = True
    return _only(network, np.flatnonzero(is_within & is_kept[part[tails]]))


def _only(network: Network, kept: Ints) -> Network:
    points, ends = np.unique(np.r_[network.tails[kept], network.heads[kept]], return_inverse=True)
    tails, heads = np.split(ends, 2)
    return Network(
        network.points[points],
        tails,
        heads,
        network.costs[kept],
        network.forward[kept],
        network.backward[kept],
        network.is_unjoinable[kept],
        network.shores,
    )


def write_as_map(network: Network, target: Path) -> None:
    """Write a network for walking as a map of footways, so that another router keeps to it too."""
    firsts = np.flatnonzero(np.r_[True, network.tails[1:] != network.heads[:-1]])
    with osmium.SimpleWriter(plain_path(target)) as writer:
        for number, (lat, lon) in enumerate(network.points.tolist(), 1):
            writer.add_node(osmium.osm.mutable.Node(id=number, location=(lon, lat)))
        for number, heads in enumerate(np.split(network.heads + 1, firsts[1:])):
            nodes = [int(network.tails[firsts[number]]) + 1, *heads.tolist()]
            way = osmium.osm.mutable.Way(id=number + 1, nodes=nodes, tags={"highway": "footway"})
            writer.add_way(way)
