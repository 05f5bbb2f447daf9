"""The branch-and-price tree, most promising node first. Scores are in the board's unit."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from toplanner.plan import Tours
from toplanner.problem import Floats
from toplanner.solvers.board import Board
from toplanner.solvers.pricing.branching import Node, choose_split
from toplanner.solvers.pricing.generation import EPSILON, Generation
from toplanner.solvers.pricing.graph import TourGraph
from toplanner.solvers.pricing.master import Master, NumericalTroubleError
from toplanner.solvers.pricing.memory import Memory
from toplanner.solvers.pricing.pricer import MOST_LABELS, Pricer, new_labels
from toplanner.solvers.pricing.stock import Stock
from toplanner.solvers.reach import reachable
from toplanner.solvers.search.pool import Pool

#: For the arcs of all open nodes.
MOST_BYTES = 100 * 2**20
#: Cuts are added while a round closes this share of the gap, and pricing stays cheap.
ROOT_ROUNDS, STALL, WORK_FOR_CUTS = 8, 0.08, 2e7
#: Arcs are ruled out again once the gap has shrunk to this share.
THIN_AGAIN = 0.5


class Tree:
    def __init__(
        self, board: Board, pools: Sequence[Pool] = (), most_labels: int = MOST_LABELS
    ) -> None:
        problem = board.problem
        self.board, self._nodes = board, reachable(board.kinds)
        places = len(self._nodes)
        self._number = np.zeros(problem.size, np.intp)
        self._number[self._nodes] = range(places)
        scores = problem.scores[self._nodes] / board.unit
        self._lowest = float(np.minimum(scores, 0).sum())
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
        self._open: list[tuple[float, int, Node]] = []
        self._ticket = itertools.count()
        #: The highest bound among nodes that could be neither closed nor split.
        self._given_up = -math.inf
        self._known: Tours | None = None
        arcs = np.array([graph.arcs for graph in graphs])
        self._push(Node(math.inf, {}, arcs, self._first_prices(legs)), math.inf)

    def run(self) -> None:
        board = self.board
        while self._open and not board.finished():
            node = heapq.heappop(self._open)[2]
            if node.bound >= self._target():
                try:
                    self._explore(node)
                except NumericalTroubleError:
                    self._given_up = max(self._given_up, node.bound)
                board.statistics["nodes"] = board.statistics.get("nodes", 0) + 1
            self._publish(-math.inf)
            if len(self._open) * node.arcs.nbytes > MOST_BYTES:
                return

    def _target(self) -> float:
        """A node whose bound is below this holds no better plan than the board's."""
        board = self.board
        if board.tours is None:
            return self._lowest - 0.5
        return board.score / board.unit + (1 - 1e-3 if board.step else 8 * EPSILON)

    def _publish(self, in_hand: float) -> None:
        board = self.board
        bound = max(in_hand, self._given_up, *(node.bound for *_, node in self._open))
        # The target is read first: the score may rise in between, but it never falls.
        closed = bound < self._target()
        board.limit(board.score if closed else max(bound * board.unit, board.score), "bp")

    def _push(self, node: Node, promise: float) -> None:
        heapq.heappush(self._open, (-promise, -next(self._ticket), node))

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

    def _explore(self, node: Node) -> None:
        generation = self._generation
        generation.enter(node)
        self._add_best_plan()
        gap = math.inf
        for rounds in itertools.count():
            node = self._bounded(node)
            if node.bound < self._target():
                return
            if self.board.finished():
                self._push(node, generation.value)
                return
            before, gap = gap, generation.value - self._target()
            worth_cutting = gap < (1 - STALL) * before and rounds < (
                ROOT_ROUNDS if node.depth == 0 else 1
            )
            affordable = sum(pricer.work for pricer in generation.pricers) < WORK_FOR_CUTS
            if not (worth_cutting and affordable and gap >= 0 and self._master.cut(self._apart)):
                break
            generation.centre = self._master.valid(generation.centre)
        split = choose_split(
            self._master,
            replace(node, duals=generation.centre, depth=node.depth + 1),
            generation.value,
        )
        if split is None:
            self._given_up = max(self._given_up, node.bound)
        for child in split or ():
            self._push(child, generation.value)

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
            self._publish(node.bound)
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
