"""A grid of m and Tmax to be solved, with what is known of it already."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable

from toplanner.errors import InputError, SolverError
from toplanner.jobs.job import Executor
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.ledger import Ledger
from toplanner.scenarios.sweep import Sweep
from toplanner.solvers.options import Options
from toplanner.stopping import ShouldStop, never
from toplanner.trips.model.itinerary import BY_HAND, Solved
from toplanner.trips.model.trip import Trip

MAX_CELLS = 1_000


class Grid:
    """`comparison` is replaced as results come in, so other threads can read it at any time.

    Earlier results show with no claim until they are `checked` against today's travel times.
    Making a Grid is quick: unless the check is too, it is left to `run`.
    """

    def __init__(
        self,
        trip: Trip,
        tours: Iterable[int],
        tmax: Iterable[float],
        earlier: Comparison | None = None,
        plans: Iterable[Solved] = (),
    ) -> None:
        grid = Comparison(trip, tuple(sorted(set(tours))), tuple(sorted(set(map(float, tmax)))))
        if not 1 <= len(grid.cells) <= MAX_CELLS:
            raise InputError(
                f"A comparison needs 1 to {MAX_CELLS:,} scenarios, not {len(grid.cells):,}."
            )
        for cell in grid.cells:
            grid.trip_for(cell)  # Refuses values that are out of range.
        known = list(earlier.results.items()) if earlier and earlier.matches(trip) else []
        for solved in plans:
            # A person's plan may break rules, and would pass for the scenario's best.
            if grid.matches(solved.trip) and solved.itinerary.method != BY_HAND:
                cell = solved.trip.settings.tours, solved.trip.settings.tmax
                known.append((cell, solved.itinerary))
        self.ledger = Ledger(grid, known)
        self.sweep = Sweep([self.ledger])
        if self.ledger.is_quick_to_check:
            with contextlib.suppress(SolverError):  # `run` meets it again, and reports it.
                self.ledger.check(should_stop=never)

    @property
    def comparison(self) -> Comparison:
        return self.ledger.comparison

    @property
    def checked(self) -> bool:
        return self.ledger.checked

    def run(
        self,
        executor: Executor,
        options: Options,
        on_progress: Callable[[Comparison], None] | None = None,
        should_stop: ShouldStop = never,
    ) -> Comparison:
        """Starts over if the travel times change. What it returns holds only checked results."""
        report = on_progress or (lambda _: None)
        return self.sweep.run(executor, options, lambda: report(self.comparison), should_stop)[0]
