"""Reads those of a map's hotels that lie best for a road trip."""

from __future__ import annotations

from toplanner.maps import lodging
from toplanner.maps.files import DataFile
from toplanner.maps.prepared_map import PreparedMap
from toplanner.stopping import OnWait
from toplanner.trips.model.nights import route_of
from toplanner.trips.model.places import Place
from toplanner.trips.model.trip import Trip


def hotels_for(trip: Trip, file: DataFile, on_wait: OnWait) -> list[Place]:
    """Return hotels near the trip's places, and on the ways between them."""
    area = PreparedMap(file, on_wait).area_for(trip.positions_in_use)
    return [
        Place(bed.name, bed.position, 0.0, role="hotel", category=bed.category, link=bed.link)
        for bed in lodging.best_for(route_of(trip), lodging.hotels_on(area, on_wait))
    ]
