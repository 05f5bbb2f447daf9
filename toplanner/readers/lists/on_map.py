"""Looks up a list's lines on a map."""

from __future__ import annotations

from collections.abc import Sequence

from toplanner.maps.box import Box
from toplanner.maps.files import DataFile
from toplanner.maps.prepared_map import LONGEST_SIDE_KM, Area, PreparedMap
from toplanner.maps.search.on_map import MapFinder
from toplanner.stopping import OnWait, unheeded
from toplanner.travel.position import Position
from toplanner.trips.model.list_lines import Whereabouts

#: Of a large map, so many km round a city are searched.
CITY_KM = 10.0


def finder_on(
    file: DataFile,
    whereabouts: Whereabouts | None,
    positions: Sequence[Position] = (),
    on_wait: OnWait = unheeded,
) -> MapFinder:
    """Return a search of the map. Of a large one, that is a search of the part that `search_area` gives."""
    return MapFinder(search_area(PreparedMap(file, on_wait), whereabouts, positions), on_wait)


def search_area(
    prepared_map: PreparedMap, whereabouts: Whereabouts | None, positions: Sequence[Position]
) -> Area:
    """Return the part round the destination, else round the positions, else round the largest town."""
    if prepared_map.is_small:
        return prepared_map.whole()
    if not (whereabouts and prepared_map.may_hold(whereabouts.position)):
        if on_it := list(filter(prepared_map.may_hold, positions)):
            return prepared_map.area_for(on_it)
        if not prepared_map.towns:
            return prepared_map.whole()
        whereabouts = Whereabouts(*prepared_map.towns[0])
    box = whereabouts.box(CITY_KM, LONGEST_SIDE_KM / 3)
    box = Box.within(box, prepared_map.bounds or box)
    return prepared_map.area_for([(box.south, box.west), (box.north, box.east)])
