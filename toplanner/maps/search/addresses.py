"""Finds a street address among a map's house numbers."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from toplanner.maps.box import km_between
from toplanner.maps.search.matches import MOST_CANDIDATES, Finding, Match, Query
from toplanner.maps.search.terms import terms_of, words_in

ADDRESS = "Address"
#: Doors with one number that lie within so many km are one building.
ONE_BUILDING_KM = 0.15
LONGEST_STREET_NAME = 6
_NUMBER = re.compile(
    r"(?<![\w:])(\d{1,4}) ?([a-zA-Z](?![\w.']))?(?: ?[-–/] ?\d{1,4}[a-z]?)?(?![\w:])"
)


def has_house_number(text: str) -> bool:
    """Return whether the text may be a street address."""
    return bool(_NUMBER.search(text) and re.search(r"[^\W\d]{3}", text))


def _street_key(street: str) -> str:
    return " ".join(sorted(term.meaning for term in terms_of(street)))


def _readings(text: str) -> Iterator[tuple[str, str]]:
    """Yield each street and house number that the text may name, the longest streets first."""
    for size in range(LONGEST_STREET_NAME, 0, -1):
        for number in _NUMBER.finditer(text[:300]):
            before = text[: number.start()].rstrip(", ").rpartition(",")[2].split()
            after = text[number.end() :].lstrip(", ").partition(",")[0].split()
            for words in (before[-size:], after[:size]):
                if len(words) == size:
                    yield " ".join(words), number[1] + (number[2] or "").lower()


def _includes(listed: str, number: str) -> bool:
    """Return whether a house number such as `4`, `4a`, `4;6` or `4-8` stands for that one."""
    parts = re.split("[;,/]", listed.lower().replace(" ", ""))
    spans = (re.fullmatch(r"(\d{1,5})[a-z]?-(\d{1,5})[a-z]?", part) for part in parts)
    return number in parts or (
        number.isdecimal()
        and any(int(number) in range(int(s[1]), int(s[2]) + 1, 2) for s in spans if s)
    )


class AddressIndex:
    """`streets` has, for each street's name, its house numbers with latitude, longitude and town."""

    def __init__(self, streets: Mapping[str, Sequence[Sequence[Any]]]) -> None:
        self._streets: dict[str, list[tuple[str, Sequence[Sequence[Any]]]]] = defaultdict(list)
        for street, houses in streets.items():
            self._streets[_street_key(street)].append((street, houses))

    def find(self, query: Query) -> Finding:
        """Return the houses with that address. A postcode or a town tells several apart."""
        for street, number in _readings(query.text):
            houses = [
                Match(f"{name} {listed}", (lat, lon), ADDRESS, town)
                for name, known in self._streets.get(_street_key(street), [])
                for listed, lat, lon, town in known
                if _includes(listed, number)
            ]
            if houses:
                return _among(houses, set(words_in(f"{query.text} {query.context}")))
        return Finding()


def _among(houses: list[Match], typed: set[str]) -> Finding:
    def agreement(house: Match) -> int:
        return len(typed.intersection(words_in(house.where)))

    distinct: list[Match] = []
    for house in sorted(houses, key=agreement, reverse=True):
        if all(km_between(house.position, other.position) > ONE_BUILDING_KM for other in distinct):
            distinct.append(house)
    is_sure = len(distinct) == 1 or agreement(distinct[0]) > agreement(distinct[1])
    # The same street may be in a town that is not on the map, which only the postcode shows.
    postcodes = [
        {w for w in words if re.fullmatch(r"\d{5}", w)}
        for words in (typed, distinct[0].where.split())
    ]
    is_elsewhere = all(postcodes) and postcodes[0].isdisjoint(postcodes[1])
    return Finding(distinct[:MOST_CANDIDATES], is_sure and not is_elsewhere)
