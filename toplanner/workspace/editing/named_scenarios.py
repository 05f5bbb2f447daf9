"""Named scenarios: changes to a few settings that are kept beside the trip, and follow it."""

from __future__ import annotations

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


def updated_trip(state: TripState, name: str) -> Trip:
    """Return the present trip with the scenario's changes. It raises if its hotel has left the list."""
    own = state.pins[name].trip.settings
    return with_changes(state.trip, {key: getattr(own, key) for key in state.pin_changes[name]})


def is_outdated(state: TripState, name: str) -> bool:
    """Return whether the trip has changed since the scenario was planned."""
    try:
        return updated_trip(state, name) != state.pins[name].trip
    except InputError:
        return True


def stay_cost(name: str, amount: float | None) -> Edit:
    """Change what a `day` or a `night` costs. No plan depends on that."""

    def change(state: TripState) -> TripState:
        return replace(state, costs=StayCosts(**vars(state.costs) | {name: amount}))

    return Edit(f"Changed the cost of a {name}", change)
