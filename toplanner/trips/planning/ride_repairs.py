"""Repairs a plan that fits typical times but not the timetable, so that it is valid on both."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import numpy as np

from toplanner import solvers
from toplanner.checker import broken_rows, own_share, schedule
from toplanner.plan import Tours
from toplanner.problem import Floats, Problem
from toplanner.solvers.options import Options
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.evaluator import partner_of
from toplanner.trips.evaluation.rides import TimetableEvaluator
from toplanner.trips.planning.repairs import Stops, insertions, moves, open_tours, without
from toplanner.trips.rules.day_limits import binding
from toplanner.trips.rules.locks import ResidualProblem
from toplanner.trips.sources.transit import PublicTransport

#: How many other orders, and how many places to fill a gap, are tried on the timetable.
MOST_ORDERS, MOST_FILLERS = 12, 12
#: The rounds of search for a day whose services are poorer than those that it was planned on.
ROUNDS = 2_000
#: The km on foot that are added to each ride not yet looked up, as a day is planned again and again.
SURCHARGES = (0, 0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 1, 1, 1.5, 2, np.inf, np.inf)
#: The excess of a tour with a leg on which nothing runs. Minutes still count beside it in a sum.
NO_RIDE = 1e9


def fitted(compiled: CompiledTrip, tours: Tours, among: Sequence[int] = ()) -> Tours:
    """Return the tours, with those `among` them (by default all open ones) fit to the timetable.

    A tour that nothing repairs, such as one of must-sees alone, stays as it is.
    """
    repaired = _repaired(compiled, tours, among or open_tours(compiled))
    if repaired == tours or among or not (walked := _as_if_walked(compiled)):
        return repaired

    def merit(plan: Tours) -> tuple[bool, float]:
        fits = not any(_excess_on(compiled, k, plan)(plan[k]) for k in open_tours(compiled))
        return fits, compiled.score_of([node for stops in plan for node in stops])

    return max(repaired, _repaired(compiled, walked, open_tours(compiled)), key=merit)


def _as_if_walked(compiled: CompiledTrip) -> Tours | None:
    """Return a plan that keeps the limit on walking even if no ride spares any, if there is such a limit."""
    limits, residual = binding(compiled.day_limits), compiled.residual
    if all(limit.name != "max_km" for limit in limits):
        return None
    resources = (_on_foot(compiled) if name == "max_km" else own for name, own, _ in limits)
    problem = replace(residual.problem, resources=tuple(resources))
    plan = solvers.solve(problem, Options("search", iterations=ROUNDS))
    return residual.with_locks(plan.tours) if plan.tours else None


def _on_foot(compiled: CompiledTrip) -> Floats:
    assert isinstance(compiled.source, PublicTransport)
    km = compiled.source.streets.kilometres([site.position for site in compiled.sites])
    return np.nan_to_num(km, posinf=NO_RIDE)  # A resource must be finite.


def _repaired(compiled: CompiledTrip, tours: Tours, among: Sequence[int]) -> Tours:
    days = list(tours)
    swappable = [tour for tour in among if partner_of(compiled, tour) is None]
    for a, b in combinations(swappable, 2):
        days[a], days[b] = _on_suiting_days(compiled, days, a, b)
    for tour in among:
        days[tour] = _TourRepair(compiled, days, tour).repaired(days[tour])
    return tuple(days)


def _excess_on(compiled: CompiledTrip, tour: int, tours: Tours = ()) -> Callable[[Stops], float]:
    """Return a function that gives the minutes by which stops violate the rules on that tour."""
    evaluator = TimetableEvaluator(compiled, tour, tours)
    return lambda stops: min(evaluator.evaluate(stops).excess, NO_RIDE)


def _on_suiting_days(
    compiled: CompiledTrip, days: list[Stops], a: int, b: int
) -> tuple[Stops, Stops]:
    """Return the stops of tours a and b, swapped if that puts them on the day that has their bus."""
    assert isinstance(compiled.source, PublicTransport)
    problem, kept, swapped = compiled.problem, (days[a], days[b]), (days[b], days[a])
    services = compiled.source.days
    if services[compiled.outings[a].day] == services[compiled.outings[b].day]:
        return kept
    if not all(schedule(problem, problem.shifts[k], days[a + b - k]) for k in (a, b)):
        return kept
    first, second = _excess_on(compiled, a), _excess_on(compiled, b)
    return min(kept, swapped, key=lambda pair: first(pair[0]) + second(pair[1]))


class _TourRepair:
    """Repairs one tour on the timetable, and leaves the others as they are."""

    def __init__(self, compiled: CompiledTrip, days: list[Stops], tour: int) -> None:
        self._compiled, self._shift = compiled, own_share(compiled.problem, tour, days)
        self._tour, self._day = tour, compiled.outings[tour].day
        self._other_tours = {other: stops for other, stops in enumerate(days) if other != tour}
        self._others = [node for stops in self._other_tours.values() for node in stops]
        self._excess = _excess_on(compiled, tour, tuple(days))

    @cached_property
    def _problem(self) -> Problem:
        """The Problem on this day's own typical times, which are no quicker than the trip's."""
        compiled, problem = self._compiled, self._compiled.problem
        assert isinstance(compiled.source, PublicTransport)
        own = compiled.source.times_of(self._day, [site.position for site in compiled.sites])
        return replace(problem, times=np.maximum(problem.times, own * compiled.trip.pace_factor))

    def repaired(self, stops: Stops) -> Stops:
        """Return stops that fit: planned anew, in another order, or with some exchanged."""
        if self._excess(stops) and not schedule(self._problem, self._shift, stops):
            stops = self._planned_anew(stops)
        if not self._excess(stops):
            return stops
        orders = [stops[::-1], *(order for _, order in moves(self._compiled, stops))]
        for order in self._shortest_first(orders)[:MOST_ORDERS]:
            if not self._excess(order):
                return order
        fewer: Stops | None = stops
        while fewer is not None and self._excess(fewer):
            fewer = self._without_one(fewer)
        found = [] if fewer is None else [self._filled(fewer)]
        found += self._planned_on_real_amounts(stops)
        return max(found, key=lambda order: self._compiled.score_of(list(order)), default=stops)

    def _planned_on_real_amounts(self, stops: Stops) -> list[Stops]:
        """Plan the tour again and again, with what its legs have really used, until it fits.

        The Problem takes each ride to use the nearest stops, which can be far too hopeful. So
        other rides are taken to need ever more walking, and at last as much as having no ride.
        """
        compiled, limits = self._compiled, binding(self._compiled.day_limits)
        if not limits:
            return []
        evaluator, on_foot = TimetableEvaluator(compiled, self._tour), _on_foot(compiled)
        known = evaluator.leg_amounts(stops)
        if (partner := partner_of(compiled, self._tour)) is not None:
            known = TimetableEvaluator(compiled, partner).leg_amounts(self._other_tours[partner])
        for extra in SURCHARGES:
            real, resources = evaluator.leg_amounts(stops), []
            for name, hoped, _ in limits:
                amounts = np.minimum(hoped + extra, on_foot) if name == "max_km" else hoped.copy()
                known[name] |= real[name]
                for leg, amount in known[name].items():
                    amounts[leg] = max(amount, hoped[leg])
                resources.append(amounts)
            stops = self._searched(replace(self._problem, resources=tuple(resources)), stops)
            if not self._excess(stops):
                return [stops]
        return []

    def _planned_anew(self, stops: Stops) -> Stops:
        if np.array_equal(self._problem.times, self._compiled.problem.times):
            return stops  # It was arranged by hand.
        return self._searched(self._problem, stops)

    def _searched(self, problem: Problem, stops: Stops) -> Stops:
        alone = ResidualProblem(problem, self._other_tours, forgiving=True).problem
        plan = solvers.solve(alone, Options("search", iterations=ROUNDS), starts=[(stops,)])
        return plan.tours[0] if plan.tours else stops

    def _shortest_first(self, orders: list[Stops]) -> list[Stops]:
        """Return the orders that are valid on typical times, the shortest first."""
        timed = ((schedule(self._problem, self._shift, order), order) for order in set(orders))
        return [order for _, order in sorted((t.duration, order) for t, order in timed if t)]

    def _is_allowed(self, stops: Stops) -> bool:
        keeps_rows = not broken_rows(self._problem, [*self._others, *stops])
        return keeps_rows and schedule(self._problem, self._shift, stops) is not None

    def _without_one(self, stops: Stops) -> Stops | None:
        """Return the stops without the one that gives up least score for the time that it saves."""
        excess, choices = self._excess(stops), []
        for run in dict.fromkeys(map(self._compiled.group_of, stops)):
            rest = without(stops, *run)
            if self._problem.required.isdisjoint(run) and self._is_allowed(rest):
                saved = max(excess - self._excess(rest), 1e-9)
                score = self._compiled.score_of(list(run))
                choices.append((score / saved, score, rest))
        return min(choices)[2] if choices else None

    def _filled(self, stops: Stops) -> Stops:
        tries = 0
        for node in self._wanted({*self._others, *stops}):
            orders = self._shortest_first(list(insertions(stops, node)))[:2]
            if orders and self._is_allowed(orders[0]):
                stops = next((order for order in orders if not self._excess(order)), stops)
                if (tries := tries + 1) == MOST_FILLERS:
                    break
        return stops

    def _wanted(self, taken: set[int]) -> Iterator[int]:
        scores = self._problem.scores
        by_score = sorted(self._problem.places, key=lambda node: -scores[node])
        return (node for node in by_score if node not in taken and scores[node] > 0)
