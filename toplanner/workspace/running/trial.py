"""Runs a visitor's own experiment on one benchmark instance."""

from __future__ import annotations

from collections.abc import Callable

from toplanner.benchmarks.library import Library
from toplanner.benchmarks.results import Result
from toplanner.benchmarks.runner import Experiment, filled_in
from toplanner.jobs.batch import run_all
from toplanner.jobs.pool import Pool
from toplanner.workspace.running.activity import Activity


class Trial:
    """An experiment that runs in the background. `results` fills up by method."""

    def __init__(self, experiment: Experiment, pool: Pool) -> None:
        self.experiment, self._pool = experiment, pool
        self.results: dict[str, Result] = {}
        self.activity = Activity(self._run)

    def _run(self, should_stop: Callable[[], bool]) -> None:
        work = (
            (blank, self.experiment.task(Library().trip(entry), blank.method), blank.time_limit)
            for entry, blank in self.experiment.blanks()
        )
        for blank, job, _ in run_all(self._pool, work, should_stop):
            if job.latest or job.error:
                self.results = {**self.results, blank.method: filled_in(blank, job)}
