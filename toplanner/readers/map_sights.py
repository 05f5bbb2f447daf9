"""A map's sights as places."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from toplanner import wording
from toplanner.errors import InputError
from toplanner.maps.box import Box, km_between
from toplanner.maps.destinations import Destination
from toplanner.maps.files import DataFile
from toplanner.maps.prepared_map import LONGEST_SIDE_KM, PreparedMap
from toplanner.maps.sight_choice import centre_of, pairs_within, spread_out, tourist_centre, within
from toplanner.maps.sights import Sight
from toplanner.maps.tags import article_link
from toplanner.messages.reading import BEST_SIGHTS, ESTIMATED_SCORES, ONE_TOWN_OF_MANY
from toplanner.readers.money import currencies, parse_cost
from toplanner.stopping import OnWait, unheeded
from toplanner.travel.position import Position
from toplanner.trips.model.places import Landmark, Place, Places, check_position
from toplanner.trips.model.settings import Settings
from toplanner.trips.model.trip import Trip

#: So many of the best join a trip: more than a week holds, and few enough to look through.
MOST_IN_A_TRIP = 100
MOST_LANDMARKS, SAME_SPOT_KM = 200, 0.01
#: Km round a town's centre, and the width beyond which a map is of a region rather than a town.
RADIUS, TOWN_KM = 8.0, 25
#: A city's tourist centre is sought within so many km of the point that a gazetteer gives for it.
CENTRE_KM = 15.0
#: A wide map is that of a city if this share of so many leading sights lies round one centre.
CITY_SHARE, LEADING = 0.7, 20


def read_sights(
    file: DataFile,
    near: Position | None = None,
    radius: float | None = None,
    on_wait: OnWait = unheeded,
    language: str = "",
) -> Places:
    """Return the map's sights, the best first. The small ones come last, and are marked as skipped."""
    if not re.fullmatch("([a-z]{2,3})?", language):
        raise InputError(f"The language must be a code such as en or de, not '{language}'.")
    sights = sights_near(file, near, radius, on_wait)
    return as_places(_stops_among(sights) if sights[0].is_small else sights, language)


def sights_near(
    file: DataFile, near: Position | None, radius: float | None, on_wait: OnWait
) -> list[Sight]:
    """Return the sights within `radius` km of `near`, or with no position, all of them."""
    if near is None and radius is not None:
        raise InputError("A radius needs a position to be measured from.")
    prepared_map, radius = PreparedMap(file, on_wait), RADIUS if radius is None else radius
    if near:
        _check_circle(prepared_map, near, radius)
    sights = within(prepared_map.sights(), near, radius) if near else prepared_map.sights()
    if not sights:
        where = f" within {radius:g} km of {near[0]:g}, {near[1]:g}" if near else ""
        raise InputError(f"{file.name} has no sights{where}.")
    return sights


def best_of(sights: Sequence[Sight], language: str = "") -> Places:
    """Return the best of the sights as a trip's places, with the small ones as its landmarks."""
    stops = _stops_among(sights)
    kept = spread_out(stops, MOST_IN_A_TRIP) if _is_wide(stops) else stops[:MOST_IN_A_TRIP]
    places = as_places(kept, language)
    if len(kept) < len(stops):
        places = _with_note(places, BEST_SIGHTS(kept=len(kept), total=len(stops)))
    small = [] if sights[0].is_small else [s for s in sights if s.is_small][:MOST_LANDMARKS]
    # A fountain and the statue on it may be mapped apart.
    twins = pairs_within([sight.position for sight in small], SAME_SPOT_KM)
    repeats = set(twins.max(axis=1).tolist())
    landmarks = (
        Landmark(_name(s, language), s.position) for k, s in enumerate(small) if k not in repeats
    )
    return replace(places, landmarks=tuple(landmarks))


def trip_on(
    file: DataFile,
    destination: Destination | None = None,
    on_wait: OnWait = unheeded,
    language: str = "",
) -> Trip:
    """Return a trip to the best sights of the destination, or else of the whole map."""
    everything = sights_near(file, None, None, on_wait)
    if destination:
        # A country's size is known only from its towns, and its map ends at its border anyway.
        reach = destination.km * (2 if destination.kind == "country" else 1)
        sights = within(everything, destination.position, max(reach, CENTRE_KM))
        if not sights:
            raise InputError(f"{file.name} has no sights in {destination.name}. Try another map.")
        if reach <= RADIUS:
            sights = _main_town(sights, everything)
        return replace(trip_to(sights, file, on_wait, language), name=destination.name)
    if not _is_wide(everything):
        return trip_to(everything, file, on_wait, language)
    town = _main_town(everything, everything)
    best = _stops_among(everything)[:LEADING]
    is_city = len(within(best, centre_of(_stops_among(town)), RADIUS)) >= CITY_SHARE * len(best)
    if not is_city and PreparedMap(file, on_wait).fits_whole:
        return trip_to(everything, file, on_wait, language)
    trip = trip_to(town, file, on_wait, language)
    note = ONE_TOWN_OF_MANY(km=RADIUS, town=trip.name)
    return replace(trip, places=_with_note(trip.places, note))


def trip_to(sights: Sequence[Sight], file: DataFile, on_wait: OnWait, language: str) -> Trip:
    """Return a trip to the best of the sights, along the map's streets if those can be prepared."""
    prepared_map, places = PreparedMap(file, on_wait), best_of(sights, language)
    name, settings = (
        file.name.split(".")[0].replace("-", " ").title(),
        Settings(visit="auto", map=file),
    )
    positions = [place.position for place in places]
    if not is_for_a_car(places):
        centre = centre_of(_stops_among(sights))
        towns = (t for t in prepared_map.towns if km_between(t.position, centre) < RADIUS / 2)
        name = next((town.name for town in towns), name)
    if _width(positions) > TOWN_KM and not prepared_map.can_prepare(positions):
        settings = replace(settings, map=None)
    return Trip(places, settings, wording.excerpt(name, 60))


def _main_town(sights: Sequence[Sight], everything: Sequence[Sight]) -> list[Sight]:
    """Return all that lies round the tourist centre of the sights."""
    return within(everything, centre_of(_stops_among(sights)), RADIUS)


def _with_note(places: Places, note: str) -> Places:
    return replace(places, warnings=(*places.warnings, note))


def is_for_a_car(places: Places) -> bool:
    """Return whether a map's sights lie too far apart to be seen on foot."""
    positions, scores = [p.position for p in places], [p.score for p in places]
    centre, leading = positions[tourist_centre(positions, scores)], positions[:LEADING]
    on_foot = sum(km_between(centre, position) <= RADIUS / 2 for position in leading)
    return _width(positions) > 2 * RADIUS + 1 and 2 * on_foot < len(leading)


def _stops_among(sights: Sequence[Sight]) -> list[Sight]:
    """Return the sights that are worth a stop, or all of them if none is."""
    stops = [sight for sight in sights if not sight.is_small]
    return stops or [sight._replace(is_small=False) for sight in sights]


def _is_wide(sights: Sequence[Sight]) -> bool:
    return _width([sight.position for sight in sights]) > TOWN_KM


def _width(positions: Sequence[Position]) -> float:
    return max(Box.around(positions).sides_km)


def _check_circle(prepared_map: PreparedMap, near: Position, radius: float) -> None:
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


def as_places(sights: Sequence[Sight], language: str) -> Places:
    """Return the sights as places, named in the language if the map has their names in it."""
    currency = next(iter(currencies(map(_price, sights))), "")
    places = tuple(_place(sight, currency, language) for sight in sights)
    return Places(places, warnings=(ESTIMATED_SCORES(),), currency=currency, from_osm=True)


def _name(sight: Sight, language: str) -> str:
    return sight.translations.get(language) or sight.names[0]


def _price(sight: Sight) -> str:
    """Of several, the first is the adults'."""
    return re.split(r"[;/(@]|, ", sight.charge or sight.fee)[0].strip()


def _place(sight: Sight, currency: str, language: str) -> Place:
    price, name, english = _price(sight), _name(sight, language), sight.translations.get("en", "")
    cost = parse_cost(price) if currencies([price]) in ([], [currency]) else None
    local = sight.local_name if language in sight.translations else ""
    article = sight.wikipedia and article_link(sight.wikipedia, sight.wikidata, language)
    notes = [
        english if not local and english not in name else "",
        "Seen from outside only" if sight.is_private else "",
        "Seen in passing" if sight.is_small else "",
    ]
    if "://" in (sight.charge or sight.fee):
        notes.append(f"Entry: {sight.charge or sight.fee}")
    elif sight.charge and (cost is None or price != sight.charge):
        notes.append(f"Entry: {wording.excerpt(sight.charge, 120)}")
    elif cost is None and sight.fee:
        notes.append("Entry fee" if sight.fee == "yes" else f"Entry: {wording.excerpt(sight.fee)}")
    return Place(
        name,
        sight.position,
        1.0 if sight.is_small else float(sight.score),
        sight.visit,
        "skip" if sight.is_small else "",
        sight.category,
        sight.opening_hours,
        cost=cost,
        note=". ".join(filter(None, notes)),
        link=article if article and sight.link == article_link(sight.wikipedia, "") else sight.link,
        matched=local,
        article=article,
        is_map_sight=True,
    )
