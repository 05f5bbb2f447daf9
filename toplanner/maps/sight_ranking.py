"""Ranks a map's sights, by their tags and their surroundings. This runs in the preparing process.

All the weights are model-labelled.
"""

from __future__ import annotations

import json
import math
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import shapely
from osmium.filter import KeyFilter

from toplanner.maps.box import km_between
from toplanner.maps.osm_files import located_objects_in, objects_in
from toplanner.maps.pbf import reading
from toplanner.maps.sight_choice import ONE_TOWN_KM, pairs_within
from toplanner.maps.sight_objects import SIGHT_KEYS, MapObject, SightObjects, without_parts
from toplanner.maps.sights import Sight, score_for, words_of
from toplanner.maps.tags import (
    Category,
    has_ticket,
    is_private,
    link_of,
    names_of,
    points_of,
    translations_of,
)
from toplanner.problem import Floats
from toplanner.travel.position import Position

#: The points of a major sight, of one that a whole country knows, and of one that all the world does.
MAJOR, FAMOUS, WORLD_FAMOUS = 30, 50, 70
#: For each of up to five stops, shops or signs within so many km that are named after it.
NAMESAKE_POINTS, MOST_NAMESAKES, NAMESAKE_KM = 3, 5, 1.0
#: For each of up to three major sights within so many km. Guidebooks describe whole old towns.
NEIGHBOUR_POINTS, MOST_NEIGHBOURS, NEIGHBOUR_KM = 2, 3, 0.3
#: For the best view of a town, as even a short visit should have one.
BEST_VIEW_POINTS = 12
#: A peak with no other sight within so many km is a mountain to be climbed, and no town's hill.
TOWN_HILL_KM = 1.0
#: In square metres: a house, a mansion, a park that is more than a lawn, and grounds that take hours.
SMALL_BUILDING, LARGE_BUILDING, LARGE_PARK, LARGE_GROUNDS = 600, 1_000, 10_000, 150_000
#: A protected area that reaches so many km is a district, and one that reaches further is no sight.
DISTRICT_KM, LANDSCAPE_KM = 0.3, 3.0
#: That other things share the name of one of these shows no fame: it is a saint's name, or an address.
_NAMED_ANYWAY = {"Place of worship", "Statue or fountain", "Memorial", "Square or street"}
_NAMED_ANYWAY |= {"Town hall", "Theatre", "Library", "Cemetery"}
_TIMED_BY_KIND = {
    "Zoo",
    "Aquarium",
    "Theme park",
    "Baths",
    "National park",
    "Mountain",
    "Cathedral",
}
_TIMED_BY_KIND |= {"Beach or nature", "Square or street", "Theatre"}
_PEAKS = ("peak", "volcano")
_SIGNS_OF_LIFE = {"wikidata", "wikipedia", "website", "contact:website", "fee", "opening_hours"}
_DISTRICT = Category("Historic quarter", 12, "", visit=60)
_MOUNTAIN = Category("Mountain", 0, "", visit=180)


def collect_sights(source: Path, name: str, folder: Path) -> None:
    """Write all the map's sights, the best first."""
    found = SightObjects()
    objects = located_objects_in(source).with_areas(KeyFilter(*SIGHT_KEYS))
    objects.with_filter(KeyFilter("name", "name:en")).with_filter(KeyFilter(*SIGHT_KEYS))
    with reading(name):
        item: Any
        for item in objects:
            found.take(item, {tag.k: tag.v for tag in item.tags})
        ranked = _ranked(found.merged(source, objects), _NamedPoints(source))
    (folder / "sights.json").write_text(json.dumps(ranked), "utf-8")


class _NamedPoints:
    """The names of a map's points, from which one can tell what is named after a sight."""

    def __init__(self, source: Path) -> None:
        self._by_word: dict[str, list[tuple[str, Position]]] = defaultdict(list)
        self._towns: set[str] = set()
        self.visitor_centres: list[Position] = []
        node: Any
        for node in objects_in(source, osmium.osm.NODE).with_filter(KeyFilter("name")):
            tags, location = node.tags, node.location
            if not location.valid():
                continue
            self.add(tags["name"], position := (location.lat, location.lon))
            if tags.get("place") in ("city", "town"):
                self._towns.update(words_of(tags["name"])[:1])
            if tags.get("information") in ("visitor_centre", "office"):
                self.visitor_centres.append(position)

    def add(self, name: str, position: Position) -> None:
        """Take note of something that has that name."""
        words = words_of(name)
        entry = f" {' '.join(words)} ", position
        for word in set(words):
            self._by_word[word].append(entry)

    def named_after(self, item: MapObject) -> int:
        """Return how many different names near the sight have its name in them."""
        words = words_of(item.tags.get("name", ""))
        if len(words) > 2 and words[0] in self._towns:
            words = words[1:]
        if not words or set(words) <= self._towns:
            return 0
        phrase, km = f" {' '.join(words)} ", NAMESAKE_KM + item.reach_km
        rarest = min((self._by_word.get(word, []) for word in words), key=len)
        near = ((text, km_between(item.position, at)) for text, at in rarest if phrase in text)
        return len({text for text, apart in near if 0.001 < apart < km})


def _ranked(objects: list[MapObject], named: _NamedPoints) -> list[Sight]:
    """Return the sights among the objects, the best first."""
    items = [item for item in without_parts(objects) if not _is_landscape(item)]
    pairs = pairs_within([item.position for item in items], TOWN_HILL_KM)
    is_peak = np.array([item.tags.get("natural") in _PEAKS for item in items], bool)
    in_town = set(pairs[~is_peak[pairs[:, 1]], 0].tolist())
    for number, item in enumerate(items):
        named.add(item.tags.get("name", ""), item.position)
        if _is_district(item):
            item.category = _DISTRICT
        elif is_peak[number] and number not in in_town and item.tags.get("tourism") != "viewpoint":
            item.category = _MOUNTAIN
    points = np.array([_own_points(item, named) for item in items], float)
    is_stop = points >= [item.category.least for item in items]
    points += is_stop * _points_by_surroundings(items, points * is_stop)
    _place_national_parks(items, named)
    order = sorted(
        range(len(items)),
        key=lambda k: (not is_stop[k], -points[k], names_of(items[k].tags)[0], items[k].position),
    )
    return [_sight(items[k], points[k], is_stop[k]) for k in order]


def _points_by_surroundings(items: list[MapObject], points: Floats) -> Floats:
    """Return what each sight gains by lying among major ones, or by being a town's best view."""
    kinds, is_major = np.array([item.category.name for item in items]), points >= MAJOR
    pairs = pairs_within([item.position for item in items], NEIGHBOUR_KM)
    neighbours = np.bincount(pairs[is_major[pairs[:, 1]], 0], minlength=len(items))
    # A garden between the great sights is where their visitors rest.
    each = np.where(kinds == "Park or garden", 2.0, 1.0) * NEIGHBOUR_POINTS
    gains: Floats = each * neighbours.clip(max=MOST_NEIGHBOURS)
    views = np.flatnonzero((kinds == "Viewpoint") & is_major)
    rivals = views[pairs_within([items[k].position for k in views], ONE_TOWN_KM)]
    beaten = rivals[points[rivals[:, 0]] < points[rivals[:, 1]], 0]
    gains[np.setdiff1d(views, beaten)] += BEST_VIEW_POINTS
    return gains


def _is_district(item: MapObject) -> bool:
    if item.category.name == "Attraction":
        return item.tags.get("place") in ("suburb", "quarter", "neighbourhood", "village")
    is_area = "building" not in item.tags and item.square_metres > 10 * LARGE_PARK
    return item.category.name == "Historic building" and is_area and item.reach_km > DISTRICT_KM


def _is_landscape(item: MapObject) -> bool:
    return item.category.name == "Historic building" and item.reach_km > LANDSCAPE_KM


def _own_points(item: MapObject, named: _NamedPoints) -> float:
    points, kind, size = points_of(item.tags, item.category), item.category.name, item.square_metres
    if "wikipedia" in item.tags and kind not in _NAMED_ANYWAY:
        points += NAMESAKE_POINTS * min(named.named_after(item), MOST_NAMESAKES)
    if kind == "Park or garden" and size > LARGE_PARK:
        points += min(3 + math.log2(size / LARGE_PARK), 6)
    elif "building" in item.tags and size > LARGE_BUILDING and not item.category.least:
        points += 3
    elif kind == "Museum" and 0 < size < SMALL_BUILDING / 2:
        points -= 6
    # Museums, zoos and castles start with many points, but anyone may call a room a museum.
    if item.category.points >= 20 and not item.tags.keys() & _SIGNS_OF_LIFE:
        points -= 5
    return points


def _place_national_parks(items: list[MapObject], named: _NamedPoints) -> None:
    """Put each national park where a visit begins, as its middle may be a day's walk from a road."""
    parks = [item for item in items if item.category.name == "National park"]
    if not parks:
        return
    lowland = (item for item in items if item.tags.get("natural") not in _PEAKS)
    best_first = sorted(lowland, key=lambda item: -item.fame)
    for park in parks:
        shapely.prepare(park.shape)
        choices = (*named.visitor_centres, *(o.position for o in best_first if o is not park))
        inside = (at for at in choices if shapely.contains_xy(park.shape, *at[::-1]))
        park.position = next(inside, park.position)


def _visit(item: MapObject, points: float) -> float | None:
    """Return the minutes of a visit, where its size, its ticket or its fame says more than its kind."""
    kind, size, usual = item.category.name, item.square_metres, item.category.visit
    if is_private(item.tags) or kind in _TIMED_BY_KIND:
        return usual
    if kind == "Museum":
        return 180 if points >= WORLD_FAMOUS else 60 if 0 < size < SMALL_BUILDING else usual
    has_inside = kind in ("Attraction", "Ruins") and size > LARGE_BUILDING
    is_entered = has_ticket(item.tags) or (has_inside and "building" in item.tags)
    if kind == "Castle or palace":
        return 150 if points >= WORLD_FAMOUS else usual
    if size > LARGE_GROUNDS and points >= FAMOUS:
        return 180 if kind == "Ruins" else 90
    if points >= WORLD_FAMOUS and (is_entered or has_inside):
        return 60 if kind == "Place of worship" else 90
    return 45 if is_entered and usual is not None and usual < 45 else usual


def _sight(item: MapObject, points: float, is_stop: bool) -> Sight:
    tags = item.tags
    return Sight(
        names_of(tags),
        item.position,
        item.category.name,
        score_for(points),
        not is_stop,
        _visit(item, points),
        round(item.reach_km, 3),
        translations_of(tags),
        is_private(tags),
        link_of(tags),
        tags.get("opening_hours", ""),
        tags.get("fee", ""),
        tags.get("charge", ""),
        tags.get("wikipedia", ""),
        tags.get("wikidata", ""),
        " ".join(tags.get("name", "").split()),
    )
