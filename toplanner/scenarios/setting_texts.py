"""Puts a trip's settings into words, and says how two trips differ in them."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from toplanner import wording
from toplanner.maps.files import DataFile
from toplanner.problem import MAX_TOURS
from toplanner.trips.explanation.summary import way_of_travel
from toplanner.trips.explanation.timetable import date_text
from toplanner.trips.model.nights import uses_towns
from toplanner.trips.model.settings import TABLE, Day, Evening, Lunch, Now
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.units import Units

#: These are told together, as the way of travelling.
_TRAVEL = ("mode", "speed", "streets")
_LABELS = {
    "parties": "several parties",
    "spread": "even days",
    "plain": "plain problem",
    "usual_hours": "assumed opening hours",
    "meals": "planned meals",
    "free_days": "free days",
    "now": "planned from",
    "road_trip": "moving on",
    "towns": "suggested towns",
}


def setting_texts(trip: Trip, units: Units) -> dict[str, str]:
    """Return each setting in words, by its label. Those that the plain problem sets aside are off."""
    settings = trip.in_force
    own = {
        "tmax": wording.duration(settings.tmax, trip.planar),
        "start": trip.start.name,
        "end": "back at the start" if trip.end.position == trip.start.position else trip.end.name,
        "days": "; ".join(day_texts(trip, len(settings.days))) or "none",
        "favour": "the top places" if settings.favour == "highlights" else "many good places",
        "visit": "by category" if settings.visit == "auto" else _text(trip.default_visit),
    }
    if settings.budget is not None:
        own["budget"] = wording.money(settings.budget, trip.places.currency)
    if settings.max_km is not None and not trip.planar:
        own["max_km"] = units.distance(settings.max_km)
    if settings.max_travel is not None:
        own["max_travel"] = wording.duration(settings.max_travel, trip.planar)
    own["min_nights"] = (
        "the whole trip"
        if settings.min_nights >= MAX_TOURS
        else wording.count(settings.min_nights, "night")
    )
    own["towns"] = _text(trip.moves_on and uses_towns(trip))
    own["meals"], own["now"] = _text(trip.plans_meals), _text(settings.now or "the start")
    for name in ("metric", "detour", "timezone"):
        own[name] = _text(getattr(settings, name) or "automatic")
    texts = {}
    for name, row in TABLE.items():
        if name in _TRAVEL:
            texts["way of travelling"] = _travel(trip, units)
        else:
            texts[_LABELS.get(name, row.label)] = own.get(name) or _text(getattr(settings, name))
    return texts


def _text(value: Any) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return wording.number(value)
        case dt.date():
            return date_text(value)
        case dt.time():
            return f"{value:%H:%M}"
        case Lunch():
            return f"{value.length:g} min between {value.after:%H:%M} and {value.before:%H:%M}"
        case Evening():
            return f"{value.start:%H:%M} to {value.end:%H:%M}"
        case Now():
            return f"day {value.day} at {value.time:%H:%M}"
        case DataFile():
            return value.name
        case dict() if value:
            return ", ".join(f"{key} {_text(item)}" for key, item in sorted(value.items()))
        case tuple() if value:
            return ", ".join(map(_text, value))
    return str(value or "none")


def _travel(trip: Trip, units: Units) -> str:
    if trip.matrix:
        return "by your own table of times"
    if trip.uses_server:
        return "by the routing server's times"
    if trip.planar:
        return f"at a speed of {wording.number(trip.settings.speed or 1)}"
    way = "by public transport and on foot" if trip.uses_transit else way_of_travel(trip)
    has_own_speeds = trip.uses_map and trip.settings.mode == "drive" and not trip.settings.speed
    return way if has_own_speeds else f"{way} at {units.speed(trip.speed)}"


def day_texts(trip: Trip, tours: int, most_stops: int = 50) -> Iterator[str]:
    """Yield a clause such as `day 1 lasts 4 h` for each of the first tours that has its own settings."""
    for number, day in enumerate(trip.settings.days[:tours], 1):
        if day == Day():
            continue
        parts = [
            day.day_start and f"leaves at {day.day_start:%H:%M}",
            day.tmax is not None and f"lasts {wording.duration(day.tmax, trip.planar)}",
            day.start and f"starts at {_text(day.start)}",
            day.end and f"ends at {_text(day.end)}",
            day.stops is not None
            and f"is locked to {wording.joined(day.stops, most_stops) or 'no stop'}",
        ]
        yield f"{tour_noun(trip)} {number} {wording.joined(filter(None, parts))}"


def setting_changes(trip: Trip, base: Trip, units: Units) -> list[str]:
    """Return how the trip differs from `base`, in phrases such as `pace: relaxed instead of steady`."""
    ours, theirs = setting_texts(trip, units), setting_texts(base, units)
    changes = [
        f"{label}: {text} instead of {theirs[label]}"
        for label, text in ours.items()
        if text != theirs[label]
    ]
    if trip.matrix and base.matrix and trip.matrix != base.matrix:
        changes.append("another table of travel times")
    return [*changes, *_place_changes(trip, base)]


def _place_changes(trip: Trip, base: Trip) -> Iterator[str]:
    if trip.places == base.places:
        return
    ours, theirs = (dict(zip(t.places.labels, t.places, strict=True)) for t in (trip, base))
    found: dict[str, list[str]] = {}
    for label, place in ours.items():
        old = theirs.get(label)
        if old is None:
            found.setdefault("added", []).append(label)
        elif old.role != place.role and {old.role, place.role} <= {"", "must", "skip"}:
            was = "no longer skipped" if old.role == "skip" else "no longer a must-see"
            kind = {"must": "must-see", "skip": "skipped"}.get(place.role, was)
            found.setdefault(kind, []).append(label)
        elif replace(old, kept_on=None) != replace(place, kept_on=None):
            found.setdefault("other details", []).append(label)
        elif old != place:
            found.setdefault("moved by hand", []).append(label)
    if gone := [label for label in theirs if label not in ours]:
        found["not in its list"] = gone
    yield from (f"{kind}: {wording.joined(labels, 3)}" for kind, labels in found.items())
