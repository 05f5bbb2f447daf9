"""Mends a plan that fits typical times but not the timetable. It stays valid on both."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import numpy as np

from toplanner import solvers
from toplanner.checker import broken_rows, schedule
from toplanner.plan import Tours
from toplanner.problem import Problem
from toplanner.solvers.options import Options
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.rides import Rider
from toplanner.trips.planning.repairs import Stops, insertions, moves, open_tours
from toplanner.trips.rules.locks import ResidualProblem
from toplanner.trips.sources.transit import PublicTransport

#: So many other orders, and so many places for a gap, are tried on the timetable.
MOST_ORDERS, MOST_FILLERS = 12, 12
#: Of search, for a day whose services are poorer than those that it was planned on.
ROUNDS = 2_000


def fitted(compiled: CompiledTrip, tours: Tours, among: Sequence[int] = ()) -> Tours:
    """A day that nothing mends, as one of must-sees alone, stays as it is."""
    days, among = list(tours), among or open_tours(compiled)
    for a, b in combinations(among, 2):
        days[a], days[b] = _on_suiting_days(compiled, days, a, b)
    for tour in among:
        days[tour] = _Mender(compiled, days, tour).mended(days[tour])
    return tuple(days)


def _on_suiting_days(
    compiled: CompiledTrip, days: list[Stops], a: int, b: int
) -> tuple[Stops, Stops]:
    """The tour that needs the bus belongs on the day that has it."""
    assert isinstance(compiled.source, PublicTransport)
    problem, kept, swapped = compiled.problem, (days[a], days[b]), (days[b], days[a])
    if compiled.source.days[a] == compiled.source.days[b]:
        return kept
    if not all(schedule(problem, problem.shifts[k], days[a + b - k]) for k in (a, b)):
        return kept
    first, second = Rider(compiled, a), Rider(compiled, b)
    return min(kept, swapped, key=lambda pair: first.excess(pair[0]) + second.excess(pair[1]))


class _Mender:
    def __init__(self, compiled: CompiledTrip, days: list[Stops], tour: int) -> None:
        self._compiled, self._tour, self._shift = compiled, tour, compiled.problem.shifts[tour]
        self._other_days = {other: stops for other, stops in enumerate(days) if other != tour}
        self._others = [node for stops in self._other_days.values() for node in stops]
        self._excess = Rider(compiled, tour).excess

    @cached_property
    def _problem(self) -> Problem:
        """On this day's own typical times, which are no quicker than the trip's."""
        compiled, problem = self._compiled, self._compiled.problem
        assert isinstance(compiled.source, PublicTransport)
        own = compiled.source.times_of(self._tour, [site.position for site in compiled.sites])
        return replace(problem, times=np.maximum(problem.times, own * compiled.trip.pace_factor))

    def mended(self, stops: Stops) -> Stops:
        if self._excess(stops) and not schedule(self._problem, self._shift, stops):
            stops = self._planned_anew(stops)
        if not self._excess(stops):
            return stops
        orders = [stops[::-1], *(order for _, order in moves(stops))]
        for order in self._shortest_first(orders)[:MOST_ORDERS]:
            if not self._excess(order):
                return order
        fewer: Stops | None = stops
        while fewer is not None and self._excess(fewer):
            fewer = self._less_one(fewer)
        return stops if fewer is None else self._filled(fewer)

    def _planned_anew(self, stops: Stops) -> Stops:
        if np.array_equal(self._problem.times, self._compiled.problem.times):
            return stops  # It was arranged by hand.
        alone = ResidualProblem(self._problem, self._other_days, forgiving=True).problem
        plan = solvers.solve(alone, Options("search", iterations=ROUNDS), starts=[(stops,)])
        return plan.tours[0] if plan.tours else stops

    def _shortest_first(self, orders: list[Stops]) -> list[Stops]:
        """Those that are valid on typical times."""
        timed = ((schedule(self._problem, self._shift, order), order) for order in set(orders))
        return [order for _, order in sorted((t.duration, order) for t, order in timed if t)]

    def _is_allowed(self, stops: Stops) -> bool:
        keeps_rows = not broken_rows(self._problem, [*self._others, *stops])
        return keeps_rows and schedule(self._problem, self._shift, stops) is not None

    def _less_one(self, stops: Stops) -> Stops | None:
        """Less the stop that gives up least for the time that it saves."""
        excess, choices = self._excess(stops), []
        for node in stops:
            rest = tuple(stop for stop in stops if stop != node)
            if node not in self._problem.required and self._is_allowed(rest):
                saved, score = max(excess - self._excess(rest), 1e-9), self._problem.scores[node]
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
