"""Reads a map with osmium and cuts it with pyrosm. This runs in the preparing process."""

from __future__ import annotations

import contextlib
import json
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import osmium
from osmium.filter import EmptyTagFilter, KeyFilter

from toplanner.errors import InputError
from toplanner.maps.box import Box
from toplanner.maps.files import MOST_AREA_BYTES, too_large
from toplanner.maps.osm_files import located_objects_in, objects_in
from toplanner.maps.scenery import SCENERY_KEYS, Scenery
from toplanner.maps.search.collecting import NamedObjects
from toplanner.maps.sight_objects import SIGHT_KEYS, SightObjects

#: Stand-ins for a population that is not given.
_SETTLEMENTS = {"city": 100_000, "town": 10_000, "village": 500}
MOST_TOWNS = 2_000


@contextlib.contextmanager
def reading(name: str) -> Iterator[None]:
    try:
        yield
    except (RuntimeError, UnicodeError, osmium.InvalidLocationError) as error:
        cause = str(error).removeprefix("PBF error: ").rstrip(".")[:120]
        if re.search("EOF|truncated", cause):
            cause = "it ends too early, as after a download that broke off"
        raise InputError(f"The map {name} is damaged: {cause}.") from None


def survey(source: Path, name: str, folder: Path) -> None:
    """Reads the whole file, so that damage shows now."""
    with reading(name):
        header = objects_in(source, osmium.osm.NOTHING).header
        if header.has_multiple_object_versions:
            raise InputError(f"{name} holds a map's history. Use an extract of its present state.")
        stated, towns = header.box(), []
        corners = osmium.osm.Box(stated.bottom_left, stated.top_right)
        wanted = KeyFilter("place") if stated.valid() else EmptyTagFilter()
        for node in objects_in(source, osmium.osm.NODE).with_filter(wanted):
            assert isinstance(node, osmium.osm.Node)
            if not stated.valid():
                corners.extend(node.location)
            if node.tags.get("place") in _SETTLEMENTS and node.location.valid():
                towns += _town(node)
    low, high = corners.bottom_left, corners.top_right
    found = {
        "bounds": [low.lon, low.lat, high.lon, high.lat] if corners.valid() else None,
        "is_exact": stated.valid(),
        "towns": [town for _, town in sorted(towns, reverse=True)[:MOST_TOWNS]],
    }
    (folder / "survey.json").write_text(json.dumps(found), "utf-8")


def _town(node: osmium.osm.Node) -> list[tuple[int, Any]]:
    digits = re.sub(r"[,. ]", "", node.tags.get("population") or "")[:9]
    people = int(digits) if digits.isdecimal() else _SETTLEMENTS[node.tags["place"]]
    name = node.tags.get("name:en") or node.tags.get("name")
    return [(people, (name, (node.lat, node.lon)))] if name else []


def cut_area(source: Path, name: str, box: Box, folder: Path) -> None:
    """Write the part of the map within the box as a map of its own."""
    _cut(source, name, box, folder / "area.osm.pbf")
    if (folder / "area.osm.pbf").stat().st_size > MOST_AREA_BYTES:
        raise too_large(name)
    (folder / "area.json").write_text(json.dumps({"box": box}), "utf-8")


def read_details(area: Path, name: str, box: Box | None, folder: Path) -> None:
    """Write an area's names and its scenery."""
    sights, scenery, keys = SightObjects(), Scenery(), (*SIGHT_KEYS, *SCENERY_KEYS)
    named, areas = NamedObjects(), KeyFilter(*keys, "shop", "building", "aeroway")
    objects = located_objects_in(area).with_areas(areas)
    with reading(name):
        for item in objects.with_filter(KeyFilter(*keys, "highway", "name", "name:en")):
            # Reading all the tags is slow, so it is done once, and only for what has a name.
            if "name" in item.tags or "name:en" in item.tags:
                tags = {tag.k: tag.v for tag in item.tags}
                sights.take(item, tags)
                named.take(item, tags)
            scenery.take(item)
        named.save(folder, sights.merged(area, objects), box)
    scenery.save(folder / "scenery.npz", box)


def _cut(source: Path, name: str, box: Box, target: Path) -> None:
    from pyrosm import OSM

    if source.suffix != ".pbf":  # pyrosm goes by the name.
        source = shutil.copyfile(source, Path(tempfile.gettempdir(), "source.osm.pbf"))
    try:
        whole = OSM(str(source), list(box), keep_metadata=False, progress=False)
        whole.to_pbf(str(target), compact=True)
    except (OSError, MemoryError):
        raise
    except Exception as error:  # pyrosm passes on those of zlib and protobuf, among others.
        raise InputError(f"The map {name} cannot be cut: {str(error)[:120]}") from None
