"""Whether a trip covers a region, and the speed and the lunch that it then gets as a road trip."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace

import numpy as np

from toplanner.maps.box import km_between
from toplanner.trips.model.nights import can_have_towns, listed_hotels
from toplanner.trips.model.settings import OPEN_ROAD_SPEED, SPEEDS, Lunch, Settings
from toplanner.trips.model.trip import Trip

WIDE_KM = 25
LUNCH_ON_THE_ROAD = Lunch(after=dt.time(11, 30), before=dt.time(15, 30))


def width_of(trip: Trip) -> float:
    """Return the km across most of the trip's places, or from its start to its end. A plane has none."""
    if trip.planar or not trip.places:
        return 0.0
    low, high = np.quantile(trip.places.positions, [0.1, 0.9], axis=0).tolist()
    return max(km_between(low, high), km_between(trip.start.position, trip.end.position))


def is_wide(trip: Trip) -> bool:
    """Return whether the trip covers more than a town and its surroundings."""
    return width_of(trip) > WIDE_KM


def usual_speeds(trip: Trip) -> dict[str, float]:
    """Return the speed to offer for each way of travelling. A road trip's car is mostly out of town."""
    return SPEEDS | ({"drive": OPEN_ROAD_SPEED} if trip.moves_on and is_wide(trip) else {})


def may_move_on(trip: Trip) -> bool:
    """Return whether the trip might be better as a road trip: it lists hotels, or covers a region."""
    is_possible = not (trip.settings.parties or trip.settings.plain)
    return is_possible and (
        len(listed_hotels(trip)) > 1 or (can_have_towns(trip) and is_wide(trip))
    )


def on_the_road(trip: Trip) -> Trip:
    """Return the trip as a road trip. One that covers a region gets a car's speed between towns.

    Lunch is taken at a stop, so it then gets a wider window, in which even a long drive ends.
    """
    trip, settings = trip.with_settings(road_trip=True), trip.settings
    if not is_wide(trip):
        return trip
    if trip.uses_straight_lines and trip.speed in (SPEEDS["walk"], SPEEDS["drive"]):
        trip = trip.with_settings(speed=OPEN_ROAD_SPEED)
    return trip.with_settings(lunch=LUNCH_ON_THE_ROAD) if settings.lunch == Lunch() else trip


def back_in_town(settings: Settings) -> Settings:
    """Return the settings of a road trip without what `on_the_road` gave it, for a trip elsewhere."""
    if not settings.road_trip:
        return settings
    lunch = Lunch() if settings.lunch == LUNCH_ON_THE_ROAD else settings.lunch
    speed = None if settings.speed == OPEN_ROAD_SPEED else settings.speed
    return replace(settings, road_trip=False, lunch=lunch, speed=speed)
