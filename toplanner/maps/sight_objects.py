"""Collects the objects that are sights, and makes one entry of those that are one sight."""

from __future__ import annotations

import contextlib
import json
import math
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import osmium
import shapely

from toplanner.maps.box import Box, km_between
from toplanner.maps.osm_files import objects_in
from toplanner.maps.sights import Sight, words_of
from toplanner.maps.tags import (
    Category,
    category_of,
    estimate,
    is_private,
    link_of,
    names_of,
)
from toplanner.travel.position import Position

SIGHT_KEYS = ["tourism", "historic", "heritage", "amenity", "leisure", "natural", "man_made"]
SIGHT_KEYS += ["place", "railway", "wikipedia", "wikidata"]
#: Km between objects with one name, or one Wikidata item, that are the same sight.
NAMESAKES, SAME_ITEM = 0.25, 2.0
#: What lies within one of these is seen on the way through it.
_ENCLOSING = {"Zoo", "Aquarium", "Theme park", "Cathedral", "Museum", "Place of worship"}
_ENCLOSING |= {"Castle or palace", "Town hall", "Ruins"}
#: Unless it is one of these, with a ticket of its own.
_APART = {"Museum", "Cathedral", "Zoo", "Aquarium"}
_geometries = osmium.geom.WKBFactory()


@dataclass(eq=False)
class MapObject:
    """A named object of a map, with its outline."""

    tags: dict[str, str]
    category: Category
    shape: shapely.Geometry
    position: Position

    @property
    def score(self) -> int:
        return estimate(self.tags, self.category)

    @property
    def reach_km(self) -> float:
        return math.hypot(*Box(*self.shape.bounds).sides_km) / 2


def shape_of(item: Any) -> shapely.Geometry | None:
    """None where the map's edge has cut it."""
    with contextlib.suppress(
        RuntimeError, osmium.InvalidLocationError, shapely.errors.ShapelyError
    ):
        if item.is_node():
            return shapely.Point(item.lon, item.lat)
        if item.is_area():
            return shapely.from_wkb(_geometries.create_multipolygon(item))
        if item.is_way():
            return shapely.from_wkb(_geometries.create_linestring(item))
    return None


class SightObjects:
    def __init__(self) -> None:
        self._found: list[MapObject] = []
        self._sites: list[tuple[dict[str, str], Category, list[tuple[str, int]]]] = []

    def take(self, item: Any, tags: dict[str, str]) -> None:
        """Keep a named object if it is a sight."""
        if not (category := category_of(tags)):
            return
        if item.is_way() and (len(item.nodes) < 2 or item.is_closed()):
            return  # It comes again as an area.
        names = names_of(tags)
        if item.is_relation() and names and tags.get("type") in ("site", "building"):
            self._sites.append((tags, category, [(m.type, m.ref) for m in item.members]))
        if names and (shape := shape_of(item)) is not None and not shape.is_empty:
            self._found.append(MapObject(tags, category, shape, position_in(shape)))

    def place_sites(self, pbf: Path) -> None:
        """A site is a group of objects, and comes after them in the file. So it is read again."""
        members = {member for *_, listed in self._sites for member in listed}
        if not members:
            return
        wanted = osmium.filter.IdFilter({abs(number) for _, number in members})
        objects = objects_in(pbf, osmium.osm.NODE | osmium.osm.WAY).with_locations()
        shapes = {
            (item.type_str(), item.id): shape_of(item) for item in objects.with_filter(wanted)
        }
        for tags, category, listed in self._sites:
            if parts := list(filter(None, map(shapes.get, listed))):
                shape = shapely.GeometryCollection(parts)
                self._found.append(MapObject(tags, category, shape, position_in(shape.convex_hull)))

    def save(self, folder: Path, box: Box | None) -> list[MapObject]:
        """Write the sights. Return them, along with those that are parts of a larger one."""
        found = merged([item for item in self._found if box is None or box.holds(item.position)])
        sights = map(_sight, _without_parts(found))
        listed = sorted(sights, key=lambda sight: (-sight.score, sight.names[0], sight.position))
        (folder / "sights.json").write_text(json.dumps(listed), "utf-8")
        return found


def position_in(shape: shapely.Geometry) -> Position:
    """Return the shape's centre, or if that lies outside it, a point within it."""
    is_inside = shape.area and shape.contains(shape.centroid)
    point = shape.centroid if is_inside else shape.representative_point()
    return round(point.y, 6), round(point.x, 6)


def merged(objects: list[MapObject]) -> list[MapObject]:
    """Return one object for each group of close namesakes, with the tags of them all."""
    kept: list[MapObject] = []
    known: dict[str, list[MapObject]] = defaultdict(list)
    for item in sorted(objects, key=lambda item: -item.score):
        own = (item.tags.get(key, "") for key in ("name", "name:en", "alt_name"))
        keys = {"".join(words_of(name)): NAMESAKES for name in own}
        keys |= {item.tags.get(key, ""): SAME_ITEM for key in ("wikidata", "wikipedia")}
        keys.pop("", None)
        duplicates = (o for key, km in keys.items() for o in known[key] if _are_one(item, o, km))
        if twin := next(duplicates, None):
            twin.tags = item.tags | twin.tags
            twin.shape = max(twin.shape, item.shape, key=shapely.area)
        else:
            kept.append(item)
        for key in keys:
            if (twin or item) not in known[key]:
                known[key].append(twin or item)
    return kept


def _are_one(item: MapObject, other: MapObject, km: float) -> bool:
    items = {found.tags["wikidata"] for found in (item, other) if "wikidata" in found.tags}
    if len(items) > 1 and item.tags.get("name") != other.tags.get("name"):
        return False
    return km_between(item.position, other.position) < km + item.reach_km + other.reach_km


def _without_parts(objects: list[MapObject]) -> list[MapObject]:
    wholes = [item for item in objects if item.category.name in _ENCLOSING and item.shape.area]
    if not wholes:
        return objects
    points = shapely.points([item.position[::-1] for item in objects])
    inside = shapely.STRtree([whole.shape for whole in wholes]).query(points, "within")
    pairs = ((objects[part], wholes[whole]) for part, whole in inside.T.tolist())
    parts = {
        part
        for part, whole in pairs
        if part.score < whole.score and (part.category.name not in _APART or whole.reach_km < 0.06)
    }
    return [item for item in objects if item not in parts]


def _sight(item: MapObject) -> Sight:
    tags, names = item.tags, names_of(item.tags)
    english = tags.get("name:en", "")
    notes = english * (english not in names[0]), "Seen from outside only" * is_private(tags)
    return Sight(
        names,
        item.position,
        item.category.name,
        item.score,
        item.category.visit,
        tags.get("opening_hours", ""),
        tags.get("fee", ""),
        tags.get("charge", ""),
        link_of(tags),
        ". ".join(filter(None, notes)),
        round(item.reach_km, 3),
    )
