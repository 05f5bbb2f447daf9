"""One thread's work on the branch-and-price tree. Scores are in the scale's unit."""

from __future__ import annotations

import contextlib
import copy

from toplanner.solvers.frontier import Frontier
from toplanner.solvers.highs import NumericalTroubleError
from toplanner.solvers.pricing.branching import Node
from toplanner.solvers.pricing.explorer import Explorer
from toplanner.solvers.pricing.labelling import new_sweep
from toplanner.solvers.pricing.pricer import Pricer
from toplanner.solvers.pricing.setup import Setup

#: The nodes for which a sample of the best tours is searched for a better plan.
DIVE_NODES = 8


class Tree:
    def __init__(self, setup: Setup, frontier: Frontier[Node], most_labels: int) -> None:
        self._setup, self._frontier = setup, frontier
        self._neighbourhoods = copy.deepcopy(setup.neighbourhoods)
        is_limited = any(graph.is_limited for graph in setup.graphs)
        sweep = new_sweep(max(graph.size for graph in setup.graphs), most_labels, is_limited)
        self._pricers = [
            Pricer(graph, self._neighbourhoods, sweep, setup.run.finished) for graph in setup.graphs
        ]
        self._explorer = Explorer(setup, self._pricers, frontier.target, frontier.tighten)

    def explore(self, node: Node) -> bool:
        """Whether the node could be closed or split."""
        node = node if node.depth else self._setup.root()
        children, generation = self._explorer.children(node), self._explorer.generation
        if children and node.depth == 0:  # for the threads that join now
            self._setup.neighbourhoods = copy.deepcopy(self._neighbourhoods)
            self._setup.seen = generation.known_tours()
        for child in children or ():
            self._frontier.push(child, generation.value)
        if children and (sample := self._explorer.sample):
            # Only now, so that another thread has the children to work on. They stand if it fails.
            with contextlib.suppress(NumericalTroubleError):
                self._dive(sample)
        return children is not None

    def _dive(self, sample: Node) -> None:
        """Depth first, and only for plans: no bound of a sample says anything about the rest."""
        target, nodes = self._frontier.target, [sample]
        explorer = Explorer(self._setup, self._pricers, target, lambda _: None)
        for _ in range(DIVE_NODES):
            if nodes and (node := nodes.pop()).bound >= target():
                nodes += explorer.children(node) or ()
