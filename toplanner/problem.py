"""The numbers that every method solves: no names, clocks or coordinates.

All times share one unit and count from a tour's departure.
"""

from __future__ import annotations

import copy
import hashlib
import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field, fields, is_dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from toplanner.errors import InputError

Floats = NDArray[np.float64]
Window = tuple[float, float]

MAX_TOURS = 50
MAX_PLACES = 5_000
#: Beyond this, a row's small weights would be lost in the tolerances of its large ones.
MAX_WEIGHT_RATIO = 1e8
#: How far rounding may take a tour past a capacity, as a share of the resource's largest one.
CAPACITY_TOLERANCE = 1e-9
#: Marks a field that stays out of the fingerprint while it has its default, so that the stored
#: proofs of problems that do not use it still hold.
_OPTIONAL = {"optional": True}


@dataclass(frozen=True)
class Break:
    """A pause that begins between `earliest` and `latest`, on leaving the start or a stop.

    A tour that is at its end by `latest` owes none. Two kinds of visit can take its place:
    one to a node in `inside`, if the break can lie within it, and one to a node in `meals`, if it
    begins when the break could. A meal's windows that open by `latest` serve only for that, so a
    tour has at most one such meal.
    """

    earliest: float
    latest: float
    length: float
    inside: frozenset[int] = field(default=frozenset(), metadata=_OPTIONAL)
    meals: frozenset[int] = field(default=frozenset(), metadata=_OPTIONAL)

    def __post_init__(self) -> None:
        for name in ("inside", "meals"):
            object.__setattr__(self, name, frozenset(getattr(self, name)))
        if self.inside & self.meals:
            raise InputError("A visit can have the break inside it or be the meal, but not both.")
        if not (0 <= self.earliest <= self.latest < math.inf and 0 < self.length < math.inf):
            raise InputError("A break needs a positive length and 0 <= earliest <= latest.")

    @property
    def hosts(self) -> frozenset[int]:
        """The nodes whose visit can take the place of the break."""
        return self.inside | self.meals

    def hosting(self, node: int, visit: float, windows: Iterable[Window]) -> tuple[Window, ...]:
        """Return the parts of a node's windows in which its visit takes the place of the break."""
        if node in self.meals:
            first = self.earliest
        elif node in self.inside and visit >= self.length:
            first = self.earliest + self.length - visit
        else:
            return ()
        cut = ((max(opens, first), min(closes, self.latest)) for opens, closes in windows)
        return tuple((opens, closes) for opens, closes in cut if opens <= closes)

    def apart(self, node: int, windows: Iterable[Window]) -> tuple[Window, ...]:
        """Return those of a node's windows in which it can be visited apart from the break."""
        return tuple(w for w in windows if node not in self.meals or w[0] > self.latest)


@dataclass(frozen=True)
class Shift:
    """The rules of one tour.

    `windows` maps a node to the sorted, disjoint intervals in which its visit may *begin*.
    A node that is not listed is always open; one with no interval is closed to this tour.

    `capacities` has the most that the tour may use of each of the problem's `resources`, or is
    empty for no limit. Two tours with the same `pool` share their capacities, which must be equal.
    """

    start: int
    end: int
    limit: float
    windows: Mapping[int, tuple[Window, ...]] = field(default_factory=dict)
    pause: Break | None = None
    capacities: tuple[float, ...] = field(default=(), metadata=_OPTIONAL)
    pool: int | None = field(default=None, metadata=_OPTIONAL)

    def __post_init__(self) -> None:
        object.__setattr__(self, "capacities", tuple(self.capacities))
        if not all(0 <= capacity < math.inf for capacity in self.capacities):
            raise InputError("A tour's capacities must be finite, and zero or more.")
        if not 0 <= self.limit < math.inf:
            raise InputError(f"Tmax must be a finite time of zero or more, not {self.limit}.")
        for node, windows in self.windows.items():
            edges = [edge for window in windows for edge in window]
            if edges != sorted(edges) or any(map(math.isnan, edges)):
                raise InputError(f"The windows of node {node} must be sorted and disjoint.")

    @property
    def timed(self) -> bool:
        """Whether the time of day matters, beyond the tour's length."""
        return self.pause is not None or any(self.windows.values())

    def between(self, start: int, end: int) -> Shift:
        """Return the same rules for a tour with another start and end."""
        moved = copy.copy(self)  # This skips the check of the windows, which takes long.
        object.__setattr__(moved, "start", start)
        object.__setattr__(moved, "end", end)
        return moved

    def windows_of(self, node: int) -> tuple[Window, ...]:
        """Return the node's windows, which is one without an end if it is always open."""
        return self.windows.get(node, ((0.0, math.inf),))


@dataclass(frozen=True)
class Row:
    """A linear rule: `low <= the sum of the visited places' weights <= high`, over all tours.

    `weights` maps a node to its weight, of either sign. A node that is not listed weighs nothing.
    """

    weights: Mapping[int, float]
    low: float = -math.inf
    high: float = math.inf

    def __post_init__(self) -> None:
        if not isinstance(self.weights, Mapping):
            raise InputError("A row's weights must map nodes to numbers, as in {3: 12.5}.")
        object.__setattr__(self, "weights", dict(self.weights))
        if not all(abs(weight) < 1e100 for weight in self.weights.values()):
            raise InputError("A row's weights must be finite numbers.")
        if any(0 < abs(w) < self.largest_weight / MAX_WEIGHT_RATIO for w in self.weights.values()):
            raise InputError(
                f"A row's weights may differ by a factor of up to {MAX_WEIGHT_RATIO:g}. Give a place "
                "that is ruled out a row of its own, rather than a huge weight."
            )
        if not (self.low <= self.high and self.low < math.inf and self.high > -math.inf):
            raise InputError(f"No sum lies between a row's low {self.low} and high {self.high}.")

    @cached_property
    def largest_weight(self) -> float:
        return float(max(map(abs, self.weights.values()), default=0))

    @property
    def tolerance(self) -> float:
        """How far rounding may take the sum past a side, as with 0.1 + 0.2 and 0.3."""
        return 1e-11 * self.largest_weight


class Rule(StrEnum):
    """What a problem may have that not every method can model."""

    BREAK = "a break"
    WINDOWS = "opening hours"
    ROWS = "linear rows over visits"
    RESOURCE = "a limit on distance or on travel time"
    SEVERAL_RESOURCES = "limits on both distance and travel time"


@dataclass(frozen=True, eq=False)
class Problem:
    """A Team Orienteering Problem.

    `times[i, j]` is the travel time from i to j, infinite where there is no way. It may be
    asymmetric and break the triangle inequality. No tour stops at any tour's start or end.
    `resources[r][i, j]` is what that leg uses of something else that is limited, such as distance.
    No tour stops at the `other_depots` either, such as the hotels that a road trip does not use.
    """

    times: Floats
    scores: Floats
    visits: Floats
    shifts: tuple[Shift, ...]
    required: frozenset[int] = frozenset()
    rows: tuple[Row, ...] = ()
    resources: tuple[Floats, ...] = field(default=(), metadata=_OPTIONAL)
    other_depots: frozenset[int] = field(default=frozenset(), metadata=_OPTIONAL)
    #: Each node's x and y. They serve only to draw a plan.
    positions: tuple[tuple[float, float], ...] = field(default=(), metadata=_OPTIONAL, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "positions", tuple((float(x), float(y)) for x, y in self.positions)
        )
        for name in ("times", "scores", "visits"):
            object.__setattr__(self, name, _frozen(getattr(self, name)))
        object.__setattr__(self, "resources", tuple(map(_frozen, self.resources)))
        object.__setattr__(self, "rows", tuple(self.rows))
        n = self.size
        if self.times.shape != (n, n) or self.visits.shape != (n,):
            raise InputError(f"{n} scores need {n} visit times and a {n} x {n} time matrix.")
        if not (self.times >= 0).all():
            raise InputError("Travel times must be zero or more, or infinite for no way.")
        if not np.isfinite(self.scores).all():
            raise InputError("Scores must be finite numbers.")
        if not (np.isfinite(self.visits) & (self.visits >= 0)).all():
            raise InputError("Visit times must be finite and zero or more.")
        if not 1 <= len(self.shifts) <= MAX_TOURS:
            raise InputError(f"The number of tours must be from 1 to {MAX_TOURS}.")
        named = self.depots.union(self.required, *(shift.windows for shift in self.shifts))
        named = named.union(*(row.weights for row in self.rows))
        named = named.union(*(shift.pause.hosts for shift in self.shifts if shift.pause))
        if not all(node in range(n) for node in named):
            raise InputError(f"Nodes are numbered from 0 to {n - 1}.")
        if self.required & self.depots:
            raise InputError("A start or an end cannot also be a required stop.")
        self._check_resources()

    def _check_resources(self) -> None:
        for amounts in self.resources:
            if (
                amounts.shape != self.times.shape
                or not (np.isfinite(amounts) & (amounts >= 0)).all()
            ):
                raise InputError("A resource needs a finite amount of zero or more for every leg.")
        if any(len(shift.capacities) not in (0, len(self.resources)) for shift in self.shifts):
            raise InputError("A tour needs a capacity for each resource, or none at all.")
        for first, *others in self.pools:
            if (
                others[1:]
                or self.shifts[first].capacities != self.shifts[[first, *others][-1]].capacities
            ):
                raise InputError("A pool is shared by two tours, which have the same capacities.")

    @classmethod
    def plain(
        cls,
        times: ArrayLike,
        scores: ArrayLike,
        tours: int,
        tmax: float,
        *,
        visits: ArrayLike | None = None,
        required: Iterable[int] = (),
        rows: Iterable[Row] = (),
    ) -> Problem:
        """The paper's problem: equal tours from the first node to the last."""
        values = np.asarray(scores, dtype=float)
        stays = np.zeros(len(values)) if visits is None else np.asarray(visits, dtype=float)
        shifts = (Shift(0, len(values) - 1, tmax),) * tours
        matrix = np.asarray(times, dtype=float)
        return cls(matrix, values, stays, shifts, frozenset(required), tuple(rows))

    @property
    def size(self) -> int:
        return len(self.scores)

    @cached_property
    def depots(self) -> frozenset[int]:
        ends = frozenset(node for shift in self.shifts for node in (shift.start, shift.end))
        return ends | self.other_depots

    @cached_property
    def places(self) -> tuple[int, ...]:
        return tuple(node for node in range(self.size) if node not in self.depots)

    @cached_property
    def timed(self) -> bool:
        return any(shift.timed for shift in self.shifts)

    @cached_property
    def is_symmetric(self) -> bool:
        return bool(np.array_equal(self.times, self.times.T))

    @cached_property
    def pools(self) -> list[list[int]]:
        """The tours that have capacities, in groups that share them. Most groups are one tour."""
        found: dict[tuple[str, int], list[int]] = {}
        for tour, shift in enumerate(self.shifts):
            if shift.capacities:
                key = ("own", tour) if shift.pool is None else ("shared", shift.pool)
                found.setdefault(key, []).append(tour)
        return list(found.values())

    @cached_property
    def partners(self) -> dict[int, int]:
        """For each tour that shares its capacities, the tour that it shares them with."""
        pairs = (pool for pool in self.pools if len(pool) == 2)
        return {one: other for pair in pairs for one, other in (pair, pair[::-1])}

    @cached_property
    def capacity_scales(self) -> Floats:
        """For each resource, its largest capacity, or 1 if that is zero. Solvers divide by it."""
        given = [shift.capacities for shift in self.shifts if shift.capacities]
        largest = np.array([(0.0,) * len(self.resources), *given]).max(axis=0)
        return np.where(largest > 0, largest, 1.0)

    @property
    def rules(self) -> list[Rule]:
        present = {
            Rule.BREAK: any(shift.pause for shift in self.shifts),
            Rule.WINDOWS: any(any(shift.windows.values()) for shift in self.shifts),
            Rule.ROWS: bool(self.rows),
            Rule.RESOURCE: bool(self.pools),
            Rule.SEVERAL_RESOURCES: bool(self.pools and self.resources[1:]),
        }
        return [rule for rule in Rule if present[rule]]

    @cached_property
    def tolerance(self) -> float:
        """How far rounding may take a time past its limit. Benchmarks have exact ties."""
        return max(1e-9, 1e-13 * max(shift.limit for shift in self.shifts))

    @cached_property
    def fingerprint(self) -> str:
        """A hash of every field, also of those added later. A proof holds for one fingerprint."""
        return fingerprint_of(self)


def fingerprint_of(value: object) -> str:
    """Return a hash of numbers, arrays and dataclasses of them, which is the same in any process."""
    return hashlib.sha256(_spelled(value).encode()).hexdigest()[:32]


def _frozen(values: ArrayLike) -> Floats:
    view = np.ascontiguousarray(values, dtype=np.float64).view()
    view.flags.writeable = False
    return view


_NUMBERS, _SEQUENCES = (float, int, np.integer, np.floating), (tuple, list)


def _spelled(value: object) -> str:
    """Return one text for equal values, in any process. An unknown kind of value is refused."""
    if isinstance(value, _NUMBERS):
        return repr(float(value) + 0.0)
    if isinstance(value, _SEQUENCES):
        if value and isinstance(value[0], Shift):  # Many tours may share one, with all its windows.
            texts = {key: _spelled(shift) for key, shift in {id(s): s for s in value}.items()}
            return f"({','.join(texts[id(shift)] for shift in value)})"
        return f"({','.join(map(_spelled, value))})"
    if value is None or isinstance(value, str):
        return repr(value)
    if isinstance(value, np.ndarray):
        numbers = np.ascontiguousarray(value, dtype="<f8")
        return f"{value.shape}{hashlib.sha256(numbers.data).hexdigest()}"
    if isinstance(value, Set):
        return f"{{{','.join(sorted(map(_spelled, value)))}}}"
    if isinstance(value, Mapping):
        return f"{{{','.join(sorted(map(_spelled, value.items())))}}}"
    if is_dataclass(value):
        parts = ((part, getattr(value, part.name)) for part in fields(value))
        return _spelled(
            {part.name: own for part, own in parts if not part.metadata or own != part.default}
        )
    raise TypeError(f"A {type(value).__name__} cannot be part of a fingerprint.")
