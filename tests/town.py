"""An invented town as a map, and its bus as a feed.

Streets form a grid of 200 m blocks, eleven columns by five rows. A river runs between columns 4 and 5,
and only row 0 has a bridge. West of it, row 4 is one way eastwards, and a footpath cuts the first
block's corner. An island with streets of its own lies to the north.
"""

import functools
import itertools
import math

from helpers import zipped
from land import map_of

from toplanner import Place, Places, Settings, Trip, read_map

BLOCK = 200
AWKWARD = "<b>=1+1</b> ${x}"


def at(column, row):
    lat = 48 + row * BLOCK / 111_190
    return round(lat, 6), round(11 + column * BLOCK / (111_525 * math.cos(math.radians(48))), 6)


def _ring(column, row, size):
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    return [(column + size * across, row + size * up) for across, up in corners]


_FAMOUS = {"wikidata": "Q1", "wikipedia": "en:Old Minster", "name:fr": "Vieille cathédrale"}
_CHURCH = {"amenity": "place_of_worship", "building": "cathedral"}
_MUSEUM = {"tourism": "museum", "opening_hours": "Mo-Su 10:00-17:00", "website": "museum.example"}
_POINTS = {
    (2.1, 2.1): {"place": "town", "name": "Gridley"},
    (1.2, 1.15): {"tourism": "attraction", "name": "The Minster", "wikidata": "Q1"},
    (1.15, 1.2): {"tourism": "artwork", "name": "Side altar"},
    (3, 3.1): {**_MUSEUM, "name": "Clock Museum", "fee": "yes", "charge": "6.50 EUR"},
    (10, 0.1): {"tourism": "viewpoint", "name": AWKWARD, "fee": "no"},
    (9, 0.1): {"historic": "castle", "name": "East Castle", "fee": "yes"},
    (0.1, 0.1): {"tourism": "hotel", "name": "Hôtel du Pont", "addr:street": "Bridge Road"},
    (1.3, 1.05): {"highway": "bus_stop", "name": "Old Minster"},
    (2, 2.9): {
        "amenity": "cafe",
        "name": "Bean There",
        "addr:street": "Mill Lane",
        "addr:housenumber": "4",
    },
    (8, 2.9): {"amenity": "cafe", "name": "Bean There"},
    (6, 1.1): {"addr:street": "Mill Lane", "addr:housenumber": "18"},
    (2, 0.1): {"amenity": "bench", "name": "Long bench"},
    (3, 0.1): {"leisure": "garden", "name": "Back garden", "access": "private"},
}


def _ways():
    street = {"highway": "residential"}
    yield [(column, 0) for column in range(11)], {"highway": "secondary", "name": "Bridge Road"}
    for row, columns in itertools.product(range(1, 5), (range(5), range(5, 11))):
        is_one_way = (row, columns[0]) == (4, 0)
        yield (
            [(column, row) for column in columns],
            street | {"oneway": "yes"} if is_one_way else street,
        )
    for column in range(11):
        yield [(column, row) for row in range(5)], street
    for row in (8, 9):
        yield [(column, row) for column in range(6)], street
    yield [(0, 8), (0, 9)], street
    yield [(0, 0), (1, 1)], {"highway": "footway"}
    yield [(4.5, -1), (4.5, 5)], {"waterway": "river"}
    yield _ring(1.2, 1.2, 0.1), {**_CHURCH, **_FAMOUS, "name": "Old Minster"}
    yield _ring(7.5, 2.5, 0.3), {"leisure": "park", "name": "Green Park"}


@functools.cache
def town_map():
    return map_of(_POINTS, list(_ways()), at)


def town_trip(spots, start=(0, 0), visit=10, **settings):
    """`spots` maps names to their column and row."""
    places = Places([Place(name, at(*spot), 10, visit) for name, spot in spots.items()])
    return Trip(places, Settings(start=at(*start), map=read_map(town_map()), **settings))


def town_feed(minutes=range(6 * 60, 22 * 60, 10), set_down_only=(), **replaced):
    """Bus 7 takes 4 minutes along row 0, and leaves either end at those minutes of weekdays."""
    stops = {"W": ("West End", at(0, 0)), "E": ("East <i>End</i>", at(10, 0))}
    runs = [(f"{way}{minute}", way, minute) for way in ("WE", "EW") for minute in minutes]
    tables = {
        "agency": [
            "agency_id,agency_name,agency_url,agency_timezone",
            "A,Bus,http://bus.example,UTC",
        ],
        "stops": ["stop_id,stop_name,stop_lat,stop_lon"]
        + [f"{key},{name},{lat},{lon}" for key, (name, (lat, lon)) in stops.items()],
        "routes": ["route_id,agency_id,route_short_name,route_long_name,route_type", "R,A,7,,3"],
        "trips": ["route_id,service_id,trip_id,trip_headsign"]
        + [f"R,S,{run},{stops[way[1]][0]}" for run, way, _ in runs],
        "stop_times": ["trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type"]
        + [
            "{0},{1:02}:{2:02}:00,{1:02}:{2:02}:00,{3},{4},{5:d}".format(
                run, *divmod(minute + 4 * k, 60), stop, k, run in set_down_only
            )
            for run, way, minute in runs
            for k, stop in enumerate(way)
        ],
        "calendar": [
            "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
            "S,1,1,1,1,1,0,0,20230603,20230630",
        ],
    }
    return zipped({f"{k}.txt": "\n".join(rows) for k, rows in (tables | replaced).items() if rows})
