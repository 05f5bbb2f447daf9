"""What an object's tags say of it as a sight. The weights are model-labelled."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import quote

Tags = Mapping[str, str]


class Category(NamedTuple):
    name: str
    points: int
    #: `key=value,value` or `key=*`, any of which marks it.
    marks: str
    #: Whether it is only a sight if it is an attraction, or has an article.
    needs_fame: bool = False
    #: Minutes, where the usual visit times do not know the category.
    visit: float | None = None
    #: With fewer points than this, it is seen in passing and is no stop.
    least: int = 0


#: The points that make a stop of a statue, and of a building or a square that is only looked at.
STATUE, LOOK = 45, 32
#: The first that matches counts.
CATEGORIES = (
    Category("Zoo", 22, "tourism=zoo"),
    Category("Aquarium", 22, "tourism=aquarium"),
    Category("Theme park", 20, "tourism=theme_park"),
    Category("Cathedral", 28, "building=cathedral,basilica"),
    Category("Museum", 22, "tourism=museum amenity=planetarium"),
    Category("Castle or palace", 20, "historic=castle,palace,fort,citadel building=castle,palace"),
    Category("National park", 30, "boundary=national_park", visit=180),
    Category("Big wheel", 14, "attraction=big_wheel", True, 45),
    Category("Baths", 8, "amenity=public_bath natural=hot_spring", True),
    Category("Library", 2, "amenity=library", True, least=LOOK),
    Category("Town hall", 8, "amenity=townhall", True, 20, 40),
    Category(
        "Place of worship",
        6,
        "amenity=place_of_worship,monastery historic=monastery,church "
        "building=church,chapel,mosque,temple,synagogue,shrine",
        True,
    ),
    Category("Cemetery", 2, "landuse=cemetery amenity=grave_yard", True),
    Category("Gallery", 5, "tourism=gallery amenity=arts_centre"),
    Category("Gate or wall", 12, "historic=city_gate,citywalls", visit=10, least=LOOK),
    Category("Ruins", 6, "historic=ruins,archaeological_site", visit=20),
    Category("Statue or fountain", 2, "tourism=artwork amenity=fountain", visit=10, least=STATUE),
    Category("Tower", 6, "man_made=tower,lighthouse,windmill historic=tower", True, 15, LOOK),
    Category("Monument", 8, "historic=monument man_made=obelisk", visit=15, least=LOOK + 4),
    Category("Memorial", 2, "historic=memorial,tomb", True, 10, STATUE),
    Category("Waterfall", 10, "waterway=waterfall natural=waterfall", visit=30),
    Category("Viewpoint", 10, "tourism=viewpoint"),
    Category("Viewpoint", 14, "natural=peak,hill,volcano", True, 40),
    Category("Bridge", 8, "man_made=bridge bridge=yes,movable,viaduct", True, 20, LOOK),
    Category("Market", 10, "amenity=marketplace building=market,market_hall", True),
    Category("Beach or nature", 8, "natural=beach,cave_entrance leisure=nature_reserve"),
    Category("Park or garden", 6, "leisure=park,garden"),
    Category("Square or street", 6, "place=square highway=pedestrian", True, least=LOOK),
    Category("Theatre", 5, "amenity=theatre,concert_hall", True, 15, 40),
    Category("Historic building", 3, "historic=* heritage=1,2", True, 15, LOOK),
    Category("Attraction", 4, "tourism=attraction", visit=20),
)


def _by_mark() -> dict[str, dict[str, list[int]]]:
    """Return the numbers of the categories that each key and value marks."""
    found: dict[str, dict[str, list[int]]] = {}
    for number, category in enumerate(CATEGORIES):
        for key, values in (mark.split("=") for mark in category.marks.split()):
            for value in values.split(","):
                found.setdefault(key, {}).setdefault(value, []).append(number)
    return found


_MARKED = _by_mark()
_CATHEDRAL = re.compile(r"(?i)\b(cath[eé]drale?|catedral|cattedrale|kathedraal|duomo|minster)\b")
#: A language may follow, but `name:etymology` and the like are no names.
_NAME_KEY = re.compile(r"(\w+_)?name(:[a-z]{2,3}([-_].+)?)?")
#: This page leads on to an item's article, in the first of some Wikipedias that has one.
TO_WIKIPEDIA = "https://www.wikidata.org/wiki/Special:GoToLinkedPage/"
STAYS = ("hotel", "hostel", "guest_house", "motel", "apartment", "chalet", "camp_site")
#: Whatever their buildings once were, these are places to sleep, eat, work or shop.
_ORDINARY = {
    "restaurant",
    "cafe",
    "pub",
    "bar",
    "fast_food",
    "school",
    "hospital",
    "parking",
    "bank",
}
_ORDINARY |= {"university", "college", "kindergarten", "nightclub", "social_facility", "police"}
#: A historic shop, office or the like is a sight if it has an article, and names in so many languages.
FAMOUS_LANGUAGES = 6
_SPORT = {"sports_centre", "swimming_pool", "fitness_centre", "pitch"}
_BRIDGE = re.compile(r"(?i)bridge|brücke|brug\b|\b(ponte?|puente|most|viadu[ck]t?o?|bro)\b|橋")


def category_of(tags: Tags) -> Category | None:
    """Return the category of a sight, or None for what is no sight."""
    if not (marked := _marked_categories(tags)):
        return None
    if _is_famous_bridge(tags) and (is_old(tags) or not _is_unbuilt(tags)):
        # It is there to be seen, even while its road is shut or being repaired.
        return next(category for category in CATEGORIES if category.name == "Bridge")
    if _is_shut(tags) or _is_something_else(tags):
        return None
    is_known = _is_attraction(tags) or "wikipedia" in tags or tags.get("heritage") in ("1", "2")
    is_known = is_known or ("wikidata" in tags and languages_of(tags) > 1)
    for category in marked:
        if is_known or not category.needs_fame:
            outside = category._replace(points=category.points // 3, visit=10)
            return outside if is_private(tags) else category
    return None


def _is_attraction(tags: Tags) -> bool:
    return "attraction" in _values(tags, "tourism")


def _is_unbuilt(tags: Tags) -> bool:
    """Return whether it is yet to be built. A famous church may be open during its construction."""
    has_works = any(
        tags.get(key, "no") not in ("no", "minor") for key in ("construction", "proposed")
    )
    has_visitors = "wikipedia" in tags and (
        _is_attraction(tags) or has_ticket(tags) or is_old(tags)
    )
    is_a_site = "construction" in map(tags.get, ("building", "highway", "landuse"))
    return has_works and (is_a_site or not has_visitors)


def _is_shut(tags: Tags) -> bool:
    """Return whether it is gone, unbuilt, closed for good, or private and no landmark."""
    is_gone = any(tags.get(key) == "yes" for key in ("disused", "abandoned", "demolished"))
    # A ruin may be abandoned and still be worth seeing, but a museum may not.
    if is_gone and (tags.get("tourism") == "museum" or not _is_attraction(tags)):
        return True
    is_landmark = "wikipedia" in tags and (_is_attraction(tags) or "historic" in tags)
    is_closed = tags.get("opening_hours") in ("closed", "off")
    return is_closed or _is_unbuilt(tags) or (is_private(tags) and not is_landmark)


def _is_something_else(tags: Tags) -> bool:
    """Return whether it is a sign, a hotel, a ride, a road or a place of everyday life."""
    # The key marks the animals and rides within a park, but a big wheel may stand alone.
    is_in_a_park = tags.get("attraction", "yes") not in ("yes", "big_wheel")
    if is_in_a_park or tags.get("tourism") in (*STAYS, "information") or "route" in tags:
        return True
    if _is_attraction(tags):
        return False
    # The article of a railway's bridge is mostly that of its line.
    is_track = tags.get("railway") in ("rail", "light_rail", "subway", "tram")
    if is_track or "information" in tags or tags.get("highway", "pedestrian") != "pedestrian":
        return True
    if tags.get("tourism") == "museum" or tags.get("amenity") in ("marketplace", "public_bath"):
        return False
    is_ordinary = tags.get("amenity") in _ORDINARY or tags.get("leisure") in _SPORT
    is_famous = (
        "wikipedia" in tags and "historic" in tags and languages_of(tags) >= FAMOUS_LANGUAGES
    )
    return (is_ordinary or "shop" in tags or "office" in tags) and not is_famous


def _marked_categories(tags: Tags) -> list[Category]:
    """Return the categories that the tags mark, in their order."""
    if tags.get("amenity") == "place_of_worship" and _CATHEDRAL.search(tags.get("name", "")):
        tags = {**tags, "building": "cathedral"}
    if tags.get("boundary") == "protected_area" and tags.get("protect_class") == "2":
        tags = {**tags, "boundary": "national_park"}
    numbers = {
        number
        for key in _MARKED.keys() & tags.keys()
        for value in _values(tags, key)
        for number in (*_MARKED[key].get(value, ()), *_MARKED[key].get("*", ()))
    }
    return [CATEGORIES[number] for number in sorted(numbers)]


def _is_famous_bridge(tags: Tags) -> bool:
    """Return whether a way is a bridge with an article of its own, rather than that of its road."""
    title = tags.get("wikipedia", "")
    is_way = "highway" in tags and tags.get("bridge", "no") != "no"
    return is_way and all(map(_BRIDGE.search, (title, tags.get("name", ""))))


def is_old(tags: Tags) -> bool:
    """Return whether it dates from before 1930."""
    year = re.search(r"\b(\d{3,4})s?\b|\bC(\d\d?)\b", tags.get("start_date", ""))
    return year is not None and (int(year[1]) if year[1] else 100 * int(year[2])) < 1930


def has_ticket(tags: Tags) -> bool:
    """Return whether it charges for entry."""
    fee = tags.get("fee") or ("yes" if "charge" in tags else "no")
    return fee not in ("no", "donation", "free", "unknown")


def is_private(tags: Tags) -> bool:
    """A landmark is then seen from outside, and anything else is no sight."""
    return tags.get("access") in ("private", "no")


def estimate(tags: Tags, category: Category) -> int:
    """Return how well it is known. The count of languages that have a name for it says most."""
    is_world_heritage = tags.get("heritage") == "1" or "ref:whc" in tags
    signs = (
        (12, _is_attraction(tags)),
        (8, "wikipedia" in tags),
        (4, "wikidata" in tags),
        (15, is_world_heritage),
        (3, bool(_values(tags, "heritage"))),
        (2, "wikimedia_commons" in tags or "image" in tags),
        (2, "website" in tags or "contact:website" in tags),
        (2, "opening_hours" in tags),
    )
    fame = 10 * math.log2(1 + languages_of(tags))
    return round(category.points + fame + sum(points for points, is_there in signs if is_there))


def points_of(tags: Tags, category: Category) -> float:
    """Return the points that rank a sight for a visit, where `estimate` tells how well it is known."""
    # Any sight may have a few translations, by law or by one keen mapper, so those count less.
    discount = 4 * math.log2(1 + min(languages_of(tags), 4))
    is_rare = tags.get("bridge") == "movable" or tags.get("garden:type") == "botanical"
    signs = ((5, has_ticket(tags)), (4, is_old(tags) and "wikipedia" in tags), (8, is_rare))
    return estimate(tags, category) - discount + sum(more for more, is_so in signs if is_so)


def names_of(tags: Tags) -> list[str]:
    """The one to show comes first: that on the signs, after the English one in another script."""
    local, english = tags.get("name", ""), tags.get("name:en", "")
    is_latin = (
        not english
        or local.isascii()
        or all("LATIN" in unicodedata.name(c, "") for c in local if c.isalpha())
    )
    shown = f"{english} ({local})" if english and not is_latin else local or english
    others = (value for key, value in tags.items() if "name" in key and _NAME_KEY.fullmatch(key))
    return list(dict.fromkeys(filter(None, (" ".join(name.split()) for name in (shown, *others)))))


def link_of(tags: Tags) -> str:
    """Return the address of its own website, or else that of its article."""
    site = (tags.get("website") or tags.get("contact:website") or "").split(";")[0].strip()
    if site:
        return site if "://" in site else f"https://{site}"
    return article_link(tags.get("wikipedia", ""), tags.get("wikidata", ""))


def article_link(wikipedia: str, wikidata: str, language: str = "") -> str:
    """Return the address of the article that those tags name, in the language if it has one."""
    article = re.fullmatch(r"([a-z-]{2,12}):(.+)", wikipedia)
    is_item = re.fullmatch(r"Q\d+", wikidata)
    if article and is_item and language not in ("", article[1]):
        codes = dict.fromkeys([language, "en", article[1]])
        sites = ",".join(f"{code.replace('-', '_')}wiki" for code in codes)
        return f"{TO_WIKIPEDIA}{sites}/{wikidata}"
    if article:
        return f"https://{article[1]}.wikipedia.org/wiki/{quote(article[2].replace(' ', '_'))}"
    return f"https://www.wikidata.org/wiki/{wikidata}" if is_item else ""


def _values(tags: Tags, key: str) -> list[str]:
    return [value for value in tags.get(key, "").split(";") if value not in ("", "no")]


def translations_of(tags: Tags) -> dict[str, str]:
    """Return its names by their languages' codes, except for those that equal the local name."""
    found: dict[str, str] = {}
    for key in sorted(key for key in tags if key.startswith("name:")):
        code = re.fullmatch(r"name:([a-z]{2,3})([-_].+)?", key)
        if code and tags[key] != tags.get("name"):
            found.setdefault(code[1], " ".join(tags[key].split()))
    return found


def languages_of(tags: Tags) -> int:
    """Return how many languages have a name of their own for it."""
    return len(translations_of(tags))
