"""Warns of what the user has set that can have no effect, or not the expected one."""

from __future__ import annotations

from collections.abc import Iterator

from toplanner.messages import Message, rules
from toplanner.trips.model.trip import Trip


def idle_rules(trip: Trip) -> Iterator[Message]:
    """Yield a warning for each booking, setting or limit that does not do what it seems to."""
    for index in dict.fromkeys(site.index for pair in trip.ends for site in pair):
        if index is not None and trip.booked_at(index):
            yield rules.BOOKING_UNUSED(name=trip.places[index].name)
    settings = trip.in_force
    if settings.visit == "auto" and trip.planar:
        yield rules.VISITS_IN_MINUTES()
    if settings.gtfs and settings.mode != "transit":
        yield rules.TIMETABLE_UNUSED()
    if settings.detour and trip.uses_map:
        yield rules.DETOUR_UNUSED()
    named = {category.casefold() for category in (*settings.at_most, *settings.at_least)}
    for category in sorted(named and named - {place.category.casefold() for place in trip.places}):
        yield rules.CATEGORY_UNKNOWN(category=category)
