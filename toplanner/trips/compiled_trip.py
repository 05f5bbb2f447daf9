"""Compiles a Trip into a Problem, and keeps the way back from nodes to places and tours to days."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from toplanner.errors import InputError
from toplanner.messages import Message
from toplanner.messages.rules import GUESSED_START
from toplanner.plan import Tours
from toplanner.problem import MAX_PLACES, Problem, Shift
from toplanner.stopping import OnWait, unheeded
from toplanner.trips.model.trip import Site, Trip
from toplanner.trips.rules.hours_notes import hours_warnings
from toplanner.trips.rules.limits import limit_warnings, limits_of
from toplanner.trips.rules.locks import ResidualProblem, locks_of
from toplanner.trips.rules.outings import outings_of
from toplanner.trips.rules.unused_settings import unused_settings
from toplanner.trips.rules.windows import windows_by_tour
from toplanner.trips.sources.source import Source, TravelTimes
from toplanner.trips.sources.travel_times import source_for, travel_times


def warnings_about(trip: Trip) -> list[Message]:
    """Return the warnings that a page can also show at the stop, row or control concerned."""
    found = [*hours_warnings(trip), *limit_warnings(trip)]
    if trip.start_is_guessed:
        found.append(GUESSED_START(name=trip.start.name))
    return found


class CompiledTrip:
    """A trip's Problem, with what each of its nodes and tours stands for.

    The nodes are the places at `indices`, by default all candidates, and then the starts and ends.
    `like` is the same trip compiled at another m or Tmax, whose travel times may serve again.
    """

    def __init__(
        self,
        trip: Trip,
        indices: list[int] | None = None,
        on_wait: OnWait = unheeded,
        like: CompiledTrip | None = None,
    ) -> None:
        self.trip = trip
        self.indices = trip.candidates if indices is None else indices
        if len(self.indices) > MAX_PLACES:
            raise InputError(
                f"One plan can choose from up to {MAX_PLACES:,} places, and this trip has "
                f"{len(self.indices):,}. Keep only some rows, such as one city or a few categories."
            )
        self.node_of = {index: node for node, index in enumerate(self.indices)}
        #: `outings[k]` describes tour k, whose rules are `problem.shifts[k]`.
        self.outings = outings_of(trip)
        self.sites = [Site(trip.places[i].name, trip.places[i].position, i) for i in self.indices]
        self.sites += dict.fromkeys(site for o in self.outings for site in (o.start, o.end))
        self.warnings = [*trip.places.warnings, *warnings_about(trip), *unused_settings(trip)]
        self.source: Source = source_for(trip, on_wait)
        self.travel: TravelTimes = (
            like.travel
            if like and like.sites == self.sites and like.source.scope == self.source.scope
            else travel_times(self.source, self.sites, len(self.indices))
        )
        travel = self.travel
        self.warnings += travel.warnings
        self.cut_off, self.off_street = travel.cut_off, travel.off_street
        padding = [0.0] * (len(self.sites) - len(self.indices))
        self.problem = Problem(
            travel.times,
            np.array([trip.objective_score(index) for index in self.indices] + padding),
            np.array([trip.visit(index) * trip.pace_factor for index in self.indices] + padding),
            self._shifts(),
            frozenset(self.node_of[i] for i in self.indices if trip.is_required(i)),
            tuple(limit.row(self.node_of) for limit in limits_of(trip)),
        )
        locked_days = locks_of(trip)
        #: The nodes of each locked tour. `problem` knows nothing of them; solvers get `residual`.
        self.locks = {
            tour: tuple(self.node_of[i] for i in locked_days[outing.day] if i in self.node_of)
            for tour, outing in enumerate(self.outings)
            if outing.day in locked_days
        }

    @cached_property
    def residual(self) -> ResidualProblem:
        """The part of the Problem that the locked tours leave to the solver."""
        return ResidualProblem(self.problem, self.locks, any(map(self.is_kept_anyway, self.locks)))

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the Problem and the locks. A proof holds for one fingerprint."""
        if not self.locks:
            return self.problem.fingerprint
        locks = [(tour, stops, self.is_kept_anyway(tour)) for tour, stops in self.locks.items()]
        return hashlib.sha256(repr((self.problem.fingerprint, locks)).encode()).hexdigest()[:32]

    def is_kept_anyway(self, tour: int) -> bool:
        """Return whether the tour's locked stops stay even if they violate a rule."""
        return self.trip.settings.day(self.outings[tour].day).anyway

    def tours_on(self, day: int | None) -> list[int]:
        """Return the tours of a day that is counted from 1, or all tours for None."""
        return [tour for tour, outing in enumerate(self.outings) if outing.is_on(day)]

    def score_of(self, nodes: list[int]) -> float:
        """Return what the nodes add to the objective."""
        return math.fsum(self.problem.scores[nodes])

    def visits(self, tours: Tours) -> Tours:
        """Convert tours of nodes to tours of places' indices."""
        return tuple(tuple(self.indices[node] for node in tour) for tour in tours)

    def nodes(self, tours: Iterable[Sequence[int]]) -> Tours:
        """Convert tours of places' indices to as many tours of nodes as the Problem has.

        Places that have no node are left out.
        """
        kept = [tuple(self.node_of[i] for i in tour if i in self.node_of) for tour in tours]
        count = len(self.outings)
        return tuple((kept + [()] * count)[:count])

    def _shifts(self) -> tuple[Shift, ...]:
        """Return a Shift for each outing. Equal ones are one object, which is checked only once."""
        node_at = {site: node for node, site in enumerate(self.sites) if node >= len(self.indices)}
        windows = windows_by_tour(self.trip, self.indices, self.outings)
        rules = [
            (node_at[outing.start], node_at[outing.end], outing.limit, own, outing.pause)
            for outing, own in zip(self.outings, windows, strict=True)
        ]
        first_equal = [rules.index(own) for own in rules]
        shifts = {first: Shift(*rules[first]) for first in set(first_equal)}
        return tuple(shifts[first] for first in first_equal)
