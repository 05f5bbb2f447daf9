"""Looks up names and addresses on a map, with no network."""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from toplanner.maps.prepared_map import Area
from toplanner.maps.search.addresses import AddressIndex, has_house_number
from toplanner.maps.search.features import Feature
from toplanner.maps.search.index import NameIndex
from toplanner.maps.search.matches import MOST_CANDIDATES, Finding, Match, Query
from toplanner.stopping import OnWait, unheeded


class MapFinder:
    """Searches everything in a prepared area that has a name or a house number."""

    def __init__(self, area: Area, on_wait: OnWait = unheeded) -> None:
        self._area, self._on_wait = area, on_wait
        self._names = _names(area.names(on_wait))

    def find(self, query: Query) -> Finding:
        """Return what the query may mean. A name comes before an address, as in `Pier 39`."""
        named = self._names.find(query)
        if named.is_sure or not has_house_number(query.text):
            return named
        house = _addresses(self._area.addresses(self._on_wait)).find(query)
        candidates: Sequence[Match] = [*house.candidates, *named.candidates]
        return Finding(candidates[:MOST_CANDIDATES], house.is_sure)


@lru_cache(maxsize=3)
def _names(path: Path) -> NameIndex:
    rows = json.loads(path.read_bytes())
    return NameIndex(Feature(names, tuple(at), *rest) for names, at, *rest in rows)


@lru_cache(maxsize=2)
def _addresses(path: Path) -> AddressIndex:
    return AddressIndex(json.loads(path.read_bytes()))
