"""Warnings on the nights of a road trip, and on trips that may be meant as one."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from toplanner.maps.box import km_between
from toplanner.messages import Message, shortlist
from toplanner.messages import nights as words
from toplanner.trips.model.nights import listed_hotels, night_price, towns_are_from_map, uses_towns
from toplanner.trips.model.road_defaults import is_wide
from toplanner.trips.model.settings import OPEN_ROAD_SPEED, SPEEDS
from toplanner.trips.model.trip import Trip

#: A day that starts within so many km of where the last one ended needs no warning.
WALK_HOME_KM = 2.0


def night_warnings(trip: Trip) -> Iterator[Message]:
    """Yield what the traveller should know about where the nights are spent."""
    if not trip.moves_on:
        yield from _without_road_trip(trip)
        return
    settings = trip.settings
    if None in trip.nights[trip.today or 0 :] and uses_towns(trip):
        source = "the map" if towns_are_from_map(trip) else "GeoNames (CC BY 4.0)"
        yield words.SUGGESTED_TOWNS(source=source)
    if trip.uses_straight_lines and is_wide(trip):
        yield words.STRAIGHT_ROADS()
        if trip.speed in (SPEEDS["walk"], SPEEDS["drive"]):
            yield words.TOWN_SPEED(speed=trip.speed, usual=OPEN_ROAD_SPEED)
    for number in sorted(number for number in settings.nights if number >= settings.tours):
        yield words.NO_SUCH_NIGHT(night=number, days=settings.tours)
    for day, night in enumerate(trip.nights, 1):
        end, start = trip.site(settings.day(day - 1).end), trip.site(settings.day(day).start)
        if night and end and end.position != night.position:
            yield words.END_UNUSED(day=day, night=night.name, end=end.name)
        if night and start and start.position != night.position:
            yield words.START_UNUSED(day=day + 1, night=night.name, start=start.name)
    unpriced = [site.name for site in trip.hotels if night_price(trip, site) is None]
    if unpriced and trip.in_force.budget is not None:
        yield words.PRICES_UNKNOWN(count=len(unpriced), places=shortlist(unpriced, 6))
    now, today = settings.now, trip.today or 0
    is_lost = now and now.at is None and not trip.done_on(today)
    if is_lost and trip.here and 0 < today <= len(trip.nights) and not trip.nights[today - 1]:
        yield words.LAST_NIGHT_UNKNOWN(night=today, start=trip.here.name)
    elif None in trip.nights[:today] and (trip.in_force.budget or settings.min_nights > 1):
        yield words.NIGHTS_UNKNOWN(night=trip.nights.index(None) + 1)


def _without_road_trip(trip: Trip) -> Iterator[Message]:
    settings = trip.settings
    if settings.plain or settings.parties:
        return
    ends = map(trip.usual_ends, range(0 if trip.planar else settings.tours))
    for day, ((_, end), (start, _)) in enumerate(pairwise(ends), 1):
        if km_between(end.position, start.position) > WALK_HOME_KM:
            yield words.DAYS_DO_NOT_JOIN(day=day, next_day=day + 1, end=end.name, start=start.name)
            return
    used = {site.index for ends in trip.ends for site in ends} if listed_hotels(trip) else set()
    if unused := [site.name for site in listed_hotels(trip) if site.index not in used]:
        yield words.HOTELS_UNUSED(names=shortlist(unused, 6))
