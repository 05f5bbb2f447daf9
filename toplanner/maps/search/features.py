"""Anything on a map that has a name, and what its tags say of it."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from toplanner.maps.search.lexicon import KINDS
from toplanner.maps.search.terms import terms_of
from toplanner.maps.tags import STAYS, Category, Tags, category_of, estimate, link_of, names_of
from toplanner.travel.position import Position


class Standing(IntEnum):
    """How likely a traveller is to mean an object of some sort, among several with one name."""

    #: A stop, a car park or a sign, which is mostly named after something else.
    SIGN = 0
    #: A street, an office, a school or any other building.
    ORDINARY = 1
    #: Somewhere to eat, sleep, shop, bathe or stroll.
    VENUE = 2
    SIGHT = 3


class Feature(NamedTuple):
    """A named object. `names` has the one to show first."""

    names: list[str]
    position: Position
    category: str
    standing: int = Standing.ORDINARY
    #: Those of the lexicon's kinds that it is.
    kinds: tuple[str, ...] = ()
    fame: int = 0
    #: Its street and house number, or its town.
    where: str = ""
    hours: str = ""
    link: str = ""
    #: From the position to its far edge. For a settlement, how far its name is used.
    reach_km: float = 0.0
    is_settlement: bool = False


def _marks(listed: str) -> dict[str, set[str]]:
    return {key: set(values.split(",")) for key, values in (m.split("=") for m in listed.split())}


#: How many km from its centre a settlement's name still says where something is.
SETTLEMENTS = {
    **{"country": 30.0, "city": 12.0, "town": 4.0, "island": 4.0, "borough": 3.0, "village": 2.0},
    **{"suburb": 1.5, "quarter": 1.0, "neighbourhood": 0.7, "hamlet": 0.7},
}
_SIGNS = _marks(
    "highway=bus_stop,platform,elevator,motorway_junction,traffic_signals public_transport=platform,"
    "stop_position railway=tram_stop,subway_entrance,platform,stop information=board,map,guidepost,"
    "route_marker amenity=parking,parking_entrance,bicycle_parking,bicycle_rental,charging_station,"
    "car_sharing,taxi,atm,post_box,vending_machine,recycling,toilets,bench,shelter,parcel_locker "
    "memorial=stolperstein memorial:type=stolperstein power=* entrance=*"
)
_VENUES = _marks(
    "amenity=restaurant,cafe,pub,bar,biergarten,fast_food,food_court,ice_cream,nightclub,casino,"
    "cinema,theatre,concert_hall,library,marketplace,public_bath,spa,place_of_worship,monastery,"
    "townhall,university,bus_station,ferry_terminal,events_venue,conference_centre,grave_yard "
    "shop=* tourism=* leisure=* historic=* natural=* place=* railway=station,halt highway=pedestrian "
    "man_made=bridge,tower,pier,lighthouse,observatory aeroway=aerodrome landuse=cemetery,forest,"
    "retail waterway=waterfall craft=brewery,winery,distillery boundary=national_park,protected_area"
)
#: Shops that nobody travels to see.
_SERVICES = _marks(
    "shop=hairdresser,beauty,car,car_repair,optician,laundry,dry_cleaning,funeral_directors,vacant,"
    "travel_agency,estate_agent,copyshop,mobile_phone,tattoo leisure=fitness_centre,pitch,playground"
)
#: The keys that may say what an object is, the most telling first.
_KEYS = (
    *(
        "tourism",
        "amenity",
        "shop",
        "leisure",
        "historic",
        "natural",
        "place",
        "aeroway",
        "railway",
    ),
    *(
        "man_made",
        "craft",
        "office",
        "highway",
        "public_transport",
        "waterway",
        "landuse",
        "building",
    ),
)
_CATEGORIES = {
    **dict.fromkeys(("water_park", "public_bath", "spa", "sauna"), "Baths"),
    **{"townhall": "Town hall", "halt": "Station", "aerodrome": "Airport", "peak": "Hill"},
    **{"platform": "Bus stop", "stop_position": "Bus stop", "mall": "Shopping centre"},
}
_HOUSES_OF_WORSHIP = {
    *(
        "cathedral",
        "church",
        "basilica",
        "chapel",
        "abbey",
        "mosque",
        "synagogue",
        "temple",
        "shrine",
    )
}
_KIND_MARKS = {kind: _marks(tags) for kind, (tags, _) in KINDS.items()}


def _has(tags: Tags, marks: dict[str, set[str]]) -> bool:
    for key in marks.keys() & tags.keys():
        if (value := tags[key]) != "no" and (value in marks[key] or "*" in marks[key]):
            return True
    return False


def classify(tags: Tags) -> tuple[Standing, Category]:
    """Return the standing of a named object, and its category."""
    if category := category_of(tags):
        return Standing.SIGHT, category
    key = next((key for key in _KEYS if tags.get(key, "no") != "no"), "")
    value = tags.get(key, "").split(";")[0]
    name = _CATEGORIES.get(value) or value.replace("_", " ").capitalize()
    if _has(tags, _SIGNS) and tags.get("railway") not in ("station", "halt"):
        return Standing.SIGN, Category("Sign" if key == "tourism" else name or "Sign", 0, "")
    if key in ("shop", "office", "building") and value not in _CATEGORIES:
        name = key.capitalize()
    elif key == "highway":
        name = "Bridge" if "bridge" in tags and "wikidata" in tags else "Street"
    elif name in ("Yes", ""):
        name = key.replace("_", " ").capitalize() or "Place"
    is_venue = (_has(tags, _VENUES) and not _has(tags, _SERVICES)) or "wikipedia" in tags
    return Standing.VENUE if is_venue else Standing.ORDINARY, Category(name, 0, "")


def feature_of(tags: Tags, position: Position, reach_km: float = 0.0, where: str = "") -> Feature:
    """Describe an object that has a name."""
    standing, category = classify(tags)
    # A cemetery or a school may have a religion too.
    own = tags if tags.get("amenity") == "place_of_worship" else {**tags, "religion": "no"}
    kinds = [kind for kind, marks in _KIND_MARKS.items() if _has(own, marks)]
    named = [term.meaning for term in terms_of(tags.get("name", "")) if term.is_kind]
    if own is tags:  # Its name may tell more than its tags, of which a server gives only one.
        kinds += [kind for kind in named if kind in _HOUSES_OF_WORSHIP]
        kinds += [] if "religion" in tags or kinds else ["church", "temple"]
    if category.name == "Cathedral" and "basilica" not in kinds:
        kinds.append("cathedral")
    if "station" in kinds and "main station" in named:
        kinds.append("main station")
    street = " ".join(filter(None, map(tags.get, ("addr:street", "addr:housenumber"))))
    # The title of an article is often the name by which a sight is known, but a shop's is its brand's.
    article = tags.get("wikipedia", "").partition(":")[2].partition(" (")[0]
    others = [article] if standing is Standing.SIGHT and "#" not in article else []
    names = [name.strip() for listed in names_of(tags) for name in listed.split(";")]
    is_settlement = tags.get("place") in SETTLEMENTS
    return Feature(
        list(dict.fromkeys(filter(None, [*names, *others, *_with_brand(tags)]))),
        position,
        category.name,
        standing,
        tuple(dict.fromkeys(kinds)) if standing is not Standing.SIGN else (),
        estimate(tags, category),
        where or street,
        tags.get("opening_hours", ""),
        link_of(tags),
        SETTLEMENTS[tags["place"]] if is_settlement else round(reach_km, 3),
        is_settlement,
    )


def _with_brand(tags: Tags) -> list[str]:
    """Return the name with its chain's before it and its branch's after it, as people write it."""
    name, brand = tags.get("name", ""), tags.get("brand", "")
    parts = ["" if brand.casefold() in name.casefold() else brand, name, tags.get("branch", "")]
    return [" ".join(filter(None, parts))]


def is_stay(category: str) -> bool:
    """Return whether the category is that of a place to sleep."""
    return category.casefold().replace(" ", "_") in STAYS
