"""Named scenarios: changes to a few settings that are kept beside the trip, and follow it."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from toplanner.errors import InputError
from toplanner.plan import Status
from toplanner.scenarios.alternatives import with_changes
from toplanner.scenarios.scenario import StayCosts
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.itinerary import Itinerary, Solved
from toplanner.trips.model.trip import Trip
from toplanner.workspace.editing import edits
from toplanner.workspace.editing.edits import Edit


def add(name: str, changes: Mapping[str, Any]) -> Edit:
    """Keep the trip with those settings changed as a scenario, which has no plan so far."""

    def change(state: TripState) -> TripState:
        if not changes:
            raise InputError("Change at least one setting, or the scenario is the trip as it is.")
        unplanned = Solved(with_changes(state.trip, changes), Itinerary(Status.UNKNOWN))
        state = edits.pin(name, unplanned).apply(state)
        return replace(state, pin_changes=state.pin_changes | {name: tuple(changes)})

    return Edit(f"Added the scenario “{name}”", change)


def outdated(state: TripState) -> dict[str, Trip]:
    """Return the trip that each scenario should now have, if the user's own has changed since."""
    found = {}
    for name, changed in state.pin_changes.items():
        old = state.pins[name].trip
        changes = {setting: getattr(old.settings, setting) for setting in changed}
        # Its hotel may have left the list. It then stays as it was planned.
        with contextlib.suppress(InputError):
            if (new := with_changes(state.trip, changes)) != old:
                found[name] = new
    return found


def stay_cost(name: str, amount: float | None) -> Edit:
    """Change what a `day` or a `night` costs. No plan depends on that."""

    def change(state: TripState) -> TripState:
        return replace(state, costs=StayCosts(**vars(state.costs) | {name: amount}))

    return Edit(f"Changed the cost of a {name}", change)
