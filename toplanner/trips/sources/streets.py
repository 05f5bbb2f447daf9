"""The streets of the trip's own map."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from functools import cached_property

from toplanner.errors import InputError
from toplanner.maps.library import Library, MissingFileError
from toplanner.maps.prepared_map import Area, PreparedMap
from toplanner.maps.streets import Streets
from toplanner.problem import Floats
from toplanner.travel.position import Position
from toplanner.trips.model.trip import Site
from toplanner.trips.sources.access import OFF_STREET, along_streets
from toplanner.trips.sources.source import Source, TravelTimes


class MapStreets(Source):
    most_places, what = 2_000, "Street times"

    @cached_property
    def prepared_map(self) -> PreparedMap:
        assert self.trip.settings.map
        if missing := [file for file in self.trip.files_in_use if not Library().find(file)]:
            raise MissingFileError(missing)
        return PreparedMap(self.trip.settings.map, self.on_wait)

    @cached_property
    def area(self) -> Area:
        return self.prepared_map.area_for(self.trip.positions_in_use)

    @cached_property
    def streets(self) -> Streets:
        settings = self.trip.settings
        mode = "walk" if settings.mode == "transit" else settings.mode
        speed = settings.speed if mode == "drive" else self.trip.speed
        return Streets(self.area, mode, speed, self.on_wait)

    def times(self, sites: Sequence[Site], first_end: int) -> TravelTimes:
        if (count := len(self.trip.candidates)) > self.most_places:
            raise InputError(
                f"{self.what} are worked out for up to {self.most_places:,} places, and this trip "
                f"has {count:,}. Keep fewer, or plan with straight-line times."
            )
        times, off_street = self._table([site.position for site in sites])
        assert self.area.extent
        reach = self.area.extent.widened(OFF_STREET / 1000)

        def is_on_map(position: Position) -> bool:
            return self.prepared_map.may_hold(position) and reach.holds(position)

        if not any(map(is_on_map, self.trip.positions_in_use)):
            raise self.prepared_map.nothing_on_it()
        outside = [node for node, site in enumerate(sites) if not is_on_map(site.position)]
        return along_streets(times, off_street, sites, first_end, "the map", outside)

    def path(self, points: Sequence[Position]) -> tuple[Position, ...]:
        return joined(self.streets.lines(points, self.trip.positions_in_use))

    def _table(self, positions: Sequence[Position]) -> tuple[Floats, Floats]:
        return self.streets.table(positions)


def joined(lines: Iterable[Sequence[Position]]) -> tuple[Position, ...]:
    return tuple(point for point, _ in itertools.groupby(itertools.chain(*lines)))
