"""Runs several methods on one instance or trip, for a visitor to compare them."""

from __future__ import annotations

import secrets
from collections.abc import Callable, Mapping
from functools import partial

from toplanner.benchmarks.results import Result
from toplanner.benchmarks.runner import blank_result, filled_in, solve_instance
from toplanner.jobs.batch import run_all
from toplanner.jobs.pool import Pool
from toplanner.solvers.options import Options
from toplanner.trips.model.itinerary import Itinerary
from toplanner.trips.model.trip import Trip
from toplanner.workspace.running.activity import Activity


class Trial:
    """Solves that run in the background. `results` fills up by method, in the order of `methods`."""

    def __init__(
        self,
        name: str,
        trip: Trip,
        methods: Mapping[str, Options],
        pool: Pool,
        start: Itinerary | None = None,
    ) -> None:
        self.name, self.trip, self.methods, self._pool = name, trip, methods, pool
        #: A plan that every method starts from.
        self.start = start
        #: A page's address names it by this.
        self.id = secrets.token_hex(6)
        self.results: dict[str, Result] = {}
        self.activity = Activity(self._run)

    @property
    def options(self) -> Options:
        """The first method's options. All have the same limits and solver."""
        return next(iter(self.methods.values()))

    def _run(self, should_stop: Callable[[], bool]) -> None:
        work = (
            (
                blank_result(self.name, method, options),
                partial(solve_instance, self.trip, method, options, start=self.start),
                options.time_limit,
            )
            for method, options in self.methods.items()
        )
        for blank, job, _ in run_all(self._pool, work, should_stop):
            if job.latest or job.error:
                found = {**self.results, blank.method: filled_in(blank, job)}
                self.results = {method: found[method] for method in self.methods if method in found}
