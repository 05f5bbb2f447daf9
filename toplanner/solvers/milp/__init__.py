"""The paper's formulations, in Pyomo."""

from __future__ import annotations

from toplanner.solvers.board import Board
from toplanner.solvers.milp.abf import tightened_abf
from toplanner.solvers.milp.adapter import Adapter
from toplanner.solvers.milp.network import Network, count_arcs

FORMULATIONS = {"abf": tightened_abf}

#: Beyond this, the model and HiGHS together outgrow a gigabyte.
MOST_ARCS = 50_000


def solve_milp(board: Board, method: str, warm_start: bool = False) -> None:
    arcs = count_arcs(board.kinds)
    if arcs > MOST_ARCS:
        board.note(
            f"The {method} model would have {arcs:,} arcs, and the limit is {MOST_ARCS:,}. "
            "Use the auto or search method, or fewer places."
        )
        return
    network = Network(board.problem, board.kinds)
    model = FORMULATIONS[method](network)
    if board.finished():
        return
    adapter = Adapter(model, network, board, method)
    del model
    if not board.finished():
        adapter.solve(warm_start)
