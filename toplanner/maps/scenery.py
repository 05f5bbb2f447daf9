"""Collects the streets, parks and water that a background is drawn from."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.ops import nearest_points

from toplanner.maps.backdrop import LAYERS, UNITS_A_DEGREE
from toplanner.maps.box import Box
from toplanner.maps.sight_objects import shape_of

SCENERY_KEYS = ("landuse", "leisure", "natural", "waterway", "railway")
#: In degrees: about two metres.
TOLERANCE = 2e-5
_GREEN = "park garden forest wood grass meadow cemetery recreation_ground village_green scrub heath"
_AREAS = dict.fromkeys(_GREEN.split(), "green")
_AREAS |= dict.fromkeys(("water", "riverbank", "reservoir", "dock"), "water")
_LINES = {
    "highway": dict.fromkeys(("motorway", "trunk", "primary", "secondary"), "road")
    | dict.fromkeys(("tertiary", "residential", "unclassified", "living_street"), "street")
    | {"pedestrian": "street"}
    | dict.fromkeys(("service", "footway", "path", "steps", "cycleway", "track"), "path"),
    "waterway": dict.fromkeys(("river", "canal"), "river"),
    "railway": {"rail": "rail"},
    "natural": {"coastline": "coast"},
}


class Scenery:
    def __init__(self) -> None:
        self._shapes: list[shapely.Geometry] = []
        self._layers: list[int] = []
        self._names: list[str] = []
        self._coast: list[shapely.Geometry] = []

    def take(self, item: Any) -> None:
        layer = _layer_of(item)
        if layer is None or (shape := shape_of(item)) is None:
            return
        if layer == "coast":
            self._coast.append(shape)
        else:
            self._add(shape, layer, item.tags.get("name", "") * (layer in ("road", "street")))

    def _add(self, shape: shapely.Geometry, layer: str, name: str = "") -> None:
        self._shapes.append(shape)
        self._layers.append(LAYERS.index(layer))
        self._names.append(" ".join(name.split())[:60])

    def save(self, path: Path, box: Box | None) -> None:
        """Write the scenery, with the sea as far as the box or else the streets reach."""
        is_street = np.isin(self._layers, [LAYERS.index(k) for k in ("road", "street", "path")])
        streets = np.array(self._shapes, object)[is_street]
        extent = Box(*shapely.total_bounds(streets).tolist()) if len(streets) else None
        if frame := box or (extent and extent.widened(2)):
            for sea in _seas(self._coast, frame):
                self._add(sea, "water")
        simple = shapely.simplify(
            np.array(self._shapes, object), TOLERANCE, preserve_topology=False
        )
        parts, owner = shapely.get_parts(simple, return_index=True)
        is_area = shapely.get_dimensions(parts) == 2
        # A hole turns the other way than its outline, so that a whole layer is filled in one go.
        rings, area_of = shapely.get_rings(
            shapely.orient_polygons(parts[is_area]), return_index=True
        )
        lines, owner = (
            np.r_[rings, parts[~is_area]],
            np.r_[owner[is_area][area_of], owner[~is_area]],
        )
        owner, lines = owner[~shapely.is_empty(lines)], lines[~shapely.is_empty(lines)]
        with path.open("wb") as file:
            np.savez(
                file,
                points=np.rint(shapely.get_coordinates(lines) * UNITS_A_DEGREE).astype(np.int32),
                counts=shapely.get_num_coordinates(lines),
                bounds=shapely.bounds(lines).reshape(-1, 4).astype(np.float32),
                layers=np.array(self._layers, np.int8)[owner],
                names=np.frombuffer("\n".join(self._names[k] for k in owner).encode(), np.uint8),
            )


def _layer_of(item: Any) -> str | None:
    tags = item.tags
    if item.is_area():
        return next((_AREAS[v] for key in SCENERY_KEYS if (v := tags.get(key)) in _AREAS), None)
    if item.is_way():
        for key, layers in _LINES.items():
            if layer := layers.get(tags.get(key, "").removesuffix("_link")):
                is_hidden = layer in ("rail", "river") and "tunnel" in tags
                return (
                    None if is_hidden or tags.get("footway") in ("sidewalk", "crossing") else layer
                )
    return None


def _seas(coast: list[shapely.Geometry], frame: Box) -> list[shapely.Geometry]:
    """The sea is not mapped. It lies to the right of the coastline."""
    if not coast:
        return []
    outline = shapely.box(*frame)
    lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(coast), directed=True))
    # Where the map ends before the frame does, the coast goes straight on to the frame.
    ends = (shapely.get_point(line, end) for line in lines if not line.is_closed for end in (0, -1))
    beyond = shapely.box(*frame.widened(0.01)).exterior
    joins = [shapely.LineString(nearest_points(p, beyond)) for p in ends if outline.contains(p)]
    borders = shapely.union_all([*lines, *joins, outline.exterior])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(borders)))
    points, line_of = shapely.get_coordinates(lines, return_index=True)
    tails = np.flatnonzero(line_of[:-1] == line_of[1:])
    middles, along = (points[tails] + points[tails + 1]) / 2, points[tails + 1] - points[tails]
    right = 1e-3 * along[:, ::-1] * (1, -1)

    def votes(face: shapely.Geometry, side: Any) -> int:
        return int(shapely.contains_xy(face, *(middles + side).T).sum())

    shapely.prepare(faces)
    return [face for face in faces if votes(face, right) > votes(face, -right)]
