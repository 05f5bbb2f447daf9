"""The credit that OpenStreetMap's licence asks for with its lines, times, sights and scores."""

from __future__ import annotations

from collections.abc import Iterable

from toplanner.trips.model.itinerary import Tour
from toplanner.trips.model.trip import Trip

AUTHOR = "OpenStreetMap contributors"
LICENCE = "https://www.openstreetmap.org/copyright"
LINES = f"Street lines © {AUTHOR}, {LICENCE}"
DATA = f"Map data © {AUTHOR}, {LICENCE}"
#: It also tells a reader that the rows are a map's sights.
OF_SIGHTS = f"{DATA}; the score is an estimate"


def of(trip: Trip, tours: Iterable[Tour] = ()) -> str:
    """Return the credit that is due, or "". `tours` are those whose street lines are included."""
    if trip.places.from_osm or trip.settings.map:
        return DATA
    return LINES if any(tour.path for tour in tours) else ""


def entry(key: str, trip: Trip, tours: Iterable[Tour] = ()) -> dict[str, str]:
    """Return the credit under `key` for a JSON object, or no entry if none is due."""
    return {key: text} if (text := of(trip, tours)) else {}
