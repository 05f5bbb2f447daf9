"""The changes that a user can make to a road trip's nights, and to its places to sleep."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from toplanner import wording
from toplanner.errors import InputError
from toplanner.maps.box import km_between
from toplanner.maps.search.features import is_stay
from toplanner.maps.search.matches import Match
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.nights import (
    anchor_of,
    can_have_towns,
    ends_without_towns,
    label_of_site,
    listed_hotels,
    night_site,
    uses_towns,
)
from toplanner.trips.model.places import Place
from toplanner.trips.model.road_defaults import on_the_road
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.workspace.editing.edits import Edit, of_trip

_NEAR = "Hotel near "


def moving_on(is_on: bool) -> Edit:
    """Make the trip a road trip, whose listed hotels become places to sleep, or an ordinary one."""

    def change(trip: Trip) -> Trip:
        if not is_on:
            return trip.with_settings(road_trip=False, **ends_without_towns(trip))
        if trip.settings.parties:
            raise InputError(
                "A road trip is for one party. Switch off the split into parties first."
            )
        if not listed_hotels(trip):
            # One or two hotels that the list happens to have are too few to choose from.
            stays = {
                p.id
                for p in trip.places
                if is_stay(p.category) and p.role in ("", "skip") and not p.required
            }
            trip = _with_hotels(_keeping_towns(trip) if stays else trip, stays)
        if not (listed_hotels(trip) or can_have_towns(trip)):
            raise InputError(
                "With these travel times, towns cannot be suggested. Tick “Hotel” for some places in "
                "the table of places first."
            )
        return on_the_road(trip)

    def side_effects(before: Trip, after: Trip) -> str:
        count = len(listed_hotels(after)) - len(listed_hotels(before))
        texts = (
            [f"the nights may now be spent at your list's {wording.count(count, 'hotel')}"]
            if count
            else []
        )
        if before.speed != after.speed:
            texts.append("the places lie far apart, so the trip now goes by car on open roads")
        if (lunch := after.settings.lunch) and lunch != before.settings.lunch:
            texts.append(f"lunch may now lie between {lunch.after:%H:%M} and {lunch.before:%H:%M}")
        return wording.sentences(texts)

    label = "Made it a road trip" if is_on else "Stopped moving on"
    return of_trip(label, change, "skip", "anchor")._replace(side_effects=side_effects)


def _keeping_towns(trip: Trip) -> Trip:
    """Towns are suggested by themselves only while no place is a hotel, and must not vanish with the first."""
    return trip.with_settings(towns=True) if uses_towns(trip) else trip


def _with_hotels(trip: Trip, ids: Collection[str]) -> Trip:
    def changed(place: Place) -> Place:
        if place.id in ids:
            return replace(place, role="hotel", day=None, booked_at=None, kept_on=None)
        # A place that has no score was only ever a hotel.
        return (
            replace(place, role="" if place.score else "skip") if place.role == "hotel" else place
        )

    rows = tuple(map(changed, trip.places))
    return (
        trip if rows == trip.places.rows else replace(trip, places=replace(trip.places, rows=rows))
    )


def hotels(ids: Collection[str]) -> Edit:
    """Make just those of the trip's places its hotels."""
    return of_trip(
        "Changed the places to sleep", lambda trip: _with_hotels(_keeping_towns(trip), ids), "skip"
    )


def add_hotels(title: str, added: Sequence[Place], from_osm: bool = False) -> Edit:
    """Add places to sleep, apart from those that the trip has already."""

    def change(trip: Trip) -> Trip:
        known = {site.position for site in listed_hotels(trip)}
        new = (place for place in added if place.position not in known)
        places = replace(
            trip.places, rows=(*trip.places, *new), from_osm=trip.places.from_osm or from_osm
        )
        return replace(_keeping_towns(trip), places=places)

    return of_trip(f"Added {wording.excerpt(title)}", change)


def add_hotel(match: Match) -> Edit:
    """Add what was found or pointed at as a place to sleep. With no name, it is named by a neighbour."""

    def apply(state: TripState) -> TripState:
        trip, position = state.trip, (round(match.position[0], 6), round(match.position[1], 6))
        near = [*trip.hotels, *(Site(place.name, place.position) for place in trip.places)]
        apart = math.dist if trip.planar else km_between
        nearest = min(
            (site for site in near if not site.name.startswith(_NEAR)),
            key=lambda site: apart(site.position, position),
        )
        name = " ".join(match.name.split()) or f"{_NEAR}{nearest.name}"
        bed = Place(name, position, 0.0, role="hotel", category=match.category, link=match.link)
        return add_hotels(name, [bed], from_osm=bool(match.category)).apply(state)

    return Edit(f"Added {wording.excerpt(match.name or 'a place to sleep')}", apply)


def price(place_id: str, amount: float | None) -> Edit:
    """Change the price of a night at one of the listed hotels."""

    def change(trip: Trip) -> Trip:
        if place_id not in trip.places.index_by_id:
            raise InputError("That hotel is no longer in the trip.")
        return replace(
            trip, places=trip.places.with_change(trip.places.index_by_id[place_id], cost=amount)
        )

    return of_trip("Changed the price of a night", change)


def night(number: int, name: str | None) -> Edit:
    """Fix a night, from 1, at the place to sleep or the town of that name. None frees it."""

    def change(trip: Trip) -> Trip:
        anchor = None
        if name:
            known = (
                site
                for site in (*trip.hotels, *trip.nights)
                if site and label_of_site(trip, site) == name
            )
            anchor = anchor_of(trip, next(known, None) or night_site(trip, name))
        return replace(trip, settings=trip.settings.with_night(number, anchor))

    label = f"Fixed night {number} at {wording.excerpt(name)}" if name else f"Freed night {number}"
    return of_trip(label, change, "night")
