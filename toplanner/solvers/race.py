"""Shares the cores between the search and the provers.

Each method has a weight, and the cores go to those that have had least time for their weight. The
favourite and the prover with the lowest bound get most. The others keep enough to show if they can
do better. Nothing here depends on the time limit.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from toplanner.solvers.background import Background
from toplanner.solvers.process import quick_switching
from toplanner.solvers.run import Run

TURN_SECONDS = 0.02
#: The weight of the leading prover and of the favourite. That of the others is 1.
LEADER = 12.0
#: The search has the leader's weight after a gain. That falls as its time grows, down to this.
IDLE_SEARCH = 0.7
#: Once the provers have had so many seconds, a wide gap means that the plan may be poor. The search then
#: keeps this weight for each percent of the gap, up to half the leader's.
QUICK_PROOF_SECONDS, WEIGHT_FOR_GAP = 2.0, 2.0
#: A prover takes the lead from the favourite only with a gap that is at most this share of its own.
CLEAR_LEAD = 0.8
#: For so many seconds of its own, a favourite leads whatever its bound, and a reserve is favoured.
TRIAL_SECONDS = 4.0


class Team(Protocol):
    """A method that several threads can join."""

    most_threads: int

    @property
    def openings(self) -> int:
        """How many more would find work now."""

    def work(self) -> None:
        """One thread's part. It returns when it finds no more to do."""


class Tasks:
    """A team whose work is one task for each thread."""

    def __init__(self, tasks: Sequence[Callable[[], None]]) -> None:
        self._tasks = list(tasks)
        self.most_threads = len(tasks)

    @property
    def openings(self) -> int:
        return len(self._tasks)

    def work(self) -> None:
        try:
            task = self._tasks.pop(0)
        except IndexError:  # Another thread was quicker.
            return
        task()


@dataclass(eq=False)
class Entrant:
    """A method in the race.

    A reserve is a dear prover that backs up another. It starts when that one has given up, or still
    leads after its trial, or when no other has any work.
    """

    method: str
    team: Team
    is_favourite: bool = False
    reserve_for: Entrant | None = None
    #: The run in which a prover posts its bounds. By default it is the race's own.
    posts_to: Run | None = None
    seconds: float = 0.0
    #: For the search: how often it has found a better plan.
    gains: Callable[[], int] = int
    #: The threads, by the turns that each has had.
    workers: dict[Background, int] = field(default_factory=dict)

    @property
    def demand(self) -> int:
        return min(len(self.workers) + self.team.openings, self.team.most_threads)

    @property
    def is_favoured(self) -> bool:
        """Whether it has the leader's weight even while it does not lead."""
        return self.is_favourite or (self.reserve_for is not None and self.seconds < TRIAL_SECONDS)


class Race:
    def __init__(self, run: Run, provers: Sequence[Entrant], search: Entrant | None = None) -> None:
        self._run, self._provers, self._search = run, provers, search
        self._entrants = [*provers, *([search] if search else [])]
        #: The search's gains, and the seconds that it had had at the last one since its head start.
        self._gains, self._gained_at = search.gains() if search else 0, 0.0

    def run(self) -> None:
        """Until the run is finished, or no method has any work left."""
        try:
            with quick_switching():
                while not self._run.finished() and (cores := self._share_out()):
                    self._give_turn(cores)
        except BaseException:
            self._run.close()
            raise
        finally:
            workers = [worker for entrant in self._entrants for worker in entrant.workers]
            for worker in workers:
                worker.has_turn.set()
            for entrant in self._entrants:
                if entrant.seconds:
                    self._run.log.count(f"{entrant.method}_seconds", entrant.seconds)
        for chain in self._search.workers if self._search else ():
            chain.join()  # The search is used again afterwards.
        Background.wait_for_all(self._run, workers)

    def _share_out(self) -> dict[Entrant, int]:
        weights = self._provers_weights()
        free = self._run.options.thread_count
        most = dict.fromkeys(weights, free)
        if (search := self._search) and search.demand:
            # Where a proof is out of reach, a bound is still worth a core.
            most[search] = max(free - bool(weights), 1)
            weights[search] = self._search_weight(search)
        cores = {}
        for entrant in sorted(weights, key=lambda e: (e.seconds + TURN_SECONDS) / weights[e]):
            if count := min(free, entrant.demand, most[entrant]):
                cores[entrant], free = count, free - count
        return cores

    def _provers_weights(self) -> dict[Entrant, float]:
        with_work = [prover for prover in self._provers if prover.demand]
        started = [prover for prover in with_work if prover.seconds or not prover.reserve_for]
        score = self._run.incumbent.score  # Once, as it may rise meanwhile.
        leader = min(started, key=lambda p: (self._gap(p, score), not p.is_favourite), default=None)
        return {
            prover: LEADER if prover is leader or prover.is_favoured else 1.0
            for prover in with_work
            if prover in started or self._is_called_up(prover, leader)
        }

    def _is_called_up(self, reserve: Entrant, leader: Entrant | None) -> bool:
        backed = reserve.reserve_for
        if backed is None or leader is None:
            return True
        has_given_up = backed in self._provers and not backed.demand
        return has_given_up or (backed is leader and leader.seconds > TRIAL_SECONDS)

    def _gap(self, prover: Entrant, score: float) -> float:
        """Return how far the prover's own bound is from a proof."""
        if prover.is_favourite and prover.seconds < TRIAL_SECONDS:
            return 0.0
        bound = (prover.posts_to or self._run).incumbent.bounds.get(prover.method, math.inf)
        gap = bound - score if math.isfinite(score) else bound
        return CLEAR_LEAD * gap if prover.is_favourite else gap

    def _search_weight(self, search: Entrant) -> float:
        if (gains := search.gains()) != self._gains:
            self._gains, self._gained_at = gains, search.seconds
        recency = self._gained_at / (search.seconds + TURN_SECONDS)
        least, best = IDLE_SEARCH, self._run.incumbent
        if sum(prover.seconds for prover in self._provers) > QUICK_PROOF_SECONDS:
            percent = (
                100 * (best.bound - best.score) / (abs(best.score) or 1) if best.tours else 100
            )
            least = max(least, min(WEIGHT_FOR_GAP * percent, LEADER / 2))
        return max(LEADER * recency**3, least)

    def _give_turn(self, cores: dict[Entrant, int]) -> None:
        running = []
        for entrant in self._entrants:
            count, workers = cores.get(entrant, 0), entrant.workers
            for _ in range(count - len(workers)):
                workers[Background(self._run, entrant.team.work)] = min(workers.values(), default=0)
            for rank, worker in enumerate(sorted(workers, key=workers.__getitem__)):
                if rank < count:
                    workers[worker] += 1
                    running.append(worker)
                    worker.has_turn.set()
                else:
                    worker.has_turn.clear()
        started = time.monotonic()
        running[0].join(TURN_SECONDS)
        for entrant in self._entrants:
            entrant.seconds += cores.get(entrant, 0) * (time.monotonic() - started)
            for worker in [worker for worker in entrant.workers if not worker.is_alive()]:
                del entrant.workers[worker]
                worker.wait()
