"""Travel times from straight-line distances."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from toplanner.errors import InputError
from toplanner.travel import straight, tsplib
from toplanner.trips.model.site import Site
from toplanner.trips.sources.source import Source, TravelTimes


class StraightLines(Source):
    """Measures distances on the globe or on a plane, and turns them into times by the trip's speed."""

    def times(self, sites: Sequence[Site], first_end: int) -> TravelTimes:
        """Return the straight-line times, by the trip's metric or its TSPLIB edge weight type."""
        trip, points = self.trip, np.array([site.position for site in sites], float)
        if trip.planar and trip.settings.metric == "geodesic":
            raise InputError("Geodesic times need lat and lon, and these places have x and y.")
        if trip.planar and trip.settings.edge_weight_type and not trip.settings.metric:
            times = tsplib.distances(points, trip.settings.edge_weight_type)
        elif trip.planar:
            times = straight.euclidean(points)
        elif trip.settings.metric == "euclidean":
            times = straight.projected_km(points)
        else:
            times = straight.geodesic_km(points)
        times *= trip.time_per_distance
        return TravelTimes(times)
