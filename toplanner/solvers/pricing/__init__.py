"""Branch-and-price: a linear programme over whole tours, which are found by labelling."""

from __future__ import annotations

from collections.abc import Sequence

from toplanner.solvers.frontier import Frontier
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


def branch_and_price(
    run: Run, archives: Sequence[Archive] = (), frontier: Frontier | None = None
) -> None:
    """`archives` hold tours that the search has seen. Calls with one `frontier` share the work."""
    Tree(run, archives, frontier=frontier).run()
