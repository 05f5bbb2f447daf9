"""OpenStreetMap's licence asks for credit wherever its data goes: lines, times, sights and scores."""

from __future__ import annotations

from collections.abc import Iterable

from toplanner.trips.model.itinerary import Tour
from toplanner.trips.model.trip import Trip

AUTHOR = "OpenStreetMap contributors"
LICENCE = "https://www.openstreetmap.org/copyright"
LINES = f"Street lines © {AUTHOR}, {LICENCE}"
DATA = f"Map data © {AUTHOR}, {LICENCE}"


def of(trip: Trip, tours: Iterable[Tour] = ()) -> str:
    """Empty where none is due. `tours` are those whose lines go along."""
    if trip.places.from_osm or trip.settings.map:
        return DATA
    return LINES * any(tour.path for tour in tours)


def entry(key: str, trip: Trip, tours: Iterable[Tour] = ()) -> dict[str, str]:
    return {key: text} if (text := of(trip, tours)) else {}
