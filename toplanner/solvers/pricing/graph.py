"""A tour type as a graph of vertices with windows, in which a break is one more vertex.

Places are numbered from 0, and the start and the end follow them. With a break, each place has
three vertices: visited before the break, the break taken there, and visited after it. A place
whose visit can take the place of the break has a fourth for that.

Only the problem's first resource is priced. With more, the graph is a relaxation.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Window
from toplanner.solvers.pricing.inputs import Graph
from toplanner.solvers.reach import TourType

Arcs = NDArray[np.bool_]
OWED, HOSTING, RESTING, RESTED = range(4)


class _Vertex(NamedTuple):
    place: int
    stage: int
    service: float
    windows: list[Window]


class TourGraph:
    """`arcs[i, j]` says which places can follow each other at all."""

    def __init__(self, tour_type: TourType, places: NDArray[np.intp]) -> None:
        problem, shift = tour_type.problem, tour_type.shift
        start, end = len(places), len(places) + 1
        self.limit, self._slack = shift.limit, problem.tolerance
        #: No label is later. The tolerance is that of the longest tour, and may dwarf this one.
        self.horizon = self.limit + 4 * self._slack
        vertices = _vertices(tour_type, places)
        self._vertices = vertices
        self.place = np.array([vertex.place for vertex in vertices], np.uint32)
        self._service = np.array([vertex.service for vertex in vertices])
        stage = np.array([vertex.stage for vertex in vertices])
        nodes = np.concatenate([places, [shift.start, shift.end]])[self.place]

        same = self.place[:, None] == self.place
        travel = np.where(same, 0.0, problem.times[np.ix_(nodes, nodes)])
        moves = ~same & (self.place != end)[:, None] & (self.place != start)
        moves &= np.where((stage == OWED)[:, None], stage <= HOSTING, stage == RESTED)
        rests = same & (stage == OWED)[:, None] & (stage > HOSTING)
        rests &= (stage == RESTING) | (self.place == end)
        opens = np.array([min(v.windows, default=(np.inf,))[0] for v in vertices])
        closes = np.array([max(v.windows, default=(0, -np.inf))[1] for v in vertices])
        in_time = (opens + self._service)[:, None] + travel <= closes + self._slack
        self.capacity = float(tour_type.capacities[0]) if len(tour_type.capacities) else math.inf
        #: [from, to] by place: what a leg uses of the resource, as a share of its scale.
        self.amounts = np.zeros((end + 1, end + 1))
        self._least_amounts = np.zeros((2, len(vertices)))
        if self.is_limited:
            legs = np.ix_(*[np.concatenate([places, [shift.start, shift.end]])] * 2)
            self.amounts = problem.resources[0][legs] / problem.capacity_scales[0]
            np.fill_diagonal(self.amounts, 0)
            there, back = np.where(self.place < start, tour_type.least_amounts[0][:, nodes], 0)
            self._least_amounts = np.array([there, back])
            in_time &= (
                there[:, None] + self.amounts[self.place][:, self.place] + back <= self.capacity
            )
        self._tail, self._head = np.nonzero((moves | rests) & in_time)
        self._travel = travel[self._tail, self._head]
        self._orders = [np.lexsort((self._travel, ends)) for ends in (self._tail, self._head)]
        self._ends = self.place[self._tail], self.place[self._head]
        self._windows = [self._window_table(backwards) for backwards in (False, True)]
        self.arcs: Arcs = np.eye(end + 1, dtype=bool)
        self.arcs[self._ends] = True

    @property
    def size(self) -> int:
        return len(self._vertices)

    @property
    def is_limited(self) -> bool:
        return self.capacity < math.inf

    def directed(self, allowed: Arcs, backwards: bool, capacity: float) -> Graph:
        """Backwards, time runs from the limit down, so that both directions look alike."""
        usable = allowed[self._ends]
        chosen = self._orders[backwards][usable[self._orders[backwards]]]
        tail, head = (self._head, self._tail) if backwards else (self._tail, self._head)
        tail, head = tail[chosen], head[chosen]
        ends = (0, self.size - 1)
        legs = (place[chosen if self.is_limited else chosen[:0]] for place in self._ends)
        return Graph(
            np.searchsorted(tail, np.arange(self.size + 1)).astype(np.uint32),
            head.astype(np.uint32),
            self._service[tail] + self._travel[chosen],
            self.place,
            *self._windows[backwards],
            self.horizon - self._service,
            ends[backwards],
            ends[not backwards],
            self.amounts[*legs],
            capacity - self._least_amounts[0 if backwards else 1],
            capacity,
        )

    def _window_table(self, backwards: bool) -> tuple[NDArray[np.uint32], NDArray[np.float64]]:
        table: list[Window] = []
        first = [0]
        for vertex in self._vertices:
            last = self.limit - vertex.service
            if backwards:
                mirrored = [(last - b - self._slack, last - a) for a, b in reversed(vertex.windows)]
                table += [(max(a, 0), b + self._slack) for a, b in mirrored]
            else:
                table += [(a, b + self._slack) for a, b in vertex.windows]
            first.append(len(table))
        return np.array(first, np.uint32), np.array(table, np.float64).reshape(-1, 2)


def _vertices(tour_type: TourType, places: NDArray[np.intp]) -> list[_Vertex]:
    """The source comes first and the sink last."""
    limit, pause = tour_type.shift.limit, tour_type.shift.pause
    start, end = len(places), len(places) + 1
    stops = [
        (place, float(tour_type.problem.visits[node]), tour_type.windows_apart(node))
        for place, node in enumerate(places.tolist())
        if node in tour_type.places
    ]
    vertices = [_Vertex(start, OWED if pause else RESTED, 0.0, [(0.0, limit)])]
    if pause:
        resting = [(pause.earliest, pause.latest)]
        vertices += [_Vertex(place, OWED, visit, windows) for place, visit, windows in stops]
        for place, visit, _ in stops:
            if hosting := tour_type.windows_hosting(int(places[place])):
                vertices.append(_Vertex(place, HOSTING, visit, hosting))
        for place in (start, *(stop[0] for stop in stops)):
            vertices.append(_Vertex(place, RESTING, pause.length, resting))
        vertices.append(_Vertex(end, OWED, 0.0, [(0.0, min(limit, pause.latest))]))
    vertices += [_Vertex(place, RESTED, visit, windows) for place, visit, windows in stops]
    return [*vertices, _Vertex(end, RESTED, 0.0, [(0.0, limit)])]
