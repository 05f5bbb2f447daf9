"""The heuristic: good plans quickly, with no proof."""

from __future__ import annotations

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from toplanner.solvers.board import Board
from toplanner.solvers.search.chain import Chain
from toplanner.solvers.search.pool import Pool, filled_part
from toplanner.solvers.search.setup import build_instance


class Search:
    """One chain for each thread. They share plans through the board."""

    def __init__(self, board: Board) -> None:
        self.board = board
        instance = build_instance(board.problem, board.kinds)
        self.size = len(instance.places)
        count = 1 if board.options.iterations else board.options.thread_count
        self._chains = [Chain(board, instance, number) for number in range(count)]

    def run(
        self, patience: float = math.inf, until: Callable[[], bool] = bool, threads: int = 0
    ) -> None:
        """Searches until the board is finished, `until` says so, or `patience` rounds in a row
        have not raised the score."""
        board = self.board

        def advance(chain: Chain) -> None:
            chain.advance(
                lambda: board.finished() or until() or chain.rounds - chain.improved_at > patience,
                board.options.iterations or math.inf,
            )

        if self.size == 0:
            return
        # Never on the caller's thread, where HiGHS may be set to another number of threads.
        with ThreadPoolExecutor(len(self._chains)) as executor:
            try:
                list(executor.map(advance, self._chains[: threads or None]))
            except BaseException:
                board.close()
                raise

    def polish(self, rounds: int) -> None:
        if self.size:
            self._chains[0].polish(rounds)

    def pools(self) -> list[Pool]:
        """Copies of the good tours seen so far, which stay as they are if the search goes on."""
        return [filled_part(chain.pool) for chain in self._chains[:2]]
