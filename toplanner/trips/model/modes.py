"""The way of getting around. With straight lines a speed is enough; a map needs the mode."""

from __future__ import annotations

from dataclasses import replace

from toplanner.maps.files import DataFile
from toplanner.trips.model.settings import SPEEDS, Mode, Settings


def mode_of(settings: Settings) -> Mode:
    if settings.map or settings.speed is None:
        return settings.mode
    return "walk" if settings.speed < 8 else "cycle" if settings.speed < 25 else "drive"


def with_map(settings: Settings, file: DataFile) -> Settings:
    mode = mode_of(settings)
    speed = None if settings.speed == SPEEDS.get(mode) and not settings.map else settings.speed
    return replace(settings, map=file, mode=mode, speed=speed, streets=False)


def without_map(settings: Settings) -> Settings:
    mode = "walk" if settings.mode == "transit" else settings.mode
    return replace(settings, map=None, gtfs=(), mode=mode)
