"""GeoJSON, Google Takeout's saved places, and plain JSON lists of places."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from toplanner.errors import InputError
from toplanner.readers.coordinates import parse_position
from toplanner.readers.geometry import POSITION_ROLES, centre_of_geojson, position_cells
from toplanner.readers.numbers import number_text
from toplanner.readers.table import Table
from toplanner.travel.position import Position

ToDegrees = Callable[[Position], Position]


def read_json(document: Any) -> Table:
    if isinstance(document, dict) and document.get("type") == "Feature":
        document = {"features": [document]}
    if isinstance(document, dict) and isinstance(document.get("features"), list):
        to_degrees = _from_crs(document.get("crs"))
        return Table.from_records(
            (_feature(f, to_degrees) for f in document["features"]), POSITION_ROLES
        )
    for listed in document.values() if isinstance(document, dict) else [document]:
        if isinstance(listed, list) and listed and isinstance(listed[0], dict):
            return Table.from_records(map(_flat, listed), POSITION_ROLES)
    raise InputError("The JSON file holds neither GeoJSON features nor a list of places.")


def _feature(feature: Any, to_degrees: ToDegrees) -> dict[str, str]:
    feature = feature if isinstance(feature, dict) else {}
    record = _flat(feature.get("properties"))
    centre = centre_of_geojson(feature.get("geometry"))
    link = record.get("google_maps_url") or record.get("Google Maps URL")
    if link and centre in (None, (0, 0)):
        centre = parse_position(link)  # Takeout writes 0, 0 for a dropped pin.
    elif centre:
        centre = to_degrees(centre)
    if link and "Title" in record:
        record = {"name": record.pop("Title"), **record}
    return {**record, **position_cells(centre)}


def _flat(value: Any, path: str = "", depth: int = 0) -> dict[str, str]:
    if isinstance(value, dict) and depth and {"type", "coordinates"} <= set(value):
        return position_cells(centre_of_geojson(value))
    if isinstance(value, dict) and depth < 4:
        parts = (_flat(inner, f"{path} {key}".strip(), depth + 1) for key, inner in value.items())
        return {key: cell for part in parts for key, cell in part.items()}
    if value is None or not path or isinstance(value, dict):
        return {}
    items = value if isinstance(value, list) else [value]
    return {path: ", ".join(number_text(v) if isinstance(v, float) else str(v) for v in items)}


def _from_crs(crs: Any) -> ToDegrees:
    """Old GeoJSON may name a projection."""
    name = _flat(crs).get("properties name", "")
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
