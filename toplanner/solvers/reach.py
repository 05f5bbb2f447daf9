"""What each tour type can reach in time, valid for any matrix."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from toplanner.checker import schedule
from toplanner.problem import Floats, Problem, Shift, Window


@dataclass(frozen=True, eq=False)
class TourType:
    """Tours with equal rules. Any visit to node i begins within `earliest[i]..latest[i]`."""

    problem: Problem
    shift: Shift
    tours: tuple[int, ...]
    earliest: Floats
    latest: Floats

    @cached_property
    def places(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.earliest <= self.latest + self.problem.tolerance)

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
        np.fill_diagonal(usable, False)
        return usable

    def windows(self, node: int) -> list[Window]:
        """The node's windows, cut to the times at which this tour type can be there."""
        first, last = float(self.earliest[node]), float(self.latest[node])
        given = self.shift.windows.get(node, ((first, last),))
        cut = [(max(opens, first), min(closes, last)) for opens, closes in given]
        return [(a, max(a, b)) for a, b in cut if a <= b + self.problem.tolerance]


def count_arcs(tour_types: list[TourType]) -> int:
    return sum(int(tour_type.arcs.sum()) + 2 * len(tour_type.places) for tour_type in tour_types)


def tour_types_of(problem: Problem) -> list[TourType]:
    shifts = problem.shifts
    first_equal = [shifts.index(shift) for shift in shifts]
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
        for opens, closes in shift.windows.get(node, ((0.0, math.inf),)):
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
        for opens, closes in reversed(shift.windows.get(node, ((0.0, math.inf),))):
            if opens <= clock + problem.tolerance:
                begin[node] = min(clock, closes)
                np.maximum(leave, begin[node] - times_into[node], out=leave)
                break
    return begin


def _depot_mask(problem: Problem) -> Floats:
    mask = np.zeros(problem.size)
    mask[list(problem.depots)] = np.inf
    return mask


def reachable(tour_types: list[TourType]) -> NDArray[np.intp]:
    return np.unique(np.concatenate([tour_type.places for tour_type in tour_types]))
