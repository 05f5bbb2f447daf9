"""Search for a plan, then prove it or bound it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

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
        core = required_only(board.problem, lambda: board.finished() or board.elapsed > limit / 2)
        if core:
            _bound_by(board, core, scores_count=False)
    if board.finished():
        return
    by_tours = partial(pricing.branch_and_price, board, search.pools())
    provers = [by_tours if pricing.is_within_reach(board) else None, _arc_prover(board)]
    if _has_long_tours(board):
        provers.reverse()
    if not any(provers):
        board.note(TOO_LARGE)
    elif threads == 1:
        for prover in filter(None, provers):
            if not board.finished():
                Background(board, prover).wait()
    else:
        _side_by_side(board, search, list(filter(None, provers)))
    search.run()


def _side_by_side(board: Board, search: Search, provers: list[Callable[[], None]]) -> None:
    """Cores without a prover search on, for as long as that still finds better plans."""
    threads, running = board.options.thread_count, [Background(board, provers[0])]

    def search_beside(patience: int, until: float) -> None:
        busy = sum(thread.is_alive() for thread in running)
        if 0 < busy < threads:
            search.run(
                patience * search.size**2,
                lambda: board.elapsed > until or sum(t.is_alive() for t in running) != busy,
                threads - busy,
            )

    if len(provers) > 1 and not _has_long_tours(board):
        # A better plan shortens a proof more than a second prover does, at first.
        search_beside(40, 0.3 * board.options.time_limit)
    if len(provers) > 1 and not board.finished():
        running.append(Background(board, provers[1]))
    while not board.finished() and (alive := [t for t in running if t.is_alive()]):
        search_beside(100, math.inf)
        alive[0].join(0.02)
    for thread in running:
        thread.wait()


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
