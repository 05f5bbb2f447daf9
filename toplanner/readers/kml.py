"""KML, as Google My Maps and Google Earth write it."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath
from xml.etree.ElementTree import Element

from toplanner.errors import InputError
from toplanner.readers.geometry import POSITION_ROLES, centre_of_geojson, position_cells
from toplanner.readers.table import LONGEST_TITLE, Table


def read_kml(root: Element) -> Table:
    marks = list(_placemarks(root))
    table = Table.from_records((_record(*mark) for mark in marks), POSITION_ROLES)
    table.lines = {number for number, (mark, _) in enumerate(marks, 1) if _is_line(mark)}
    table.title = (root.findtext("{*}Document/{*}name") or "").strip()[:LONGEST_TITLE]
    if table.rows:
        return table
    if root.find(".//{*}NetworkLink") is not None:
        raise InputError(
            "The file only links to a map online. In My Maps, export it again without "
            "'Keep data up to date with network link'."
        )
    raise InputError("The KML file has no placemarks.")


def joined(lists: Mapping[str, Table]) -> Table:
    """The KML files of one archive. A place with no layer gets the name of its list."""
    records: list[dict[str, str]] = []
    lines = set()
    for name, table in lists.items():
        lines |= {len(records) + number for number in table.lines}
        title = table.title or PurePosixPath(name).stem[:LONGEST_TITLE]
        records += [record | {"layer": record["layer"] or title} for record in table.records()]
    whole = Table.from_records(records, POSITION_ROLES)
    whole.lines = lines
    whole.warnings = list(dict.fromkeys(w for table in lists.values() for w in table.warnings))
    return whole


def _is_line(placemark: Element) -> bool:
    shapes = {element.tag.rpartition("}")[2] for element in placemark.iter()}
    return bool(shapes & {"LineString", "Track"}) and not shapes & {"Point", "Polygon"}


def _placemarks(root: Element) -> Iterator[tuple[Element, str]]:
    pending = [(root, "")]
    while pending:
        element, layer = pending.pop()
        tag = element.tag.rpartition("}")[2]
        if tag == "Placemark":
            yield element, layer
            continue
        if tag == "Folder" or (tag == "Document" and element not in (root, *root[:20])):
            layer = (element.findtext("{*}name") or layer).strip()[:LONGEST_TITLE]
        pending += [(child, layer) for child in reversed(element)]


def _record(placemark: Element, layer: str) -> dict[str, str]:
    record = {
        key: placemark.findtext(f"{{*}}{key}") or "" for key in ("name", "address", "description")
    }
    record["description"] = _as_text(record["description"])
    for data in placemark.iterfind(".//{*}Data"):
        record[data.get("name", "")] = data.findtext("{*}value") or record.get(
            data.get("name", ""), ""
        )
    for data in placemark.iterfind(".//{*}SimpleData"):
        record[data.get("name", "")] = data.text or ""
    parts = [
        {"type": kind, "coordinates": wrap(points)}
        for kind, path, wrap in _GEOMETRIES
        for element in placemark.iterfind(path)
        if (points := _points(element.text or ""))
    ]
    # A pin beside an outline marks the place better than the outline's centre does.
    parts = [part for part in parts if part["type"] == "Point"] or parts
    shape = parts[0] if len(parts) == 1 else {"type": "GeometryCollection", "geometries": parts}
    return {**record, "layer": layer, **position_cells(centre_of_geojson(shape))}


def _as_text(description: str) -> str:
    """KML's descriptions are HTML."""
    return html.unescape(re.sub(r"</?[A-Za-z][^<>]*>", " ", description)).strip()


_GEOMETRIES = (
    ("Point", ".//{*}Point/{*}coordinates", lambda points: points[0]),
    ("LineString", ".//{*}LineString/{*}coordinates", lambda points: points),
    ("Polygon", ".//{*}outerBoundaryIs/{*}LinearRing/{*}coordinates", lambda points: [points]),
)


def _points(text: str) -> list[list[float]]:
    tuples = re.sub(" ?, ?", ",", " ".join(text.split())).split()
    try:
        return [[float(value) for value in point.split(",")[:2]] for point in tuples]
    except ValueError:
        return []
