"""Tells a file's format by its content, whatever it is called."""

from __future__ import annotations

import contextlib
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException, ElementTree

from toplanner import wording
from toplanner.errors import InputError
from toplanner.maps.files import is_map, is_timetable
from toplanner.messages import reading as notes
from toplanner.readers import kml, osm, takeout
from toplanner.readers.archive import Archive
from toplanner.readers.columns import assign_roles
from toplanner.readers.coordinates import parse_position
from toplanner.readers.delimited import read_delimited
from toplanner.readers.gpx import read_gpx
from toplanner.readers.header import has_fractions, titles_in
from toplanner.readers.instances import read_instance
from toplanner.readers.lines import Lines
from toplanner.readers.lists.note import has_bullets, read_note
from toplanner.readers.plain_json import read_json
from toplanner.readers.spreadsheet import Workbook
from toplanner.readers.table import Table, TooLarge, check_bytes
from toplanner.readers.text import decode
from toplanner.readers.week_columns import with_week_column
from toplanner.storage import document as saved
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.reading_choices import Choices
from toplanner.trips.model.trip import Trip

Content = Table | Trip | TripState
MAX_XML_ELEMENTS = 4_000_000
_IN_ARCHIVES = (".kml", ".geojson", ".json", ".gpx", ".csv", ".tsv", ".osm")
#: Comment lines, or the fence of JSON that was copied from a chat.
_BEFORE_JSON = re.compile(r"""\s*(?:(?:```|//|#)[^\n]*\n\s*)+(?=\{\s*"|\[\s*[{\[])""")
ALL_LISTS = "All lists"


def load(data: bytes, choices: Choices) -> Content:
    """A table still to be interpreted, or a whole trip where the format leaves no doubt."""
    content = _load(data, choices)
    return with_week_column(content) if isinstance(content, Table) else content


def _load(data: bytes, choices: Choices) -> Content:
    if is_map(data):
        raise InputError("This is a map, not a list of places. Use it as the trip's city map.")
    check_bytes(data)
    if data.startswith(b"PK\x03\x04"):
        return _load_archive(data, choices)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        book = Workbook(data)
        return _pick(book.sheets, book.read, choices.sheet)
    return _load_text(data, choices)


def _load_archive(data: bytes, choices: Choices) -> Table:
    archive = Archive(data)
    if {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.names):
        book = Workbook(data, archive)
        return _pick(book.sheets, book.read, choices.sheet)

    @cache
    def read_member(name: str) -> Table:
        if name == ALL_LISTS:
            return kml.joined(lists)
        content = _load_text(archive.read(name), replace(choices, sheet=None))
        if not isinstance(content, Table):
            raise InputError(f"Unpack '{name}' from the archive, and open that file.")
        return content

    names = [name for end in _IN_ARCHIVES for name in archive.names if name.lower().endswith(end)]
    if not names and is_timetable(data):
        raise InputError("This is a GTFS timetable, not a list of places.")
    if not names:
        raise InputError("The archive holds no KML, GeoJSON, GPX or CSV file.")
    ranks = {
        n: takeout.OTHER if n.lower().endswith(".kml") else takeout.rank(archive.read(n))
        for n in names
    }
    names.sort(key=lambda name: ranks[name] != takeout.SAVED)
    lists, damaged = {}, []
    for name in (name for name in names if name.lower().endswith(".kml")):
        try:
            lists[name] = read_member(name)
        except InputError as error:
            if b"NetworkLink" not in archive.read(name):  # An index has no places to miss.
                damaged.append(notes.LIST_UNREADABLE(name=name, error=str(error)))
    if len(lists) > 1:
        table = _pick([*names, ALL_LISTS], read_member, choices.sheet or ALL_LISTS)
    else:
        # In Takeout, a saved list with no positions still comes before reviews that have some.
        saved = [name for name in names if ranks[name] <= takeout.LIST]
        is_takeout = names[0].startswith("Takeout") or takeout.REVIEWS in ranks.values()
        table = _pick(names, read_member, choices.sheet, saved if is_takeout else ())
    return replace(table, warnings=[*table.warnings, *damaged])


def _pick(
    names: Sequence[str],
    read: Callable[[str], Table],
    wanted: str | None,
    likely: Sequence[str] = (),
) -> Table:
    """The sheet asked for, or else the first with positions, among the `likely` if any are."""
    if wanted:
        numbered = {str(number): name for number, name in enumerate(names, 1)}
        known = numbered | {name.casefold(): name for name in names}
        if wanted.casefold() not in known:
            raise InputError(
                f"There is no sheet '{wanted}'. The file has: {wording.listing(names, 20)}."
            )
        name = known[wanted.casefold()]
        return replace(read(name), sheets=tuple(names), sheet=name)
    tables, errors = [], [InputError("The file is empty.")]
    for name in (likely or names)[:30]:
        try:
            tables.append(replace(read(name), sheets=tuple(names), sheet=name))
        except InputError as error:
            errors.append(error)
            continue
        if tables[-1].has_header and _has_positions(tables[-1]):
            tables = tables[-1:]
            break
    too_large = next((error for error in errors if isinstance(error, TooLarge)), None)
    if too_large and not (tables and _has_positions(tables[0])):
        raise too_large  # That sheet is likelier to hold the places than an empty one or notes.
    if not tables:
        raise errors[-1]
    if len(names) > 1:
        tables[0].warnings.append(notes.SHEET_CHOSEN(count=len(names), sheet=tables[0].sheet))
    return tables[0]


def _has_positions(table: Table) -> bool:
    return bool({"lat", "x", "position"} & set(assign_roles(table, {})[0]))


def _load_text(data: bytes, choices: Choices) -> Content:
    declared = re.match(
        rb"""\s*<\?xml[^>]{0,80}encoding=["']((?!utf)[\w-]+)""", data, re.IGNORECASE
    )
    text, encoding, warnings = decode(
        data, choices.encoding or (declared[1].decode() if declared else None)
    )
    if wrapping := _BEFORE_JSON.match(text[:5000]):
        text = text[wrapping.end() :].rstrip().removesuffix("```")
    head = text.lstrip()[:5000]
    content: Content
    if re.match(r"<(\?xml|!--|!DOCTYPE|(\w+:)?(kml|gpx|osm|html))", head, re.IGNORECASE):
        content = _load_xml(text)
    elif re.match(r'\{\s*["}]|\[\s*[{\[\]]', head):
        content = _load_json(text)
    else:
        content = read_instance(text) or _table_or_note(text, choices)
    if isinstance(content, Table):
        content = osm.with_schema(content)
        content.encoding = encoding
        content.warnings[:0] = warnings
    return content


def _table_or_note(text: str, choices: Choices) -> Table:
    """Read text as a table if it has positions, a header or even columns, and else as a typed note."""
    table = read_delimited(text)
    if choices.columns or choices.keep:
        return table
    roles = assign_roles(table, {})[0]
    widths = {len(cells) for _, cells in table.rows}
    is_table = (table.has_header or len(widths) == 1) and len(table.header) > 1
    if {"lat", "x"} & set(roles):
        placed = sum(has_fractions(cells) for _, cells in table.rows[:200])
        is_table = is_table or placed >= 0.8 * len(table.rows[:200]) or not has_bullets(text)
    elif "position" in roles:  # A note may have a map link on some of its lines.
        placed = sum(map(bool, map(parse_position, table.column(roles["position"])[:200])))
        is_table = is_table or (placed >= 0.8 * len(table.rows[:200]) and not has_bullets(text))
    elif has_bullets(text):
        is_table = is_table and titles_in(table.header) > 1
    elif table.has_header and len(table.header) == 1:
        is_table = roles.get("address") == table.header[0]
    return table if is_table else read_note(text) or table


def _load_json(text: str) -> Content:
    try:
        document = _parsed(text)
    except json.JSONDecodeError as error:
        raise InputError(f"The JSON file is damaged in line {error.lineno}: {error.msg}.") from None
    except (RecursionError, ValueError):
        raise InputError("The JSON file is nested too deeply, or has an absurd number.") from None
    return saved.parse(document) if saved.is_trip(document) else read_json(document)


def _parsed(text: str) -> Any:
    """Also JSON with a record on each line."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        with contextlib.suppress(json.JSONDecodeError):
            return [json.loads(line) for _, line in Lines(text)]
        raise error


def _load_xml(text: str) -> Table:
    if text.count("<") - text.count("</") > MAX_XML_ELEMENTS:
        raise InputError(
            f"The XML has more than {MAX_XML_ELEMENTS:,} elements, the most that can be read."
        )
    try:
        root = ElementTree.fromstring(text.strip())
    except DefusedXmlException:
        raise InputError(
            "The XML defines entities, which can expand hugely, so it is refused."
        ) from None
    except ParseError as error:
        raise InputError(f"The XML is damaged: {error}.") from None
    tag = root.tag.rpartition("}")[2]
    readers = {
        "gpx": read_gpx,
        "osm": osm.read_osm_xml,
        "kml": kml.read_kml,
        "Document": kml.read_kml,
    }
    if tag not in readers:
        raise InputError(
            f"The file is XML of the kind '{tag[:30]}', and only KML, GPX and OSM are read."
        )
    return readers[tag](root)
