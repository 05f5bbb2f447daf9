"""Finds places that are listed twice, or look as if they were."""

from __future__ import annotations

import itertools
import math
import re
import unicodedata
from collections import defaultdict

from toplanner.trips.model.places import Place, Places

#: In degrees of latitude: about 300 m for namesakes, and 15 m for places with other names.
SAME_PLACE, SAME_SPOT = 0.0027, 0.00014


class DuplicateFinder:
    """Looks up whether a list has a place already, or one that may be the same."""

    def __init__(self, places: Places) -> None:
        self._places = places
        self._by_name: dict[str, list[int]] = defaultdict(list)
        self._by_cell: dict[tuple[int, int], list[int]] = defaultdict(list)
        for index, place in enumerate(places):
            self._by_name[_key(place)].append(index)
            self._by_cell[_cell(place)].append(index)

    def same_as(self, place: Place) -> int | None:
        """Return the index of a place with that name close by, if there is one."""
        namesakes = self._by_name.get(_key(place), [])
        return next((i for i in namesakes if self._is_within(SAME_PLACE, place, i)), None)

    def like(self, place: Place, own: int | None = None) -> int | None:
        """Return the index of a place on that spot or with that name, other than the one at `own`."""
        row, column = _cell(place)
        cells = itertools.product((row - 1, row, row + 1), (column - 1, column, column + 1))
        near = (index for cell in cells for index in self._by_cell.get(cell, [])[:50])
        on_spot = (index for index in near if self._is_within(SAME_SPOT, place, index))
        namesakes = self._by_name.get(_key(place), [])
        return next((i for i in itertools.chain(on_spot, namesakes) if i != own), None)

    def _is_within(self, degrees: float, place: Place, index: int) -> bool:
        (lat, lon), other = place.position, self._places[index].position
        if self._places.planar:
            return place.position == other
        return math.hypot(lat - other[0], (lon - other[1]) * math.cos(math.radians(lat))) < degrees


def _cell(place: Place) -> tuple[int, int]:
    return round(place.position[0] * 2_000), round(place.position[1] * 2_000)


def bare(name: str) -> str:
    """Return the name without case, accents, spaces and punctuation."""
    return re.sub(r"[\W_\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.casefold()))


def _key(place: Place) -> str:
    return bare(place.name) or place.name
