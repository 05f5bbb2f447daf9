"""One door to all methods. Each is imported on first use, as Numba and Pyomo load slowly."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from toplanner.checker import schedule
from toplanner.errors import SolverError
from toplanner.plan import Plan, Status, Tours
from toplanner.problem import Problem
from toplanner.solvers.background import Background
from toplanner.solvers.board import Board, OnProgress, ShouldStop
from toplanner.solvers.bounds import knapsack_bound
from toplanner.solvers.options import FORMULATIONS, Options
from toplanner.solvers.reach import reachable

if TYPE_CHECKING:
    from toplanner.solvers.search import Search

COMPILING = "Compiling the solver for this machine. This happens once, and takes under a minute."
POLISH_ROUNDS = 1_500


def solve(
    problem: Problem,
    options: Options | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
    starts: Iterable[Tours] = (),
    bound: float = math.inf,
) -> Plan:
    """The best plan found in time. Compiling does not count towards the time limit.

    `starts` are plans to begin from; of invalid ones, what still fits is used. `bound` must be a valid bound.
    """
    from toplanner.solvers.warmup import is_compiled, warm_up

    options = options or Options()
    if on_progress and not is_compiled(options.method):
        on_progress(Plan(Status.UNKNOWN, notes=(COMPILING,)))
    warm_up(options.method)
    if options.method not in ("search", "bp"):
        from toplanner.solvers.milp import check_support

        check_support(problem, options)
    board = Board(problem, options, on_progress, should_stop)
    try:
        for tours in starts:
            if not board.offer(tours, "search"):
                board.sketch = _what_still_fits(problem, tours)
        board.limit(bound, "search")
        _run(board)
    finally:
        board.close()
    if board.contradicted:
        raise SolverError(f"A bound of {board.bound} lies below a score of {board.score}.")
    plan = board.plan()
    if plan.status is Status.INFEASIBLE and not plan.conflict:
        return replace(plan, conflict=tuple(sorted(problem.required)))
    return plan


def _what_still_fits(problem: Problem, tours: Tours) -> Tours | None:
    free, kept = set(problem.places), []
    for shift, tour in zip(problem.shifts, tours, strict=False):
        stops: tuple[int, ...] = ()
        for node in tour:
            if node in free and schedule(problem, shift, (*stops, node)):
                stops += (node,)
                free.remove(node)
        if schedule(problem, shift, stops):
            kept.append(stops)
    return tuple(kept) if len(kept) == len(problem.shifts) else None


def _run(board: Board) -> None:
    from toplanner.solvers.search import Search

    if _plainly_infeasible(board):
        board.limit(-math.inf, "search")
        return
    method = board.options.method
    search = Search(board)
    if method in FORMULATIONS:
        from toplanner.solvers.milp import solve_milp

        Background(board, lambda: solve_milp(board, method, board.tours is not None)).wait()
        search.polish(0)
        return
    board.offer([()] * len(board.problem.shifts), "search")
    board.limit(knapsack_bound(board.problem, board.kinds), "search")
    if method == "auto":
        from toplanner.solvers.auto import solve_auto

        solve_auto(board, search)
    elif method == "bp":
        _price(board, search)
    else:
        search.run(patience=board.options.iterations or 3_000 * search.size**2)
    # A proof can come before the search has spent any time on shortening the tours.
    has_time = board.proven and board.remaining > 1
    search.polish(min(POLISH_ROUNDS * (4 if has_time else 1), 150 * search.size))


def _price(board: Board, search: Search) -> None:
    from toplanner.solvers import pricing

    search.run(
        patience=search.size**2,
        until=lambda: board.elapsed > 0.1 * board.options.time_limit,
        threads=1,
    )
    if board.finished():
        return
    if not pricing.is_within_reach(board):
        board.note(
            "The problem is too large for branch-and-price, so only a rough bound is proven."
        )
        return
    Background(board, lambda: pricing.branch_and_price(board, search.pools())).wait()
    if not board.finished():
        board.note("Branch-and-price could go no further, so the bound is its last valid one.")


def _plainly_infeasible(board: Board) -> bool:
    problem = board.problem
    board.conflict = tuple(sorted(problem.required.difference(reachable(board.kinds).tolist())))
    stranded = any(
        len(kind.places) == 0 and schedule(problem, kind.shift, ()) is None for kind in board.kinds
    )
    return stranded or bool(board.conflict)
