"""Places, as read from a file or edited in the table."""

from __future__ import annotations

import datetime as dt
import difflib
import hashlib
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np

from toplanner.errors import InputError
from toplanner.problem import Floats
from toplanner.travel.position import Position

Role = Literal["", "start", "end", "must", "skip"]
ROLES: tuple[Role, ...] = get_args(Role)
#: Far above real scores and times, and far enough below overflow to add and square them.
LARGEST = 1e15


@dataclass(frozen=True)
class Place:
    """`visit` is in minutes; None takes the trip's default. `day` fixes it to a tour, from 1.

    `hours` are opening hours, as text. `window` is their counterpart without a clock, counted from
    the tour's departure. The whole visit lies within both. `reviews` is how many there are.
    """

    name: str
    position: Position
    score: float = 1.0
    visit: float | None = None
    role: Role = ""
    category: str = ""
    hours: str = ""
    window: tuple[float, float] | None = None
    day: int | None = None
    reviews: int | None = None
    cost: float | None = None
    #: The visit begins then, exactly: on its `day`, or else on any.
    booked_at: dt.time | None = None
    note: str = ""
    link: str = ""

    def __post_init__(self) -> None:
        if not all(abs(value) < LARGEST for value in (*self.position, self.score)):
            raise InputError(f"{self.name}: the position and the score must be ordinary numbers.")
        if self.visit is not None and not 0 <= self.visit < LARGEST:
            raise InputError(f"{self.name}: the visit time must be zero or more.")
        if self.role not in ROLES:
            raise InputError(f"{self.name}: the role must be start, end, must, skip or blank.")
        if self.window and not all(map(math.isfinite, self.window)):
            raise InputError(f"{self.name}: the window must be two numbers.")
        if self.day is not None and self.day < 1:
            raise InputError(f"{self.name}: days count from 1.")
        if self.cost is not None and not 0 <= self.cost < LARGEST:
            raise InputError(f"{self.name}: the cost must be zero or more.")
        if not isinstance(self.booked_at, dt.time | None):
            raise InputError(f"{self.name}: the booked time must be a datetime.time.")
        if self.reviews is not None and not 0 <= self.reviews < LARGEST:
            raise InputError(f"{self.name}: the count of reviews must be zero or more.")

    @property
    def required(self) -> bool:
        is_fixed = self.day is not None or self.booked_at is not None
        return self.role == "must" or (is_fixed and self.role == "")


def is_web_address(link: str) -> bool:
    """Only such a link may be made live."""
    return bool(re.fullmatch(r"(?ia)https?://[^/?#\\\x00-\x20\x7f][^\x00-\x20\x7f]*", link))


def check_position(position: Position, planar: bool, name: str) -> None:
    lat, lon = position
    if not (abs(lat) < LARGEST and abs(lon) < LARGEST):
        raise InputError(f"{name}: the position must be two ordinary numbers.")
    if not planar and not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(
            f"{name}: {lat:g}, {lon:g} is not on the globe. Latitude comes first and runs from "
            "-90 to 90; longitude runs from -180 to 180."
        )


def numbered(names: Iterable[str]) -> tuple[str, ...]:
    """The names, with a number after each repeat."""
    seen: Counter[str] = Counter()
    labels = []
    for name in names:
        seen[name] += 1
        labels.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return tuple(labels)


@dataclass(frozen=True)
class Places:
    """Places in the order read, and what the user should know about that reading."""

    rows: tuple[Place, ...]
    planar: bool = False
    warnings: tuple[str, ...] = field(default=(), compare=False)
    #: As the file writes it beside its costs.
    currency: str = field(default="", compare=False)
    #: Whether some are from OpenStreetMap, which is then credited wherever they go.
    from_osm: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", tuple(self.rows))
        for place in self.rows:
            check_position(place.position, self.planar, place.name)

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Place]:
        return iter(self.rows)

    def __getitem__(self, index: int) -> Place:
        return self.rows[index]

    @property
    def axes(self) -> tuple[str, str]:
        return ("x", "y") if self.planar else ("lat", "lon")

    @cached_property
    def positions(self) -> Floats:
        return np.array([place.position for place in self.rows], float).reshape(-1, 2)

    @cached_property
    def have_costs(self) -> bool:
        return any(place.cost for place in self.rows)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(repr((self.rows, self.planar)).encode()).hexdigest()

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return numbered(place.name for place in self.rows)

    def find(self, name: str) -> int | None:
        """The place with that name, or failing that, with that name in another case."""
        if name in self.labels:
            return self.labels.index(name)
        folded = [label.casefold() for label in self.labels]
        wanted = name.strip().casefold()
        return folded.index(wanted) if wanted in folded else None

    def index_of(self, name: str) -> int:
        index = self.find(name)
        if index is None:
            alike = difflib.get_close_matches(name, self.labels[:5000], n=1)
            hint = f" Did you mean '{alike[0]}'?" if alike else ""
            raise InputError(f"No place is called '{name}'.{hint}")
        return index

    def anchor_from(self, text: str) -> str | Position:
        """A place's name, or a position typed as two numbers."""
        number = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*"
        if self.find(text) is None and (pair := re.fullmatch(f"{number},{number}", text)):
            position = float(pair[1]), float(pair[2])
            check_position(position, self.planar, "The start or end")
            return position
        return self.labels[self.index_of(text)]

    def at(self, position: Position) -> list[int]:
        return np.flatnonzero(np.abs(self.positions - position).max(axis=1) < 1e-9).tolist()

    def anchor_at(self, position: Position) -> str | Position:
        """The name of the place at that position, or else the position."""
        here = self.at(position)
        return self.labels[here[0]] if here else (round(position[0], 6), round(position[1], 6))

    def with_change(self, index: int, **changes: Any) -> Places:
        rows = list(self.rows)
        rows[index] = replace(rows[index], **changes)
        return replace(self, rows=tuple(rows))
