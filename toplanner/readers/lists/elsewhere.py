"""Notices that a line is about another town than its match is in, as `Town Hall (Cologne)` may be."""

from __future__ import annotations

import re
from functools import lru_cache

from toplanner.maps.box import km_between
from toplanner.maps.destinations import TOWN_KM, Destination, destinations_called, town_near
from toplanner.maps.search.terms import is_common, terms_of
from toplanner.readers.lists.note import is_label
from toplanner.travel.position import Position
from toplanner.trips.model.list_lines import ListLine

#: A name that any town may have is doubted at so many km from the town, and others at `TOWN_KM`.
COMMON_NAME_KM = 12
#: Beyond a day trip, a town has the name only by chance.
DAY_TRIP_KM = 300
LEAST_RENOWN = 4.0
_PROPER = r"[A-ZÀ-Þ][^\W\d]+(?:[ -](?:[a-z]{2,3}[ -])?[A-ZÀ-Þ][^\W\d]+){0,2}"
#: A proper name that stands by itself, or after `in` or `trip to`.
_WHERE = re.compile(
    rf"(?:^|[,;:(]|\s[-–—]|\b(?:in|trip to|nach|à)\s)\s?({_PROPER})"
    r"(?=$|[,;:()?!]|\s[-–—(]|\s(?:day )?trip)"
)


def is_said_to_be_elsewhere(name: str, line: ListLine, position: Position) -> bool:
    """Return whether the line's remark, or else its heading, names a town that is not at the position."""
    is_anywhere = is_common(terms_of(name))
    reach = COMMON_NAME_KM if is_anywhere else TOWN_KM
    for text in (line.place.note, line.heading):
        words = (found for found in _WHERE.findall(text[:200]) if not is_label(found))
        towns = {
            town: km
            for word in words
            for town in _towns_called(word)
            if (km := km_between(town.position, position) - town.km) < DAY_TRIP_KM
        }
        # A county that is named after its city reaches further than what people mean.
        towns = {town: km for town, km in towns.items() if town.kind == "city"} or towns
        if towns:
            if min(towns.values()) < reach:
                return False
            own = town_near(position)
            return own is None or all(own.position != town.position for town in towns)
    return False


@lru_cache(maxsize=1_000)
def _towns_called(text: str) -> list[Destination]:
    return destinations_called(text, LEAST_RENOWN)
