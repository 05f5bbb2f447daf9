"""The undirected graph that branch-and-cut works on. It can do whatever the real tours can.

Vertex 0 stands for all starts and vertex 1 for all ends; the places follow. Where the ways out and
home are alike, vertex 0 is both, or every tour would be there twice. An edge takes the shorter of its
two directions. Times are shares of the longest tour.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import CAPACITY_TOLERANCE, Floats
from toplanner.solvers.jit import kernel_entry, kernel_inline
from toplanner.solvers.reach import TourType, tour_types_of
from toplanner.solvers.relaxations import working_time
from toplanner.solvers.run import Run

Ints = NDArray[np.int64]
START, END, FIRST_PLACE = range(3)


class Graph(NamedTuple):
    times: Floats  # the problem's own, by node
    symmetric: bool
    per_unit: float  # turns those into shares
    node: Ints  # by vertex, like the next four
    leave: Floats  # the earliest, in the problem's time
    latest: Floats
    visit: Floats
    approach: Floats  # the least time between a start or an end and the far side of the visit
    depot_legs: Floats  # [START | END, vertex]; to a depot, that of an idle tour
    is_loop: bool
    tours: int
    total_time: float
    amounts: Floats  # [resource, vertex, vertex], as shares of what all tours together may use


def graph_of(run: Run) -> Graph:
    problem, types = run.problem, run.tour_types
    node = np.concatenate([[0, 0], run.places]).astype(np.int64)
    limits = [working_time(shift) + 2 * problem.tolerance for shift in problem.shifts]
    per_unit, slack = 1 / max(limits), problem.tolerance
    visit = problem.visits[node]
    visit[:FIRST_PLACE] = 0
    legs, idle = np.full((2, len(node)), np.inf), np.inf
    earliest, latest = np.full(len(node), np.inf), np.full(len(node), -np.inf)
    for tour_type in types:
        shift, own = tour_type.shift, FIRST_PLACE + np.searchsorted(run.places, tour_type.places)
        first, last = tour_type.earliest[node[own]], tour_type.latest[node[own]] + slack
        earliest[own], latest[own] = np.minimum(earliest[own], first), np.maximum(latest[own], last)
        out, home = problem.times[shift.start, node[own]], problem.times[node[own], shift.end]
        fits_home = first + visit[own] + home <= shift.limit + slack
        usable = np.where([out <= last, fits_home], [out, home], np.inf)
        legs[:, own] = np.minimum(legs[:, own], usable)
        if tour_type.can_idle:
            idle = min(idle, problem.times[shift.start, shift.end])
    is_loop = all(
        np.array_equal(problem.times[shift.start, run.places], problem.times[run.places, shift.end])
        for shift in problem.shifts
    )
    if is_loop:
        legs[START], legs[END] = legs.min(axis=0), np.inf
    legs[START, START if is_loop else END] = idle
    return Graph(
        problem.times,
        problem.is_symmetric,
        per_unit,
        node,
        earliest + visit,
        latest,
        visit * per_unit,
        _approach(run, types, node) * per_unit,
        legs * per_unit,
        is_loop,
        len(limits),
        sum(limits) * per_unit,
        _amounts(run, node, is_loop),
    )


def _amounts(run: Run, node: Ints, is_loop: bool) -> Floats:
    """There are none unless every tour has capacities, as only the sum over all is limited."""
    problem, shifts = run.problem, run.problem.shifts
    count = len(problem.resources) if all(shift.capacities for shift in shifts) else 0
    found = np.empty((count, len(node), len(node)))
    starts, ends = np.array([(shift.start, shift.end) for shift in shifts]).T
    for resource, (legs, own) in enumerate(zip(problem.resources, found, strict=False)):
        own[:] = legs[np.ix_(node, node)]
        np.minimum(own, own.T, out=own)
        own[START], own[END] = legs[np.ix_(starts, node)].min(0), legs[np.ix_(node, ends)].min(1)
        if is_loop:
            own[START] = own[:FIRST_PLACE].min(axis=0)
        own[START, :FIRST_PLACE] = legs[starts, ends].min()
        slack = 2 * CAPACITY_TOLERANCE * problem.capacity_scales[resource]
        own /= sum(shifts[pool[0]].capacities[resource] + slack for pool in problem.pools)
    # An edge beyond the whole capacity is ruled out by any such amount, and HiGHS prefers small ones.
    return np.minimum(found, 1e3)


def _approach(run: Run, types: list[TourType], node: Ints) -> Floats:
    problem = run.problem
    if any(shift.windows for shift in problem.shifts):  # Waiting may overlap with the break.
        shifts = tuple(replace(shift, windows={}) for shift in problem.shifts)
        types = tour_types_of(replace(problem, shifts=shifts))
    ways = [
        way[node]
        for tour_type in types
        for way in (tour_type.earliest + problem.visits, tour_type.shift.limit - tour_type.latest)
    ]
    approach: Floats = np.min(ways, axis=0)
    approach[:FIRST_PLACE] = 0
    return approach


@kernel_inline
def edge_time(graph: Graph, i: int, j: int) -> float:
    """For i <= j. Infinite where no tour can take the edge."""
    if i < FIRST_PLACE:
        return float(graph.depot_legs[i, j])
    there = graph.times[graph.node[i], graph.node[j]]
    back = there if graph.symmetric else graph.times[graph.node[j], graph.node[i]]
    if i == j or graph.leave[i] + there > graph.latest[j]:
        there = np.inf
    if i == j or graph.leave[j] + back > graph.latest[i]:
        back = np.inf
    return float(min(there, back) * graph.per_unit)


@kernel_inline
def most_uses(graph: Graph, i: int, j: int) -> int:
    """For i <= j. A tour with one stop goes out and home on one edge."""
    if j < FIRST_PLACE:
        return graph.tours
    return 2 if i == START and graph.is_loop else 1


@kernel_entry
def describe_edges(graph: Graph, ends: Ints, times: Floats, uses: Floats) -> None:
    for edge in range(len(ends)):
        times[edge] = edge_time(graph, ends[edge, 0], ends[edge, 1])
        uses[edge] = most_uses(graph, ends[edge, 0], ends[edge, 1])
