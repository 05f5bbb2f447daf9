"""Branch-and-price: a linear programme over whole tours, which are found by labelling."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from toplanner.solvers.crew import Crew, Explore
from toplanner.solvers.frontier import Frontier
from toplanner.solvers.pricing.branching import Node
from toplanner.solvers.pricing.pricer import MOST_LABELS
from toplanner.solvers.pricing.setup import Setup
from toplanner.solvers.pricing.tree import Tree
from toplanner.solvers.run import Run
from toplanner.solvers.search.archive import Archive

#: The graphs and masks grow with the square of the places.
MOST_PLACES = 450
MOST_ARCS = 3_000_000
#: Each has labels of its own, and more would take a worker past a gigabyte.
MOST_THREADS = 2


def is_within_reach(run: Run) -> bool:
    places = len(run.places)
    arcs = sum(places**2 * (3 if tour_type.shift.pause else 1) for tour_type in run.tour_types)
    return 0 < places <= MOST_PLACES and arcs <= MOST_ARCS


class BranchAndPrice(Crew[Node]):
    """`archives` hold tours that the search has seen."""

    def __init__(
        self, run: Run, archives: Sequence[Archive] = (), most_labels: int = MOST_LABELS
    ) -> None:
        self._run, self._archives, self._most_labels = run, archives, most_labels
        root = Node(math.inf, {}, np.zeros(0, bool), {})  # Its thread fills it in.
        super().__init__(Frontier(run, "bp", root), MOST_THREADS)

    @cached_property
    def _setup(self) -> Setup:
        return Setup(self._run, self._archives)

    def _new_explorer(self) -> Explore[Node]:
        return Tree(self._setup, self._frontier, self._most_labels).explore
