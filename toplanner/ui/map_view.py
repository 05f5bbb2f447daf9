"""The map on a page."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import streamlit as st
from streamlit_folium import st_folium

from toplanner.exports.map import base_map, from_map, map_data, plan_layer
from toplanner.trips.itinerary import Itinerary
from toplanner.trips.places import Position
from toplanner.trips.trip import Trip
from toplanner.ui.frame import action


def show_map(
    key: str,
    trip: Trip,
    itinerary: Itinerary | None = None,
    height: int = 560,
    view: Sequence[Position] = (),
    on_click: Callable[[Position], None] | None = None,
) -> None:
    """Only a click comes back to Python, so panning and zooming run nothing."""

    def clicked() -> None:
        point = st.session_state[key].get("last_clicked")
        if point and on_click:
            on_click(from_map(trip, point["lat"], point["lng"]))

    st_folium(
        base_map(trip.planar),
        key=key,
        height=height,
        use_container_width=True,
        feature_group_to_add=plan_layer(map_data(trip, itinerary, view)),
        returned_objects=["last_clicked"] if on_click else [],
        on_change=action(clicked),
    )
