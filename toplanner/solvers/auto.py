"""Search for a plan, then prove it or bound it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from toplanner.plan import Plan, Status
from toplanner.problem import Problem
from toplanner.solvers import milp, pricing
from toplanner.solvers.background import Background
from toplanner.solvers.board import Board
from toplanner.solvers.milp.network import count_arcs
from toplanner.solvers.reach import Kind
from toplanner.solvers.relaxations import required_only, without_clock
from toplanner.solvers.search import Search

#: About as many arcs as Pyomo builds and HiGHS relaxes in one second, with time left to branch.
ARCS_PER_SECOND = 1_500
MOST_ARCS = 30_000
#: From this many stops, ABF is the better prover: of a single tour, and of several.
LONG_SINGLE_TOUR, LONG_TOURS = 12, 45
TOO_LARGE = (
    "The exact models are too large to help in the time allowed, so all of it goes to the search. "
    "The plan may be the best one, but only a rough bound is proven."
)


def solve_auto(board: Board, search: Search) -> None:
    limit, threads = board.options.time_limit, board.options.thread_count
    head_start = min(0.25 * limit, search.size * (0.008 if threads > 1 else 0.015))
    search.run(patience=3 * search.size**2, until=lambda: board.elapsed > head_start)
    if not board.finished() and board.tours is None and board.problem.required:
        _bound_by(board, required_only(board.problem), scores_count=False)
    if board.finished():
        return
    pools = search.pools()
    by_tours = (
        (lambda: pricing.branch_and_price(board, pools)) if pricing.is_within_reach(board) else None
    )
    by_arcs = _arc_prover(board)
    arcs_first = _has_long_tours(board)
    provers = [p for p in ((by_arcs, by_tours) if arcs_first else (by_tours, by_arcs)) if p]
    if not provers:
        board.note(TOO_LARGE)
    running: list[Background] = []
    for prover in provers:
        if running and threads == 1:
            running[0].wait()
        elif running and not arcs_first:
            # A better plan shortens a proof more than a second prover does, at first.
            search.run(
                threads=threads - 1,
                until=lambda: board.elapsed > 0.3 * limit or not running[0].is_alive(),
            )
        if not board.finished():
            running.append(Background(board, prover))
    while not board.finished() and (busy := sum(thread.is_alive() for thread in running)):
        if busy < threads and not board.options.iterations:
            search.run(
                threads=threads - busy, until=lambda: sum(t.is_alive() for t in running) < busy
            )
        next(filter(Background.is_alive, running), running[0]).join(0.02)
    for thread in running:
        thread.wait()
    search.run()


def _has_long_tours(board: Board) -> bool:
    tours = board.tours or ((),)
    stops = sum(map(len, tours)) / len(tours)
    return not board.problem.timed and stops >= (
        LONG_SINGLE_TOUR if len(tours) == 1 else LONG_TOURS
    )


def _arc_prover(board: Board) -> Callable[[], None] | None:
    if _affordable(board, board.kinds):
        return lambda: milp.solve_milp(board, "abf", warm_start=True)
    if len(board.kinds) > 1 and _affordable(board, board.kinds[:1]):
        return lambda: _bound_by(
            board, without_clock(board.problem, board.kinds), scores_count=True
        )
    return None


def _affordable(board: Board, kinds: list[Kind]) -> bool:
    return count_arcs(kinds) <= min(MOST_ARCS, 500 + ARCS_PER_SECOND * board.remaining)


def _bound_by(board: Board, relaxation: Problem, scores_count: bool) -> None:
    def take_bound(plan: Plan) -> None:
        if plan.status is Status.INFEASIBLE:
            board.limit(-math.inf, "abf")
        elif scores_count and plan.bound is not None:
            board.limit(plan.bound, "abf")

    seconds = max(board.remaining if scores_count else board.remaining / 3, 1e-3)
    inner = Board(
        relaxation, replace(board.options, time_limit=seconds), take_bound, board.finished
    )
    if _affordable(inner, inner.kinds):
        Background(inner, lambda: milp.solve_milp(inner, "abf")).wait()
    inner.close()
