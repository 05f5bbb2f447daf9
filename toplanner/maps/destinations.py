"""Works out, with no network, which city, region, island or country a typed destination means."""

from __future__ import annotations

import contextlib
import json
import re
import sqlite3
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher, get_close_matches
from typing import NamedTuple

from toplanner.maps.box import Box, km_between
from toplanner.maps.gazetteer import DestinationKind, open_index
from toplanner.maps.place_names import name_key, one_error_from
from toplanner.stopping import OnWait, unheeded
from toplanner.travel.position import Position

CREDIT = (
    "Towns from GeoNames (CC BY 4.0), and states from the Countries States Cities Database (ODbL)."
)
MOST_FOUND = 8
# A match is scored by its place's renown, where 1 is a factor of ten in size, less these penalties.
#: GeoNames lists Venice as a name for Dayton, so a name that is unlike the place's own counts little.
OTHER_NAME, LIKE_OWN_NAME = 1.8, 0.7
TYPING_ERROR = 4.0
#: For words after the name that are neither its state nor its country.
UNEXPLAINED_WORDS = 5.0
#: Matches that score so much less than the best are not worth offering.
HOPELESS = 3.0
#: Only places of this renown are searched for names with several errors.
WELL_KNOWN = 6.5
#: How far a position may be from the town that it is said to be in.
TOWN_KM = 30
#: How far a region is taken to reach if none of its towns is known, as for Umbria.
REGION_KM = 45.0
_FILLER = re.compile(r"(?i)^(?:the|island of|city of)\s+|\s+(?:island|city|region|area|province)$")


class Destination(NamedTuple):
    """A place that a trip may go to."""

    name: str
    kind: DestinationKind
    #: The state or province that it lies in, where that is known.
    region: str
    #: The ISO 3166 code, such as "IT".
    country: str
    country_name: str
    position: Position
    #: How far it reaches from its position. It is zero for a city.
    km: float
    #: The position of its largest town.
    hub: Position

    @property
    def title(self) -> str:
        """The name with its region and country, as in "Venice, Veneto, Italy"."""
        if self.name == self.country_name:  # The regions of a city state are its own districts.
            return self.name
        return ", ".join(dict.fromkeys(filter(None, [self.name, self.region, self.country_name])))


class _Match(NamedTuple):
    destination: Destination
    score: float
    #: Whether it takes a typing error, a very unlike name or ignoring some words to mean this.
    is_doubtful: bool


def find_destinations(text: str, on_wait: OnWait = unheeded) -> list[Destination]:
    """Return what the text may mean, the likeliest first.

    It may name a state or a country after the place, with or without commas, and have a typing error.
    """
    with contextlib.closing(open_index(on_wait)) as index:
        matches = sorted(_Search(index).matches(text[:200]), key=lambda match: -match.score)
    if not matches:
        return []
    best = matches[0]
    likely = [
        match
        for match in matches
        if match.score > best.score - HOPELESS and (best.is_doubtful or not match.is_doubtful)
    ]
    kept: list[Destination] = []
    for match in likely:
        is_new = not any(_is_same(match.destination, other) for other in kept)
        if is_new and not any(_is_named_after(match, city) for city in likely):
            kept.append(match.destination)
    return kept[:MOST_FOUND]


def destination_named(
    text: str, least_renown: float, on_wait: OnWait = unheeded
) -> Destination | None:
    """Return the likeliest destination that has just that name, with no typing error or other words."""
    with contextlib.closing(open_index(on_wait)) as index:
        search = _Search(index)
        matches = [
            m for key, words in _readings(text) if key for m in search.scored([key], words, 0)
        ]
    sure = [match for match in matches if not match.is_doubtful and match.score >= least_renown]
    if sure:  # A village is called Cologne, but the city that is known by that name is meant.
        top = max(match.score for match in sure)
        sure += [match for match in matches if match.score > top]
    sure = [match for match in sure if not any(_is_named_after(match, city) for city in sure)]
    return max(sure, key=lambda match: match.score).destination if sure else None


def destinations_called(text: str, least_renown: float) -> list[Destination]:
    """Return every destination that has just that name in some language, as Köln has `Cologne`."""
    with contextlib.closing(open_index(unheeded)) as index:
        matches = _Search(index).scored([name_key(text)], [], 0)
        return [match.destination for match in matches if match.score >= least_renown]


def town_near(position: Position, on_wait: OnWait = unheeded) -> Destination | None:
    """Return the town that a position would be said to be in: a large one close by, or the nearest."""
    box = Box.around([position]).widened(TOWN_KM)
    with contextlib.closing(open_index(on_wait)) as index:
        rows = index.execute(
            "SELECT places.name, region, country, countries.name, lat, lon, renown FROM places JOIN "
            "countries ON code = country WHERE kind = 'city' AND lon BETWEEN ? AND ? AND lat BETWEEN ? AND ?",
            [box.west, box.east, box.south, box.north],
        ).fetchall()
    if not rows:
        return None
    name, *areas, lat, lon, _ = max(
        rows, key=lambda row: row[6] - km_between(position, row[4:6]) / 6
    )
    return Destination(name, "city", areas[0], areas[1], areas[2], (lat, lon), 0.0, (lat, lon))


def _is_named_after(province: _Match, city: _Match) -> bool:
    """Return whether the first is a province around the city, which is then what people mean."""
    area, town = province.destination, city.destination
    is_inside = (
        area.country == town.country and km_between(area.position, town.position) < area.km + 15
    )
    return (
        (area.kind, town.kind) == ("region", "city")
        and is_inside
        and city.score > province.score - 2
    )


def _is_same(first: Destination, second: Destination) -> bool:
    """Return whether they are one area that two sources list, or two parts of one town."""
    is_alike = first.country == second.country and (first.kind == "city") == (second.kind == "city")
    return is_alike and km_between(first.position, second.position) < max(first.km, second.km, 10)


def _readings(text: str) -> Iterator[tuple[str, list[str]]]:
    """Yield each way to split the text into a name and the words that say where that lies."""
    parts = [words for part in re.split(r"[,;/()]", text) if (words := part.split())][:4]
    words = [word for part in parts for word in part][:10]
    for count in range(len(words), 0, -1):
        name, rest = " ".join(words[:count]), [word for word in words[count:] if word != "in"]
        for wording in dict.fromkeys([name, _FILLER.sub("", name)]):
            yield name_key(wording), list(filter(None, map(name_key, rest)))


def _explains(areas: set[str], words: list[str]) -> bool:
    """Return whether the words are all names of those areas, one after another."""
    heads = range(1, len(words) + 1)
    return not words or any(
        "".join(words[:n]) in areas and _explains(areas, words[n:]) for n in heads
    )


class _Search:
    def __init__(self, index: sqlite3.Connection) -> None:
        self._index = index
        rows = index.execute("SELECT code, name, keys FROM countries")
        self._countries = {code: (name, keys.split()) for code, name, keys in rows}

    def matches(self, text: str) -> list[_Match]:
        """Return every place that the text may mean, with its score."""
        readings = [(key, words) for key, words in _readings(text) if key]
        found: list[_Match] = []
        for key, words in readings:
            found += self.scored([key], words, 0)
            if len(key) >= 5:
                found += self.scored(one_error_from(key), words, TYPING_ERROR)
        if all(match.is_doubtful and match.score < WELL_KNOWN - TYPING_ERROR for match in found):
            query = "SELECT key FROM names JOIN places ON id = place WHERE is_own AND renown > ?"
            known = [key for (key,) in self._index.execute(query, [WELL_KNOWN])]
            for key, words in readings:
                found += self.scored(get_close_matches(key, known, 5, 0.8), words, TYPING_ERROR + 1)
        return found

    def scored(self, keys: Iterable[str], words: list[str], penalty: float) -> Iterator[_Match]:
        """Yield the places that have one of those names, and lie where the words say."""
        rows = self._index.execute(
            "SELECT key, is_own, name, kind, region, country, lat, lon, km, hub_lat, hub_lon, renown, "
            "areas FROM names JOIN places ON id = place WHERE key IN (SELECT value FROM json_each(?))",
            [json.dumps(list(keys))],
        )
        for key, is_own, name, kind, region, country, lat, lon, km, *hub, renown, areas in rows:
            country_name, country_keys = self._countries[country]
            score, is_doubtful = renown - penalty, penalty > 0
            if not is_own:
                # A name in another script is unlike the English one, and is no trap.
                likeness = (
                    SequenceMatcher(None, key, name_key(name)).ratio() if key.isascii() else 1
                )
                score -= OTHER_NAME * (1 - likeness / 2)
                is_doubtful |= likeness < LIKE_OWN_NAME
                if penalty and renown < WELL_KNOWN:
                    continue
            if not _explains({*areas.split(), *country_keys}, words):
                if penalty:
                    continue
                score, is_doubtful = score - UNEXPLAINED_WORDS, True
            where = (lat, lon), km or (REGION_KM if kind == "region" else 0.0), (hub[0], hub[1])
            found = Destination(name, kind, region, country, country_name, *where)
            yield _Match(found, score, is_doubtful)
