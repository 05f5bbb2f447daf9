"""A map's sights."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from toplanner.travel.position import Position


class Sight(NamedTuple):
    """A sight of a map. `names` has the one to show first. Fields named after tags hold those tags."""

    names: list[str]
    position: Position
    category: str
    score: int
    #: Whether it is seen in passing, and is no stop.
    is_small: bool
    visit: float | None
    #: From the position to its far edge.
    reach_km: float
    #: Its names in other languages, by their codes.
    translations: dict[str, str]
    is_private: bool
    link: str
    opening_hours: str
    fee: str
    charge: str
    wikipedia: str
    wikidata: str
    #: The name on its signs.
    local_name: str


def score_for(points: float) -> int:
    """Return the score for so many points of fame.

    Points rise slowly with fame. Their cube lets a famous sight outweigh a whole day of minor ones.
    """
    return max(round((points / 12) ** 3), 1)


def words_of(name: str) -> list[str]:
    """Without case, accents and punctuation."""
    plain = re.sub("[\u0300-\u036f'’]", "", unicodedata.normalize("NFKD", name.casefold()))
    return re.findall(r"[^\W_]+", plain)
