"""What each tour type can reach in time, valid for any matrix."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from toplanner.checker import schedule
from toplanner.problem import CAPACITY_TOLERANCE, Floats, Problem, Shift, Window


@dataclass(frozen=True, eq=False)
class TourType:
    """Tours with equal rules. Any visit to node i begins within `earliest[i]..latest[i]`.

    Amounts of resources are shares of the problem's `capacity_scales`.
    """

    problem: Problem
    shift: Shift
    tours: tuple[int, ...]
    earliest: Floats
    latest: Floats

    @cached_property
    def places(self) -> NDArray[np.intp]:
        is_reached = self.earliest <= self.latest + self.problem.tolerance
        for (there, back), capacity in zip(self.least_amounts, self.capacities, strict=True):
            is_reached &= there + back <= capacity
        return np.flatnonzero(is_reached)

    @cached_property
    def capacities(self) -> Floats:
        """By resource, with the checker's tolerance. It is empty if the tours have no limits."""
        if not self.shift.capacities:
            return np.zeros(0)
        return np.asarray(self.shift.capacities / self.problem.capacity_scales + CAPACITY_TOLERANCE)

    @cached_property
    def least_amounts(self) -> Floats:
        """[resource, there | back, node]: the least that a way from the start or to the end uses."""
        problem, found = self.problem, np.zeros((len(self.capacities), 2, self.problem.size))
        is_reached = self.earliest <= self.latest + problem.tolerance
        for resource, capacity in enumerate(self.capacities):
            amounts, scale = problem.resources[resource], problem.capacity_scales[resource]
            amounts = np.where(np.isfinite(problem.times), amounts / scale, np.inf)
            found[resource, 0] = _shortest(amounts, self.shift.start, is_reached, capacity)
            found[resource, 1] = _shortest(amounts.T, self.shift.end, is_reached, capacity)
        return found * (1 - 1e-12)  # A tour adds the same amounts up in another order.

    @cached_property
    def can_idle(self) -> bool:
        """Whether the direct way from the start to the end keeps the rules."""
        return schedule(self.problem, self.shift, ()) is not None

    @cached_property
    def arcs(self) -> NDArray[np.bool_]:
        """`arcs[a, b]`: whether `places[b]` can directly follow `places[a]`."""
        problem, places = self.problem, self.places
        leave = self.earliest[places] + problem.visits[places]
        latest = self.latest[places] + problem.tolerance
        usable = np.empty((len(places), len(places)), bool)
        for row, place in enumerate(places):  # All at once would copy the matrix twice.
            usable[row] = leave[row] + problem.times[place, places] <= latest
        for resource, capacity in enumerate(self.capacities):
            there, back = self.least_amounts[resource][:, places]
            legs = problem.resources[resource][np.ix_(places, places)]
            usable &= there[:, None] + legs / problem.capacity_scales[resource] + back <= capacity
        np.fill_diagonal(usable, False)
        return usable

    def windows(self, node: int) -> list[Window]:
        """The node's windows, cut to the times at which this tour type can be there."""
        return self._within_reach(node, self.shift.windows_of(node))

    def windows_apart(self, node: int) -> list[Window]:
        """Those of `windows` in which the visit need not take the place of the break."""
        given, pause = self.shift.windows_of(node), self.shift.pause
        return self._within_reach(node, pause.apart(node, given) if pause else given)

    def windows_hosting(self, node: int) -> list[Window]:
        """The parts of `windows` in which the visit can take the place of the break."""
        given, pause = self.shift.windows_of(node), self.shift.pause
        visit = float(self.problem.visits[node])
        return self._within_reach(node, pause.hosting(node, visit, given) if pause else ())

    def _within_reach(self, node: int, given: Iterable[Window]) -> list[Window]:
        first, last = float(self.earliest[node]), float(self.latest[node])
        cut = [(max(opens, first), min(closes, last)) for opens, closes in given]
        return [(a, max(a, b)) for a, b in cut if a <= b + self.problem.tolerance]


def count_arcs(tour_types: list[TourType]) -> int:
    return sum(int(tour_type.arcs.sum()) + 2 * len(tour_type.places) for tour_type in tour_types)


def tour_types_of(problem: Problem) -> list[TourType]:
    shifts = problem.shifts
    # A tour that shares its capacities is like no other, as what it may use depends on its partner.
    first_equal = [k if k in problem.partners else shifts.index(s) for k, s in enumerate(shifts)]
    return [
        TourType(
            problem,
            shifts[first],
            tuple(tour for tour, other in enumerate(first_equal) if other == first),
            earliest_begins(problem, shifts[first])[0],
            _latest_begins(problem, shifts[first]),
        )
        for first in sorted(set(first_equal))
    ]


def earliest_begins(problem: Problem, shift: Shift) -> tuple[Floats, NDArray[np.intp]]:
    """Dijkstra from the start: when each visit can first begin, and after which node."""
    arrive = problem.times[shift.start].copy()
    before = np.full(problem.size, shift.start)
    begin = np.full(problem.size, np.inf)
    settled = _depot_mask(problem)
    for _ in problem.places:
        node = int(np.argmin(arrive + settled))
        clock = arrive[node] + settled[node]
        if clock > shift.limit + problem.tolerance:
            break
        settled[node] = np.inf
        for opens, closes in shift.windows_of(node):
            if clock <= closes + problem.tolerance:
                begin[node] = max(clock, opens)
                onward = begin[node] + problem.visits[node] + problem.times[node]
                sooner = (onward < arrive) & (settled == 0)
                arrive[sooner] = onward[sooner]
                before[sooner] = node
                break
    return begin, before


def _latest_begins(problem: Problem, shift: Shift) -> Floats:
    # Reading a row is several times as quick as reading a column.
    times_into = problem.times if problem.is_symmetric else problem.times.T
    leave = shift.limit - times_into[shift.end]
    begin = np.full(problem.size, -np.inf)
    settled = _depot_mask(problem)
    for _ in problem.places:
        node = int(np.argmax(leave - settled))
        clock = leave[node] - settled[node] - problem.visits[node]
        if leave[node] - settled[node] < -problem.tolerance:
            break
        settled[node] = np.inf
        for opens, closes in reversed(shift.windows_of(node)):
            if opens <= clock + problem.tolerance:
                begin[node] = min(clock, closes)
                np.maximum(leave, begin[node] - times_into[node], out=leave)
                break
    return begin


def _shortest(amounts: Floats, source: int, is_open: NDArray[np.bool_], most: float) -> Floats:
    """Dijkstra by way of the open nodes, as far as `most`."""
    least, settled = amounts[source].copy(), np.where(is_open, 0.0, np.inf)
    while least[node := int(np.argmin(least + settled))] + settled[node] <= most:
        settled[node] = np.inf
        np.minimum(least, least[node] + amounts[node], out=least)
    return np.asarray(least)


def _depot_mask(problem: Problem) -> Floats:
    mask = np.zeros(problem.size)
    mask[list(problem.depots)] = np.inf
    return mask


def reachable(tour_types: list[TourType]) -> NDArray[np.intp]:
    return np.unique(np.concatenate([tour_type.places for tour_type in tour_types]))
