"""Branch-and-price: a linear programme over whole tours, which are found by labelling."""

from __future__ import annotations

import math
from collections.abc import Sequence

from toplanner.solvers.frontier import Frontier
from toplanner.solvers.pricing.pricer import MOST_LABELS
from toplanner.solvers.pricing.setup import Setup
from toplanner.solvers.pricing.tree import Tree
from toplanner.solvers.run import Run
from toplanner.solvers.search.archive import Archive

#: The graphs and masks grow with the square of the places.
MOST_PLACES = 450
MOST_ARCS = 3_000_000


def is_within_reach(run: Run) -> bool:
    places = len(run.places)
    arcs = sum(places**2 * (3 if tour_type.shift.pause else 1) for tour_type in run.tour_types)
    return 0 < places <= MOST_PLACES and arcs <= MOST_ARCS


class BranchAndPrice:
    """A team for the race. `archives` hold tours that the search has seen."""

    def __init__(
        self, run: Run, archives: Sequence[Archive] = (), most_labels: int = MOST_LABELS
    ) -> None:
        self._run, self._most_labels = run, most_labels
        self._setup = Setup(run, archives)
        self._frontier = Frontier(run, "bp", self._setup.root())
        self._idle: list[Tree] = []

    @property
    def openings(self) -> int:
        return self._frontier.waiting

    @property
    def promise(self) -> float:
        if len(self._run.problem.shifts) == 1:  # The programme then just holds the best tour.
            return self._run.incumbent.bounds.get("bp", math.inf)
        return self._frontier.promise

    def work(self) -> None:
        try:
            tree = self._idle.pop()
        except IndexError:
            tree = Tree(self._setup, self._frontier, self._most_labels)
        self._frontier.work_off(tree.explore)
        self._idle.append(tree)
