"""Lines along streets come from OpenStreetMap, whose licence asks for credit wherever they go."""

from __future__ import annotations

from collections.abc import Iterable

from toplanner.trips.itinerary import Tour

AUTHOR = "OpenStreetMap contributors"
LICENCE = "https://www.openstreetmap.org/copyright"
TEXT = f"Street lines © {AUTHOR}, {LICENCE}"


def is_due(tours: Iterable[Tour]) -> bool:
    return any(tour.path for tour in tours)
