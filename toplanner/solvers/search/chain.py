"""One thread's search: annealing runs, restarted and recombined."""

from __future__ import annotations

import json
import os
import time
from collections.abc import Callable

import numpy as np

from toplanner.plan import Tours
from toplanner.solvers.board import Board
from toplanner.solvers.search.anneal import Tuning, anneal
from toplanner.solvers.search.recombine import recombine
from toplanner.solvers.search.setup import new_pool, new_walk, shortest_tours
from toplanner.solvers.search.state import Instance

P = dict(
    ls=10,
    nearby=15,
    distant=15,
    scatter=0.3,
    swap=0.1,
    force=0.1,
    sc=0.5,
    stretch=0.04,
    noise=2.0,
    base=1.0,
    price=0.2,
    margin=2.0,
    hot=1.0,
    cold=0.05,
    run=150,
    reheat=0.3,
    rec=1,
    again=0.3,
)
P.update(json.loads(os.environ.get("TUNE", "{}")))

SLICE_SECONDS = 0.02
FIRST_RUN = 500


class Chain:
    """Can be paused and taken up again. Temperatures are in mean scores."""

    def __init__(self, board: Board, instance: Instance, number: int) -> None:
        self.board = board
        self.instance = instance
        self.rounds = 0
        #: The round in which the board's score last rose.
        self.improved_at = 0
        self._random = np.random.default_rng([board.options.seed % 2**64, number])
        self._walk = new_walk(instance, self._random)
        self._pool = new_pool(instance, self._random)
        self._tuning = Tuning(
            P["ls"],
            P["nearby"],
            P["distant"],
            P["scatter"],
            P["swap"],
            P["force"],
            P["sc"],
            P["stretch"],
            P["noise"],
            1.0,
            0.0,
            P["margin"],
        )
        self._bare = shortest_tours(board.problem)
        self._length = self._done = 0
        self._heat = (1.0, 1.0)
        self._slice = 50
        self._offered = (-np.inf, 0.0)
        self._score = -np.inf
        self._recombining = 0.0

    def advance(self, until: Callable[[], bool], rounds: float = np.inf) -> None:
        """Searches until told to stop, or until it has made `rounds` rounds in all."""
        while self._done < self._length or self._next_run():
            if until() or self.rounds >= rounds:
                return
            count = int(min(self._slice, self._length - self._done, rounds - self.rounds))
            hot, cold = self._heat
            shares = np.array([self._done, self._done + count]) / self._length
            started = time.monotonic()
            self._anneal(count, *hot * (cold / hot) ** shares)
            self._done += count
            self.rounds += count
            if self.board.options.iterations is None:
                pace = SLICE_SECONDS * count / max(time.monotonic() - started, 1e-6)
                self._slice = max(1, int(min(pace, 4 * self._slice)))

    def polish(self, rounds: int) -> None:
        """Shortens and fills the board's plan; with rounds, also by moving stops about."""
        if self.board.tours is None:
            return
        self._begin(self.board.tours, noise=0.0)
        if rounds:
            self._anneal(rounds, 0.02, 0.0005)
            self._begin(self.board.tours, noise=0.0)

    def _next_run(self) -> bool:
        board = self.board
        if self._length > 4 * FIRST_RUN and len(board.problem.shifts) > 1 and P["rec"]:
            self._recombine()
        again = board.tours is not None and (not self._length or self._random.random() < P["again"])
        start = board.tours if again else self._bare or board.tours
        if board.sketch and not self._length:
            start, again = board.sketch, True
        if start is None:
            return False
        self._begin(start, noise=3.0 if self._length else 0.0)
        longest = P["run"] * min(len(self.instance.places), 3 * self._walk.best.size.sum() + 10)
        self._length = int(max(FIRST_RUN, min(2 * self._length, longest)))
        self._done = 0
        self._heat = (P["reheat"] if again else P["hot"], P["cold"])
        return True

    def _recombine(self) -> None:
        board, started = self.board, time.monotonic()
        repeatable = board.options.iterations is not None
        if board.tours is None or board.finished():
            return
        if not repeatable and self._recombining > 0.15 * board.elapsed:
            return
        to_beat = self.instance.prize[[node for tour in board.tours for node in tour]].sum() + 1e-4
        seconds = board.remaining if repeatable else min(0.2, board.remaining)
        tours = recombine(self.instance, board.kinds, self._pool, to_beat, seconds)
        self._recombining += time.monotonic() - started
        if tours and board.offer(tours, "search"):
            self.polish(FIRST_RUN)

    def _begin(self, tours: Tours, noise: float) -> None:
        current = self._walk.current
        for tour, (shift, stops) in enumerate(zip(self.board.problem.shifts, tours, strict=True)):
            current.nodes[tour, : len(stops) + 2] = (shift.start, *stops, shift.end)
            current.size[tour] = len(stops)
        if not self._length:
            self._tuning = self._tuning._replace(base_cost=self.instance.limit.mean() / 50)
        self._anneal(0, noise, noise)
        stops_made = max(current.size.sum(), 1)
        per_stop = max(self._walk.draft.busy.sum() / stops_made, self.board.problem.tolerance)
        self._tuning = self._tuning._replace(
            base_cost=P["base"] * per_stop, time_price=P["price"] / per_stop
        )

    def _anneal(self, rounds: int, hot: float, cold: float) -> None:
        anneal(self.instance, self._walk, self._pool, self._tuning, rounds, (hot, cold))
        best = self._walk.best
        worth = (round(best.prize.sum(), 9), -best.travel.sum())
        if worth > self._offered:
            tours = [best.nodes[tour, 1 : size + 1] for tour, size in enumerate(best.size)]
            if self.board.offer(tours, "search"):
                self._offered = worth
        if self.board.score > self._score:
            self._score, self.improved_at = self.board.score, self.rounds
