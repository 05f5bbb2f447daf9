"""Finds the places in JSON: by a known schema, or else wherever there are positions."""

from __future__ import annotations

from typing import Any

from toplanner.errors import InputError
from toplanner.messages import reading as notes
from toplanner.messages import shortlist
from toplanner.readers import google_places, osm
from toplanner.readers.geojson import read_geojson
from toplanner.readers.geometry import POSITION_ROLES
from toplanner.readers.header import table_from
from toplanner.readers.json_lists import (
    BESIDE,
    LOOKED_AT,
    NO_PLACES,
    Listing,
    Lists,
    Record,
    has_name,
    has_position,
    name_of,
    title_for,
)
from toplanner.readers.records import flat
from toplanner.readers.table import LONGEST_TITLE, MAX_CELLS, Dropped, Table
from toplanner.readers.vocabulary import affinity


def read_json(document: Any) -> Table:
    if isinstance(document, dict) and document.get("type") == "Feature":
        document = [document]
    if _is_list_of(document, dict) and all(item.get("type") == "Feature" for item in document):
        document = {"features": document}
    if isinstance(document, dict) and isinstance(document.get("features"), list):
        return read_geojson(document)
    if table := osm.read_overpass(document) or google_places.read_places(document):
        return table
    if _is_list_of(document, list) and not all(_is_list_of(row, dict) for row in document):
        rows = ([flat(cell, "cell").get("cell", "") for cell in row] for row in document)
        return table_from(list(enumerate(rows, 1)))
    document = _by_rows(document)
    lists = Lists(document, has_position)
    located = [pair for pair in lists.found if any(map(has_position, pair[1]))]
    is_record = isinstance(document, dict) and has_position(document)
    if is_record and all(BESIDE.search(key) or not _is_named(rows) for key, rows in located):
        return _table([("", [document])])
    if located:
        return _with_positions(lists, located)
    if not lists.found:
        raise InputError(
            "The JSON file holds no places: no GeoJSON features, and no object with a position."
        )
    named = [pair for pair in Lists(document, has_name).found if _may_be_places(pair)]
    return _table(named or [max(lists.found, key=lambda pair: len(pair[1]))])


def _is_named(records: list[Record]) -> bool:
    return any(map(has_name, records))


def _may_be_places(listing: Listing) -> bool:
    key, records = listing
    return not BESIDE.search(key) and not NO_PLACES.match(key) and _is_named(records)


def _with_positions(lists: Lists, located: list[Listing]) -> Table:
    """Read lists such as one for each city together. Beside names, bare points are a route."""
    named = [pair for pair in located if _is_named(pair[1])]
    taken = [pair for pair in named if not BESIDE.search(pair[0])] or named or located
    keys, has_positions = {key for key, _ in taken}, {id(pair) for pair in located}
    chosen = {id(pair) for pair in taken}
    # Places with no position are read too, so that they are listed and can be looked up.
    chosen |= {id(p) for p in lists.found if id(p) not in has_positions and _may_be_places(p)}
    table = _table([pair for pair in lists.found if id(pair) in chosen], len(keys) > 1)
    if others := dict.fromkeys(key for key, _ in located if key not in keys):
        table.warnings.append(notes.LISTS_NOT_READ(keys=shortlist(others, 5)))
    unread = [(record, notes.HEADS_A_LIST()) for record in lists.headings] + [
        (record, notes.IN_ANOTHER_LIST(key=pair[0][:LONGEST_TITLE]))
        for pair in named
        if id(pair) not in chosen
        for record in pair[1]
    ]
    table.left_out = [
        Dropped(number, name_of(record).encode(errors="replace").decode(), cause)
        for number, (record, cause) in enumerate(unread, len(table.rows) + 1)
    ]
    return table


def _table(listings: list[Listing], with_keys: bool = False) -> Table:
    """Return the lists as one table. `with_keys` adds a column that says which list a row is from."""
    usual = _main_titles(max(listings, key=_located_rows)[1]) if len(listings) > 1 else {}
    records = (
        _renamed(flat(row), usual) | ({"list": key[:LONGEST_TITLE]} if with_keys else {})
        for key, rows in listings
        for row in rows
    )
    return Table.from_records(records, POSITION_ROLES)


def _located_rows(listing: Listing) -> int:
    return sum(map(has_position, listing[1][:LOOKED_AT]))


def _main_titles(records: list[Record]) -> dict[str, str]:
    """Return the titles that a list has for the name and the coordinates, by role."""
    titles = dict.fromkeys(title for record in records[:LOOKED_AT] for title in flat(record))
    return {role: title for role in ("name", "lat", "lon") if (title := title_for(role, titles))}


def _renamed(cells: dict[str, str], usual: dict[str, str]) -> dict[str, str]:
    """Give a row the usual titles, as a hotel may have a `name` where the stops have a `title`."""
    for role, title in usual.items():
        if title not in cells and (own := title_for(role, cells)):
            cells[title] = cells.pop(own)
    return cells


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


def _is_list_of(value: Any, kind: type) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, kind) for v in value)
