"""The heuristic: good plans quickly, with no proof."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from toplanner.plan import Tours
from toplanner.solvers.run import Run
from toplanner.solvers.search.archive import Archive, filled_part
from toplanner.solvers.search.chain import Chain
from toplanner.solvers.search.setup import build_instance
from toplanner.solvers.search.starts import FIRST_RUN
from toplanner.stopping import ShouldStop, never


class Search:
    """One chain for each thread. They share plans through the incumbent.

    A `sketch` is tours to start from, which fit but may lack required places or break rows.
    """

    def __init__(self, run: Run, sketch: Tours | None = None) -> None:
        self._run = run
        instance = build_instance(run.problem, run.tour_types)
        self.size = len(instance.places)
        count = 1 if run.options.iterations else run.options.thread_count
        self._chains = [Chain(run, instance, number, sketch) for number in range(count)]
        self._numbers = itertools.count(count)

    @property
    def is_under_way(self) -> bool:
        """Whether there is a plan, or the search has had a fair try at one."""
        return self._run.incumbent.tours is not None or self._chains[0].rounds >= FIRST_RUN

    @property
    def rounds(self) -> int:
        return sum(chain.rounds for chain in self._chains)

    @property
    def gains(self) -> int:
        """How often its own plans have raised the score."""
        return sum(chain.gains for chain in self._chains)

    def run(self, patience: float = math.inf, until: ShouldStop = never) -> None:
        """Searches until the run is finished, `until` says so, or `patience` rounds in a row
        have not raised the score."""
        run, advance = self._run, partial(self._advance, patience=patience, until=until)
        if self.size == 0:
            return
        # Never on the caller's thread, where HiGHS may be set to another number of threads.
        with ThreadPoolExecutor(len(self._chains)) as executor:
            try:
                list(executor.map(advance, self._chains))
            except BaseException:
                run.close()
                raise

    def chains(self) -> list[Callable[[], None]]:
        """Each searches on the thread that calls it, until the run is finished."""
        return [partial(self._advance, chain, math.inf, never) for chain in self._chains]

    def _advance(self, chain: Chain, patience: float, until: ShouldStop) -> None:
        run = self._run
        chain.advance(
            lambda: run.finished() or until() or chain.rounds - chain.improved_at > patience,
            run.options.iterations or math.inf,
        )

    def polish(self, rounds: int) -> None:
        if self.size:
            self._chains[0].polish(rounds)

    def mender(self) -> Callable[[Tours], None]:
        """Makes plans of tours that need not fit. It is for one thread, and may run beside the search."""
        first = self._chains[0]
        return Chain(self._run, first.instance, next(self._numbers), None).mend

    def archives(self) -> list[Archive]:
        """Copies of the good tours seen so far, which stay as they are if the search goes on."""
        return [filled_part(chain.archive) for chain in self._chains[:2]]
