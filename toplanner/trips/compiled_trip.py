"""Compiles a Trip into a Problem, and keeps the way back from nodes to places and tours to days."""

from __future__ import annotations

import copy
import hashlib
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from toplanner.checker import BrokenPlanError, schedule
from toplanner.errors import InputError
from toplanner.hotel_problem import HotelProblem
from toplanner.maps.gazetteer import open_index
from toplanner.messages import Message, shortlist
from toplanner.messages.nights import HOTELS_CUT_OFF, TOO_LATE_TO_GO_ON
from toplanner.messages.rules import GUESSED_START
from toplanner.plan import Hotels, Tours
from toplanner.problem import MAX_PLACES, Floats, Problem, Shift, Window
from toplanner.solvers.hotels.placement import hotels_for
from toplanner.solvers.hotels.sequences import Sequences
from toplanner.stopping import OnWait, unheeded
from toplanner.trips.measured_limits import day_limit, leg_amounts
from toplanner.trips.model.itinerary import Visits
from toplanner.trips.model.nights import towns_are_from_map, uses_towns
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.day_and_evening import divided
from toplanner.trips.rules.day_limits import (
    DayLimit,
    DayLimitName,
    binding,
    day_limit_texts,
)
from toplanner.trips.rules.groups import with_groups_tied
from toplanner.trips.rules.hours_notes import hours_warnings
from toplanner.trips.rules.limits import limit_warnings, limits_from_now
from toplanner.trips.rules.locks import ResidualProblem, locks_of
from toplanner.trips.rules.lunch import has_time_for_break, lunch_warnings
from toplanner.trips.rules.night_choices import NightChoices, check_hotels, coming_nights
from toplanner.trips.rules.night_notes import night_warnings
from toplanner.trips.rules.outings import outings_of, with_way_home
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

    On a road trip, the hotels follow, and then a node for each coming night. `problem` is then a
    relaxation, in which each day may use the nearest hotels. `at` and `with_nights` give the
    compiled trip for one choice of hotels, which has the same fingerprint.
    """

    def __init__(
        self,
        trip: Trip,
        indices: list[int] | None = None,
        on_wait: OnWait = unheeded,
        like: CompiledTrip | None = None,
    ) -> None:
        self.trip = trip
        if trip.moves_on and uses_towns(trip) and not towns_are_from_map(trip):
            open_index(on_wait).close()  # This tells of the wait, if the index has to be built.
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
        self.warnings = [*trip.places.warnings, *warnings_about(trip), *unused_settings(trip)]
        self.warnings += (
            *lunch_warnings(trip),
            *time_of_day_warnings(trip),
            *missed_warnings(trip),
            *night_warnings(trip),
        )
        self.source: Source = source_for(trip, on_wait)
        #: The nights of a road trip, each None if this leaves its hotel open.
        self.nights = trip.nights
        self._measure(like)
        visits = np.zeros(len(self.sites))
        visits[: len(self.indices)] = [trip.visit(i) * trip.pace_factor for i in self.indices]
        self._limit_days(visits)
        windows = windows_by_tour(trip, self.indices, self.outings)
        # An evening for which there is no place needs no tour.
        kept = [
            tour
            for tour, own in enumerate(windows)
            if tour < trip.settings.tours or len(own) < len(self.indices) or any(own.values())
        ]
        self.outings = tuple(self.outings[tour] for tour in kept)
        scores, limits = np.zeros(len(self.sites)), binding(self.day_limits)
        scores[: len(self.indices)] = list(map(trip.objective_score, self.indices))
        prices = self.choices.prices if self.choices else {}
        self.problem = Problem(
            with_groups_tied(self.travel.times, self.groups),
            scores,
            visits,
            self._shifts([(tour, windows[tour]) for tour in kept], limits),
            frozenset(self.node_of[i] for i in self.indices if trip.is_required(i)),
            tuple(limit.row(self.node_of, prices) for limit in limits_from_now(trip)),
            tuple(limit.amounts for limit in limits),
            frozenset(range(len(self.indices), len(self.sites)) if trip.nights else ()),
        )
        locked_days = locks_of(trip)
        locked = self.nodes(locked_days.get(day, ()) for day in range(trip.settings.tours))
        #: The nodes of each locked tour. `problem` knows nothing of them; solvers get `residual`.
        self.locks = {
            tour: locked[tour]
            for tour, outing in enumerate(self.outings)
            if outing.day in locked_days
        }
        self._before_choice: CompiledTrip | None = None
        for tour, stops in self.locks.items() if self.choices else ():
            day = self.outings[tour].day
            is_broken = stops and not schedule(self.problem, self.problem.shifts[tour], stops)
            if self.choices and is_broken and trip.settings.day(day).anyway:
                self.choices.settle_beside(day, self.travel.times, stops)

    def _measure(self, like: CompiledTrip | None) -> None:
        """Add the starts, the ends and the hotels as nodes, and get the times between all nodes."""
        trip, places, coming = self.trip, len(self.indices), coming_nights(self.trip)
        check_hotels(trip)
        open_nights = [trip.ends[night][1] for night in coming if not trip.nights[night]]
        ends = (site for outing in self.outings for site in (outing.start, outing.end))
        needed = dict.fromkeys(site for site in ends if site not in open_nights)
        spare = [site for site in trip.hotels if site not in needed]
        self.sites += (*needed, *spare)
        self._measured_sites = tuple(self.sites)
        #: The times without the nodes of open nights.
        self.measured: TravelTimes = (
            like.measured
            if like
            and like._measured_sites == self._measured_sites
            and like.source.scope == self.source.scope
            else travel_times(self.source, self.sites, places, len(spare))
        )
        self.travel = self.measured
        self.cut_off, self.off_street = self.travel.cut_off, self.travel.off_street
        self.warnings += self.travel.warnings
        if trip.matrix and (lost := [self.sites[n].name for n in self.cut_off if n >= places]):
            self.warnings.append(HOTELS_CUT_OFF(names=shortlist(lost)))
        self._node_at = {site: n for n, site in enumerate(self.sites) if n >= places}
        #: The hotels that the coming nights may be spent at, if this is a road trip that has any.
        self.choices = (
            NightChoices(trip, self._node_at, places, len(self.sites)) if coming else None
        )
        self.sites += (trip.ends[night][1] for night in coming)

    def _limit_days(self, visits: Floats) -> None:
        """Work out what each day may use, and on a road trip, which hotels that leaves.

        However late it is, today may take the way to a bed from which the trip can go on.
        """
        trip, names = self.trip, day_limit_texts(self.trip)
        usual = {name: [getattr(trip.in_force, name)] * trip.settings.tours for name in names}
        self._narrow_nights(visits, usual, unlimited=trip.today)
        way_home = self._way_home()
        self.day_limits = [
            day_limit(trip, name, self.travel, self.source, way_home) for name in names
        ]
        if way_home is None:
            return
        way = self.travel.times.item(way_home)
        if self.choices and not self.nights[self.choices.numbers.start]:
            is_late = way > self.outings[self.choices.numbers.start].limit
            self.warnings += [TOO_LATE_TO_GO_ON(name=self.sites[way_home[1]].name)] * is_late
        self.outings = tuple(
            with_way_home(trip, outing, way) if outing.day == trip.today else outing
            for outing in self.outings
        )
        self._narrow_nights(visits, {limit.name: limit.most for limit in self.day_limits})

    def _way_home(self) -> tuple[int, int] | None:
        """Return the nodes where the traveller is now and where today can always end, if there is a today."""
        trip, today, choices = self.trip, self.trip.today, self.choices
        if today is None or today >= trip.settings.tours:
            return None
        if choices is None:
            return self._ends_of(today)
        names, zeros = day_limit_texts(trip), np.zeros(len(self.sites))
        most = tuple(getattr(trip.in_force, name) for name in names)
        days = range(today, trip.settings.tours)
        budget = limits_from_now(trip)[: trip.in_force.budget is not None]
        outline = Problem(
            self.travel.times,
            zeros,
            zeros,
            tuple(Shift(*self._ends_of(d), self.outings[d].limit, capacities=most) for d in days),
            rows=tuple(limit.row({}, choices.prices) for limit in budget),
            resources=tuple(leg_amounts(trip, self.travel, name) for name in names),
            other_depots=frozenset(range(len(self.sites))),
        )
        return self._ends_of(today)[0], choices.nearest_bed(outline)

    def _narrow_nights(
        self,
        visits: Floats,
        limits: Mapping[DayLimitName, Sequence[float]],
        unlimited: int | None = None,
    ) -> None:
        choices, measured = self.choices, self.measured
        if choices is None:
            return
        lengths = [outing.limit for outing in self.outings[: self.trip.settings.tours]]
        choices.narrow(measured.times, visits, lengths, unlimited)
        for name, most in limits.items():
            choices.narrow(leg_amounts(self.trip, measured, name), 0 * visits, most, unlimited)
        distances = (
            None if measured.distances is None else choices.with_night_nodes(measured.distances)
        )
        self.travel = replace(
            measured, times=choices.with_night_nodes(measured.times), distances=distances
        )

    @property
    def with_open_nights(self) -> CompiledTrip:
        """The compiled trip in which no hotel has been chosen."""
        return self._before_choice or self

    @cached_property
    def hotel_problem(self) -> HotelProblem:
        """The choice of hotels and stops for a road trip with nights to come. It knows no locks."""
        assert self.choices
        return (
            self.choices.problem_of(self.problem)
            if self.with_open_nights is self
            else self.with_open_nights.hotel_problem
        )

    def at(self, hotels: Hotels) -> CompiledTrip:
        """Return the compiled trip with its coming nights at those nodes, or itself if none are given."""
        whole = self.with_open_nights
        if not (hotels and whole.choices):
            return self
        chosen = copy.copy(whole)
        chosen._before_choice = whole
        for name in ("untied", "residual"):
            vars(chosen).pop(name, None)
        chosen.problem = problem = whole.hotel_problem.at(hotels)
        chosen.nights = (
            *whole.nights[: whole.choices.numbers.start],
            *(self.sites[h] for h in hotels),
        )
        chosen.outings = tuple(
            replace(outing, start=self.sites[shift.start], end=self.sites[shift.end])
            for outing, shift in zip(whole.outings, problem.shifts, strict=True)
        )
        return chosen

    def with_nights(self, nights: Sequence[Site | None], visits: Visits = ()) -> CompiledTrip:
        """Return the compiled trip with a plan's nights, which may be from an earlier trip.

        A night that is missing, or no longer allowed, gets the hotel that suits the `visits` best.
        Raises BrokenPlanError if the rules allow no nights at all.
        """
        if not self.choices:
            return self
        wanted, problem = self.hotel_nodes(nights), self.hotel_problem
        hotels: Hotels | None = tuple(node for node in wanted if node is not None)
        if not (hotels and problem.admits(hotels)):
            hotels = hotels_for(Sequences(problem), self.with_open_nights.nodes(visits), wanted)
        if hotels is None:
            raise BrokenPlanError("No choice of nights makes every stay long enough.")
        return self.at(hotels)

    def hotel_nodes(self, nights: Sequence[Site | None]) -> list[int | None]:
        """Return the node for each coming night of a plan, or None where the trip lacks its hotel."""
        known = {site.position: node for site, node in self._node_at.items()}
        known |= {site.position: self._node_at[site] for site in self.trip.hotels}
        return [
            self._node_at.get(site, known.get(site.position)) if site else None
            for site in nights[self.trip.today or 0 : len(self.nights)]
        ]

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
        own = (self.hotel_problem if self.choices else self.problem).fingerprint
        if not self.locks:
            return own
        locks = [(tour, stops, self.is_kept_anyway(tour)) for tour, stops in self.locks.items()]
        return hashlib.sha256(repr((own, locks)).encode()).hexdigest()[:32]

    def is_kept_anyway(self, tour: int) -> bool:
        """Return whether the tour's locked stops stay even if they violate a rule.

        While a night beside them is open, a hotel is chosen with which they violate none.
        """
        day = self.outings[tour].day
        is_settled = self.choices is None or self.choices.is_settled_beside(day)
        return self.trip.settings.day(day).anyway and is_settled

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

    def _ends_of(self, day: int, is_second_outing: bool = False) -> tuple[int, int]:
        """Return the nodes at which an outing starts and ends. A coming night has a node of its own."""
        nights = (
            self.choices.node_after(night) if self.choices else None for night in (day - 1, day)
        )
        start, end = (
            self._node_at[site] if node is None else node
            for node, site in zip(nights, self.trip.ends[day], strict=True)
        )
        return (end if is_second_outing else start), end

    def _shifts(
        self, windows: list[tuple[int, dict[int, tuple[Window, ...]]]], limits: list[DayLimit]
    ) -> tuple[Shift, ...]:
        """Return a Shift for each outing. Equal ones are one object, which is checked only once."""
        inside = frozenset(
            n for n, i in enumerate(self.indices) if has_time_for_break(self.trip, i)
        )
        rules = [
            (
                *self._ends_of(outing.day, tour >= self.trip.settings.tours),
                outing.limit,
                own,
                break_with_hosts(self.trip, outing, self.node_of, own, inside),
                tuple(limit.most[outing.day] for limit in limits),
                outing.day if limits and len(self.tours_on(outing.day + 1)) > 1 else None,
            )
            for outing, (tour, own) in zip(self.outings, windows, strict=True)
        ]
        first_equal = [rules.index(own) for own in rules]
        shifts = {first: Shift(*rules[first]) for first in set(first_equal)}
        return tuple(shifts[first] for first in first_equal)


def _with_groups(trip: Trip, indices: list[int]) -> list[int]:
    others = (set(group) for group in trip.groups if not set(indices).isdisjoint(group))
    return sorted(set(indices).union(*others)) if trip.groups else indices
