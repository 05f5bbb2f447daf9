"""Compares hotels, dates, paces or budgets for one trip's Compare page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from toplanner import config
from toplanner.errors import InputError
from toplanner.scenarios.alternatives import Alternatives, Topic
from toplanner.scenarios.alternatives_grid import AlternativesGrid
from toplanner.workspace.running.runner import Runner


class AlternativesRunner(Runner[AlternativesGrid]):
    """Solves a trip's alternatives on one topic in the background."""

    def start(self, topic: Topic, choices: Sequence[Any]) -> None:
        """Start solving the trip with each of the choices for that topic, at its own m and Tmax."""
        if not 2 <= len(set(choices)) <= config.largest_grid():
            raise InputError(f"Choose from 2 to {config.largest_grid():,} to compare.")
        state = self._history.state
        trip, settings = state.trip, state.trip.settings
        grid = AlternativesGrid(
            trip, {topic: choices}, [settings.tours], [settings.tmax], state.plans
        )
        self._begin(grid, state.options)

    def _results(self, run: AlternativesGrid, unfinished: bool) -> Alternatives:
        found = run.alternatives
        return found.with_grids(replace(grid, unfinished=unfinished) for grid in found.grids)
