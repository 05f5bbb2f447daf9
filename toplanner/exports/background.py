"""The streets, parks and water behind a trip, if its map is here."""

from __future__ import annotations

import contextlib
import json
import threading
import uuid
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from toplanner.errors import ToplannerError
from toplanner.maps.backdrop import backdrop
from toplanner.maps.box import Box
from toplanner.maps.prepared_map import Area
from toplanner.maps.preparing import short_name
from toplanner.travel.position import Position
from toplanner.trips.model.itinerary import Tour
from toplanner.trips.model.trip import Trip
from toplanner.trips.sources.streets import ready_area

#: Beyond the places, in km and as a share of their span: a map is wider than what it is fitted to.
MARGIN_KM, MARGIN_SHARE = 1.0, 0.5


def round_tours(trip: Trip, tours: Sequence[Tour]) -> dict[str, Any] | None:
    """Return the background of those tours, or None if there is none."""
    points = [point for tour in tours for point in tour.shape]
    with contextlib.suppress(ToplannerError, OSError):
        if points and (found := ready_area(trip)):
            return backdrop(found[0].scenery(), _frame(points))
    return None


def as_file(trip: Trip, has_plan: bool) -> Path | None:
    """Return the background of all the places if it is ready, in a folder that may be served.

    That of a large area is begun once the trip has a plan, so that it does not delay the plan.
    """
    with contextlib.suppress(ToplannerError, OSError):
        if not (found := ready_area(trip)):
            return None
        area, box = found[0], _frame(found[1]).rounded()
        if not area.has_details:
            if has_plan:
                _begin(area)
            return None
        path = area.folder / "backgrounds" / f"{short_name(tuple(box))}.json"
        if not (path.exists() and path.stat().st_size):
            path.parent.mkdir(exist_ok=True)
            partial = area.folder / uuid.uuid4().hex
            partial.write_text(json.dumps(backdrop(area.scenery(), box), separators=(",", ":")))
            partial.replace(path)
        return path
    return None


@lru_cache(maxsize=16)
def _begin(area: Area) -> None:
    """Start preparing the area's scenery. The cache keeps a failing one from being tried at each click."""

    def prepare() -> None:
        with contextlib.suppress(ToplannerError):
            area.scenery()

    threading.Thread(target=prepare, daemon=True).start()


def _frame(points: Sequence[Position]) -> Box:
    box = Box.around(points)
    return box.widened(MARGIN_KM + MARGIN_SHARE * max(box.sides_km))
