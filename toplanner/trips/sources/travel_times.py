"""Picks the source that a trip's settings name, and gets the travel times from it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from toplanner.errors import InputError
from toplanner.stopping import OnWait
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.trips.sources.matrix import OwnMatrix
from toplanner.trips.sources.server import RoutingServer
from toplanner.trips.sources.source import Source, TravelTimes
from toplanner.trips.sources.straight import StraightLines
from toplanner.trips.sources.streets import MapStreets
from toplanner.trips.sources.transit import PublicTransport


def source_for(trip: Trip, on_wait: OnWait) -> Source:
    """Return the trip's source of travel times, or raise an InputError if it can have none."""
    if trip.matrix:
        return OwnMatrix(trip, on_wait)
    if trip.planar and (trip.uses_server or trip.uses_map):
        raise InputError("Street times need lat and lon, and these places have x and y.")
    if trip.uses_server:
        return RoutingServer(trip, on_wait)
    if trip.uses_map:
        return (PublicTransport if trip.uses_transit else MapStreets)(trip, on_wait)
    if trip.settings.mode == "transit":
        raise InputError("Public transport needs a map of the city, and its GTFS timetable.")
    return StraightLines(trip, on_wait)


def travel_times(
    source: Source, sites: Sequence[Site], first_end: int, spare: int = 0
) -> TravelTimes:
    """Return the times between the sites, with parking, truncated if asked, and lengthened by the pace.

    The sites from `first_end` on are starts and ends. The last `spare` of them need not be used.
    """
    trip, found = source.trip, source.times(sites, first_end)
    for node, cause in found.cut_off.items():
        if first_end <= node < len(sites) - spare:
            raise InputError(f"No tour can start or end at {sites[node].name}: it is {cause}.")
    if trip.parking:
        # The car stays where it is between two places on one spot.
        to_stops = found.times[:, :first_end]
        to_stops[to_stops > 0] += trip.parking
    if trip.settings.truncate is not None:
        factor = 10**trip.settings.truncate
        # The nudge keeps a time of exactly 2.3 from being cut to 2.2.
        found.times = np.floor(found.times * factor + 1e-9) / factor
    if trip.pace_factor > 1:
        found.times *= trip.pace_factor
    if trip.in_force.max_km is not None:
        distances = source.distances(sites)
        found.distances = np.where(np.isfinite(distances), distances, 0.0)  # No tour goes that way.
    return found
