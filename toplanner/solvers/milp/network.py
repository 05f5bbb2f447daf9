"""The arcs that a formulation is built on, one copy for each tour type."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from toplanner.plan import Tours
from toplanner.problem import Problem
from toplanner.solvers.reach import TourType

#: The paper's nodes 1 and n. They stay apart even where a tour ends where it began.
START, END = -1, -2
Arc = tuple[int, int, int]  # tour type, from, to
TypedPlace = tuple[int, int]  # tour type, place


class Network:
    """Leaves out places and arcs that no tour can use, judged by shortest-path times.

    `time[k, i, j]` includes the visit to i. Times are multiplied by `scale`, a power of ten that
    keeps Tmax in the range where a solver's absolute tolerances make sense.
    """

    def __init__(self, problem: Problem, tour_types: list[TourType]) -> None:
        self.problem, self.tour_types = problem, tour_types
        longest = max(shift.limit for shift in problem.shifts) or 1.0
        self.scale = 1.0 if 1 <= longest <= 2000 else 10.0 ** (2 - math.floor(math.log10(longest)))
        # The model must admit what the checker does. Mostly a solver's own tolerance sees to that.
        tolerance = problem.tolerance * self.scale
        self.slack = tolerance if tolerance > 2e-8 else 0.0
        self.stops: list[TypedPlace] = [
            (k, int(place)) for k, tour_type in enumerate(tour_types) for place in tour_type.places
        ]
        self.places = sorted({place for _, place in self.stops})
        self.time: dict[Arc, float] = {}
        for k, tour_type in enumerate(tour_types):
            self.time.update({(k, i, j): t * self.scale for i, j, t in self._usable(tour_type)})
        self.into: dict[TypedPlace, list[Arc]] = defaultdict(list)
        self.out_of: dict[TypedPlace, list[Arc]] = defaultdict(list)
        for arc in self.time:
            self.out_of[arc[0], arc[1]].append(arc)
            self.into[arc[0], arc[2]].append(arc)

    def _usable(self, tour_type: TourType) -> Iterable[tuple[int, int, float]]:
        times, visits, shift = self.problem.times, self.problem.visits, tour_type.shift
        slack = self.problem.tolerance
        if tour_type.can_idle:
            yield START, END, float(times[shift.start, shift.end])
        for i in tour_type.places.tolist():
            if times[shift.start, i] <= tour_type.latest[i] + slack:
                yield START, i, float(times[shift.start, i])
            if tour_type.earliest[i] + visits[i] + times[i, shift.end] <= shift.limit + slack:
                yield i, END, float(visits[i] + times[i, shift.end])
        for i, j in tour_type.places[np.argwhere(tour_type.arcs)].tolist():
            yield i, j, float(visits[i] + times[i, j])

    def tmax(self, k: int) -> float:
        return self.tour_types[k].shift.limit * self.scale + self.slack

    def earliest(self, k: int, node: int) -> float:
        """The paper's t(1,i), by the shortest path."""
        return 0.0 if node == START else float(self.tour_types[k].earliest[node]) * self.scale

    def latest(self, k: int, node: int) -> float:
        """The paper's Tmax - t(j,n), by the shortest path."""
        if node == END:
            return self.tmax(k)
        return float(self.tour_types[k].latest[node]) * self.scale + self.slack

    def nodes_of(self, arc: Arc) -> tuple[int, int]:
        """Return the problem's nodes at the arc's two ends."""
        k, i, j = arc
        shift = self.tour_types[k].shift
        return shift.start if i == START else i, shift.end if j == END else j

    def arcs_of(self, tours: Tours) -> list[Arc]:
        return [
            (k, i, j)
            for k, tour_type in enumerate(self.tour_types)
            for tour in tour_type.tours
            for i, j in pairwise((START, *tours[tour], END))
        ]

    def tours_of(self, arcs: Iterable[Arc]) -> Tours:
        """Follows chosen arcs from the start. Cycles that no tour reaches are ignored."""
        chosen = sorted(arcs)
        follower = {(k, i): j for k, i, j in chosen}
        tours: list[tuple[int, ...]] = [()] * len(self.problem.shifts)
        for k, tour_type in enumerate(self.tour_types):
            firsts = [j for of, i, j in chosen if (of, i) == (k, START) and j != END]
            for tour, node in zip(tour_type.tours, firsts, strict=False):
                while node != END and node not in tours[tour]:
                    tours[tour] += (node,)
                    node = follower.get((k, node), END)
        return tuple(tours)
