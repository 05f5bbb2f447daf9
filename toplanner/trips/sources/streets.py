"""Travel times along the streets of the trip's own map."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from functools import cached_property

from toplanner.errors import InputError
from toplanner.maps.library import Library, MissingFileError
from toplanner.maps.prepared_map import Area, PreparedMap
from toplanner.maps.streets import Streets
from toplanner.messages.plans import FAR_FROM_MAP_STREETS
from toplanner.problem import Floats
from toplanner.travel.position import Position
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.trips.sources.access import OFF_STREET, street_travel_times
from toplanner.trips.sources.source import Source, TravelTimes


class MapStreets(Source):
    """Finds the quickest ways on the trip's map, with no server."""

    max_places = 2_000
    #: What an error message calls these times.
    title = "Street times"

    @cached_property
    def prepared_map(self) -> PreparedMap:
        """The trip's map. Raises MissingFileError if any file that the trip uses is not here."""
        assert self.trip.settings.map
        if missing := [file for file in self.trip.files_in_use if not Library().find(file)]:
            raise MissingFileError(missing)
        return PreparedMap(self.trip.settings.map, self.on_wait)

    @cached_property
    def area(self) -> Area:
        """The part of the map that holds every position a tour may go to."""
        area = self.prepared_map.area_for(self.trip.positions_in_use)
        if area.is_small:
            area.scenery(self.on_wait)  # The first plan then has its background.
        return area

    @cached_property
    def streets(self) -> Streets:
        """The area's streets for the trip's mode. With public transport, those are the ways on foot."""
        settings = self.trip.settings
        mode = "walk" if settings.mode == "transit" else settings.mode
        speed = settings.speed if mode == "drive" else self.trip.speed
        return Streets(self.area, mode, speed, self.on_wait)

    def times(self, sites: Sequence[Site], first_end: int) -> TravelTimes:
        """Return the street times, with no way to the places that lie outside the map."""
        if (count := len(self.trip.candidates)) > self.max_places:
            raise InputError(
                f"{self.title} are worked out for up to {self.max_places:,} places, and this trip "
                f"has {count:,}. Keep fewer, or plan with estimated times."
            )
        times, off_street = self._table([site.position for site in sites])
        reach = self.streets.extent.widened(OFF_STREET / 1000)

        def is_on_map(position: Position) -> bool:
            return self.prepared_map.may_hold(position) and reach.holds(position)

        if not any(map(is_on_map, self.trip.positions_in_use)):
            raise self.prepared_map.nothing_on_it()
        outside = [node for node, site in enumerate(sites) if not is_on_map(site.position)]
        return street_travel_times(
            times, off_street, sites, first_end, FAR_FROM_MAP_STREETS, outside
        )

    def distances(self, sites: Sequence[Site]) -> Floats:
        """Return the km of the quickest ways along the streets."""
        return self.streets.kilometres([site.position for site in sites])

    def path(self, points: Sequence[Position]) -> tuple[Position, ...]:
        """Return the way along the streets through the points."""
        return joined(self.streets.lines(points, self.trip.positions_in_use))

    def _table(self, positions: Sequence[Position]) -> tuple[Floats, Floats]:
        """Return the times between the positions, and each one's distance from a street."""
        return self.streets.table(positions)


def ready_area(trip: Trip) -> tuple[Area, list[Position]] | None:
    """Return the area of the trip's map with its positions on it, if that is prepared already."""
    prepared_map = trip.settings.map and not trip.planar and PreparedMap.if_ready(trip.settings.map)
    if not (
        prepared_map and (positions := list(filter(prepared_map.may_hold, trip.positions_in_use)))
    ):
        return None
    area = prepared_map.ready_area_for(positions)
    return (area, positions) if area else None


def joined(lines: Iterable[Sequence[Position]]) -> tuple[Position, ...]:
    """Return the lines as one, without repeating the points where they meet."""
    return tuple(point for point, _ in itertools.groupby(itertools.chain(*lines)))
