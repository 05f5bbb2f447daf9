"""Invented maps of sights, on a plain where positions are given in km east and north."""

import functools
import itertools
import math
import tempfile
from pathlib import Path

import osmium

LANGUAGES = [
    "de",
    "fr",
    "es",
    "it",
    "pt",
    "nl",
    "pl",
    "ru",
    "ja",
    "zh",
    "ko",
    "ar",
    "tr",
    "sv",
    "da",
    "fi",
]


def km(east, north):
    return round(45 + north / 111.19, 6), round(7 + east / (111.19 * math.cos(math.radians(45))), 6)


def known(name, languages=0, **tags):
    """The tags of something with an article, and with names in so many languages."""
    names = {f"name:{code}": f"{name} in {code}" for code in LANGUAGES[:languages]}
    item = f"Q{int.from_bytes(name.encode()) % 10**9}"
    return {"name": name, "wikipedia": f"it:{name}", "wikidata": item, **names, **tags}


def square(east, north, side):
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    return [(east + a * side / 2, north + b * side / 2) for a, b in corners]


def road(length):
    """It runs east from the origin."""
    return [(east / 2, 0) for east in range(-2, 2 * length + 2)], {"highway": "secondary"}


def map_of(points, ways=(), position=km):
    """`points` has each spot's tags, and `ways` has pairs of spots and tags."""
    spots = dict.fromkeys([*points, *(spot for line, _ in ways for spot in line)])
    ids = {spot: number for number, spot in enumerate(spots, 1)}
    with tempfile.TemporaryDirectory() as folder:
        with osmium.SimpleWriter(path := Path(folder, "land.osm.pbf")) as writer:
            for spot, number in ids.items():
                own = {"location": position(*spot)[::-1], "tags": points.get(spot, {})}
                writer.add(osmium.osm.mutable.Node(id=number, **own))
            for number, (line, tags) in enumerate(ways, 1):
                nodes = [ids[spot] for spot in line]
                writer.add(osmium.osm.mutable.Way(id=number, nodes=nodes, tags=tags))
        return path.read_bytes()


@functools.cache
def land(city=0, towns=1):
    """A city with so many museums at the origin, and towns with six castles every 30 km to the east."""
    points = {(0.01, 0.3): {"place": "city", "name": "Urbs"}}
    for k in range(city):
        points[k % 15 / 10, 0.02 + k // 15 / 20] = known(f"Museum {k}", 4, tourism="museum")
    for town, k in itertools.product(range(1, towns + 1), range(6)):
        points[30 * town + k / 2, 0.03] = known(f"Castle {town}-{k}", 4, historic="castle")
    return map_of(points, [road(30 * towns + 3)])
