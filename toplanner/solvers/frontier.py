"""The open nodes of the tree, which several threads may share. Scores are in the scale's unit."""

from __future__ import annotations

import heapq
import itertools
import math
import threading
from typing import Generic, Protocol, TypeVar

from toplanner.solvers.run import Run

#: For all open nodes.
MOST_BYTES = 100 * 2**20
#: Scores with no common divisor count as better from this much more.
LEAST_GAIN = 8e-6


class Bounded(Protocol):
    @property
    def bound(self) -> float: ...
    @property
    def nbytes(self) -> int: ...


Node = TypeVar("Node", bound=Bounded)


class Frontier(Generic[Node]):
    """Every plan better than the incumbent is under a node that is open, in hand or given up."""

    def __init__(self, run: Run, method: str) -> None:
        self._run, self._method = run, method
        self._lowest = float(run.problem.scores.clip(max=0).sum()) / run.scale.unit
        self._open: list[tuple[float, int, Node]] = []
        #: The open nodes' bounds, as a heap that also holds some of the tickets in `_taken`.
        self._bounds: list[tuple[float, int]] = []
        self._taken: set[int] = set()
        self._bytes = 0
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
        return run.incumbent.score / run.scale.unit + (1 - 1e-3 if run.scale.step else LEAST_GAIN)

    def plant(self, root: Node) -> None:
        """Only the first root counts."""
        with self._change:
            if not self._planted:
                self._planted = True
                self.push(root, math.inf)

    def push(self, node: Node, promise: float) -> None:
        with self._change:
            ticket = -next(self._ticket)
            heapq.heappush(self._open, (-promise, ticket, node))
            heapq.heappush(self._bounds, (-node.bound, ticket))
            self._bytes += node.nbytes
            self._change.notify()

    def take(self) -> Node | None:
        """The most promising node, which is this thread's until `release`. None at the end."""
        with self._change:
            while not self._open and self._in_hand and not self._run.finished():
                self._change.wait(0.05)
            if not self._open or self._run.finished() or self._bytes > MOST_BYTES:
                return None
            _, ticket, node = heapq.heappop(self._open)
            self._taken.add(ticket)
            self._bytes -= node.nbytes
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
        while self._bounds and self._bounds[0][1] in self._taken:
            self._taken.remove(heapq.heappop(self._bounds)[1])
        highest_open = -self._bounds[0][0] if self._bounds else -math.inf
        bound = max([self._given_up, highest_open, *self._in_hand.values()])
        # The target is read first: the score may rise in between, but it never falls. The nodes
        # bound only the plans that are better than the incumbent.
        closed = bound < self.target()
        best.post_bound(
            best.score if closed else max(bound * self._run.scale.unit, best.score), self._method
        )
