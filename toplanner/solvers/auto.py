"""Search for a plan, then prove it or bound it."""

from __future__ import annotations

from dataclasses import replace

from toplanner.plan import Plan, Status
from toplanner.problem import Problem
from toplanner.solvers.background import Background
from toplanner.solvers.board import Board
from toplanner.solvers.milp.network import count_arcs
from toplanner.solvers.reach import Kind
from toplanner.solvers.relaxations import required_only, without_clock
from toplanner.solvers.search import Search

#: About as many arcs as Pyomo builds and HiGHS relaxes in one second, with time left to branch.
ARCS_PER_SECOND = 1_500
MOST_ARCS = 30_000


def solve_auto(board: Board, search: Search) -> None:
    head_start = min(0.25 * board.options.time_limit, 0.02 * search.size)
    search.run(patience=15 * search.size**2, until=lambda: board.elapsed > head_start)
    if board.finished():
        return
    if board.tours is None and board.problem.required:
        _bound_by(board, required_only(board.problem), scores_count=False)
    if board.finished():
        return
    prover = Background(board, lambda: _prove(board))
    if board.options.thread_count == 1:
        prover.wait()
    search.run(threads=max(board.options.thread_count - 1, 1), until=lambda: not prover.is_alive())
    prover.wait()
    search.run()


def _prove(board: Board) -> None:
    from toplanner.solvers.milp import solve_milp  # Pyomo takes a while to load.

    if _affordable(board, board.kinds):
        solve_milp(board, "abf", warm_start=True)
    elif len(board.kinds) > 1 and _affordable(board, board.kinds[:1]):
        _bound_by(board, without_clock(board.problem, board.kinds), scores_count=True)
    else:
        board.note(
            "The exact model is too large to help in the time allowed, so all of it goes to the "
            "search. The plan may be the best one, but only a rough bound is proven."
        )


def _affordable(board: Board, kinds: list[Kind]) -> bool:
    return count_arcs(kinds) <= min(MOST_ARCS, 500 + ARCS_PER_SECOND * board.remaining)


def _bound_by(board: Board, relaxation: Problem, scores_count: bool) -> None:
    from toplanner.solvers.milp import solve_milp

    def take_bound(plan: Plan) -> None:
        if plan.status is Status.INFEASIBLE:
            board.limit(float("-inf"), "abf")
        elif scores_count and plan.bound is not None:
            board.limit(plan.bound, "abf")

    seconds = max(board.remaining if scores_count else board.remaining / 3, 1e-3)
    inner = Board(
        relaxation, replace(board.options, time_limit=seconds), take_bound, board.finished
    )
    if _affordable(inner, inner.kinds):
        Background(inner, lambda: solve_milp(inner, "abf")).wait()
    inner.close()
