"""The open nodes of the tree, which several threads may share. Scores are in the scale's unit."""

from __future__ import annotations

import heapq
import itertools
import math
import threading

from toplanner.solvers.pricing.branching import Node
from toplanner.solvers.pricing.generation import EPSILON
from toplanner.solvers.run import Run

#: For the arcs of all open nodes.
MOST_BYTES = 100 * 2**20


class Frontier:
    """Every plan better than the incumbent is under a node that is open, in hand or given up."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._lowest = float(run.problem.scores.clip(max=0).sum()) / run.scale.unit
        self._open: list[tuple[float, int, Node]] = []
        self._in_hand: dict[int, float] = {}
        self._given_up = -math.inf
        self._ticket = itertools.count()
        self._planted = False
        #: Set once pricing has a bound for other provers to measure theirs by.
        self.root_done = threading.Event()
        self._change = threading.Condition()

    def target(self) -> float:
        """A node whose bound is below this holds no better plan than the incumbent."""
        run = self._run
        if not math.isfinite(run.incumbent.score):
            return self._lowest - 0.5
        return run.incumbent.score / run.scale.unit + (1 - 1e-3 if run.scale.step else 8 * EPSILON)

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
            while not self._open and self._in_hand and not self._run.finished():
                self._change.wait(0.05)
            if not self._open or self._run.finished():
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
            self._run.log.count("nodes")
            self._publish()
            self.root_done.set()
            self._change.notify_all()

    def _publish(self) -> None:
        best = self._run.incumbent
        bound = max([self._given_up, *self._in_hand.values(), *(n.bound for *_, n in self._open)])
        # The target is read first: the score may rise in between, but it never falls. The nodes
        # bound only the plans that are better than the incumbent.
        closed = bound < self.target()
        best.post_bound(
            best.score if closed else max(bound * self._run.scale.unit, best.score), "bp"
        )
