"""Branch-and-price: a linear programme over whole tours, which are found by labelling."""

from __future__ import annotations

from collections.abc import Sequence

from toplanner.solvers.board import Board
from toplanner.solvers.pricing.frontier import Frontier
from toplanner.solvers.pricing.tree import Tree
from toplanner.solvers.reach import reachable
from toplanner.solvers.search.pool import Pool

#: The graphs and masks grow with the square of the places.
MOST_PLACES = 450
MOST_ARCS = 3_000_000


def is_within_reach(board: Board) -> bool:
    places = len(reachable(board.kinds))
    arcs = sum(places**2 * (3 if kind.shift.pause else 1) for kind in board.kinds)
    return 0 < places <= MOST_PLACES and arcs <= MOST_ARCS


def branch_and_price(
    board: Board, pools: Sequence[Pool] = (), frontier: Frontier | None = None
) -> None:
    """`pools` hold tours that the search has seen. Calls with one `frontier` share the work."""
    Tree(board, pools, frontier=frontier).run()
