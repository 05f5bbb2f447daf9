"""The open nodes of a tree, which several threads may share. Scores are in the scale's unit."""

from __future__ import annotations

import contextlib
import heapq
import itertools
import math
import threading
from collections.abc import Callable
from typing import Generic, Protocol, TypeVar

from toplanner.solvers.highs import NumericalTroubleError
from toplanner.solvers.run import Run

#: For all open nodes: from when the tree is searched depth first, and when it is given up.
CROWDED_BYTES, MOST_BYTES = 75 * 2**20, 150 * 2**20
#: Scores with no common divisor count as better from this much more.
LEAST_GAIN = 8e-6


class OpenNode(Protocol):
    @property
    def bound(self) -> float: ...
    @property
    def nbytes(self) -> int: ...


Node = TypeVar("Node", bound=OpenNode)


class Frontier(Generic[Node]):
    """Every plan better than the incumbent is under a node that is open, in hand or given up.

    A node's promise is the bound that it is expected to have. It orders the nodes, and proves nothing.
    """

    def __init__(self, run: Run, method: str, root: Node) -> None:
        self._run, self._method = run, method
        self._lowest = float(run.problem.scores.clip(max=0).sum()) / run.scale.unit
        #: A heap, in which the newest of equal rank comes first.
        self._open: list[tuple[float, int, Node]] = []
        #: The open nodes' bounds, as a heap that also holds some of the tickets in `_taken`.
        self._bounds: list[tuple[float, int]] = []
        self._taken: set[int] = set()
        self._bytes = 0
        #: By thread: the bound of the node that it works on.
        self._in_hand: dict[int, float] = {}
        self._given_up = -math.inf
        self._ticket = itertools.count()
        self._lock = threading.Lock()
        self.push(root, math.inf)

    def target(self) -> float:
        """A node whose bound is below this holds no better plan than the incumbent."""
        run = self._run
        if not math.isfinite(run.incumbent.score):
            return self._lowest - 0.5
        return run.incumbent.score / run.scale.unit + (1 - 1e-3 if run.scale.step else LEAST_GAIN)

    @property
    def waiting(self) -> int:
        """The nodes that a thread could take now."""
        return len(self._open) if self._bytes <= MOST_BYTES else 0

    def work_off(self, explore: Callable[[Node], bool]) -> None:
        """Explores nodes, the most promising first, for as long as any is waiting.

        `explore` says whether it has closed the node, or pushed its children.
        """
        while not self._run.finished() and (node := self._take()):
            settled = False
            try:
                with contextlib.suppress(NumericalTroubleError):
                    settled = node.bound < self.target() or explore(node)
            finally:
                self._release(settled)

    def push(self, node: Node, promise: float) -> None:
        with self._lock:
            ticket = -next(self._ticket)
            rank = -math.inf if self._bytes > CROWDED_BYTES else -promise
            heapq.heappush(self._open, (rank, ticket, node))
            heapq.heappush(self._bounds, (-node.bound, ticket))
            self._bytes += node.nbytes

    def tighten(self, bound: float) -> None:
        """Of this thread's node."""
        with self._lock:
            self._in_hand[threading.get_ident()] = bound
            self._publish()

    def _take(self) -> Node | None:
        with self._lock:
            if not self.waiting:
                return None
            _, ticket, node = heapq.heappop(self._open)
            self._taken.add(ticket)
            self._bytes -= node.nbytes
            self._in_hand[threading.get_ident()] = node.bound
            return node

    def _release(self, settled: bool) -> None:
        with self._lock:
            bound = self._in_hand.pop(threading.get_ident())
            if not settled:
                self._given_up = max(self._given_up, bound)
            self._run.log.count("nodes")
            self._publish()

    def _publish(self) -> None:
        best = self._run.incumbent
        if len(self._taken) > 2 * len(self._open) + 100:
            self._bounds = sorted((-node.bound, ticket) for _, ticket, node in self._open)
            self._taken.clear()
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
