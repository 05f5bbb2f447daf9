"""Measures a trip's limits on a day with its travel times, and takes off what today has used."""

from __future__ import annotations

import math

import numpy as np

from toplanner.problem import Floats
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.day_limits import DayLimit, DayLimitName
from toplanner.trips.sources.source import Source, TravelTimes
from toplanner.trips.sources.travel_times import travel_times


def leg_amounts(trip: Trip, travel: TravelTimes, name: DayLimitName) -> Floats:
    """Return what each leg uses of that limit."""
    if name == "max_km":
        assert travel.distances is not None
        return travel.distances
    return np.where(np.isfinite(travel.times), travel.times / trip.pace_factor, 0.0)


def day_limit(
    trip: Trip,
    name: DayLimitName,
    travel: TravelTimes,
    source: Source,
    way_home: tuple[int, int] | None,
) -> DayLimit:
    """Return the limit, less what today has used already. Today's leg `way_home` always remains."""
    amounts, today = leg_amounts(trip, travel, name), trip.today
    most = [getattr(trip.in_force, name)] * trip.settings.tours
    if today is not None and way_home:
        left = most[today] - _used_so_far(trip, name, source, today)
        most[today] = max(left, float(amounts[way_home]))
    return DayLimit(name, amounts, tuple(most))


def _used_so_far(trip: Trip, name: DayLimitName, source: Source, today: int) -> float:
    done = (Site(trip.places[i].name, trip.places[i].position, i) for i in trip.done_on(today))
    is_start_known = not (today and trip.nights) or trip.nights[today - 1] is not None
    sites = [*([trip.usual_ends(today)[0]] if is_start_known else []), *done, trip.ends[today][0]]
    return math.fsum(leg_amounts(trip, travel_times(source, sites, len(sites)), name).diagonal(1))
