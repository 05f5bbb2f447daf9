"""Keeps starts, ends and locked stops pointing at their places when the list of places changes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from toplanner.trips.model.matching import counterparts
from toplanner.trips.model.nights import known_site
from toplanner.trips.model.places import Places
from toplanner.trips.model.settings import Anchor, Day, Settings
from toplanner.trips.model.trip import Trip


def with_anchors(settings: Settings, change: Callable[[Anchor], Anchor | None]) -> Settings:
    """Pass the trip's start and end, each day's own, its nights, and where one is now through `change`."""

    def changed(anchor: Anchor | None) -> Anchor | None:
        return None if anchor is None else change(anchor)

    def day(own: Day) -> Day:
        between = changed(own.between[0]), changed(own.between[1])
        return replace(own, start=changed(own.start), end=changed(own.end), between=between)

    if now := settings.now:
        now = replace(now, at=changed(now.at), nights=tuple(change(a) or a for a in now.nights))
    return replace(
        settings,
        start=changed(settings.start),
        end=changed(settings.end),
        days=tuple(map(day, settings.days)),
        now=now,
        nights={n: new for n, old in settings.nights.items() if (new := change(old))},
    )


def following(settings: Settings, old: Places, new: Places) -> Settings:
    """Return the settings with the labels that their places have in the new list.

    If a place is gone, a start or an end keeps its position, and a locked stop is dropped.
    """
    pairs = counterparts(old, new)

    def follow(anchor: Anchor) -> Anchor:
        index = old.find(anchor) if isinstance(anchor, str) else None
        if index is None:
            return anchor
        return new.labels[pairs[index]] if index in pairs else old[index].position

    def renamed(label: str) -> str | None:
        index = old.find(label)
        return new.labels[pairs[index]] if index in pairs else None

    return _with_stops(with_anchors(settings, follow), renamed)


def with_possible_locks(trip: Trip) -> Trip:
    """Return the trip without the locked stops that are now skipped, or are a start or an end."""
    if not any(day.stops for day in trip.settings.days):
        return trip
    allowed = {trip.places.labels[index] for index in trip.candidates}
    settings = _with_stops(trip.settings, lambda label: label if label in allowed else None)
    return replace(trip, settings=settings)


def with_possible_nights(trip: Trip) -> Trip:
    """Return the trip without the fixed nights whose place is no longer a hotel."""
    for number, anchor in trip.settings.nights.items():
        index = trip.places.find(anchor) if isinstance(anchor, str) else None
        if index is not None and known_site(trip, anchor) is None:
            trip = replace(trip, settings=trip.settings.with_night(number, None))
    return trip


def unlocked(settings: Settings) -> Settings:
    """Return the settings with no day locked."""
    for tour, day in enumerate(settings.days):
        days = settings.days_with(tour, day.unlocked())
        settings = replace(settings, days=days)
    return settings


def _with_stops(settings: Settings, change: Callable[[str], str | None]) -> Settings:
    days = (
        replace(day, stops=tuple(filter(None, map(change, day.stops)))) if day.stops else day
        for day in settings.days
    )
    return replace(settings, days=tuple(days))
