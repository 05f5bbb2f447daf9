"""A map's sights."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from toplanner.travel.position import Position


class Sight(NamedTuple):
    """`names` has the one to show first. `fee` and `charge` are the tags of those names."""

    names: list[str]
    position: Position
    category: str
    score: int = 0
    visit: float | None = None
    hours: str = ""
    fee: str = ""
    charge: str = ""
    link: str = ""
    note: str = ""
    #: From the position to its far edge.
    reach_km: float = 0.0


def words_of(name: str) -> list[str]:
    """Without case, accents and punctuation."""
    plain = re.sub("[\u0300-\u036f'’]", "", unicodedata.normalize("NFKD", name.casefold()))
    return re.findall(r"[^\W_]+", plain)
