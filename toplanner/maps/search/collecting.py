"""Collects a map's named objects and its addresses. This runs in the preparing process."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import fmean
from typing import Any

import osmium

from toplanner.maps.box import Box, km_between
from toplanner.maps.osm_files import objects_in
from toplanner.maps.search.features import Feature, Standing, classify, feature_of
from toplanner.maps.sight_objects import MapObject, merged, position_in, shape_of
from toplanner.maps.tags import names_of
from toplanner.travel.position import Position

#: Pieces of a street that lie within so many km of each other are one street.
ONE_STREET_KM = 1.5
#: A line with none of these is a railway, a border, a cable or the like.
_LINES = (
    "highway",
    "waterway",
    "tourism",
    "historic",
    "man_made",
    "natural",
    "leisure",
    "aerialway",
)


class NamedObjects:
    """Takes a map's objects one by one, and saves those with names as Features."""

    def __init__(self) -> None:
        self._by_category: dict[str, list[MapObject]] = defaultdict(list)
        self._streets: dict[str, list[tuple[dict[str, str], Position]]] = defaultdict(list)

    def take(self, item: Any, tags: dict[str, str]) -> None:
        """Keep a named object. Sights are left to SightObjects."""
        if item.is_relation():
            return
        standing, category = classify(tags)
        is_border = tags.get("boundary") in ("administrative", "political", "postal_code")
        if standing is Standing.SIGHT or not names_of(tags) or (is_border and item.is_area()):
            return
        if item.is_way():
            # A closed way comes again as an area.
            if len(item.nodes) > 1 and not item.is_closed() and any(key in tags for key in _LINES):
                self._take_line(tags, item.nodes[len(item.nodes) // 2].location)
        elif (shape := shape_of(item)) is not None and not shape.is_empty:
            found = MapObject(tags, category, shape, position_in(shape))
            self._by_category[category.name].append(found)

    def _take_line(self, tags: dict[str, str], middle: Any) -> None:
        if middle.valid():
            position = round(middle.lat, 6), round(middle.lon, 6)
            self._streets[names_of(tags)[0]].append((tags, position))

    def save(self, folder: Path, sights: Iterable[MapObject], box: Box | None) -> None:
        """Write them with the `sights`, of which the parts of a larger one can be looked up too."""
        others = (item for group in self._by_category.values() for item in merged(group))
        features = [feature_of(o.tags, o.position, o.reach_km) for o in (*sights, *others)]
        features += [street for pieces in self._streets.values() for street in _joined(pieces)]
        kept = [f for f in features if box is None or box.holds(f.position)]
        (folder / "names.json").write_text(json.dumps(kept), "utf-8")


def _joined(pieces: list[tuple[dict[str, str], Position]]) -> Iterator[Feature]:
    """Yield each street among pieces with one name, at the piece that is nearest to its middle."""
    streets: list[list[tuple[dict[str, str], Position]]] = []
    for piece in sorted(pieces, key=lambda piece: piece[1]):
        near = (
            s for s in streets if any(km_between(piece[1], at) < ONE_STREET_KM for _, at in s[-20:])
        )
        if street := next(near, None):
            street.append(piece)
        else:
            streets.append([piece])
    for street in streets:
        box = Box.around([position for _, position in street])
        position = min((at for _, at in street), key=lambda at: km_between(at, box.centre))
        tags = max((tags for tags, _ in street), key=lambda tags: (classify(tags)[0], len(tags)))
        yield feature_of(tags, position, max(box.sides_km) / 2)


def collect_addresses(pbf: Path, folder: Path) -> None:
    """Write each street's house numbers, with their positions, postcodes and towns."""
    streets: dict[str, list[Any]] = defaultdict(list)
    objects = objects_in(pbf, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    item: Any
    for item in objects.with_filter(osmium.filter.KeyFilter("addr:housenumber")):
        tags = item.tags
        corners = [item.location] if item.is_node() else [node.location for node in item.nodes]
        corners = [corner for corner in corners if corner.valid()]
        if corners and (street := tags.get("addr:street") or tags.get("addr:place")):
            lat, lon = fmean(c.lat for c in corners), fmean(c.lon for c in corners)
            town = " ".join(filter(None, map(tags.get, ("addr:postcode", "addr:city"))))
            streets[street].append((tags["addr:housenumber"], round(lat, 6), round(lon, 6), town))
    (folder / "addresses.json").write_text(json.dumps(streets), "utf-8")
