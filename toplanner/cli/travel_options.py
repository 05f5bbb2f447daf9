"""The options that choose where travel times come from, and how the traveller gets around."""

from __future__ import annotations

import functools
from dataclasses import dataclass, replace
from typing import Annotated

from toplanner import readers
from toplanner.cli import output
from toplanner.cli.options import OptionGroup, number, option
from toplanner.cli.setting_options import option_for
from toplanner.errors import InputError
from toplanner.maps.files import DataFile
from toplanner.maps.intake import take_in
from toplanner.readers.matrix import read_matrix
from toplanner.trips.model.modes import with_map, without_map
from toplanner.trips.model.settings import SPEEDS
from toplanner.trips.model.trip import Trip


@dataclass
class TravelOptions(OptionGroup):
    """These are read together, because a source of times replaces the one that a saved trip has."""

    metric: Annotated[str | None, option_for("metric")] = None
    speed: Annotated[str | None, option_for("speed")] = None
    matrix: Annotated[
        str | None,
        option(
            "Travel",
            "FILE",
            "A table of the minutes from each row's place to each column's. A blank means that "
            "there is no way.",
        ),
    ] = None
    osrm: Annotated[
        str | None,
        option(
            "Travel", "URL", "Get the travel times from the OSRM routing server at this address."
        ),
    ] = None
    map: Annotated[str | None, option_for("map")] = None
    mode: Annotated[str | None, option_for("mode")] = None
    gtfs: Annotated[list[str] | None, option_for("gtfs")] = None

    @functools.cached_property
    def map_file(self) -> DataFile | None:
        given = [f"--{name}" for name in ("matrix", "osrm", "map") if getattr(self, name)]
        if self.map and self.metric:
            given.append("--metric")
        if len(given) > 1:
            raise InputError(f"Give either {given[0]} or {given[1]}, not both.")
        return take_in(self.map, "map", output.waiting()) if self.map else None

    def apply(self, trip: Trip) -> Trip:
        trip = self._with_mode(self._with_source(trip))
        if self.metric is not None:
            trip = trip.with_settings(metric=self.metric)
        # On a map, a speed such as "cycle" names the mode, whose own speeds then apply.
        if self.speed is None or (trip.uses_map and self.speed == trip.settings.mode):
            return trip
        return trip.with_settings(speed=SPEEDS.get(self.speed) or number(self.speed, "--speed"))

    def _with_source(self, trip: Trip) -> Trip:
        if self.map_file:
            return replace(trip, matrix=None, settings=with_map(trip.settings, self.map_file))
        if self.matrix:
            return replace(trip, matrix=read_matrix(readers.read_bytes(self.matrix)))
        if self.osrm or self.metric:
            settings = replace(without_map(trip.settings), streets=bool(self.osrm))
            return replace(trip, matrix=None, osrm=self.osrm, settings=settings)
        return trip

    def _with_mode(self, trip: Trip) -> Trip:
        named = self.speed if self.speed in SPEEDS and trip.uses_map else None
        if mode := self.mode or ("transit" if self.gtfs else named):
            trip = trip.with_settings(mode=mode, speed=None)
        if mode == "transit" and not trip.uses_map:
            raise InputError("Public transport needs --map, and the timetable with --gtfs.")
        if not self.gtfs:
            return trip
        feeds = [take_in(path, "timetable", output.waiting()) for path in self.gtfs]
        return trip.with_settings(gtfs=feeds)
