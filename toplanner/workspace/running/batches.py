"""Runs the server's benchmark batches."""

from __future__ import annotations

import re
import threading
from pathlib import Path

from toplanner import config
from toplanner.benchmarks.library import Library
from toplanner.benchmarks.results import Log, read_log
from toplanner.benchmarks.runner import Batch, Experiment
from toplanner.errors import InputError
from toplanner.jobs.pool import Pool
from toplanner.workspace.running.activity import Activity


class Batches:
    """The server's benchmark batches. One runs at a time, and outlives the tab that started it."""

    def __init__(self, folder: Path, pool: Pool) -> None:
        self._folder, self._pool = folder, pool
        self.batch: Batch | None = None
        self._activity: Activity | None = None
        self._lock = threading.Lock()

    @property
    def running_name(self) -> str:
        """The name of the batch that is running, or an empty string."""
        return (
            self.batch.path.stem if self.batch and self._activity and self._activity.active else ""
        )

    @property
    def error(self) -> str:
        """The reason why the last batch failed, or an empty string."""
        return self._activity.error if self._activity else ""

    def at_once(self) -> int:
        """Return how many solves a batch may run at once. One worker stays free for visitors' plans."""
        return max(1, self._pool.slots - 1)

    def path(self, name: str) -> Path:
        """Return the path of the results of the batch with that name."""
        return self._folder / "runs" / f"{name}.jsonl"

    def stored(self) -> dict[str, str]:
        """Return a title for each batch that has results or is running, by its name."""
        names = {path.stem for path in self.path("").parent.glob("*.jsonl")} | {self.running_name}
        return {name: name.replace("_", ", ") for name in sorted(names) if name}

    def log(self, name: str) -> Log:
        """Return what the batch with that name has recorded so far."""
        return read_log(path) if (path := self.path(name)).exists() else Log()

    def experiment(self, name: str) -> Experiment | None:
        """Return what the batch with that name was to do, if it has got far enough to say so."""
        if self.batch and self.batch.path.stem == name:
            return self.batch.experiment
        runs = self.log(name).runs
        return Experiment.from_command(runs[-1].command) if runs else None

    def start(self, experiment: Experiment, name: str = "") -> str:
        """Start a batch, and return its name.

        Unless it is given, the name depends only on the experiment, so running the same one again resumes it.
        """
        if not config.batches_allowed():
            raise InputError("Batches are turned off on this server.")
        parts = ["sets " + "+".join(experiment.sets), "+".join(experiment.methods)]
        name = name or re.sub(
            r"[^\w+ -]", "", "_".join([*parts, f"{experiment.time_limit:g} s", experiment.solver])
        )
        with self._lock:
            if self.running_name:
                raise InputError("Another batch is running. Wait for it, or stop it.")
            self.batch = batch = Batch(experiment, Library(), self.path(name))
            self._activity = Activity(
                lambda stop: batch.run(self._pool, stop, at_once=self.at_once())
            )
        return name

    def stop(self) -> None:
        """Ask the running batch to stop."""
        if self._activity:
            self._activity.stop()
