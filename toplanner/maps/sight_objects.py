"""Collects the objects that are sights, and makes one entry of those that are one sight."""

from __future__ import annotations

import contextlib
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import osmium
import shapely

from toplanner.maps.box import Box, km_between
from toplanner.maps.osm_files import objects_in
from toplanner.maps.sights import words_of
from toplanner.maps.tags import Category, category_of, estimate, has_ticket, names_of
from toplanner.travel.position import METRES_A_DEGREE, Position

SIGHT_KEYS = ["tourism", "historic", "heritage", "amenity", "leisure", "natural", "man_made"]
SIGHT_KEYS += ["place", "waterway", "boundary", "attraction", "wikipedia", "wikidata"]
#: Km between objects with one name, or one Wikidata item, that are the same sight.
NAMESAKES, SAME_ITEM = 0.25, 2.0
#: What lies within one of these is seen on the way through it, even if it costs extra.
_PARKS = {"Zoo", "Aquarium", "Theme park"}
#: So is what lies within one of these, unless it has a ticket of its own.
_ENCLOSING = {"Cathedral", "Museum", "Place of worship", "Castle or palace", "Town hall", "Ruins"}
#: These are taken to have one, unless they share a small building.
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
    def fame(self) -> int:
        return estimate(self.tags, self.category)

    @property
    def reach_km(self) -> float:
        return math.hypot(*Box(*self.shape.bounds).sides_km) / 2

    @property
    def square_metres(self) -> float:
        """The ground that it covers, or 0 if only a point or a line is mapped."""
        return float(
            self.shape.area * METRES_A_DEGREE**2 * math.cos(math.radians(self.position[0]))
        )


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
    """Takes a map's objects one by one, and keeps those that are sights."""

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

    def merged(self, pbf: Path, reader: osmium.FileProcessor) -> list[MapObject]:
        """Return one object for each sight. `reader` has read the map, and knows where its nodes are."""
        assert reader.node_location_storage is not None
        return merged([*self._found, *self._placed_sites(pbf, reader.node_location_storage)])

    def _placed_sites(self, pbf: Path, nodes: osmium.index.LocationTable) -> Iterator[MapObject]:
        """Yield the sites. They come after their members in the file, so its ways are read again."""
        members = {member for *_, listed in self._sites for member in listed}
        points = {member: [member[1]] for member in members if member[0] == "n"}
        if ways := {abs(number) for kind, number in members if kind == "w"}:
            way: Any
            for way in objects_in(pbf, osmium.osm.WAY).with_filter(osmium.filter.IdFilter(ways)):
                points["w", way.id] = [node.ref for node in way.nodes]
        for tags, category, listed in self._sites:
            corners = []
            for number in (number for member in listed for number in points.get(member, ())):
                with contextlib.suppress(KeyError, osmium.InvalidLocationError):
                    location = nodes.get(abs(number))
                    corners.append((location.lon, location.lat))
            if corners:
                shape = shapely.MultiPoint(corners)
                yield MapObject(tags, category, shape, position_in(shape.convex_hull))


def position_in(shape: shapely.Geometry) -> Position:
    """Return the shape's centre, or if that lies outside it, a point within it."""
    is_inside = shape.area and shape.contains(shape.centroid)
    point = shape.centroid if is_inside else shape.representative_point()
    return round(point.y, 6), round(point.x, 6)


def merged(objects: list[MapObject]) -> list[MapObject]:
    """Return one object for each group of close namesakes, with the tags of them all."""
    kept: list[MapObject] = []
    known: dict[str, list[MapObject]] = defaultdict(list)
    for item in sorted(objects, key=lambda item: -item.fame):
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


def without_parts(objects: list[MapObject]) -> list[MapObject]:
    """Return the objects that are not seen on the way through a greater one."""
    wholes = [o for o in objects if o.category.name in _PARKS | _ENCLOSING and o.shape.area]
    if not wholes:
        return objects
    points = shapely.points([item.position[::-1] for item in objects])
    inside = shapely.STRtree([whole.shape for whole in wholes]).query(points, "within")
    pairs = ((objects[part], wholes[whole]) for part, whole in inside.T.tolist())
    parts = set()
    for item, whole in pairs:
        if _is_part(item, whole):
            parts.add(item)
        elif _only_houses(whole, item):
            parts.add(whole)
    return [item for item in objects if item not in parts]


def _is_part(item: MapObject, whole: MapObject) -> bool:
    if whole.category.name in _PARKS and item.category.name == "Big wheel":
        return True
    is_apart = item.category.name in _APART and (whole.reach_km >= 0.06 or "wikipedia" in item.tags)
    is_apart = is_apart and item.category.name != whole.category.name  # A museum has departments.
    is_paid_for = has_ticket(item.tags) and whole.category.name not in _PARKS
    return item.fame < whole.fame and not (is_apart or is_paid_for)


def _only_houses(building: MapObject, item: MapObject) -> bool:
    """Return whether a palace is seen by visiting the more famous museum in it."""
    kinds = building.category.name, item.category.name
    is_lesser = building.fame < item.fame and not has_ticket(building.tags)
    return kinds == ("Castle or palace", "Museum") and is_lesser
