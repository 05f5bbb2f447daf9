"""A map's sights as places."""

from __future__ import annotations

import re

from toplanner import wording
from toplanner.errors import InputError
from toplanner.maps.box import Box, km_between
from toplanner.maps.files import DataFile
from toplanner.maps.prepared_map import LONGEST_SIDE_KM, Area, PreparedMap
from toplanner.maps.sights import Sight
from toplanner.messages.reading import BEST_SIGHTS, ESTIMATED_SCORES
from toplanner.readers.money import currencies, parse_cost
from toplanner.stopping import OnWait, unheeded
from toplanner.travel.position import Position
from toplanner.trips.model.places import Place, Places, check_position
from toplanner.trips.model.settings import Settings
from toplanner.trips.model.trip import Trip

#: So many of the best join a trip: more than a week holds, and few enough to look through.
MOST_IN_A_TRIP = 100
#: Km round a town's centre, and the width beyond which a map is of a region rather than a town.
RADIUS, TOWN_KM = 8.0, 25


def read_sights(
    file: DataFile,
    near: Position | None = None,
    radius: float | None = None,
    most: int | None = None,
    on_wait: OnWait = unheeded,
) -> Places:
    """The best first. `radius` is in km."""
    if near is None and radius is not None:
        raise InputError("A radius needs a position to be measured from.")
    prepared_map, radius = PreparedMap(file, on_wait), RADIUS if radius is None else radius
    sights = (_area_round(prepared_map, near, radius) if near else prepared_map.whole()).sights()
    sights = [s for s in sights if near is None or km_between(near, s.position) <= radius]
    if not sights:
        where = f" within {radius:g} km of {near[0]:g}, {near[1]:g}" if near else ""
        raise InputError(f"{file.name} has no sights{where}.")
    kept = sights[:most]
    warnings: list[str] = [ESTIMATED_SCORES()]
    if len(kept) < len(sights):
        warnings.append(BEST_SIGHTS(kept=len(kept), total=len(sights)))
    currency = next(iter(currencies(map(_price, kept))), "")
    places = tuple(_place(sight, currency) for sight in kept)
    return Places(places, warnings=tuple(warnings), currency=currency, from_osm=True)


def trip_on(
    file: DataFile,
    near: Position | None = None,
    radius: float | None = None,
    on_wait: OnWait = unheeded,
) -> Trip:
    """The best sights round `near`, or else of the map's largest town, along the map's streets."""
    prepared_map = PreparedMap(file, on_wait)
    if near is None and prepared_map.bounds and max(prepared_map.bounds.sides_km) > TOWN_KM:
        near = prepared_map.towns[0].position if prepared_map.towns else None
    places = read_sights(file, near, radius if near else None, MOST_IN_A_TRIP, on_wait)
    centre = near or places[0].position
    towns = (
        town.name for town in prepared_map.towns if km_between(town.position, centre) < RADIUS / 2
    )
    name = next(towns, file.name.split(".")[0].replace("-", " ").title())
    return Trip(places, Settings(visit="auto", map=file), wording.excerpt(name, 60))


def _area_round(prepared_map: PreparedMap, near: Position, radius: float) -> Area:
    check_position(near, False, "The centre")
    most = LONGEST_SIDE_KM // 3
    if not 0 < radius <= most:
        raise InputError(f"The radius must be more than 0 and at most {most} km, not {radius:g}.")
    box = Box.around([near]).widened(radius)
    box = box.within(prepared_map.bounds or box)
    if box.west > box.east or box.south > box.north:
        raise InputError(
            f"{near[0]:g}, {near[1]:g} is not on {prepared_map.file.name}. Latitude comes first."
        )
    return prepared_map.area_for([(box.south, box.west), (box.north, box.east)])


def _price(sight: Sight) -> str:
    """Of several, the first is the adults'."""
    return re.split(r"[;/(@]|, ", sight.charge or sight.fee)[0].strip()


def _place(sight: Sight, currency: str) -> Place:
    price = _price(sight)
    cost = parse_cost(price) if currencies([price]) in ([], [currency]) else None
    notes = [sight.note]
    if "://" in (sight.charge or sight.fee):
        notes.append(f"Entry: {sight.charge or sight.fee}")
    elif sight.charge and (cost is None or price != sight.charge):
        notes.append(f"Entry: {wording.excerpt(sight.charge, 120)}")
    elif cost is None and sight.fee:
        notes.append("Entry fee" if sight.fee == "yes" else f"Entry: {wording.excerpt(sight.fee)}")
    return Place(
        sight.names[0],
        sight.position,
        float(sight.score),
        sight.visit,
        category=sight.category,
        hours=sight.hours,
        cost=cost,
        note=". ".join(filter(None, notes)),
        link=sight.link,
    )
