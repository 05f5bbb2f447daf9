"""The way of getting around. With straight lines a speed is enough; a map needs the mode."""

from __future__ import annotations

from dataclasses import replace

from toplanner.maps.files import DataFile
from toplanner.trips.model.settings import OPEN_ROAD_SPEED, SPEEDS, Mode, Settings


def mode_of(settings: Settings) -> Mode:
    """Return the mode of travel. Without a map, a speed that is set decides it."""
    if settings.map or settings.speed is None:
        return settings.mode
    return "walk" if settings.speed < 8 else "cycle" if settings.speed < 25 else "drive"


def with_map(settings: Settings, file: DataFile) -> Settings:
    """Return the settings with that map for their travel times, and the same mode of travel."""
    mode = mode_of(settings)
    usual = (SPEEDS.get(mode), OPEN_ROAD_SPEED if settings.road_trip else None)
    speed = None if settings.speed in usual and not settings.map else settings.speed
    return replace(settings, map=file, mode=mode, speed=speed, streets=False)


def without_map(settings: Settings) -> Settings:
    """Return the settings with no map and no timetables. Public transport becomes walking."""
    mode = "walk" if settings.mode == "transit" else settings.mode
    return replace(settings, map=None, gtfs=(), mode=mode)
