"""The open nodes of the tree, which several threads may share. Scores are in the board's unit."""

from __future__ import annotations

import heapq
import itertools
import math
import threading

from toplanner.solvers.board import Board
from toplanner.solvers.pricing.branching import Node
from toplanner.solvers.pricing.generation import EPSILON

#: For the arcs of all open nodes.
MOST_BYTES = 100 * 2**20


class Frontier:
    """Every plan better than the board's is under a node that is open, in hand or given up."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._lowest = float(board.problem.scores.clip(max=0).sum()) / board.unit
        self._open: list[tuple[float, int, Node]] = []
        self._in_hand: dict[int, float] = {}
        self._given_up = -math.inf
        self._ticket = itertools.count()
        self._planted = False
        self._change = threading.Condition()

    def target(self) -> float:
        """A node whose bound is below this holds no better plan than the board's."""
        board = self._board
        if not math.isfinite(board.score):
            return self._lowest - 0.5
        return board.score / board.unit + (1 - 1e-3 if board.step else 8 * EPSILON)

    def plant(self, root: Node) -> None:
        """Only the first root counts."""
        with self._change:
            if not self._planted:
                self._planted = True
                self.push(root, math.inf)

    def push(self, node: Node, promise: float) -> None:
        with self._change:
            heapq.heappush(self._open, (-promise, -next(self._ticket), node))
            self._change.notify()

    def take(self) -> Node | None:
        """The most promising node, which is this thread's until `release`. None at the end."""
        with self._change:
            while not self._open and self._in_hand and not self._board.finished():
                self._change.wait(0.05)
            if not self._open or self._board.finished():
                return None
            if len(self._open) * self._open[0][2].arcs.nbytes > MOST_BYTES:
                return None
            node = heapq.heappop(self._open)[2]
            self._in_hand[threading.get_ident()] = node.bound
            return node

    def tighten(self, bound: float) -> None:
        with self._change:
            self._in_hand[threading.get_ident()] = bound
            self._publish()

    def release(self, settled: bool) -> None:
        """`settled`: the node in hand is closed, or its children have been pushed."""
        with self._change:
            bound = self._in_hand.pop(threading.get_ident())
            if not settled:
                self._given_up = max(self._given_up, bound)
            statistics = self._board.statistics
            statistics["nodes"] = statistics.get("nodes", 0) + 1
            self._publish()
            self._change.notify_all()

    def _publish(self) -> None:
        board = self._board
        bound = max([self._given_up, *self._in_hand.values(), *(n.bound for *_, n in self._open)])
        # The target is read first: the score may rise in between, but it never falls.
        closed = bound < self.target()
        board.limit(board.score if closed else max(bound * board.unit, board.score), "bp")
