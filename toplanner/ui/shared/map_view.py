"""The map on a page."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component
from streamlit_folium import st_folium

from toplanner.exports import background
from toplanner.exports.map import LEAFLET_FOLDER, base_map, from_map, map_data, plan_layer
from toplanner.travel.position import Position
from toplanner.trips.model.itinerary import Itinerary
from toplanner.trips.model.trip import Trip
from toplanner.ui.shared.tab import Tab
from toplanner.units import METRIC, Units


def show_map(
    key: str,
    trip: Trip,
    itinerary: Itinerary | None = None,
    height: int = 560,
    view: Sequence[Position] = (),
    clicks_for: Tab | None = None,
    units: Units = METRIC,
) -> Position | None:
    """Draw a trip and its plan. Return where the map was clicked, as `show_drawing` does."""
    data = map_data(trip, itinerary, view, units=units) | {"linked": clicks_for is not None}
    return show_drawing(key, trip, data, height, clicks_for)


def show_drawing(
    key: str, trip: Trip, data: dict[str, Any], height: int, clicks_for: Tab | None
) -> Position | None:
    """Draw the data over the trip's background. Return where the map was clicked, once.

    The library's own callback uses the session's state, so it would lose a click now and then.
    """
    data = data | {"scenery": _scenery_url(trip, bool(data.get("tours")))}
    with st.container(height=height, border=False, key=f"map-{key}"):  # Its room, while it loads.
        answer = st_folium(
            base_map(trip.planar, _leaflet_url()),
            key=key,
            height=height,
            use_container_width=True,
            feature_group_to_add=plan_layer(data),
            returned_objects=["last_clicked"] if clicks_for else [],
        )
    point = answer.get("last_clicked")
    if clicks_for is None or point is None or point in clicks_for.map_clicks:
        return None
    clicks_for.map_clicks.append(point)
    return from_map(trip, point["lat"], point["lng"])


def _scenery_url(trip: Trip, has_plan: bool) -> str | None:
    """It is too large to send with every plan, and a map with tiles never asks for it."""
    if (path := background.as_file(trip, has_plan)) is None:
        return None
    name = f"scenery-{hashlib.sha256(bytes(path.parent)).hexdigest()[:24]}"
    return f"../{declare_component(name, path=str(path.parent)).name}/{path.name}"


def _leaflet_url() -> str:
    """From the map's frame. Streamlit serves the folders of all components side by side."""
    return f"../{declare_component('leaflet', path=str(LEAFLET_FOLDER)).name}"
