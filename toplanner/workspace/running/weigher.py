"""The hotels, dates, paces or budgets that one trip's Compare page weighs against each other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from toplanner import config
from toplanner.errors import InputError
from toplanner.scenarios.alternatives import Alternatives, Topic
from toplanner.scenarios.rivals import Rivals
from toplanner.workspace.running.runner import Runner


class Weigher(Runner[Rivals]):
    field = "alternatives"

    def start(self, topic: Topic, choices: Sequence[Any]) -> None:
        """With the trip's own m and Tmax."""
        if not 2 <= len(set(choices)) <= config.largest_grid():
            raise InputError(f"Choose from 2 to {config.largest_grid():,} to compare.")
        notebook = self._record.notebook
        trip, settings = notebook.trip, notebook.trip.settings
        rivals = Rivals(trip, {topic: choices}, [settings.tours], [settings.tmax], notebook.plans)
        self._begin(rivals, notebook.options)

    def _results(self, run: Rivals) -> Alternatives:
        return run.alternatives
