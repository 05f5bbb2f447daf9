"""Holds a plan from a map alone against the model-labelled lists of what a guidebook would choose."""

import re
import tomllib
from pathlib import Path

import toplanner
from toplanner.trips.model.itinerary import Solved
from toplanner.workspace.editing.defaults import for_traveller

ESSENTIALS = tomllib.loads((Path(__file__).parent / "samples/essentials.toml").read_text("utf-8"))


def two_days(pbf, **options):
    """With the settings of a new trip in the dashboard."""
    trip = for_traveller(toplanner.read_trip(pbf, tours=2), highlights=True)
    return Solved(trip, toplanner.solve(trip, **options))


def missed_essentials(plan, patterns):
    names = [plan.trip.places[index].name for index in plan.itinerary.visited]
    return [pattern for pattern in patterns if not any(re.search(pattern, n) for n in names)]


def statues_in(plan):
    kinds = [plan.trip.places[index].category for index in plan.itinerary.visited]
    return sum(kind in ("Statue or fountain", "Memorial", "Monument") for kind in kinds)
