"""Search for a plan, then prove it or bound it."""

from __future__ import annotations

import contextlib
import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from toplanner.plan import Plan, Status
from toplanner.problem import Problem
from toplanner.solvers import milp, pricing
from toplanner.solvers.background import Background
from toplanner.solvers.board import Board
from toplanner.solvers.milp.network import count_arcs
from toplanner.solvers.pricing.frontier import Frontier
from toplanner.solvers.reach import Kind
from toplanner.solvers.relaxations import required_only, without_clock
from toplanner.solvers.search import Search

Prover = Callable[[], None]

#: About as many arcs as Pyomo builds and HiGHS relaxes in one second, with time left to branch.
ARCS_PER_SECOND = 1_500
MOST_ARCS = 30_000
#: With more, HiGHS hardly gets to branch, so ABF cannot compete with pricing.
BRANCHED_ARCS_PER_SECOND = 300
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
    by_arcs, by_tours = _arc_prover(board), None
    if pricing.is_within_reach(board):
        by_tours = partial(pricing.branch_and_price, board, search.pools(), Frontier(board))
    if by_tours and threads > 1:
        with _quick_switching():
            _side_by_side(board, search, by_tours, by_arcs)
    elif by_arcs and threads > 1:
        prover = Background(board, by_arcs)
        search.run(until=lambda: not prover.is_alive(), threads=threads - 1)
        prover.wait()
    elif by_tours or by_arcs:
        for next_prover in (by_arcs, by_tours) if _has_long_tours(board) else (by_tours, by_arcs):
            if next_prover and not board.finished():
                Background(board, next_prover).wait()
    else:
        board.note(TOO_LARGE)
    search.run()


def _side_by_side(board: Board, search: Search, by_tours: Prover, by_arcs: Prover | None) -> None:
    """One core prices. The second searches, then tries ABF, then joins in the pricing."""
    threads, first = board.options.thread_count, Background(board, by_tours)
    long_tours = _has_long_tours(board)
    if not long_tours:
        # A better plan shortens a proof more than a second prover does, at first.
        until = 0.3 * board.options.time_limit
        search.run(
            40 * search.size**2, lambda: board.elapsed > until or not first.is_alive(), threads - 1
        )
    has_time = count_arcs(board.kinds) < BRANCHED_ARCS_PER_SECOND * board.remaining

    def second_core() -> None:
        if by_arcs and (long_tours or has_time or not first.is_alive()) and not board.finished():
            by_arcs()
        if first.is_alive() and not board.finished():
            by_tours()

    second = Background(board, second_core)
    if threads > 2:
        search.run(100 * search.size**2, lambda: not first.is_alive(), threads - 2)
    first.wait()
    second.wait()


@contextlib.contextmanager
def _quick_switching() -> Iterator[None]:
    """Pricing takes the GIL back after every kernel, and by default waits 5 ms for it each time."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(2e-4)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)


def _has_long_tours(board: Board) -> bool:
    tours = board.tours or ((),)
    stops = sum(map(len, tours)) / len(tours)
    return not board.problem.timed and stops >= (
        LONG_SINGLE_TOUR if len(tours) == 1 else LONG_TOURS
    )


def _arc_prover(board: Board) -> Prover | None:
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
