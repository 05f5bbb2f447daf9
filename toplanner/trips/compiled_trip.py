"""Compiles a Trip into a Problem, and keeps the way back from nodes to places and tours to days."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from toplanner.errors import InputError
from toplanner.messages import Message
from toplanner.messages.rules import GUESSED_START
from toplanner.plan import Tours
from toplanner.problem import MAX_PLACES, Floats, Problem, Shift, Window
from toplanner.stopping import OnWait, unheeded
from toplanner.trips.model.trip import Site, Trip
from toplanner.trips.rules.day_and_evening import divided
from toplanner.trips.rules.day_limits import DayLimit, DayLimitName, binding, day_limit_texts
from toplanner.trips.rules.groups import with_groups_tied
from toplanner.trips.rules.hours_notes import hours_warnings
from toplanner.trips.rules.limits import limit_warnings, limits_of
from toplanner.trips.rules.locks import ResidualProblem, locks_of
from toplanner.trips.rules.lunch import has_time_for_break, lunch_warnings
from toplanner.trips.rules.outings import Outing, outings_of, with_way_home
from toplanner.trips.rules.times_of_day import break_with_hosts, time_of_day_warnings
from toplanner.trips.rules.unused_settings import missed_warnings, unused_settings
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
    A group is never split: one of its places among the `indices` brings the others.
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
        self.indices = trip.candidates if indices is None else _with_groups(trip, indices)
        if len(self.indices) > MAX_PLACES:
            raise InputError(
                f"One plan can choose from up to {MAX_PLACES:,} places, and this trip has "
                f"{len(self.indices):,}. Keep only some rows, such as one city or a few categories."
            )
        self.node_of = {index: node for node, index in enumerate(self.indices)}
        #: `outings[k]` describes tour k, whose rules are `problem.shifts[k]`.
        self.outings = outings_of(trip)
        #: The nodes of each group, in their order.
        self.groups = [
            tuple(map(self.node_of.__getitem__, group))
            for group in trip.groups
            if group[0] in self.node_of
        ]
        self.sites = [Site(trip.places[i].name, trip.places[i].position, i) for i in self.indices]
        self.sites += dict.fromkeys(site for o in self.outings for site in (o.start, o.end))
        self.warnings = [*trip.places.warnings, *warnings_about(trip), *unused_settings(trip)]
        self.warnings += (
            *lunch_warnings(trip),
            *time_of_day_warnings(trip),
            *missed_warnings(trip),
        )
        self.source: Source = source_for(trip, on_wait)
        self.travel: TravelTimes = (
            like.travel
            if like and like.sites == self.sites and like.source.scope == self.source.scope
            else travel_times(self.source, self.sites, len(self.indices))
        )
        travel = self.travel
        self.warnings += travel.warnings
        self.cut_off, self.off_street = travel.cut_off, travel.off_street
        self._node_at = {site: n for n, site in enumerate(self.sites) if n >= len(self.indices)}
        self.day_limits = [self._day_limit(name) for name in day_limit_texts(trip)]
        self.outings = tuple(map(self._with_way_home, self.outings))
        windows = windows_by_tour(trip, self.indices, self.outings)
        # An evening for which there is no place needs no tour.
        kept = [
            tour
            for tour, own in enumerate(windows)
            if tour < trip.settings.tours or len(own) < len(self.indices) or any(own.values())
        ]
        self.outings = tuple(self.outings[tour] for tour in kept)
        padding, limits = [0.0] * (len(self.sites) - len(self.indices)), binding(self.day_limits)
        self.problem = Problem(
            with_groups_tied(travel.times, self.groups),
            np.array([trip.objective_score(index) for index in self.indices] + padding),
            np.array([trip.visit(index) * trip.pace_factor for index in self.indices] + padding),
            self._shifts([windows[tour] for tour in kept], limits),
            frozenset(self.node_of[i] for i in self.indices if trip.is_required(i)),
            tuple(limit.row(self.node_of) for limit in limits_of(trip)),
            tuple(limit.amounts for limit in limits),
        )
        locked_days = locks_of(trip)
        locked = self.nodes(locked_days.get(day, ()) for day in range(trip.settings.tours))
        #: The nodes of each locked tour. `problem` knows nothing of them; solvers get `residual`.
        self.locks = {
            tour: locked[tour]
            for tour, outing in enumerate(self.outings)
            if outing.day in locked_days
        }

    @cached_property
    def untied(self) -> Problem:
        """The Problem without its groups, in which every leg has its true time."""
        return replace(self.problem, times=self.travel.times) if self.groups else self.problem

    def group_of(self, node: int) -> tuple[int, ...]:
        """Return the nodes of the node's group, or the node alone if it has none."""
        return next((group for group in self.groups if node in group), (node,))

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
        """Convert tours of nodes to each day's stops, as the places' indices."""
        days: list[tuple[int, ...]] = [()] * self.trip.settings.tours
        for outing, tour in zip(self.outings, tours, strict=False):
            days[outing.day] += tuple(self.indices[node] for node in tour)
        return tuple(days) if tours else ()

    def nodes(self, days: Iterable[Sequence[int]]) -> Tours:
        """Convert each day's stops, as places' indices, to as many tours of nodes as the Problem has.

        Places that have no node are left out.
        """
        kept = [tuple(self.node_of[i] for i in stops if i in self.node_of) for stops in days]
        count = self.trip.settings.tours
        tours = (kept + [()] * count)[:count]
        for tour, outing in enumerate(self.outings[count:], count):
            tours[outing.day], evening = divided(self.problem, outing.day, tour, tours[outing.day])
            tours.append(evening)
        return tuple(tours)

    def _day_limit(self, name: DayLimitName) -> DayLimit:
        """Return the limit, less what today has used already. The way home always remains."""
        trip, today = self.trip, self.trip.today
        amounts = _amounts(trip, self.travel, name)
        most = [getattr(trip.in_force, name)] * trip.settings.tours
        if today is not None and today < len(most):
            home = amounts[tuple(self._node_at[site] for site in trip.ends[today])]
            most[today] = max(most[today] - self._used_today(name, today), float(home))
        return DayLimit(name, amounts, tuple(most))

    def _used_today(self, name: DayLimitName, today: int) -> float:
        trip = self.trip
        sites = [Site(trip.places[i].name, trip.places[i].position, i) for i in trip.done_on(today)]
        sites = [trip.usual_ends(today)[0], *sites, trip.ends[today][0]]
        amounts = _amounts(trip, travel_times(self.source, sites, len(sites)), name)
        return math.fsum(amounts.diagonal(1))

    def _with_way_home(self, outing: Outing) -> Outing:
        if outing.day != self.trip.today:
            return outing
        start, end = (self._node_at[site] for site in self.trip.ends[outing.day])
        return with_way_home(self.trip, outing, self.travel.times.item(start, end))

    def _shifts(
        self, windows: list[dict[int, tuple[Window, ...]]], limits: list[DayLimit]
    ) -> tuple[Shift, ...]:
        """Return a Shift for each outing. Equal ones are one object, which is checked only once."""
        inside = frozenset(
            n for n, i in enumerate(self.indices) if has_time_for_break(self.trip, i)
        )
        rules = [
            (
                self._node_at[outing.start],
                self._node_at[outing.end],
                outing.limit,
                own,
                break_with_hosts(self.trip, outing, self.node_of, own, inside),
                tuple(limit.most[outing.day] for limit in limits),
                outing.day if limits and len(self.tours_on(outing.day + 1)) > 1 else None,
            )
            for outing, own in zip(self.outings, windows, strict=True)
        ]
        first_equal = [rules.index(own) for own in rules]
        shifts = {first: Shift(*rules[first]) for first in set(first_equal)}
        return tuple(shifts[first] for first in first_equal)


def _with_groups(trip: Trip, indices: list[int]) -> list[int]:
    others = (set(group) for group in trip.groups if not set(indices).isdisjoint(group))
    return sorted(set(indices).union(*others)) if trip.groups else indices


def _amounts(trip: Trip, travel: TravelTimes, name: DayLimitName) -> Floats:
    if name == "max_km":
        assert travel.distances is not None
        return travel.distances
    return np.where(np.isfinite(travel.times), travel.times / trip.pace_factor, 0.0)
