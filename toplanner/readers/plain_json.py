"""Finds the places in JSON: by a known schema, or else wherever there are positions."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from toplanner.errors import InputError
from toplanner.messages import reading as notes
from toplanner.messages import shortlist
from toplanner.readers import google_places, osm
from toplanner.readers.coordinates import parse_coordinate, parse_position
from toplanner.readers.geojson import read_geojson
from toplanner.readers.geometry import POSITION_ROLES
from toplanner.readers.header import table_from
from toplanner.readers.records import DEEPEST, flat
from toplanner.readers.table import LONGEST_TITLE, MAX_CELLS, Table
from toplanner.readers.vocabulary import affinity

Record = dict[str, Any]
#: The records of a list, and the key under which it stands.
Listing = tuple[str, list[Record]]
LOOKED_AT = 20
#: The keys of lists that only accompany the places.
_BESIDE = re.compile("(?i)near|related|similar|entrance|photo|image|parking")


def read_json(document: Any) -> Table:
    if isinstance(document, dict) and document.get("type") == "Feature":
        document = [document]
    if _is_list_of(document, dict) and all(item.get("type") == "Feature" for item in document):
        document = {"features": document}
    if isinstance(document, dict) and isinstance(document.get("features"), list):
        return read_geojson(document)
    if table := osm.read_overpass(document) or google_places.read_places(document):
        return table
    if _is_list_of(document, list):
        rows = ([flat(cell, "cell").get("cell", "") for cell in row] for row in document)
        return table_from(list(enumerate(rows, 1)))
    listings = list(_listings(_by_rows(document)))
    located = [pair for pair in listings if any(map(_has_position, pair[1][:LOOKED_AT]))]
    is_record = isinstance(document, dict) and _has_position(document)
    if is_record and all(_BESIDE.search(key) or not _has_name(rows[0]) for key, rows in located):
        return _table([("", [document])])
    if not listings:
        raise InputError(
            "The JSON file holds no places: no GeoJSON features, and no object with a position."
        )
    return _table(located or [max(listings, key=lambda pair: len(pair[1]))])


def _table(listings: list[Listing]) -> Table:
    """Lists such as one for each city are read together. Beside names, bare points are a route."""
    named = [pair for pair in listings if _has_name(pair[1][0])]
    taken = [pair for pair in named if not _BESIDE.search(pair[0])] or named or listings
    several = len({key for key, _ in taken}) > 1
    records = (
        flat(row) | ({"list": key[:LONGEST_TITLE]} if several else {})
        for key, rows in taken
        for row in rows
    )
    table = Table.from_records(records, POSITION_ROLES)
    if others := dict.fromkeys(key for key, _ in listings if key not in dict(taken)):
        table.warnings.append(notes.LISTS_NOT_READ(keys=shortlist(others, 5)))
    return table


def _by_rows(document: Any) -> Any:
    """{"lat": [1, 2], "lon": [3, 4]}, or the same by row labels, as pandas writes a table."""
    if not (
        isinstance(document, dict) and all(isinstance(v, list | dict) for v in document.values())
    ):
        return document
    columns = {key: dict(enumerate(v)) if isinstance(v, list) else v for key, v in document.items()}
    labels = dict.fromkeys(label for column in columns.values() for label in column)
    has_axes = any(affinity(key, role) > 80 for key in columns for role in ("lat", "x"))
    if not has_axes or len(labels) * len(columns) > MAX_CELLS:
        return document
    return [{key: column.get(label) for key, column in columns.items()} for label in labels]


def _has_name(record: Record) -> bool:
    return any(
        affinity(title, "name") > 40 and not affinity(title, "lat") and not affinity(title, "lon")
        for title in flat(record)
    )


def _is_list_of(value: Any, kind: type) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, kind) for v in value)


def _listings(value: Any, key: str = "", depth: int = 0) -> Iterator[Listing]:
    if depth > DEEPEST:
        return
    if isinstance(value, list) and (records := [v for v in value if isinstance(v, dict)]):
        if not any(map(_has_position, records[:LOOKED_AT])):
            for record in records:  # Such as days, each with its stops.
                yield from (
                    pair for pair in _listings(record, key, depth + 1) if _has_position(pair[1][0])
                )
        yield key, records
    elif isinstance(value, dict) and (keyed := _keyed_by_name(value)):
        yield key, keyed
    elif isinstance(value, dict):
        for inner_key, inner in value.items():
            yield from _listings(inner, inner_key, depth + 1)


def _keyed_by_name(value: Record) -> list[Record]:
    """{"Tower": {"lat": 1, "lon": 2}} or {"Tower": [1, 2]}. The key stands in for a name."""
    records = [
        {"key": key, **inner} if isinstance(inner, dict) else {"key": key, "position": inner}
        for key, inner in value.items()
    ]
    located = [r for r in records[:LOOKED_AT] if _has_position(r) and not _holds_places(r)]
    is_field = len(located) == 1 and affinity(located[0]["key"], "position") + (
        located[0]["key"] == "center"
    )
    if is_field or 2 * len(located) <= len(records[:LOOKED_AT]):
        return []
    has_names = any(affinity(title, "name") > 60 for title in flat(located[0]))
    return records if has_names else [{"name": record.pop("key"), **record} for record in records]


def _holds_places(record: Record) -> bool:
    lists = (inner for inner in record.values() if _is_list_of(inner, dict))
    return any(_has_position(listed[0]) for listed in lists)


def _has_position(record: Record) -> bool:
    cells = flat(record)

    def has(role: str) -> bool:
        parse = parse_position if role == "position" else parse_coordinate
        return any(
            affinity(title, role) and parse(cell) is not None for title, cell in cells.items()
        )

    return (has("lat") and has("lon")) or (has("x") and has("y")) or has("position")
