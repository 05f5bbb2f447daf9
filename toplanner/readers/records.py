"""A JSON object as one row of cells."""

from __future__ import annotations

from typing import Any

from toplanner.hours.objects import text_of
from toplanner.readers.geometry import centre_of_geojson, position_cells
from toplanner.readers.numbers import number_text
from toplanner.readers.table import LONGEST_TITLE
from toplanner.readers.vocabulary import affinity

DEEPEST = 4


def flat(value: Any, path: str = "", depth: int = 0) -> dict[str, str]:
    """A nested value's column is named by the keys that lead to it."""
    if isinstance(value, dict | list) and path and affinity(path, "hours"):
        return {path: text_of(value)}
    if isinstance(value, dict) and depth and {"type", "coordinates"} <= set(value):
        return position_cells(centre_of_geojson(value))
    if isinstance(value, dict) and depth < DEEPEST:
        parts = (
            flat(inner, f"{path[:LONGEST_TITLE]} {key}".strip(), depth + 1)
            for key, inner in value.items()
        )
        return {key: cell for part in parts for key, cell in part.items()}
    if value is None or not path or isinstance(value, dict):
        return {}
    items = value if isinstance(value, list) else [value]
    text = ", ".join(number_text(v) if isinstance(v, float) else str(v) for v in items)
    # In brackets, a pair is known to be a list, whose order may be GeoJSON's.
    is_pair = len(items) == 2 and all(isinstance(item, float) for item in items)
    return {path: f"[{text}]" if is_pair else text}
