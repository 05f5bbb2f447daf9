"""Branch-and-cut: a linear programme over visits and undirected edges, which are priced in."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

from toplanner.solvers.reliability import Node
from toplanner.solvers.cutting.graph import Graph, graph_of
from toplanner.solvers.cutting.tree import Mend, Tree
from toplanner.solvers.frontier import Frontier
from toplanner.solvers.run import Run


class BranchAndCut:
    """A team for the race. Each of its threads gets a `Mend` of its own from `new_mender`."""

    def __init__(self, run: Run, new_mender: Callable[[], Mend | None] = lambda: None) -> None:
        self._run, self._new_mender = run, new_mender
        self._frontier = Frontier(run, "bc", Node(math.inf, {}))
        self._idle: list[Tree] = []

    @property
    def openings(self) -> int:
        return self._frontier.waiting

    @property
    def promise(self) -> float:
        return self._frontier.promise

    @cached_property
    def _graph(self) -> Graph:
        return graph_of(self._run)

    def work(self) -> None:
        try:
            tree = self._idle.pop()
        except IndexError:
            tree = Tree(self._run, self._graph, self._frontier, self._new_mender())
        self._frontier.work_off(tree.dive)
        self._idle.append(tree)
