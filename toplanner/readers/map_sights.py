"""A map's sights as places."""

from __future__ import annotations

import re

from toplanner.errors import InputError
from toplanner.maps.atlas import LONGEST_SIDE_KM, Area, Atlas
from toplanner.maps.box import Box, km_between
from toplanner.maps.files import DataFile
from toplanner.maps.sights import Sight
from toplanner.readers.estimates import ESTIMATED
from toplanner.readers.money import currencies, parse_cost
from toplanner.stopping import OnWait, unheeded
from toplanner.travel.position import Position
from toplanner.trips import wording
from toplanner.trips.places import Place, Places, check_position
from toplanner.trips.settings import Settings
from toplanner.trips.trip import Trip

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
    atlas, radius = Atlas(file, on_wait), RADIUS if radius is None else radius
    sights = (_area_round(atlas, near, radius) if near else atlas.whole()).sights()
    sights = [s for s in sights if near is None or km_between(near, s.position) <= radius]
    if not sights:
        where = f" within {radius:g} km of {near[0]:g}, {near[1]:g}" if near else ""
        raise InputError(f"{file.name} has no sights{where}.")
    kept, warnings = sights[:most], [ESTIMATED]
    if len(kept) < len(sights):
        warnings.append(f"These are the best {len(kept)} of {len(sights):,} sights.")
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
    atlas = Atlas(file, on_wait)
    if near is None and atlas.bounds and max(atlas.bounds.sides_km) > TOWN_KM:
        near = atlas.towns[0].position if atlas.towns else None
    places = read_sights(file, near, radius if near else None, MOST_IN_A_TRIP, on_wait)
    centre = near or places[0].position
    towns = (town.name for town in atlas.towns if km_between(town.position, centre) < RADIUS / 2)
    name = next(towns, file.name.split(".")[0].replace("-", " ").title())
    return Trip(places, Settings(visit="auto", map=file), wording.excerpt(name, 60))


def _area_round(atlas: Atlas, near: Position, radius: float) -> Area:
    check_position(near, False, "The centre")
    most = LONGEST_SIDE_KM // 3
    if not 0 < radius <= most:
        raise InputError(f"The radius must be more than 0 and at most {most} km, not {radius:g}.")
    box = Box.around([near]).widened(radius)
    box = box.within(atlas.bounds or box)
    if box.west > box.east or box.south > box.north:
        raise InputError(
            f"{near[0]:g}, {near[1]:g} is not on {atlas.file.name}. Latitude comes first."
        )
    return atlas.area_for([(box.south, box.west), (box.north, box.east)])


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
