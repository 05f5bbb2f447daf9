"""Branch-and-cut: a linear programme over visits and undirected edges, which are priced in."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

from toplanner.solvers.crew import Crew, Explore
from toplanner.solvers.cutting.graph import Graph, graph_of
from toplanner.solvers.cutting.tree import Mend, Tree
from toplanner.solvers.frontier import Frontier
from toplanner.solvers.reliability import Node
from toplanner.solvers.run import Run


class BranchAndCut(Crew[Node]):
    """Each of its threads gets a `Mend` of its own from `new_mender`."""

    def __init__(self, run: Run, new_mender: Callable[[], Mend | None] = lambda: None) -> None:
        super().__init__(Frontier(run, "bc", Node(math.inf)))
        self._run, self._new_mender = run, new_mender

    @cached_property
    def _graph(self) -> Graph:
        return graph_of(self._run)

    def _new_explorer(self) -> Explore[Node]:
        return Tree(self._run, self._graph, self._frontier, self._new_mender()).dive
