"""Shares the cores between the search and the provers, by their progress.

A method's claim is the time that it has had, doubled for each doubling that it still needs. The
lowest claims get the cores. So the method that is closing the gap has most of the time, and one that
has stalled keeps enough to show if that changes.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from toplanner.solvers.background import Background
from toplanner.solvers.process import quick_switching
from toplanner.solvers.progress import STALLED, Progress
from toplanner.solvers.run import Run

TURN_SECONDS = 0.02
#: The most doublings that a prover is set back for a gap that is wider than another's.
OUTRUN = 3.0
#: A prover has stalled if it has no promise after this share of the time limit.
PATIENCE = 0.3


class Team(Protocol):
    """A method that several threads can join."""

    most_threads: int

    @property
    def openings(self) -> int:
        """How many more would find work now."""

    @property
    def promise(self) -> float:
        """The bound that it has, or expects to prove as things stand. For the search, anything
        that changes when it finds a better plan."""

    def work(self) -> None:
        """One thread's part. It returns when it finds no more to do."""


class Tasks:
    """A team whose work is one task for each thread."""

    def __init__(self, tasks: Sequence[Callable[[], None]], promise: Callable[[], float]) -> None:
        self._tasks, self._promise = list(tasks), promise
        self.most_threads = len(tasks)

    @property
    def openings(self) -> int:
        return len(self._tasks)

    @property
    def promise(self) -> float:
        return self._promise()

    def work(self) -> None:
        try:
            task = self._tasks.pop(0)
        except IndexError:  # Another thread was quicker.
            return
        task()


@dataclass(eq=False)
class Entrant:
    """The favourite has the benefit of the doubt until it has a promise. A reserve is a stronger and
    dearer form of another prover. It starts only if that one has stalled, and none does better."""

    method: str
    team: Team
    is_favourite: bool = False
    reserve_for: Entrant | None = None
    seconds: float = 0.0
    progress: Progress = field(default_factory=Progress)
    #: The threads, by the turns that each has had.
    workers: dict[Background, int] = field(default_factory=dict)

    @property
    def demand(self) -> int:
        return min(len(self.workers) + self.team.openings, self.team.most_threads)


class Race:
    def __init__(self, run: Run, provers: Sequence[Entrant], search: Entrant | None = None) -> None:
        self._run, self._provers, self._search = run, provers, search
        self._entrants = [*provers, *([search] if search else [])]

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
        doublings = self._provers_doublings()
        free = self._run.options.thread_count
        most = dict.fromkeys(doublings, free)
        if (search := self._search) and search.demand:
            search.progress.note(search.seconds, search.team.promise)
            # Where a proof is out of reach, a bound is still worth a core.
            most[search] = max(free - bool(doublings), 1)
            doublings[search] = min(2 * search.progress.doublings_idle(search.seconds), STALLED + 1)
        cores = {}
        for entrant in sorted(
            doublings, key=lambda e: (e.seconds + TURN_SECONDS) * 2 ** doublings[e]
        ):
            if count := min(free, entrant.demand, most[entrant]):
                cores[entrant], free = count, free - count
        return cores

    def _provers_doublings(self) -> dict[Entrant, float]:
        score, scale = self._run.incumbent.score, self._run.scale  # Once, as it may rise meanwhile.
        least_gain = max(scale.step * (1 - 1e-3), scale.resolution)
        doublings, gaps = {}, {}
        for prover in (prover for prover in self._provers if prover.demand):
            prover.progress.note(prover.seconds, prover.team.promise)
            doublings[prover] = prover.progress.doublings_to(score + least_gain, prover.seconds)
            gaps[prover] = max(least_gain, prover.progress.lowest(prover.seconds) - score)
            if prover.progress.value == math.inf:  # It has nothing to show yet.
                doublings[prover] = STALLED * self._patience_used(prover.seconds)
        narrowest = min(gaps.values(), default=math.inf)
        for reserve in [p for p in doublings if p.reserve_for and not p.seconds]:
            others = [prover for prover in doublings if prover is not reserve]
            have_stalled = all(doublings[prover] >= STALLED for prover in others)
            is_outrun = any(gaps[p] > 2 * narrowest for p in others if p is reserve.reserve_for)
            is_early = self._patience_used(sum(prover.seconds for prover in others)) < 1
            if others and (is_early or is_outrun or not have_stalled):
                del doublings[reserve]
        for prover in doublings:
            if math.isfinite(gaps[prover]):
                doublings[prover] += min(math.log2(gaps[prover] / narrowest), OUTRUN)
            elif not (prover.is_favourite and doublings[prover] < STALLED):
                doublings[prover] += OUTRUN
        return doublings

    def _patience_used(self, seconds: float) -> float:
        return min(seconds / (PATIENCE * self._run.options.time_limit), 1)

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
