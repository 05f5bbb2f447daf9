"""The hotels, dates, paces or budgets that one trip's Compare page weighs against each other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from toplanner import config
from toplanner.errors import InputError
from toplanner.scenarios.alternatives import Alternatives, Topic
from toplanner.scenarios.alternatives_grid import AlternativesGrid
from toplanner.workspace.running.runner import Runner


class AlternativesRunner(Runner[AlternativesGrid]):
    field = "alternatives"

    def start(self, topic: Topic, choices: Sequence[Any]) -> None:
        """With the trip's own m and Tmax."""
        if not 2 <= len(set(choices)) <= config.largest_grid():
            raise InputError(f"Choose from 2 to {config.largest_grid():,} to compare.")
        state = self._history.state
        trip, settings = state.trip, state.trip.settings
        rivals = AlternativesGrid(
            trip, {topic: choices}, [settings.tours], [settings.tmax], state.plans
        )
        self._begin(rivals, state.options)

    def _results(self, run: AlternativesGrid) -> Alternatives:
        return run.alternatives
