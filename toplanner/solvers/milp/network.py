"""The arcs that a formulation is built on, one copy for each kind of tour."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from toplanner.checker import schedule
from toplanner.plan import Tours
from toplanner.problem import Problem
from toplanner.solvers.reach import Kind

#: The paper's nodes 1 and n. They stay apart even where a tour ends where it began.
START, END = -1, -2
Arc = tuple[int, int, int]  # kind, from, to
Stop = tuple[int, int]  # kind, place


def count_arcs(kinds: list[Kind]) -> int:
    return sum(int(kind.arcs.sum()) + 2 * len(kind.places) for kind in kinds)


class Network:
    """Leaves out places and arcs that no tour can use, judged by shortest-path times.

    `time[k, i, j]` includes the visit to i. Times are multiplied by `scale`, a power of ten that
    keeps Tmax in the range where a solver's absolute tolerances make sense.
    """

    def __init__(self, problem: Problem, kinds: list[Kind]) -> None:
        self.problem, self.kinds = problem, kinds
        longest = max(shift.limit for shift in problem.shifts) or 1.0
        self.scale = 1.0 if 1 <= longest <= 2000 else 10.0 ** (2 - math.floor(math.log10(longest)))
        self.stops: list[Stop] = [
            (k, int(place)) for k, kind in enumerate(kinds) for place in kind.places
        ]
        self.places = sorted({place for _, place in self.stops})
        self.time: dict[Arc, float] = {}
        for k, kind in enumerate(kinds):
            self.time.update({(k, i, j): t * self.scale for i, j, t in self._usable(kind)})
        self.into: dict[Stop, list[Arc]] = defaultdict(list)
        self.out_of: dict[Stop, list[Arc]] = defaultdict(list)
        for arc in self.time:
            self.out_of[arc[0], arc[1]].append(arc)
            self.into[arc[0], arc[2]].append(arc)

    def _usable(self, kind: Kind) -> Iterable[tuple[int, int, float]]:
        times, visits, shift = self.problem.times, self.problem.visits, kind.shift
        slack = self.problem.tolerance
        if schedule(self.problem, shift, ()):
            yield START, END, float(times[shift.start, shift.end])
        for i in kind.places.tolist():
            if times[shift.start, i] <= kind.latest[i] + slack:
                yield START, i, float(times[shift.start, i])
            if kind.earliest[i] + visits[i] + times[i, shift.end] <= shift.limit + slack:
                yield i, END, float(visits[i] + times[i, shift.end])
        for i, j in kind.places[np.argwhere(kind.arcs)].tolist():
            yield i, j, float(visits[i] + times[i, j])

    def tmax(self, k: int) -> float:
        return self.kinds[k].shift.limit * self.scale

    def earliest(self, k: int, node: int) -> float:
        """The paper's t(1,i), by the shortest path."""
        return 0.0 if node == START else float(self.kinds[k].earliest[node]) * self.scale

    def latest(self, k: int, node: int) -> float:
        """The paper's Tmax - t(j,n), by the shortest path."""
        return self.tmax(k) if node == END else float(self.kinds[k].latest[node]) * self.scale

    def arcs_of(self, tours: Tours) -> list[Arc]:
        return [
            (k, i, j)
            for k, kind in enumerate(self.kinds)
            for tour in kind.tours
            for i, j in pairwise((START, *tours[tour], END))
        ]

    def tours_of(self, arcs: Iterable[Arc]) -> Tours:
        """Follows chosen arcs from the start. Cycles that no tour reaches are ignored."""
        chosen = sorted(arcs)
        follower = {(k, i): j for k, i, j in chosen}
        tours: list[tuple[int, ...]] = [()] * len(self.problem.shifts)
        for k, kind in enumerate(self.kinds):
            firsts = [j for of, i, j in chosen if (of, i) == (k, START) and j != END]
            for tour, node in zip(kind.tours, firsts, strict=False):
                while node != END and node not in tours[tour]:
                    tours[tour] += (node,)
                    node = follower.get((k, node), END)
        return tuple(tours)
