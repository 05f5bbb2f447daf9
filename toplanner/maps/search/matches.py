"""What is asked of a search, and what it answers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from toplanner.travel.position import Position

MOST_CANDIDATES = 5


class Query(NamedTuple):
    """A name or an address, with whatever else may tell its namesakes apart."""

    text: str
    #: Words that may say where or what it is, such as the remark beside it.
    context: str = ""
    #: A position that it is thought to lie within a few km of.
    near: Position | None = None


@dataclass(frozen=True)
class Match:
    """Something that a search has found, under the map's own name."""

    name: str
    position: Position
    category: str = ""
    #: Its street or its town.
    where: str = ""
    hours: str = ""
    link: str = ""
    #: The score that it would get as one of a map's sights.
    fame: int = 0

    @property
    def details(self) -> str:
        """What and where it is, as in `Museum, Hühnermarkt 17`."""
        return ", ".join(filter(None, [self.category, self.where]))


class Finding(NamedTuple):
    """The candidates for a query, the likeliest first, and whether that one is beyond doubt."""

    candidates: Sequence[Match] = ()
    is_sure: bool = False
    #: Whether that was decided earlier, perhaps by the user, and is not to be questioned again.
    is_settled: bool = False

    @property
    def sure(self) -> Match | None:
        return self.candidates[0] if self.is_sure else None


class Finder(Protocol):
    """A map or a server in which places can be looked up."""

    def find(self, query: Query) -> Finding: ...
