"""What the traveller chooses. Times are minutes with lat/lon, and the file's units with x/y."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

from toplanner.errors import InputError
from toplanner.maps.files import DataFile
from toplanner.problem import MAX_TOURS
from toplanner.travel.position import Position
from toplanner.travel.tsplib import EdgeWeightType
from toplanner.trips.model.places import LARGEST

#: A place's name, or a position.
Anchor = str | Position
Metric = Literal["euclidean", "geodesic"]
Mode = Literal["walk", "cycle", "drive", "transit"]
SPEEDS = {"walk": 4.5, "cycle": 15.0, "drive": 35.0}
DETOUR = 1.3
VISIT = 30.0
Pace = Literal["packed", "steady", "relaxed"]
#: The time in hand, as a share of each leg and visit.
IN_HAND: dict[Pace, float] = {"packed": 0.0, "steady": 0.17, "relaxed": 0.4}
Favour = Literal["score", "highlights"]


def _check(name: str, value: float | None, zero_allowed: bool = False) -> None:
    if value is not None and not (0 < value < LARGEST or (zero_allowed and value == 0)):
        least = "zero or more" if zero_allowed else "more than zero"
        raise InputError(f"{name} must be a number, {least}, not {value:g}.")


@dataclass(frozen=True)
class Day:
    """How one tour differs from the others. None keeps the trip's own setting."""

    day_start: dt.time | None = None
    tmax: float | None = None
    start: Anchor | None = None
    end: Anchor | None = None
    #: Locks the tour: it has just the places of these names, in this order.
    stops: tuple[str, ...] | None = None
    #: Whether those stops are kept even if they break a rule. Otherwise there is then no plan.
    anyway: bool = False

    def __post_init__(self) -> None:
        _check("A day's length", self.tmax, zero_allowed=True)
        if self.stops is not None:
            if isinstance(self.stops, str) or not all(isinstance(s, str) for s in self.stops):
                raise InputError("A day's stops must be a list of places' names.")
            object.__setattr__(self, "stops", tuple(self.stops))


@dataclass(frozen=True)
class Lunch:
    """A break of `length` minutes that lies wholly between two times of day."""

    length: float = 60.0
    after: dt.time = dt.time(12)
    before: dt.time = dt.time(14, 30)

    def __post_init__(self) -> None:
        _check("The break's length", self.length)
        if (minutes(self.before) - minutes(self.after)) % 1440 < self.length:
            raise InputError(
                f"A break of {self.length:g} minutes does not fit between "
                f"{self.after:%H:%M} and {self.before:%H:%M}."
            )


@dataclass(frozen=True)
class Settings:
    """None stands for the default, which may depend on the places: see Trip.

    `days[k]` changes tour k. With `parties`, all tours are on `date`, not on consecutive days.
    `weights` multiply the scores of a category.
    """

    tours: int = 1
    tmax: float = 480.0
    start: Anchor | None = None
    end: Anchor | None = None
    metric: Metric | None = None
    speed: float | None = None
    detour: float | None = None
    visit: float | Literal["auto"] | None = None
    truncate: int | None = None
    weights: dict[str, float] = field(default_factory=dict)
    date: dt.date | None = None
    day_start: dt.time = dt.time(9)
    parties: bool = False
    days: tuple[Day, ...] = ()
    lunch: Lunch | None = None
    #: Whether times come from the routing server.
    streets: bool = False
    #: On a plane, TSPLIB's way of measuring. A `metric` overrides it.
    edge_weight_type: EdgeWeightType | None = None
    #: Whether the start's own score counts, as in OPLib.
    start_scores: bool = False
    pace: Pace = "packed"
    favour: Favour = "score"
    #: Whether the places are shared evenly among the tours, at no loss of score.
    spread: bool = False
    #: With `visit="auto"`, minutes by the kind of place, where they differ from the usual ones.
    visit_times: dict[str, float] = field(default_factory=dict)
    budget: float | None = None
    #: Visits in the whole trip, by category.
    at_most: dict[str, int] = field(default_factory=dict)
    at_least: dict[str, int] = field(default_factory=dict)
    #: The paper's problem. It sets aside the break, the rules from `pace` on, hours and bookings.
    plain: bool = False
    #: It picks the map's streets, and the speed unless that is given.
    mode: Mode = "walk"
    #: Times along its streets, with no server. See `read_map`.
    map: DataFile | None = None
    #: The timetables for `mode="transit"`. See `read_gtfs`.
    gtfs: tuple[DataFile, ...] = ()

    def __post_init__(self) -> None:
        if not 1 <= self.tours <= MAX_TOURS:
            raise InputError(
                f"The number of tours (m) must be from 1 to {MAX_TOURS}, not {self.tours}."
            )
        _check("The time per tour (Tmax)", self.tmax, zero_allowed=True)
        _check("The speed", self.speed)
        _check("The detour factor", self.detour)
        if isinstance(self.visit, str) and self.visit != "auto":
            raise InputError(f"The visit time must be a number or 'auto', not '{self.visit}'.")
        _check("The visit time", None if self.visit == "auto" else self.visit, zero_allowed=True)
        for kind, time in self.visit_times.items():
            _check(f"The visit time of {kind}", time, zero_allowed=True)
        _check("The budget", self.budget, zero_allowed=True)
        for category, count in (*self.at_most.items(), *self.at_least.items()):
            if not (0 <= count < LARGEST and count == int(count)):
                raise InputError(
                    f"The visits to {category} must be a whole number, zero or more, not {count}."
                )
        if self.pace not in IN_HAND:
            raise InputError(f"The pace must be packed, steady or relaxed, not '{self.pace}'.")
        if self.favour not in get_args(Favour):
            raise InputError(f"A plan can favour score or highlights, not '{self.favour}'.")
        for category, weight in self.weights.items():
            _check(f"The weight of {category}", weight, zero_allowed=True)
        if self.metric not in (None, "euclidean", "geodesic"):
            raise InputError(f"The metric must be euclidean or geodesic, not '{self.metric}'.")
        if self.mode not in get_args(Mode):
            raise InputError(f"The mode must be walk, cycle, drive or transit, not '{self.mode}'.")
        if not isinstance(self.map, DataFile | None):
            raise InputError(f"A map must come from read_map, and {self.map!r} does not.")
        if not (
            isinstance(self.gtfs, tuple | list) and all(isinstance(f, DataFile) for f in self.gtfs)
        ):
            raise InputError("gtfs must be a list of timetables, each from read_gtfs.")
        object.__setattr__(self, "gtfs", tuple({f.fingerprint: f for f in self.gtfs}.values()))
        if self.truncate is not None and not 0 <= self.truncate <= 9:
            raise InputError("Travel times can be cut to between 0 and 9 decimals.")
        if self.date and not isinstance(self.date, dt.date):
            raise InputError(f"The first day must be a datetime.date, not {self.date!r}.")
        if self.date and not 1900 < self.date.year < 3000:
            raise InputError(f"The year {self.date.year} is out of range.")

    def in_force(self) -> Settings:
        if not self.plain:
            return self
        return replace(
            self,
            lunch=None,
            visit=None if self.visit == "auto" else self.visit,
            pace="packed",
            favour="score",
            spread=False,
            budget=None,
            at_most={},
            at_least={},
        )

    def day(self, tour: int) -> Day:
        return self.days[tour] if tour < len(self.days) else Day()

    def days_with(self, tour: int, day: Day) -> tuple[Day, ...]:
        days = [day if k == tour else self.day(k) for k in range(max(tour + 1, len(self.days)))]
        while days and days[-1] == Day():
            days.pop()
        return tuple(days)

    def with_limit(self, name: str, category: str, value: float | None) -> Settings:
        """Return a copy with another `budget`, or `at_most` or `at_least` of a category.

        None lifts the limit.
        """
        if name == "budget":
            return replace(self, budget=value)
        counts = {
            k: n for k, n in getattr(self, name).items() if k.casefold() != category.casefold()
        }
        changes: dict[str, Any] = {name: counts if value is None else {**counts, category: value}}
        return replace(self, **changes)

    def limit(self, tour: int) -> float:
        own = self.day(tour).tmax
        return self.tmax if own is None else own

    def leaves_at(self, tour: int) -> dt.time:
        return self.day(tour).day_start or self.day_start

    def date_of(self, tour: int) -> dt.date | None:
        return self.date and self.date + dt.timedelta(days=0 if self.parties else tour)


def minutes(time: dt.time) -> float:
    return 60 * time.hour + time.minute + time.second / 60
