"""One scenario of a comparison: a named plan, with what it gives and what it takes."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

from toplanner import wording
from toplanner.errors import InputError
from toplanner.messages.plans import NO_LONGER_FITS
from toplanner.plan import Status
from toplanner.scenarios.grounds import Cell
from toplanner.trips.explanation.reasons import left_out
from toplanner.trips.explanation.stays import changes_of_hotel
from toplanner.trips.model.itinerary import Itinerary, Solved, json_number
from toplanner.trips.model.places import LARGEST, Places
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.planning.proofs import unproven


@dataclass(frozen=True)
class StayCosts:
    """What a day and a night of the trip cost, apart from its visits. None means not given."""

    day: float | None = None
    night: float | None = None

    def __post_init__(self) -> None:
        for name, amount in vars(self).items():
            if amount is not None and not 0 <= amount < LARGEST:
                raise InputError(f"The cost of a {name} must be zero or more, not {amount:g}.")

    @property
    def are_given(self) -> bool:
        """Whether either cost is known."""
        return self.day is not None or self.night is not None


NO_COSTS = StayCosts()
#: The topic of the scenarios that the user has named.
KEPT = "kept"
LONG_DAY = 8 * 60


class Outcome(StrEnum):
    """Whether conclusions may rest on a scenario's plan, and if not, why. The values are shown."""

    PLANNED = "planned"
    #: It has no plan so far, or only that of a smaller scenario.
    PENDING = "not planned yet"
    IMPOSSIBLE = "no plan"
    BROKEN = "breaks a rule"


def size_name(trip: Trip, cell: Cell | None = None) -> str:
    """Return a name such as `2 days of 8 h` for the cell, or else for the trip's own m and Tmax."""
    tours, tmax = cell or (trip.settings.tours, trip.settings.tmax)
    return f"{wording.count(tours, tour_noun(trip))} of {wording.duration(tmax, trip.planar)}"


@dataclass(frozen=True, eq=False)
class Scenario:
    """A variant of the trip with its plan."""

    #: The topic of the question that it belongs to, or KEPT.
    topic: str
    name: str
    solved: Solved
    #: The indices of its trip's top places. They are the same in a whole grid, and slow to find.
    top: frozenset[int]
    costs: StayCosts = NO_COSTS
    #: Whether the user has changed the trip since it was planned.
    is_outdated: bool = False
    #: The user's own list, where the scenario's trip skips the places that are tried as hotels.
    own_places: Places | None = None

    @property
    def key(self) -> str:
        """What tells it from all other scenarios. Two lengths of a day may round to one name."""
        length = "" if self.topic == KEPT else self.trip.settings.tmax
        return f"{self.topic}:{length}:{self.name}"

    @property
    def trip(self) -> Trip:
        """The trip as this scenario has it."""
        return self.solved.trip

    @property
    def plan(self) -> Itinerary:
        """The best plan that is known for it."""
        return self.solved.itinerary

    @property
    def quoted(self) -> str:
        """Its name as it stands in a sentence."""
        return f"“{self.name}”"

    @property
    def outcome(self) -> Outcome:
        """Whether it has a plan that conclusions may rest on."""
        plan = self.plan
        if plan.status is Status.INFEASIBLE:
            return Outcome.IMPOSSIBLE
        if plan.is_broken or NO_LONGER_FITS.find_in(plan.warnings):
            return Outcome.BROKEN
        return Outcome.PLANNED if self.has_plan else Outcome.PENDING

    @property
    def has_plan(self) -> bool:
        """Whether it has a plan to show, broken or not, that is more than a smaller scenario's."""
        return bool(self.plan.tours) and (self.plan.status.proven or not self.plan.borrowed)

    @property
    def is_planned(self) -> bool:
        """Whether it has a plan of its own that breaks no rule."""
        return self.outcome is Outcome.PLANNED

    @property
    def score(self) -> float:
        """The plan's score, without the noise that would part equal sums."""
        return json_number(self.plan.score)

    @property
    def tours(self) -> int:
        """The number of days, or of parties."""
        return self.trip.settings.tours

    @property
    def nights(self) -> int:
        """The nights between its days. Parties all set out on one day, and so have none."""
        return 0 if self.trip.settings.parties else self.tours - 1

    @cached_property
    def time_allowed(self) -> float:
        """The time that all its tours together may take."""
        return json_number(math.fsum(map(self.trip.settings.limit, range(self.tours))))

    @property
    def longest_day(self) -> float:
        """The most time that any one tour may take."""
        return max(map(self.trip.settings.limit, range(self.tours)))

    @cached_property
    def strain(self) -> float:
        """The time allowed, with each day's hours beyond the eighth counted three times, as they tire more."""
        limits = map(self.trip.settings.limit, range(self.tours))
        beyond = 0 if self.trip.planar else math.fsum(max(limit - LONG_DAY, 0) for limit in limits)
        return json_number(self.time_allowed + 2 * beyond)

    @property
    def time_taken(self) -> float:
        """The time that the plan's tours take, from each one's start to its end."""
        return math.fsum(tour.duration for tour in self.plan.tours)

    @property
    def travel(self) -> float:
        """The time that the plan spends on the way."""
        return math.fsum(tour.travel for tour in self.plan.tours)

    @cached_property
    def places(self) -> int:
        """The number of places that the plan visits."""
        return len(self.plan.visited)

    @cached_property
    def top_visited(self) -> int:
        """The number of top places that the plan visits."""
        return len(self.plan.visited & self.top)

    @property
    def on_time(self) -> float | None:
        """The chance that the plan's tightest day ends on time, if that is known."""
        return min((t.on_time for t in self.plan.tours if t.on_time is not None), default=None)

    @cached_property
    def cost(self) -> float | None:
        """What its days, nights and visits cost together, or None if no cost or no plan is known."""
        visits, costs = self.plan.cost, self.costs
        if not self.plan.tours or (visits is None and not costs.are_given):
            return None
        unpriced = self.nights - sum(tour.night_cost is not None for tour in self.plan.tours)
        stay = self.tours * (costs.day or 0) + unpriced * (costs.night or 0)
        return json_number(stay + (visits or 0))

    @property
    def priced_parts(self) -> str:
        """What its cost is for, if no cost of a day or a night was given."""
        has_nights = any(tour.night_cost is not None for tour in self.plan.tours)
        return "nights and visits" if has_nights else "visits"

    @cached_property
    def changes(self) -> int:
        """How often its plan moves from one place to sleep to another."""
        return changes_of_hotel(self.solved)

    def money(self, amount: float) -> str:
        """Write an amount in the trip's currency."""
        return wording.money(amount, self.trip.places.currency)

    def left_out(self) -> dict[int, str]:
        """Return the reason for each place that is not visited, best first, without rival hotels."""
        places, own = self.trip.places, self.own_places or self.trip.places
        reasons = left_out(self.trip, self.plan)
        return {i: reason for i, reason in reasons.items() if places[i].role == own[i].role}

    def to_adopt(self) -> Solved:
        """Return the plan for the user's trip, in which no place is skipped for being a rival hotel."""
        if self.own_places is None or self.own_places == self.trip.places:
            return self.solved
        # With more places to choose from, the plan's bound no longer holds.
        return Solved(replace(self.trip, places=self.own_places), unproven(self.plan))
