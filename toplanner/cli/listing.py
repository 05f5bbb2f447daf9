"""Prints places as they were read."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from toplanner import wording
from toplanner.cli import output
from toplanner.readers.interpret import Reading
from toplanner.trips.model import credit
from toplanner.trips.model.itinerary import json_number
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.hours_notes import doubts_of, hours_warnings, marked_reading, reading_of

LISTED_PLACES, LISTED_MATCHES, LISTED_HOURS = 20, 100, 50


def say_places(
    trip: Trip, reading: Reading, as_json: bool, notes: Iterable[str] = (), briefly: bool = False
) -> None:
    """Print the places, and the warnings about them followed by `notes`.

    `briefly` is for choosing among the places rather than for checking them.
    """
    places = [place_json(trip, index) for index in range(len(trip.places))]
    warnings = [*trip.places.warnings, *(hours_warnings(trip) if places else ()), *notes]
    if as_json:
        dropped = _dropped_json(reading)
        output.say_json(
            {"places": places, "warnings": warnings, "columns": reading.roles, "dropped": dropped}
            | credit.entry("credit", trip)
        )
    else:
        roles = ", ".join(f"{role} from '{title}'" for role, title in reading.roles.items())
        output.say(wording.count(len(places), "place") + (f": {roles}" if roles else ""))
        keys = ["index", "name", *trip.places.axes, "score", "visit"]
        keys.append("category" if briefly else "role")
        if any(place.matched for place in trip.places):
            keys.append("matched")
        most = LISTED_MATCHES if "matched" in keys else LISTED_PLACES
        listed = [{"matched": ""} | place | {"name": place["label"]} for place in places[:most]]
        output.say_table([keys, *([place[key] for key in keys] for place in listed)])
        if len(places) > most:
            output.say(f"and {len(places) - most:,} more; --json lists them all")
        if not briefly:
            _say_hours(trip)
        output.say_credit(trip)
    output.warn(warnings)


def _dropped_json(reading: Reading) -> list[dict[str, Any]]:
    searched = {(line.row, line.name): line for line in reading.lines if line.status == "open"}
    rows = []
    for row in reading.dropped:
        rows.append(row._asdict())
        if line := searched.get((row.row, row.name)):
            rows[-1]["candidates"] = [
                {
                    "name": m.name,
                    "lat": m.position[0],
                    "lon": m.position[1],
                    "category": m.category,
                    "where": m.where,
                }
                for m in line.candidates
            ]
    return rows


def _say_hours(trip: Trip) -> None:
    places = [pair for pair in zip(trip.places.labels, trip.places, strict=True) if pair[1].hours]
    if places:
        output.say("\nOpening hours")
    for label, place in places[:LISTED_HOURS]:
        output.say(f"{label}: {wording.excerpt(place.hours, 200)}")
        output.say(f"  read as: {marked_reading(place.hours)}")
    if len(places) > LISTED_HOURS:
        output.say(f"and {len(places) - LISTED_HOURS:,} more; --json lists them all")


def place_json(trip: Trip, index: int) -> dict[str, Any]:
    place = trip.places[index]
    return {
        "index": index,
        "id": place.id,
        "name": place.name,
        "label": trip.places.labels[index],
        **dict(zip(trip.places.axes, place.position, strict=True)),
        "score": json_number(trip.score(index)),
        "visit": json_number(trip.visit(index)),
        "role": place.role,
        "category": place.category,
        "hours": place.hours,
        "hours_reading": reading_of(place.hours),
        "hours_doubts": doubts_of(place.hours),
        "reviews": place.reviews,
        "cost": None if place.cost is None else json_number(place.cost),
        "day": place.day,
        "booked_at": place.booked_at and f"{place.booked_at:%H:%M}",
        "note": place.note,
        "link": place.link,
        "article": place.article,
        **{key: text for key in ("matched", "when", "group") if (text := getattr(place, key))},
    }
