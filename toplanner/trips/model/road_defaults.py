"""The speed and the lunch that a trip is given when a traveller makes it a road trip."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace

from toplanner.trips.model.nights import is_wide
from toplanner.trips.model.settings import OPEN_ROAD_SPEED, SPEEDS, Lunch, Settings
from toplanner.trips.model.trip import Trip

LUNCH_ON_THE_ROAD = Lunch(after=dt.time(11, 30), before=dt.time(15, 30))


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
