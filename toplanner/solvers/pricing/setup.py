"""A problem as branch-and-price sees it. Places are numbered from 0; scores are in the scale's unit."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from toplanner.solvers.pricing.branching import Node
from toplanner.solvers.pricing.column_pool import seen_by_search
from toplanner.solvers.pricing.graph import TourGraph
from toplanner.solvers.pricing.master import Master, NamedDuals
from toplanner.solvers.pricing.neighbourhoods import NgNeighbourhoods
from toplanner.solvers.relaxations import working_time
from toplanner.solvers.rows import renumbered, rows_of
from toplanner.solvers.run import Run
from toplanner.solvers.search.archive import Archive


class Setup:
    """All threads share it. They replace `neighbourhoods` and `seen`, but change neither."""

    def __init__(self, run: Run, archives: Sequence[Archive]) -> None:
        problem, nodes = run.problem, run.places
        self.run = run
        #: Each node's place.
        self.number = np.zeros(problem.size, np.intp)
        self.number[nodes] = range(len(nodes))
        self.rows = [renumbered(row, nodes.tolist()) for row in problem.rows]
        self._scores = problem.scores[nodes] / run.scale.unit
        self._legs = problem.times[np.ix_(nodes, nodes)] + problem.visits[nodes, None]
        self.apart = np.minimum(self._legs, self._legs.T)
        stops = [node for tour in run.incumbent.tours or () for node in tour]
        #: Whether visits take most of the time, going by the best plan so far.
        self.is_mostly_visits = bool(
            2 * problem.visits[stops].sum() > sum(map(working_time, problem.shifts))
        )
        longest = max(shift.limit for shift in problem.shifts)
        self.neighbourhoods = NgNeighbourhoods(self.apart, 1e-4 * longest)
        self.graphs = [TourGraph(tour_type, nodes) for tour_type in run.tour_types]
        self.seen = seen_by_search(archives, self.number, len(nodes), len(self.graphs))
        type_of = {own.tours[0]: k for k, own in enumerate(run.tour_types)}
        shared = ([type_of[tour] for tour in pool] for pool in problem.pools if len(pool) > 1)
        #: The two tour types that share a capacity, and that capacity.
        self.pools = [(one, other, self.graphs[one].capacity) for one, other in shared]

    def new_master(self) -> Master:
        run = self.run
        rows = rows_of(run.problem, run.places)
        return Master(
            self._scores,
            self.number[list(run.problem.required)].tolist(),
            [len(tour_type.tours) for tour_type in run.tour_types],
            rows._replace(weights=rows.weights[:, run.places]),
            [graph.amounts for graph in self.graphs],
        )

    def root(self) -> Node:
        return Node(math.inf, {}, np.array([graph.arcs for graph in self.graphs]), self._prices())

    def _prices(self) -> NamedDuals:
        """As if time were a knapsack: a place's price is what it scores above the going rate."""
        scores, legs = self._scores, self._legs
        ways = np.sort(legs + np.diag(np.full(len(legs), np.inf)), axis=1)[:, :2]
        cost = np.clip(ways.mean(axis=1), 1e-9, 1e18)
        order = np.argsort(-scores / cost)
        room = sum(shift.limit for shift in self.run.problem.shifts)
        last = order[min(int(np.searchsorted(np.cumsum(cost[order]), 0.8 * room)), len(order) - 1)]
        prices = np.maximum(scores - max(scores[last], 0) / cost[last] * cost, 0)
        return {("stops", place): price for place, price in enumerate(prices.tolist())}
