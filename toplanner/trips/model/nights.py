"""Where a road trip may spend its nights, and which of them are settled already.

Nights count from 0 here: night k follows day k.
"""

from __future__ import annotations

import contextlib
import difflib
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from toplanner.errors import InputError
from toplanner.maps import lodging
from toplanner.maps.prepared_map import PreparedMap
from toplanner.trips.model.places import numbered
from toplanner.trips.model.settings import Anchor
from toplanner.trips.model.site import Site

if TYPE_CHECKING:
    from toplanner.trips.model.trip import Trip

_best_for = lru_cache(maxsize=16)(lodging.best_for)


def listed_hotels(trip: Trip) -> list[Site]:
    """Return the places whose role is hotel."""
    return [Site(p.name, p.position, i) for i, p in enumerate(trip.places) if p.role == "hotel"]


def can_have_towns(trip: Trip) -> bool:
    """Return whether the trip could get travel times for a town that is not one of its places."""
    return not (trip.planar or trip.matrix)


def uses_towns(trip: Trip) -> bool:
    """Return whether the planner may choose suggested towns for the nights."""
    wanted = not listed_hotels(trip) if trip.settings.towns is None else trip.settings.towns
    return wanted and can_have_towns(trip)


def route_of(trip: Trip) -> lodging.Route:
    """Return the route to find beds for. Skipping a place, or adding a day, does not change it."""
    sights = tuple(place.position for place in trip.places if not place.is_depot)
    return lodging.Route(trip.start.position, trip.end.position, sights)


def suggested_towns(trip: Trip) -> list[Site]:
    """Return towns near the trip's places: from its map if that has any, and else from the index."""
    route, on_map = route_of(trip), _towns_on_map(trip)
    towns = _best_for(route, on_map) if on_map else lodging.indexed_towns(route)
    names = numbered(town.name for town in towns)
    return [Site(name, town.position) for name, town in zip(names, towns, strict=True)]


def towns_are_from_map(trip: Trip) -> bool:
    """Return whether the suggested towns are those of the trip's map."""
    return bool(_towns_on_map(trip))


def _towns_on_map(trip: Trip) -> tuple[lodging.Lodging, ...]:
    file = trip.settings.map if trip.uses_map else None
    prepared_map = file and PreparedMap.if_ready(file)
    return lodging.towns_on(prepared_map) if prepared_map else ()


def hotels_of(trip: Trip) -> tuple[Site, ...]:
    """Return the listed hotels, any suggested towns, and wherever else a night is fixed."""
    fixed = filter(None, (known_site(trip, anchor) for anchor in trip.settings.nights.values()))
    towns = suggested_towns(trip) if uses_towns(trip) else []
    # A night at a day's own start or end must be able to become a stay that is long enough.
    others = filter(None, trip.nights if trip.settings.min_nights > 1 else ())
    return tuple(dict.fromkeys([*listed_hotels(trip), *towns, *fixed, *others]))


def night_site(trip: Trip, anchor: Anchor) -> Site:
    """Return the hotel, the town or the position that is meant, or raise an InputError."""
    places, towns = trip.places, suggested_towns(trip) if uses_towns(trip) else []
    if not isinstance(anchor, str):
        here = (site for site in (*listed_hotels(trip), *towns) if site.position == tuple(anchor))
        found = next(here, None) or trip.site(anchor)
        assert found
        return found
    index = places.find(anchor)
    if index is not None and places[index].role == "hotel":
        return Site(places[index].name, places[index].position, index)
    if town := _town_named(trip, anchor, towns):
        return town
    if index is not None:
        raise InputError(f"No night can be spent at {places.labels[index]}: its role is not hotel.")
    known = [
        *(places.labels[site.index or 0] for site in listed_hotels(trip)),
        *(t.name for t in towns),
    ]
    alike = difflib.get_close_matches(anchor[:200], known, n=1)
    hint = f" Did you mean '{alike[0]}'?" if alike else ""
    if not can_have_towns(trip):
        raise InputError(f"No hotel is called '{anchor}'.{hint}")
    hint = hint or " For a small village, give its position as lat,lon, or add it on the map."
    raise InputError(f"No hotel, and no town near the trip, is called '{anchor}'.{hint}")


def _town_named(trip: Trip, name: str, suggested: list[Site]) -> Site | None:
    own = (town for town in suggested if town.name.casefold() == name.strip().casefold())
    if (town := next(own, None) or town_site(trip, name)) is None:
        return None
    return next((known for known in suggested if known.position == town.position), town)


def town_site(trip: Trip, name: str) -> Site | None:
    """Return the town of that name on the trip's map, or else the one nearest to its places."""
    if not (can_have_towns(trip) and trip.places):
        return None
    on_map = (t for t in _towns_on_map(trip) if t.name.casefold() == name.strip().casefold())
    spots = tuple(place.position for place in trip.places.rows[:: 1 + len(trip.places) // 50])
    town = next(on_map, None) or lodging.town_named(name[:200], spots)
    return Site(town.name, town.position) if town else None


def ends_without_towns(trip: Trip) -> dict[str, Anchor]:
    """Return the position for a start or an end that is named as a town, which only a road trip knows."""
    named = (("start", trip.settings.start), ("end", trip.settings.end))
    return {
        name: site.position
        for name, anchor in named
        if isinstance(anchor, str) and trip.places.find(anchor) is None
        if not trip.places.landmark(anchor) and (site := town_site(trip, anchor))
    }


def known_nights(trip: Trip) -> tuple[Site | None, ...]:
    """Return for each night the site that settles it, or None.

    That is where it was spent, or else the user's choice, a day's own end or start, or a lock.
    A choice that names no hotel is passed over here, so that pages can be drawn. Compiling reports it.
    """
    settings, found = trip.settings, list[Site | None]()
    slept = dict(enumerate(settings.now.nights if settings.now else ()))
    for night in range(settings.tours - 1):
        before, after = settings.day(night), settings.day(night + 1)
        fixed = settings.nights.get(night + 1)
        locked = [
            day.between[side] for side, day in ((1, before), (0, after)) if day.stops is not None
        ]
        found.append(
            known_site(trip, slept.get(night) if trip.is_over(night) else None)
            or known_site(trip, fixed)
            or trip.site(before.end)
            or trip.site(after.start)
            or next(filter(None, (known_site(trip, anchor) for anchor in locked)), None)
        )
    return tuple(found)


def known_site(trip: Trip, anchor: Anchor | None) -> Site | None:
    """Return what `night_site` does, or None if there is no anchor or its hotel is gone."""
    with contextlib.suppress(InputError):
        return None if anchor is None else night_site(trip, anchor)
    return None


def stand_in(trip: Trip, night: int) -> Site:
    """Return a site for a night that is not settled. For a past one, that is the last known place."""
    if not trip.is_over(night):
        return Site(f"the hotel of night {night + 1}", trip.start.position)
    for day in reversed(range(night + 1)):
        if site := trip.nights[day]:
            return site
        if done := trip.done_on(day):
            return Site(trip.places[done[-1]].name, trip.places[done[-1]].position)
    return trip.start


def anchor_of(trip: Trip, site: Site) -> Anchor:
    """Return what a setting calls the site of a night: a hotel's label, a town's name, or a position."""
    listed = [hotel for hotel in listed_hotels(trip) if hotel.position == site.position]
    if listed:  # The site may be from an earlier version of the trip, with another index.
        return label_of_site(trip, site if site in listed else listed[0])
    is_named = site.index is None and known_site(trip, site.name) == site
    return site.name if is_named else site.position


def nights_beside(
    trip: Trip, nights: Sequence[Site | None], day: int
) -> tuple[Anchor | None, Anchor | None]:
    """Return the anchors of a plan's nights before and after the day, for the day's lock."""
    own = dict(enumerate(nights[: len(trip.nights)]))
    before, after = (
        anchor_of(trip, site) if site else None for site in map(own.get, (day - 1, day))
    )
    return before, after


def label_of_site(trip: Trip, site: Site) -> str:
    """Return the site's name, which for one of the places is its label."""
    return site.name if site.index is None else trip.places.labels[site.index]


def night_price(trip: Trip, site: Site | None) -> float | None:
    """Return the price of a night there, or None if it is not known."""
    place = None if site is None or site.index is None else trip.places[site.index]
    own = place.cost if place and place.role == "hotel" else None
    return trip.settings.night_price if own is None else own


def nights_with(trip: Trip, planned: Sequence[Site | None]) -> list[Site | None]:
    """Return the trip's nights, with those of a plan for the ones that are still to come."""
    own = dict(enumerate(planned))
    return [
        known if trip.is_over(night) else own.get(night) or known
        for night, known in enumerate(trip.nights)
    ]
