"""One thread's work on the branch-and-price tree. Scores are in the board's unit."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from toplanner.plan import Tours
from toplanner.problem import Floats
from toplanner.solvers.board import Board
from toplanner.solvers.pricing.branching import Node, choose_split
from toplanner.solvers.pricing.frontier import Frontier
from toplanner.solvers.pricing.generation import EPSILON, Generation
from toplanner.solvers.pricing.graph import TourGraph
from toplanner.solvers.pricing.master import Master, NumericalTroubleError
from toplanner.solvers.pricing.memory import Memory
from toplanner.solvers.pricing.pricer import MOST_LABELS, Pricer, new_labels
from toplanner.solvers.pricing.stock import Stock
from toplanner.solvers.reach import reachable
from toplanner.solvers.search.pool import Pool

#: Cuts are added while a round closes this share of the gap, and pricing stays cheap.
ROOT_ROUNDS, STALL, WORK_FOR_CUTS = 8, 0.08, 2e7
#: Arcs are ruled out again once the gap has shrunk to this share.
THIN_AGAIN = 0.5


class Tree:
    def __init__(
        self,
        board: Board,
        pools: Sequence[Pool] = (),
        most_labels: int = MOST_LABELS,
        frontier: Frontier | None = None,
    ) -> None:
        problem = board.problem
        self.board, self._nodes = board, reachable(board.kinds)
        places = len(self._nodes)
        self._number = np.zeros(problem.size, np.intp)
        self._number[self._nodes] = range(places)
        scores = problem.scores[self._nodes] / board.unit
        self._frontier = frontier or Frontier(board)
        self._target = self._frontier.target
        required = self._number[list(problem.required)].tolist()
        self._master = Master(scores, required, [len(kind.tours) for kind in board.kinds])
        legs = problem.times[np.ix_(self._nodes, self._nodes)] + problem.visits[self._nodes, None]
        self._apart = np.minimum(legs, legs.T)
        memory = Memory(self._apart, 1e-4 * max(shift.limit for shift in problem.shifts))
        graphs = [TourGraph(kind, self._nodes) for kind in board.kinds]
        labels = new_labels(max(graph.size for graph in graphs), most_labels)
        pricers = [Pricer(graph, memory, labels, board.finished) for graph in graphs]
        stock = Stock(list(pools), self._number, places, len(graphs))
        self._generation = Generation(self._master, pricers, stock, self._target, board.finished)
        self._known: Tours | None = None
        arcs = np.array([graph.arcs for graph in graphs])
        self._frontier.plant(Node(math.inf, {}, arcs, self._first_prices(legs)))
        self._rounds = ROOT_ROUNDS
        # With few places the tree is small, so branching soon becomes cheaper than more cuts.
        self._work_for_cuts = WORK_FOR_CUTS * min(1.0, places / 50) ** 4

    def run(self) -> None:
        while node := self._frontier.take():
            settled = False
            try:
                with contextlib.suppress(NumericalTroubleError):
                    settled = node.bound < self._target() or self._explore(node)
            finally:
                self._frontier.release(settled)

    def _first_prices(self, legs: Floats) -> Floats:
        """As if time were a knapsack: a place's price is what it scores above the going rate."""
        scores = self._master.scores[:-2]
        ways = np.sort(legs + np.diag(np.full(len(legs), np.inf)), axis=1)[:, :2]
        cost = np.clip(ways.mean(axis=1), 1e-9, 1e18)
        order = np.argsort(-scores / cost)
        room = sum(shift.limit for shift in self.board.problem.shifts)
        last = order[min(int(np.searchsorted(np.cumsum(cost[order]), 0.8 * room)), len(order) - 1)]
        rate = float(max(scores[last], 0) / cost[last])
        return np.asarray(np.maximum(scores - rate * cost, 0))

    def _explore(self, node: Node) -> bool:
        """Whether the node could be closed or split."""
        generation, master = self._generation, self._master
        if node.priced_by is not master:
            # Beyond the places, another thread's programme has other rows.
            node = replace(node, duals=node.duals[: master.places])
        generation.enter(node)
        self._add_best_plan()
        gap, rounds, self._rounds = math.inf, self._rounds, 1
        while True:
            node = self._bounded(node)
            if node.bound < self._target() or self.board.finished():
                return node.bound < self._target()
            before, gap = gap, generation.value - self._target()
            affordable = sum(pricer.work for pricer in generation.pricers) < self._work_for_cuts
            if not (
                rounds
                and affordable
                and 0 <= gap < (1 - STALL) * before
                and master.cut(self._apart)
            ):
                break
            rounds -= 1
            generation.centre = master.valid(generation.centre)
        parent = replace(node, duals=generation.centre, priced_by=master, depth=node.depth + 1)
        split = choose_split(master, parent, generation.value)
        for child in split or ():
            self._frontier.push(child, generation.value)
        return split is not None

    def _bounded(self, node: Node) -> Node:
        """Solves the node's programme. Exact pricing is dear, so it is only done where it may
        close the node, or where the gap has shrunk enough to rule out more arcs."""
        generation, master = self._generation, self._master
        while not self.board.finished():
            generation.converge()
            self._round()
            gap = generation.value - self._target()
            if self.board.finished() or (
                gap >= 0 and master.slack < EPSILON and gap > THIN_AGAIN * node.thinned_at
            ):
                break
            bound, tops, again = generation.certify()
            node = replace(node, bound=min(node.bound, bound))
            self._frontier.tighten(node.bound)
            if node.bound < self._target():
                break
            if again:
                continue
            if not math.isfinite(bound):
                break
            if master.slack > EPSILON and master.raise_penalty():
                continue
            node = generation.without_useless_arcs(node, tops)
            generation.enter(node)
            if master.open[master.used()].all():
                break
        return node

    def _add_best_plan(self) -> None:
        tours = self.board.tours
        if tours is not None and tours is not self._known:
            self._known = tours
            for k, kind in enumerate(self.board.kinds):
                self._master.add(
                    k, (self._number[list(tours[tour])].tolist() for tour in kind.tours)
                )

    def _round(self) -> None:
        """Offers the plan that takes the programme's tours greedily."""
        master, kinds = self._master, self.board.kinds
        tours: list[list[int]] = [[] for _ in self.board.problem.shifts]
        free, taken = [list(kind.tours) for kind in kinds], set[int]()
        for tour in master.used():
            stops, slots = list(dict.fromkeys(master.stops(tour))), free[master.kind[tour]]
            if stops and slots and taken.isdisjoint(stops):
                taken.update(stops)
                tours[slots.pop(0)] = self._nodes[stops].tolist()
        if master.scores[list(taken)].sum() >= self._target():
            self.board.offer(tours, "bp")
