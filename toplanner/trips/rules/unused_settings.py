"""Warnings about settings that have no effect, because of the places or of other settings."""

from __future__ import annotations

from collections.abc import Iterator

from toplanner.messages import rules, shortlist
from toplanner.messages.settings import (
    MODE_ON_PLANE,
    NOT_FOR_THESE_TIMES,
    UNKNOWN_WEIGHTS,
    VISIT_TIMES_OFF,
)
from toplanner.trips.model.settings import TABLE, label_of, minutes
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.plain import plain_warnings


def unused_settings(trip: Trip) -> Iterator[str]:
    """Yield warnings about the settings that differ from their defaults to no effect."""
    settings = trip.settings
    yield from _unused_rules(trip)
    yield from plain_warnings(trip)
    yield from _unused_for_travel(trip)
    if settings.visit_times and settings.visit != "auto":
        yield VISIT_TIMES_OFF(kinds=shortlist(settings.visit_times))
    if settings.weights:
        known = {place.category.casefold() for place in trip.places}
        if unknown := [name for name in settings.weights if name.casefold() not in known]:
            yield UNKNOWN_WEIGHTS(categories=shortlist(unknown))


def missed_warnings(trip: Trip) -> Iterator[str]:
    """Yield a warning if bookings or fixed days have passed, and so no longer count."""
    if missed := [trip.places[i].name for i in trip.candidates if trip.is_missed(i)]:
        yield rules.MISSED(count=len(missed), places=shortlist(missed))


def _unused_rules(trip: Trip) -> Iterator[str]:
    for index in dict.fromkeys(site.index for pair in trip.ends for site in pair):
        if index is not None and trip.booked_at(index):
            yield rules.BOOKING_UNUSED(name=trip.places[index].name)
    settings = trip.in_force
    if settings.visit == "auto" and trip.planar:
        yield rules.VISITS_IN_MINUTES()
    if settings.gtfs and settings.mode != "transit":
        yield rules.TIMETABLE_UNUSED()
    if evening := settings.evening:
        days = range(settings.tours)
        ends = [minutes(settings.leaves_at(day)) + settings.limit(day) for day in days]
        if any(evening.start < settings.leaves_at(day) for day in days):
            yield rules.EVENING_BEFORE_DAY(minute=minutes(evening.start))
        elif max(ends) > minutes(evening.start):
            yield rules.DAY_CUT_BY_EVENING(minute=minutes(evening.start))
    if settings.detour and trip.uses_map:
        yield rules.DETOUR_UNUSED()
    named = {category.casefold() for category in (*settings.at_most, *settings.at_least)}
    for category in sorted(named and named - {place.category.casefold() for place in trip.places}):
        yield rules.CATEGORY_UNKNOWN(category=category)


def _unused_for_travel(trip: Trip) -> Iterator[str]:
    if trip.matrix or trip.uses_server:
        source = "your matrix" if trip.matrix else "the routing server"
        unused = ["metric", "speed", "detour", "mode"]
    elif trip.uses_map:
        source, unused = "the map's streets", ["metric"]
    else:
        if trip.planar and trip.settings.mode != TABLE["mode"].default:
            yield MODE_ON_PLANE()
        return
    for name in unused:
        if getattr(trip.settings, name) != TABLE[name].default:
            yield NOT_FOR_THESE_TIMES(setting=name, label=label_of(name), source=source)
