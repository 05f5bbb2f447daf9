"""Areas and lines count as their centre."""

from __future__ import annotations

import math
import warnings
from typing import Any

from toplanner.travel.position import Position

#: The columns in which map formats hand over their geometry.
POSITION_ROLES = {"lat": "Map latitude", "lon": "Map longitude"}


def centre_of_wkt(text: str) -> Position | None:
    import shapely

    with warnings.catch_warnings(action="ignore"):
        # Deep nesting would overflow the parser's stack.
        simple = text.upper().count("COLLECTION") < 20
        return _centre(shapely.from_wkt(text.split(";")[-1], on_invalid="fix") if simple else None)


def centre_of_geojson(geometry: Any) -> Position | None:
    from shapely.errors import ShapelyError
    from shapely.geometry import shape

    try:
        if geometry["type"] == "Point":
            return float(geometry["coordinates"][1]), float(geometry["coordinates"][0])
        return _centre(shape(geometry))
    except (ShapelyError, LookupError, TypeError, ValueError, AttributeError, OverflowError):
        return None


def is_line(geometry: Any) -> bool:
    return isinstance(geometry, dict) and geometry.get("type") in ("LineString", "MultiLineString")


def _centre(shape: Any) -> Position | None:
    import shapely

    if shape is None or shape.is_empty or not all(map(math.isfinite, shape.bounds)):
        return None
    west, _, east, _ = shape.bounds
    crosses_date_line = -180 <= west < -90 and 90 < east <= 180
    if crosses_date_line:
        shape = shapely.transform(shape, lambda points: points + (points < 0) * [360, 0])
    centre = shape.centroid
    return centre.y, centre.x - 360 * (crosses_date_line and centre.x > 180)


def position_cells(position: Position | None) -> dict[str, str]:
    cells = map(repr, position) if position else ("", "")
    return dict(zip(POSITION_ROLES.values(), cells, strict=True))
