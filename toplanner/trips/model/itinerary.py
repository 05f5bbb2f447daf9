"""A plan in the traveller's terms: places, times and reasons."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from toplanner import wording
from toplanner.checker import Pause
from toplanner.maps.transit import Ride
from toplanner.plan import Plan, Status
from toplanner.travel.position import Position
from toplanner.trips.model.settings import Favour
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip

if TYPE_CHECKING:
    from pandas import DataFrame

#: Tours as the indices of their places.
Visits = Sequence[Sequence[int]]
#: The `method` of a plan that a person has arranged.
BY_HAND = "hand"


class ViolationKind(StrEnum):
    """The kinds of rule that one tour can violate. The values are stored in trip files."""

    #: A visit begins outside its opening hours, its booking or its day.
    WINDOW = "window"
    LATE_BREAK = "late-break"
    #: The tour ends after its time is up.
    OVERTIME = "overtime"
    #: There is no way, or no ride, from one stop to the next.
    NO_WAY = "no-way"
    #: The evening outing ends after its time is up.
    LATE_EVENING = "late-evening"
    #: The day exceeds its limit on distance, or on travel time.
    DISTANCE = "distance"
    TRAVEL = "travel"
    #: A place is apart from its group.
    GROUP = "group"


@dataclass(frozen=True)
class Violation:
    """A rule that a tour breaks: its kind, the place concerned, and by how much."""

    kind: ViolationKind
    #: The place's index in the trip, or None if the violation is of the tour as a whole.
    index: int | None = None
    #: The time by which the rule is missed. For a place that is closed to the whole tour, it is
    #: longer than the tour. For the limit on distance, it is in km.
    amount: float = 0.0
    #: A message whose words follow the name of the place, or else that of the tour.
    text: str = ""

    @property
    def overrun(self) -> float:
        """The further time that would mend it, where time is all that is lacking."""
        return self.amount if self.kind is ViolationKind.OVERTIME else 0.0


@dataclass(frozen=True)
class Stop:
    """A visit to a place. Its times count from the tour's departure."""

    #: The place's number in the trip.
    index: int
    name: str
    position: Position
    score: float
    arrive: float
    begin: float
    leave: float
    #: What to check before going, such as the weekdays on which it is open at this time.
    notes: tuple[str, ...] = ()
    #: The place's own note and link.
    note: str = ""
    link: str = ""
    #: The meal that the visit is for, or "break" if the day's break lies inside it.
    meal: Literal["", "lunch", "dinner", "break"] = ""


@dataclass(frozen=True)
class Tour:
    """One day of a plan, or one party's route. Its times count from its departure."""

    start: Site
    end: Site
    stops: tuple[Stop, ...]
    duration: float
    travel: float
    pause: Pause | None = None
    #: The way along the streets, where it is known.
    path: tuple[Position, ...] = ()
    #: The spare time before each stop, break, rest and end, in order. Empty at a packed pace.
    in_hand: tuple[float, ...] = ()
    #: The chance of ending within the tour's time, by the delay model.
    on_time: float | None = None
    km: float | None = None
    cost: float | None = None
    locked: bool = False
    #: The rules that it violates.
    breaches: tuple[Violation, ...] = ()
    #: The rides by public transport. Their spans are positions in `path`.
    rides: tuple[Ride, ...] = ()
    #: Whether the user has put its stops in this order, which then holds until they plan again.
    arranged: bool = False
    #: The stay at the day's end, before an evening outing. The stops after it are the evening's.
    rest: Pause | None = None
    #: By public transport, the distance on foot.
    walk_km: float | None = None
    #: On a road trip, the price of the night that follows it, if that is known.
    night_cost: float | None = None

    @property
    def shape(self) -> list[Position]:
        """The line to draw: along the streets if that is known, and else straight."""
        return list(self.path) if len(self.path) > 1 else self.points

    @property
    def score(self) -> float:
        """The sum of the stops' scores."""
        return math.fsum(stop.score for stop in self.stops)

    @property
    def visiting(self) -> float:
        """The time spent on visits."""
        return sum(stop.leave - stop.begin for stop in self.stops)

    @property
    def points(self) -> list[Position]:
        """The positions of the start, the stops and the end, with the rest before an evening."""
        points = [self.start.position, *(stop.position for stop in self.stops), self.end.position]
        if self.rest:
            points.insert(self.rest.after + 1, self.end.position)
        return points

    @property
    def outings(self) -> tuple[tuple[Stop, ...], tuple[Stop, ...]]:
        """The stops of the daytime, and those of the evening outing."""
        count = self.rest.after if self.rest else len(self.stops)
        return self.stops[:count], self.stops[count:]


@dataclass(frozen=True)
class Itinerary:
    """A plan for a trip, with one Tour for each day or party, and what is proven about it."""

    status: Status
    score: float = 0.0
    bound: float | None = None
    method: str = ""
    seconds: float = 0.0
    tours: tuple[Tour, ...] = ()
    warnings: tuple[str, ...] = ()
    #: Why each place is left out, by its index, unless it is only for lack of room. A progress
    #: report has only the reasons that hold whatever the plan is.
    obstacles: dict[int, str] = field(default_factory=dict)
    #: In progress reports, what is being waited for outside the time limit.
    waiting_for: str = ""
    #: The fingerprint of the Problem on which the times, the status and the bound were worked out.
    fingerprint: str = ""
    #: What `score` and `bound` are of: the user's scores, or highlight points.
    favour: Favour = "score"
    #: Sentences on the broken rules that concern all tours together.
    breaches: tuple[str, ...] = ()
    #: In a comparison, whether it is another scenario's plan, with no search of its own.
    borrowed: bool = False
    #: Whether status and bound are for typical times, while the tours are timed on a timetable.
    typical: bool = False
    #: The methods that gave the score and the bound, where they are known.
    found_by: str = ""
    bound_by: str = ""
    #: For a caller's own model, the value of its objective. `bound` is then a bound on that.
    objective: float | None = None
    #: The trip, for the table and the map. The public functions fill it in.
    trip: Trip | None = field(default=None, compare=False, repr=False)

    @property
    def proved_by(self) -> str | None:
        """The method that gave the proof, "bound" for a simple bound, or None if there is no proof."""
        return (self.bound_by or None) if self.status.proven else None

    def to_frame(self) -> DataFrame:
        """Return a pandas table with a row for each stop: its tour, its place, its score and its times."""
        from toplanner.exports import notebook

        return notebook.itinerary_frame(self)

    def _repr_html_(self) -> str:
        from toplanner.exports import notebook

        return notebook.itinerary_html(self)

    @property
    def is_broken(self) -> bool:
        """Whether the plan violates any rule."""
        return bool(self.breaches) or any(tour.breaches for tour in self.tours)

    @property
    def total(self) -> float:
        """The sum of the user's own scores, whatever is maximised."""
        return self.score if self.favour == "score" else math.fsum(t.score for t in self.tours)

    @property
    def cost(self) -> float | None:
        """The known cost of all visits and nights, or None if nothing has a cost."""
        each = (cost for tour in self.tours for cost in (tour.cost, tour.night_cost))
        costs = [cost for cost in each if cost is not None]
        return math.fsum(costs) if costs else None

    @property
    def gap(self) -> float | None:
        """The most by which the score can fall short of the best, as `Plan.gap` defines it."""
        return Plan(self.status, score=self.score, bound=self.bound, objective=self.objective).gap

    @property
    def indices(self) -> tuple[tuple[int, ...], ...]:
        """Each tour's stops, as the places' indices."""
        return tuple(tuple(stop.index for stop in tour.stops) for tour in self.tours)

    @property
    def nights(self) -> tuple[Site, ...]:
        """Where each tour but the last one ends. On a road trip, the nights are spent there."""
        return tuple(tour.end for tour in self.tours[:-1])

    @property
    def visited(self) -> frozenset[int]:
        """The indices of all places that are visited."""
        return frozenset(stop.index for tour in self.tours for stop in tour.stops)

    @property
    def percent_short(self) -> float | None:
        """The gap in percent, rounded up. It is None unless the score is positive."""
        if self.gap is not None and self.objective is not None:
            return math.ceil(1000 * self.gap) / 10
        if self.gap is None or self.bound is None or self.score <= 0:
            return None
        bound = _exact(self.bound)
        return math.ceil(1000 * (bound - _exact(self.score)) / bound) / 10 if self.gap else 0.0

    @property
    def shortfall(self) -> str:
        """The most by which the score may lie below the best: `3.2%` of the best, or `12 points`.

        It is empty if the plan is proven to be the best, or if there is no bound.
        """
        if not self.gap or self.bound is None:
            return ""
        if percent := self.percent_short:
            return f"{percent:g}%"
        points = math.ceil(100 * (_exact(self.bound) - _exact(self.score))) / 100
        return f"{wording.number(points)} point{'' if points == 1 else 's'}"

    @property
    def verdict(self) -> str:
        """A few words on how good the plan is, or on why there is none."""
        return self._verdict(names_aim=self.favour == "highlights")

    @property
    def verdict_on_score(self) -> str:
        """The verdict to show beside the score, whose name already says what was aimed for."""
        return self._verdict(names_aim=False)

    def _verdict(self, names_aim: bool) -> str:
        if self.is_broken:
            count = len(self.breaches) + sum(len(tour.breaches) for tour in self.tours)
            return "Breaks a rule" if count == 1 else f"Breaks {count} rules"
        aim = " for highlights" if names_aim else ""
        if any(tour.locked for tour in self.tours):
            if all(tour.locked for tour in self.tours):
                return "All locked, and no rule is broken"
            aim = " for the rest (highlights)" if aim else " for the rest"
        if self.objective is not None:
            aim = " for your model"
        if self.typical:
            aim += ", on typical times"
        if self.status is Status.FEASIBLE and self.shortfall:
            return f"Within {self.shortfall} of the best possible{aim}"
        return {
            Status.OPTIMAL: f"Best possible plan{aim}",
            Status.FEASIBLE: "Not proven to be the best",
            Status.INFEASIBLE: f"No plan is possible{' on typical times' if self.typical else ''}",
            Status.UNKNOWN: "No plan was found within the time limit",
        }[self.status]

    def to_json(self) -> dict[str, Any]:
        """Return what `toplanner solve --json` prints."""
        return {
            "status": self.status.value,
            "score": json_number(self.score),
            "bound": _optional(self.bound),
            "total": json_number(self.total),
            "favour": self.favour,
            "cost": _optional(self.cost),
            "method": self.method,
            "found_by": self.found_by or None,
            "proved_by": self.proved_by,
            "seconds": round(self.seconds, 3),
            "tours": [_tour_json(tour) for tour in self.tours],
            "warnings": list(self.warnings),
            "breaks_rules": self.is_broken,
            **({} if self.objective is None else {"objective": json_number(self.objective)}),
            **({"proof_for": "typical times"} if self.typical else {}),
        }


@dataclass(frozen=True)
class Solved:
    """An itinerary with the trip that it was planned for."""

    trip: Trip
    itinerary: Itinerary


def json_number(value: float) -> float:
    """Return the number tidied for JSON: 17 for 17.0, and 0.3 for 0.30000000000000004."""
    value = float(f"{value:.15g}")
    return int(value) if value.is_integer() else value


def _optional(value: float | None) -> float | None:
    return None if value is None else json_number(value)


def _exact(value: float) -> Fraction:
    """Return the number as it is written, so that rounding up a gap of 7% does not give 7.1%."""
    return Fraction(str(value))


def _tour_json(tour: Tour) -> dict[str, Any]:
    keys = ("index", "name", "arrive", "begin", "leave")
    return {
        "duration": tour.duration,
        "travel": tour.travel,
        "stops": [
            {key: getattr(stop, key) for key in keys}
            | ({"notes": list(stop.notes)} if stop.notes else {})
            | {key: text for key in ("note", "link", "meal") if (text := getattr(stop, key))}
            for stop in tour.stops
        ],
        "break": tour.pause._asdict() if tour.pause else None,
        "in_hand": json_number(math.fsum(tour.in_hand)),
        "on_time": tour.on_time,
        "km": None if tour.km is None else round(tour.km, 3),
        "cost": _optional(tour.cost),
        "locked": tour.locked,
        "start": _site_json(tour.start),
        "end": _site_json(tour.end),
        **({} if tour.night_cost is None else {"night_cost": json_number(tour.night_cost)}),
        **({"rest": tour.rest._asdict()} if tour.rest else {}),
        **({} if tour.walk_km is None else {"walk_km": round(tour.walk_km, 3)}),
        **({"rides": list(map(_ride_json, tour.rides))} if tour.rides else {}),
    }


def _site_json(site: Site) -> dict[str, Any]:
    return {"index": site.index, "name": site.name, "position": list(site.position)}


def _ride_json(ride: Ride) -> dict[str, Any]:
    return {key: value for key, value in vars(ride).items() if key != "span"}
