"""Answers of Google's Places API, old and new, for one place or many."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from toplanner import wording
from toplanner.errors import InputError
from toplanner.readers.records import flat
from toplanner.readers.table import Table

#: For each role its column in the new API, then in the old, and then any that stand in.
_COLUMNS = {
    "lat": ("location latitude", "geometry location lat"),
    "lon": ("location longitude", "geometry location lng"),
    "name": ("displayName text", "displayName", "name"),
    "score": ("rating",),
    "reviews": ("userRatingCount", "user_ratings_total"),
    "hours": (
        "regularOpeningHours",
        "opening_hours",
        "currentOpeningHours",
        "current_opening_hours",
    ),
    "category": ("primaryType", "type"),
    "address": ("formattedAddress", "formatted_address", "vicinity", "shortFormattedAddress"),
}
_WRAPPERS = ("places", "place", "results", "result", "candidates")
_CLOSED = {"CLOSED_PERMANENTLY": "Permanently closed", "CLOSED_TEMPORARILY": "Temporarily closed"}
#: Nearly every place has these.
_VAGUE_TYPES = ("point_of_interest", "establishment", "tourist_attraction", "premise")


def read_places(document: Any) -> Table | None:
    """None for any other JSON."""
    places = list(_unwrapped(document))
    if not places and isinstance(document, dict) and "status" in document:
        said = wording.excerpt(f"{document['status']} {document.get('error_message', '')}", 200)
        raise InputError(f"The answer holds no places. Its status is: {said}")
    if not any(map(_is_place, places[:20])):
        return None
    records = [_record(place) for place in places]
    filled = {title for record in records for title, cell in record.items() if cell}
    roles = {
        role: next((title for title in titles if title in filled), "")
        for role, titles in _COLUMNS.items()
    }
    for record in records:
        hours = _CLOSED.get(record.get("businessStatus", record.get("business_status", "")))
        hours = "Permanently closed" if record.get("permanently_closed") == "True" else hours
        hours = hours or next(filter(None, map(record.get, _COLUMNS["hours"])), "")
        if hours:
            roles["hours"] = roles["hours"] or "opening_hours"
            record[roles["hours"]] = hours
    return Table.from_records(records, roles)


def _unwrapped(value: Any, depth: int = 0) -> Iterator[dict[str, Any]]:
    if isinstance(value, list) and depth < 5:
        for item in value:
            yield from _unwrapped(item, depth + 1)
    elif isinstance(value, dict):
        key = next((key for key in _WRAPPERS if isinstance(value.get(key), dict | list)), None)
        yield from _unwrapped(value[key], depth + 1) if key and depth < 5 else [value]


def _is_place(record: dict[str, Any]) -> bool:
    geometry, name = record.get("geometry"), record.get("name")
    is_old = isinstance(geometry, dict) and isinstance(geometry.get("location"), dict)
    is_new = isinstance(record.get("displayName"), dict) or str(name).startswith("places/")
    return is_old or is_new


def _record(place: dict[str, Any]) -> dict[str, str]:
    record = flat(place)
    types = record.get("types", "").split(", ")
    kind = next((kind for kind in types if kind not in _VAGUE_TYPES), types[0])
    if kind:
        record.setdefault("primaryType" if "displayName text" in record else "type", kind)
    return record
