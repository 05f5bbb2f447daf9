"""From a solution's edges to tours: exactly where it is integer, and roughly where it is not."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise, permutations, product

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_bipartite_matching

from toplanner.checker import broken_pools, broken_rows, schedule
from toplanner.plan import Tours
from toplanner.problem import Window
from toplanner.solvers.cutting.cuts import Cut, Support
from toplanner.solvers.cutting.graph import FIRST_PLACE, Graph
from toplanner.solvers.run import Run


class IntegerSolution:
    """One with no subtour. It is a plan, or else there are cuts that forbid it."""

    def __init__(self, run: Run, graph: Graph, support: Support) -> None:
        self._run, self._graph, self._visits = run, graph, support.visits
        used = support.values > 0.5
        edges = list(map(tuple, support.ends[used].tolist()))
        self._column = dict(zip(edges, support.columns[used].tolist(), strict=True))
        self._paths = _paths(
            Counter(
                dict(zip(edges, np.rint(support.values[used]).astype(int).tolist(), strict=True))
            )
        )
        #: For each path and shift, its stops in each direction that fits.
        self._fitting = [
            [self._directions(path, tour) for tour in range(graph.tours)] for path in self._paths
        ]

    def plan(self) -> Tours | None:
        problem = self._run.problem
        fits = np.array([[bool(orders) for orders in row] for row in self._fitting], bool)
        path_of = maximum_bipartite_matching(sparse.csr_array(fits))
        if (path_of < 0).any() or broken_rows(problem, self._stops()):
            return None
        tours = tuple(self._fitting[path][tour][0] for tour, path in enumerate(path_of))
        if not broken_pools(problem, tours):
            return tours
        shared = [pool for pool in problem.pools if len(pool) > 1]
        groups = [*shared, *([tour] for tour in range(len(tours)) if tour not in problem.partners)]
        return self._assigned(groups, [()] * len(tours), frozenset(range(len(tours))), set())

    def _assigned(
        self,
        groups: list[list[int]],
        tours: list[tuple[int, ...]],
        free: frozenset[int],
        dead_ends: set[frozenset[int]],
    ) -> Tours | None:
        """Gives the free paths to these groups of tours, by trying all ways that keep the pools."""
        if not groups:
            return tuple(tours)
        if free in dead_ends:
            return None
        group, tried = groups[0], set[tuple[tuple[int, ...], ...]]()
        for paths in permutations(sorted(free), len(group)):
            own = (self._fitting[path][tour] for path, tour in zip(paths, group, strict=True))
            for orders in set(product(*own)) - tried:  # Idle paths are all alike.
                tried.add(orders)
                for tour, stops in zip(group, orders, strict=True):
                    tours[tour] = stops
                if group not in broken_pools(self._run.problem, tours) and (
                    found := self._assigned(groups[1:], tours, free.difference(paths), dead_ends)
                ):
                    return found
        dead_ends.add(free)
        return None

    def cuts(self) -> Iterator[Cut]:
        """Empty if each path fits some tour, and only their combination does not."""
        for path, fitting in zip(self._paths, self._fitting, strict=True):
            if len(path) > 3 and not any(fitting):
                yield self._against(path)
        problem, node = self._run.problem, self._graph.node
        for row in (problem.rows[number] for number in broken_rows(problem, self._stops())):
            # Some place of the row has to come in or go out.
            own = [v for v in range(FIRST_PLACE, len(node)) if row.weights.get(int(node[v]))]
            is_in = self._visits[own] > 0.5
            yield Cut("row", None, own, np.where(is_in, -1.0, 1.0), 1 - int(is_in.sum()))

    @cached_property
    def _hours(self) -> list[dict[int, Sequence[Window]]]:
        """By tour type: the windows of those stops that it can reach."""
        return [
            {stop: tour_type.windows(stop) for stop in self._stops() if stop in tour_type.places}
            for tour_type in self._run.tour_types
        ]

    def _stops(self) -> list[int]:
        return [int(node) for node in self._graph.node[self._visits > 0.5]]

    def _directions(self, path: list[int], tour: int) -> list[tuple[int, ...]]:
        problem, stops = self._run.problem, tuple(self._graph.node[path[1:-1]].tolist())
        return [s for s in (stops, stops[::-1]) if schedule(problem, problem.shifts[tour], s)]

    def _against(self, path: list[int]) -> Cut:
        """Forbids the shortest part of it that no tour can have, or else all of it."""
        part, first = path, 1
        for end in range(3, len(path)):  # What holds an impossible part is impossible too.
            while end - first >= 2 and not self._may_be_part(path[first:end]):
                part, first = min(part, path[first:end], key=len), first + 1
        columns = [self._column[min(edge), max(edge)] for edge in pairwise(part)]
        if part is path and self._graph.is_loop:
            # An edge to the depot may count twice, but only in a tour that has none of the others.
            between = len(columns) - 2
            return Cut("path", None, columns, [-1, *[-3] * between, -1], -1 - 3 * between)
        # Lifted: where an inner stop is left out, each edge can be charged to its end nearer to that.
        inner = part[1:-1]
        return Cut("path", None, [*columns, *inner], [-1] * len(columns) + [1] * len(inner), 0)

    def _may_be_part(self, part: list[int]) -> bool:
        problem, stops = self._run.problem, self._graph.node[part].tolist()
        for tour_type, hours in zip(self._run.tour_types, self._hours, strict=True):
            for order in (stops, stops[::-1]):
                clock = tour_type.earliest[order[0]]
                for a, b in pairwise(order):
                    arrive = clock + problem.visits[a] + problem.times[a, b]
                    begins = (
                        max(arrive, opens)
                        for opens, closes in hours.get(b, ())
                        if arrive <= closes + 2 * problem.tolerance
                    )
                    clock = next(begins, np.inf)
                if np.isfinite(clock):
                    return True
        return False


def _paths(edges: Counter[tuple[int, ...]]) -> list[list[int]]:
    """Each from a depot to a depot."""
    neighbours, paths = defaultdict[int, list[int]](list), []
    for i, j in edges.elements():
        neighbours[i].append(j)
        neighbours[j].append(i)
    for depot in range(FIRST_PLACE):
        while neighbours[depot]:
            path = [depot]
            while len(path) == 1 or path[-1] >= FIRST_PLACE:
                path.append(neighbours[path[-1]].pop())
                neighbours[path[-1]].remove(path[-2])
            paths.append(path)
    return paths


def sketch(run: Run, graph: Graph, support: Support, random: np.random.Generator) -> Tours:
    """Tours along the heaviest edges, for the search to trim and fill. They need not fit."""
    problem = run.problem
    wanted = support.visits > random.uniform(0.2, 0.7)
    ties = defaultdict[int, list[int]](list)
    order = np.argsort(-support.values - 0.3 * random.random(len(support.values)), kind="stable")
    for i, j in support.ends[order].tolist():
        ties[i].append(j)
        ties[j].append(i)
    tours, types = [], {tour: tour_type for tour_type in run.tour_types for tour in tour_type.tours}
    for tour, shift in enumerate(problem.shifts):
        allowed = wanted & np.isin(graph.node, types[tour].places)
        stops, vertex, node, clock = list[int](), 0, shift.start, 0.0
        is_last = tour == len(problem.shifts) - 1
        while allowed.any() and (is_last or clock + problem.times[node, shift.end] < shift.limit):
            vertex = _next(ties[vertex], allowed, problem.times[node, graph.node])
            allowed[vertex] = wanted[vertex] = False
            clock += problem.times[node, graph.node[vertex]] + problem.visits[graph.node[vertex]]
            stops.append(node := int(graph.node[vertex]))
        tours.append(tuple(stops))
    return tuple(tours)


def _next(ties: Sequence[int], allowed: np.ndarray, times: np.ndarray) -> int:
    for other in ties:
        if allowed[other]:
            return other
    candidates = np.flatnonzero(allowed)
    return int(candidates[np.argmin(times[candidates])])
