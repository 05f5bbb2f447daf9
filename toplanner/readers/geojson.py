"""GeoJSON."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from toplanner.errors import InputError
from toplanner.readers import takeout
from toplanner.readers.geometry import POSITION_ROLES, centre_of_geojson, is_line, position_cells
from toplanner.readers.records import flat
from toplanner.readers.table import Table
from toplanner.travel.position import Position

ToDegrees = Callable[[Position], Position]


def read_geojson(document: dict[str, Any]) -> Table:
    to_degrees = _from_crs(document.get("crs"))
    features = [feature if isinstance(feature, dict) else {} for feature in document["features"]]
    table = Table.from_records((_record(f, to_degrees) for f in features), POSITION_ROLES)
    table.lines = {n for n, feature in enumerate(features, 1) if is_line(feature.get("geometry"))}
    return takeout.with_schema(table)


def _record(feature: dict[str, Any], to_degrees: ToDegrees) -> dict[str, str]:
    centre = centre_of_geojson(feature.get("geometry"))
    properties = feature.get("properties")
    record = flat(properties)
    if isinstance(properties, dict) and isinstance(properties.get("tags"), dict):
        record = {
            **flat(properties["tags"]),
            **flat({**properties, "tags": None}),
            "@id": record.get("id", ""),
        }
    if re.match(r"(node|way|relation)/\d", str(feature.get("id"))):
        record.setdefault("@id", feature["id"])  # It shows that these are OpenStreetMap's tags.
    return {**record, **position_cells(centre and to_degrees(centre))}


def _from_crs(crs: Any) -> ToDegrees:
    """Old GeoJSON may name a projection."""
    name = flat(crs).get("properties name", "")
    if not name or name.endswith(("CRS84", ":4326")):
        return lambda position: position
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        code = int(name.rpartition(":")[2])  # Only a code: a PROJ string could name files.
        transformer = Transformer.from_crs(code, 4326, always_xy=True)
    except (ProjError, ValueError):
        raise InputError(f"The projection '{name[:60]}' is unknown. Export in WGS 84.") from None

    def to_degrees(position: Position) -> Position:
        lon, lat = transformer.transform(position[1], position[0])
        return lat, lon

    return to_degrees
