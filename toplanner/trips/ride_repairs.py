"""Mends a plan that fits typical times but not the timetable. It stays valid on both."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from toplanner.checker import broken_rows, schedule
from toplanner.plan import Tours
from toplanner.trips.layout import Layout
from toplanner.trips.repairs import Stops, insertions, moves, open_tours
from toplanner.trips.rides import Rider

#: So many other orders, and so many places for a gap, are tried on the timetable.
MOST_ORDERS, MOST_FILLERS = 12, 12


def fitted(layout: Layout, tours: Tours, among: Sequence[int] = ()) -> Tours:
    """A day that nothing mends, as one of must-sees alone, stays as it is."""
    days = list(tours)
    for tour in among or open_tours(layout):
        others = [node for other, stops in enumerate(days) if other != tour for node in stops]
        days[tour] = _Mender(layout, tour, others).mended(days[tour])
    return tuple(days)


class _Mender:
    def __init__(self, layout: Layout, tour: int, others: list[int]) -> None:
        self._problem, self._shift = layout.problem, layout.problem.shifts[tour]
        self._rider, self._others = Rider(layout, tour), others

    def mended(self, stops: Stops) -> Stops:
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

    def _excess(self, stops: Stops) -> float:
        ridden = self._rider.ride(stops)
        return ridden.walk.excess if ridden else 1e9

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
