"""A point where a tour starts or ends."""

from __future__ import annotations

from dataclasses import dataclass

from toplanner.travel.position import Position


@dataclass(frozen=True)
class Site:
    """A point where a tour starts or ends. `index` is that of the place used for it, if any."""

    name: str
    position: Position
    index: int | None = None
