"""Where travel times come from."""

from __future__ import annotations

import streamlit as st

from toplanner import config, wording
from toplanner.readers.matrix import read_matrix
from toplanner.trips.model.trip import Trip
from toplanner.ui.shared.sidebar.controls import setting
from toplanner.ui.shared.tab import Tab
from toplanner.workspace.editing import edits


def source_name(trip: Trip) -> str:
    if trip.uses_map:
        return "map and timetable" if trip.uses_transit else "the map's streets"
    return (
        "your matrix" if trip.matrix else "streets" if trip.settings.streets else "straight lines"
    )


def travel_source_controls(tab: Tab) -> None:
    trip = tab.space.trip

    def take_matrix(data: bytes, _: str) -> None:
        tab.edit(edits.matrix(read_matrix(data)))

    if trip.matrix:
        st.caption(
            f"Times between {wording.count(len(trip.matrix.names), 'place')}. The speed does not apply."
        )
        st.button(
            "Remove the matrix",
            on_click=tab.action(tab.edit, edits.matrix(None)),
        )
        return
    if trip.uses_map:
        st.caption("For straight lines, remove the map under City map.")
    elif not trip.planar:
        available = bool(config.routing_server())
        st.toggle(
            "Along the streets",
            disabled=not (available or trip.settings.streets),
            help="The routing server's data decides the speed. It is sent the places' positions."
            if available
            else "Add a City map, or have this dashboard's operator set a routing server.",
            **setting(tab, "streets", trip.settings.streets),
        )
    st.file_uploader(
        "Or your own matrix",
        help="Minutes from row to column, with the places' names in the first row and column. "
        "A blank cell means that there is no way.",
        **tab.upload_box("matrix", take_matrix),
    )
