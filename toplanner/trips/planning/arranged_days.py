"""Updates a plan after its trip has changed, keeping the order of the days that the user arranged.

An arranged day changes as little as it can: it gives up its least valuable optional stops where
it must, and takes in others where they fit. The solver then plans the other days around it.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from toplanner.checker import BrokenPlanError, own_share
from toplanner.messages.impossibility import ORDER_GIVEN_UP
from toplanner.plan import Status, Tours
from toplanner.solvers.options import Options
from toplanner.stopping import ShouldStop, StoppedError, never
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.explanation.fitting import still_fit
from toplanner.trips.model.itinerary import Itinerary, Solved, Tour
from toplanner.trips.model.matching import counterparts
from toplanner.trips.model.nights import nights_beside
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning import repairs
from toplanner.trips.planning.by_hand import arranged_days, by_hand, stops_for
from toplanner.trips.planning.solving import plan_trip, reporting_waits
from toplanner.trips.rules.limits import kept_out, limits_of
from toplanner.trips.rules.locks import locks_of

#: In a day that has no room for a must-see, so many positions for it are tried.
POSITIONS_TRIED = 4


@dataclass(frozen=True)
class Arrangement:
    """What is to be kept of a plan that the user arranged, in terms of the trip as it is now."""

    #: The stops of every day, less those that now have another day or another booked time.
    visits: Tours
    #: The open days whose order is kept.
    days: frozenset[int]
    #: How badly each of those days broke the rules as the user left it. It may stay so.
    accepted: dict[int, float]
    #: The days that may have gained room, which is then filled. A gap that the user made is left.
    to_fill: frozenset[int]
    #: Stops that are known to keep every rule. If there are any, the result must break no
    #: further rule, even if the order has to be given up for that.
    known: Tours | None = None
    #: On a road trip, those beside an arranged day stay as they are.
    nights: tuple[Site, ...] = ()

    def accepts_day(self, day: int, tour: Tour) -> bool:
        """Return whether the day is no worse than the user left it."""
        return tour.locked or _severity(tour) <= self.accepted.get(day, 0) + 1e-6

    def accepts(self, plan: Itinerary) -> bool:
        return not plan.breaches and all(self.accepts_day(*pair) for pair in enumerate(plan.tours))


def arrangement_of(shown: Solved, trip: Trip, known: Tours | None = None) -> Arrangement | None:
    """Return what to keep of the plan on show when `trip` is planned, or None if there is nothing."""
    old, tours = shown.trip, shown.itinerary.tours
    days = arranged_days(shown.itinerary).intersection(range(trip.today or 0, trip.settings.tours))
    if not (days := days.difference(locks_of(trip))):
        return None
    earlier = {new: index for index, new in counterparts(old.places, trip.places).items()}

    def stays(index: int, day: int) -> bool:
        is_rebooked = trip.booked_at(index) not in (None, old.booked_at(earlier[index]))
        is_refixed = trip.day_of(index) not in (None, day + 1, old.day_of(earlier[index]))
        return not (is_rebooked or is_refixed)

    visits = tuple(
        tuple(index for index in stops if day not in days or stays(index, day))
        for day, stops in enumerate(stops_for(trip, shown))
    )
    accepted = {day: _severity(tours[day]) for day in days}
    shortened = frozenset(day for day in days if len(visits[day]) < len(tours[day].stops))
    to_fill = days if trip.settings != old.settings else shortened
    return Arrangement(visits, days, accepted, to_fill, known, shown.itinerary.nights)


def plan_keeping_order(
    trip: Trip,
    options: Options,
    arrangement: Arrangement,
    on_progress: Callable[[Itinerary], None] | None = None,
    should_stop: ShouldStop = never,
) -> Itinerary:
    """Plan the trip around its arranged days. The result has no bound, as the user shaped it.

    If the trip has no plan in any order, the result says so. If only the order is in the way, the
    result is the arranged plan with the rules that it violates.
    """
    report = on_progress or (lambda _: None)
    try:
        compiled = CompiledTrip(trip, on_wait=reporting_waits(report, should_stop))
    except StoppedError:
        return Itinerary(Status.UNKNOWN)

    def report_if_acceptable(found: Itinerary) -> None:
        # Otherwise the trip may turn out to be impossible, and its last plan would be gone.
        if arrangement.accepts(found):
            report(found)

    found = None
    with contextlib.suppress(BrokenPlanError):  # The travel times now lack one of its legs.
        compiled = compiled.with_nights(arrangement.nights, arrangement.visits)
        days = _ArrangedDays(compiled, arrangement)
        found = days.with_others_planned(options, report_if_acceptable, should_stop)
    if found and arrangement.accepts(found):
        return found
    if found and not arrangement.known:
        reports: list[Itinerary] = []
        free = plan_trip(
            trip,
            options,
            on_progress=reports.append,
            should_stop=lambda: should_stop() or any(plan.tours for plan in reports),
        )
        return free if free.status is Status.INFEASIBLE else found
    like = arrangement.visits
    starts = [like, arrangement.known or like]
    free = plan_trip(
        trip,
        options,
        starts,
        on_progress=report,
        should_stop=should_stop,
        like=like,
        nights=arrangement.nights,
    )
    return replace(free, warnings=(ORDER_GIVEN_UP(), *free.warnings)) if free.tours else free


def _severity(tour: Tour) -> float:
    """Return a figure that grows with the number and the size of the tour's violations."""
    return sum(1 + violation.amount for violation in tour.breaches)


class _ArrangedDays:
    """Fits the arranged days to the trip's rules. The other open days hold only their must-sees."""

    def __init__(self, compiled: CompiledTrip, arrangement: Arrangement) -> None:
        self._compiled, self._arrangement = compiled, arrangement
        problem, day_of = compiled.problem, [outing.day for outing in compiled.outings]
        #: The tours of the arranged days, those that may have gained room, and the other open ones.
        self._days = [tour for tour, day in enumerate(day_of) if day in arrangement.days]
        self._to_fill = {tour for tour in self._days if day_of[tour] in arrangement.to_fill}
        self._others = [tour for tour in repairs.open_tours(compiled) if tour not in self._days]
        needed = {member for node in problem.required for member in compiled.group_of(node)}
        self._tours: Tours = tuple(
            tuple(node for node in stops if tour not in self._others or node in needed)
            for tour, stops in enumerate(compiled.nodes(arrangement.visits))
        )
        as_it_stands = self._itinerary(self._tours)
        for tour in self._days:
            if not arrangement.accepts_day(day_of[tour], as_it_stands.tours[day_of[tour]]):
                self._replace(tour, repairs.trimmed(compiled, tour, self._tours[tour], self._tours))
        missing = problem.required.difference(*self._tours)
        for node in sorted(missing, key=lambda node: (-problem.visits[node], node)):
            if not any(node in stops for stops in self._tours):  # It may have come with its group.
                self._make_room_for(node)
        self._keep_limits()

    def with_others_planned(
        self, options: Options, report: Callable[[Itinerary], None], should_stop: ShouldStop
    ) -> Itinerary:
        """Return the whole plan, with the other open days planned by the solver."""
        compiled, tours, reported = self._compiled, self._tours, list[object]()

        def progress(found: Itinerary) -> None:
            if not found.tours:
                report(replace(found, status=Status.UNKNOWN, bound=None))
            elif (found.indices, found.nights) not in reported:
                reported[:] = [(found.indices, found.nights)]
                own = compiled.with_nights(found.nights)
                report(self._itinerary(own.nodes(found.indices), own))

        if self._others:
            like, nights = self._arrangement.visits, self._arrangement.nights
            found = plan_trip(
                self._locked_trip(),
                options,
                [like],
                math.inf,
                progress,
                should_stop,
                None,
                like,
                nights,
            )
            if found.tours:
                self._compiled = compiled.with_nights(found.nights)
                tours = self._compiled.nodes(found.indices)
        return self._itinerary(self._filled(tours))

    def _itinerary(self, tours: Tours, with_other_nights: CompiledTrip | None = None) -> Itinerary:
        compiled = with_other_nights or self._compiled
        return by_hand(compiled, compiled.visits(tours), arranged=self._arrangement.days)

    def _locked_trip(self) -> Trip:
        trip, visits = self._compiled.trip, self._compiled.visits(self._tours)
        for day in self._arrangement.days:
            labels = tuple(trip.places.labels[index] for index in visits[day])
            between = nights_beside(trip, self._compiled.nights, day)
            locked = replace(trip.settings.day(day), stops=labels, anyway=True, between=between)
            trip = trip.with_settings(days=trip.settings.days_with(day, locked))
        return trip

    def _replace(self, day: int, stops: repairs.Stops | None) -> None:
        if stops is not None:
            self._tours = repairs.replaced(self._tours, day, stops)
            self._to_fill.add(day)

    def _make_room_for(self, node: int) -> None:
        """Put a must-see where it disturbs the arranged days least."""
        compiled, scores = self._compiled, self._compiled.problem.scores
        for among in (self._days, self._others):
            if found := repairs.with_stop(compiled, self._tours, node, among):
                self._tours = found
                return
        choices, run = [], compiled.group_of(node)
        self._tours = tuple(repairs.without(stops, *run) for stops in self._tours)
        for day in self._days:
            before = self._tours[day]
            for order in repairs.best_insertions(compiled, day, before, node, POSITIONS_TRIED):
                if (stops := repairs.trimmed(compiled, day, order, self._tours)) is not None:
                    choices.append(
                        (scores[list(before)].sum() - scores[list(stops)].sum(), day, stops)
                    )
        if choices:
            self._replace(*min(choices)[1:])
        else:
            among = self._days + self._others
            self._tours = repairs.with_stop_anyway(compiled, self._tours, node, among)

    def _keep_limits(self) -> None:
        """Give up optional stops until the budget and the limits by category are kept."""
        compiled, problem = self._compiled, self._compiled.problem
        for limit in limits_of(compiled.trip, compiled.nights):
            while not limit.allows(limit.total(self._visited(self._tours))):
                choices = [
                    (problem.scores[node] / weight, day, node)
                    for day in self._days
                    for node in self._tours[day]
                    if problem.required.isdisjoint(compiled.group_of(node))
                    and (weight := limit.weights.get(compiled.indices[node]))
                ]
                if not choices:
                    break
                _, day, node = min(choices)
                self._replace(day, repairs.without(self._tours[day], *compiled.group_of(node)))

    def _filled(self, tours: Tours) -> Tours:
        """Return the tours with the best places that are left out put in wherever they fit."""
        compiled, problem = self._compiled, self._compiled.problem
        for day in sorted(self._to_fill):
            own, out_of_order = self._arrangement.visits[compiled.outings[day].day], set[int]()
            while True:
                visited = self._visited(tours)
                barred = visited.union(
                    kept_out(compiled.trip, visited, compiled.nights), out_of_order
                )
                fitting = np.flatnonzero(
                    still_fit(problem, own_share(problem, day, tours), tours[day])
                )
                wanted = [
                    node
                    for node in fitting.tolist()
                    if problem.scores[node] > 0 and compiled.indices[node] not in barred
                ]
                best = max(wanted, key=lambda node: problem.scores[node], default=None)
                if best is None or not (found := repairs.with_stop(compiled, tours, best, [day])):
                    break
                # A stop that the day gave up may come back only where the user had put it.
                kept = [index for node in found[day] if (index := compiled.indices[node]) in own]
                is_own = compiled.indices[best] in own
                if is_own and kept != sorted(kept, key=own.index):
                    out_of_order.add(compiled.indices[best])
                else:
                    tours = found
        return tours

    def _visited(self, tours: Tours) -> set[int]:
        return {index for stops in self._compiled.visits(tours) for index in stops}
