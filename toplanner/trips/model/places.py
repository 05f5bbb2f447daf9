"""Places, as read from a file or edited in the table."""

from __future__ import annotations

import copy
import datetime as dt
import difflib
import hashlib
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np

from toplanner.errors import InputError
from toplanner.problem import Floats
from toplanner.travel.position import Position

Role = Literal["", "start", "end", "must", "skip", "hotel"]
ROLES: tuple[Role, ...] = get_args(Role)
#: The roles of rows that are no sights.
DEPOT_ROLES: tuple[Role, ...] = ("start", "end", "hotel")
#: A time of day for a visit. Blank and "any" differ only for a restaurant, which "any" makes a sight.
When = Literal["", "any", "morning", "afternoon", "evening", "lunch", "dinner", "sunset"]
WHENS: tuple[When, ...] = get_args(When)
#: Far above real scores and times, and far enough below overflow to add and square them.
LARGEST = 1e15


@dataclass(frozen=True)
class Place:
    """A place that a tour may visit, with the user's decisions about it."""

    name: str
    position: Position
    score: float = 1.0
    #: The length of a visit in minutes. None takes the trip's default.
    visit: float | None = None
    role: Role = ""
    category: str = ""
    #: Opening hours, as text. The whole visit lies within them.
    hours: str = ""
    #: The same without a clock: an interval that counts from the tour's departure.
    window: tuple[float, float] | None = None
    #: The day, from 1, on which it must be visited.
    day: int | None = None
    #: The number of its reviews.
    reviews: int | None = None
    #: The price of a visit, or for a hotel, that of a night.
    cost: float | None = None
    #: The visit begins then, exactly: on its `day`, or else on any.
    booked_at: dt.time | None = None
    note: str = ""
    link: str = ""
    #: The day, from 1, to which the user has moved it. It must be visited on that day, but unlike
    #: `day`, this asks nothing of a trip that has fewer days.
    kept_on: int | None = None
    #: Identifies it through edits and new versions of its file. `Places` fills it in.
    id: str = field(default="", compare=False, repr=False)
    #: The map's own name for it, if it was looked up there, or if `name` is a translation.
    matched: str = ""
    #: The address of an encyclopaedia's article on it.
    article: str = ""
    #: Whether it was chosen from a map's sights, rather than listed by the user.
    is_map_sight: bool = False
    when: When = ""
    #: Places with the same group are visited all or none, one after another, in their rows' order.
    group: str = ""
    #: Whether it has been visited already. It is then not planned, but still counts in the budget.
    done: bool = False
    #: The day of that visit, from 1, and the minutes after midnight at which it began, if known.
    done_at: tuple[int, float] | None = None

    def __post_init__(self) -> None:
        if not all(abs(value) < LARGEST for value in (*self.position, self.score)):
            raise InputError(f"{self.name}: the position and the score must be ordinary numbers.")
        if self.visit is not None and not 0 <= self.visit < LARGEST:
            raise InputError(f"{self.name}: the visit time must be zero or more.")
        if self.role not in ROLES:
            raise InputError(
                f"{self.name}: the role must be start, end, must, skip, hotel or blank."
            )
        if self.when not in WHENS:
            raise InputError(
                f"{self.name}: the time of day must be morning, afternoon, evening, lunch, dinner, "
                f"sunset or any, not '{self.when}'."
            )
        if not isinstance(self.group, str):
            raise InputError(f"{self.name}: the group must be a name.")
        if self.done_at and not (self.done_at[0] >= 1 and 0 <= self.done_at[1] < LARGEST):
            raise InputError(f"{self.name}: a visit is done on a day from 1, and after midnight.")
        if self.window and not all(map(math.isfinite, self.window)):
            raise InputError(f"{self.name}: the window must be two numbers.")
        if any(day is not None and day < 1 for day in (self.day, self.kept_on)):
            raise InputError(f"{self.name}: days count from 1.")
        if self.cost is not None and not 0 <= self.cost < LARGEST:
            raise InputError(f"{self.name}: the cost must be zero or more.")
        if not isinstance(self.booked_at, dt.time | None):
            raise InputError(f"{self.name}: the booked time must be a datetime.time.")
        if self.reviews is not None and not 0 <= self.reviews < LARGEST:
            raise InputError(f"{self.name}: the count of reviews must be zero or more.")

    @property
    def is_depot(self) -> bool:
        """Whether it is a start, an end or a hotel, and so never a stop."""
        return self.role in DEPOT_ROLES

    @property
    def required(self) -> bool:
        """Whether it is a must-see, by its role or by having a day or a booking."""
        is_fixed = self.day is not None or self.booked_at is not None
        return self.role == "must" or (is_fixed and self.role == "")


def are_map_sights(places: Sequence[Place]) -> bool:
    """Return whether most of the places were chosen from a map's sights."""
    return 2 * sum(place.is_map_sight for place in places) > len(places)


def is_web_address(link: str) -> bool:
    """Return whether the link is an http or https address, the only kind that is made live."""
    return bool(re.fullmatch(r"(?ia)https?://[^/?#\\\x00-\x20\x7f][^\x00-\x20\x7f]*", link))


def check_position(position: Position, planar: bool, name: str) -> None:
    """Raise an InputError that begins with `name` if the position cannot be a place's."""
    lat, lon = position
    if not (abs(lat) < LARGEST and abs(lon) < LARGEST):
        raise InputError(f"{name}: the position must be two ordinary numbers.")
    if not planar and not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(
            f"{name}: {lat:g}, {lon:g} is not on the globe. Latitude comes first and runs from "
            "-90 to 90; longitude runs from -180 to 180."
        )


def numbered(names: Iterable[str]) -> tuple[str, ...]:
    """Return the names made unique: each repeat gets a number that gives no other's name."""
    names = list(names)
    taken, seen, labels = set(names), Counter[str](), []
    for name in names:
        label = name
        seen[name] += 1
        if seen[name] > 1:
            while (label := f"{name} ({seen[name]})") in taken:
                seen[name] += 1
            taken.add(label)
        labels.append(label)
    return tuple(labels)


def _with_ids(places: Iterable[Place]) -> tuple[Place, ...]:
    """Return the places, each with an id that no other of them has.

    A new id depends only on the name and the position, so reading a file twice gives the same ids.
    """
    rows = list(places)
    taken, seen, repeats = {place.id for place in rows}, {""}, Counter[str]()
    for index, place in enumerate(rows):
        if place.id in seen:
            key = f"{place.name!r} {float(place.position[0])} {float(place.position[1])}"
            new_id = stem = hashlib.blake2b(key.encode(), digest_size=5).hexdigest()
            while new_id in taken:
                repeats[stem] += 1
                new_id = f"{stem}-{repeats[stem]}"
            taken.add(new_id)
            # Copying skips the checks of __post_init__, which take long on a large file.
            rows[index] = place = copy.copy(place)
            object.__setattr__(place, "id", new_id)
        seen.add(place.id)
    return tuple(rows)


@dataclass(frozen=True)
class Landmark:
    """A statue, a fountain or the like, which is pointed out on the way and is no stop."""

    name: str
    position: Position


@dataclass(frozen=True)
class Places:
    """Places in the order read, and what the user should know about that reading."""

    rows: tuple[Place, ...]
    planar: bool = False
    warnings: tuple[str, ...] = field(default=(), compare=False)
    #: The currency, as the file writes it beside its costs.
    currency: str = field(default="", compare=False)
    #: Whether some are from OpenStreetMap, which is then credited wherever they go.
    from_osm: bool = field(default=False, compare=False)
    #: The small sights between the places, the best first.
    landmarks: tuple[Landmark, ...] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", _with_ids(self.rows))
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
        """The names, made unique by numbers. Users and settings refer to places by these."""
        return numbered(place.name for place in self.rows)

    @cached_property
    def index_by_id(self) -> dict[str, int]:
        return {place.id: index for index, place in enumerate(self.rows)}

    def find(self, name: str) -> int | None:
        """Return the index of the place with that label, in any letter case, or None."""
        if name in self.labels:
            return self.labels.index(name)
        folded = [label.casefold() for label in self.labels]
        wanted = name.strip().casefold()
        return folded.index(wanted) if wanted in folded else None

    def landmark(self, name: str) -> Landmark | None:
        """Return the landmark with that name, in any letter case, unless a place has the name."""
        found = (mark for mark in self.landmarks if mark.name.casefold() == name.strip().casefold())
        return next(found, None) if self.landmarks and self.find(name) is None else None

    def index_of(self, name: str) -> int:
        """Return the index of the place with that label, or raise an InputError."""
        index = self.find(name)
        if index is None:
            alike = difflib.get_close_matches(name, self.labels[:5000], n=1)
            hint = f" Did you mean '{alike[0]}'?" if alike else ""
            raise InputError(f"No place is called '{name}'.{hint}")
        return index

    def anchor_from(self, text: str, what: str = "The start or end") -> str | Position:
        """Read a start or an end that was typed as a place's name or as two numbers."""
        number = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*"
        if self.find(text) is None and (pair := re.fullmatch(f"{number},{number}", text)):
            position = float(pair[1]), float(pair[2])
            check_position(position, self.planar, what)
            return position
        landmark = self.landmark(text)
        return landmark.name if landmark else self.labels[self.index_of(text)]

    def at(self, position: Position) -> list[int]:
        """Return the indices of the places at exactly that position."""
        return np.flatnonzero(np.abs(self.positions - position).max(axis=1) < 1e-9).tolist()

    def anchor_at(self, position: Position) -> str | Position:
        """Return the label of the place at that position, or else the position."""
        here = self.at(position)
        return self.labels[here[0]] if here else (round(position[0], 6), round(position[1], 6))

    def with_change(self, index: int, **changes: Any) -> Places:
        """Return a copy in which some fields of one place are changed."""
        rows = list(self.rows)
        rows[index] = replace(rows[index], **changes)
        return replace(self, rows=tuple(rows))
