"""Where travel times come from."""

from __future__ import annotations

import streamlit as st

from toplanner import config, wording
from toplanner.readers.matrix import read_matrix
from toplanner.ui.shared.sidebar.controls import setting
from toplanner.ui.shared.tab import Tab
from toplanner.workspace.editing import edits


def travel_source_controls(tab: Tab) -> None:
    trip = tab.space.trip

    def take_matrix(data: bytes, _: str) -> None:
        tab.edit(edits.matrix(read_matrix(data)))

    if trip.matrix:
        st.caption(
            f"Your table has the times between {wording.count(len(trip.matrix.names), 'place')}. "
            "The speed is not used."
        )
        st.button(
            "Remove the table of times",
            on_click=tab.action(tab.edit, edits.matrix(None)),
        )
        return
    if trip.uses_map:
        st.caption("To go back to estimated times, remove the city map.")
    elif not trip.planar:
        available = bool(config.routing_server())
        st.toggle(
            "Ask the routing server",
            disabled=not (available or trip.settings.streets),
            help="The routing server's data decides the speed. It is sent the places' positions."
            if available
            else "This needs a routing server, which whoever runs this site can set up. A city "
            "map gives street times too.",
            **setting(tab, "streets", trip.settings.streets),
        )
    st.file_uploader(
        "Upload your own table of times",
        help="A matrix of the minutes from each row to each column, with the places' names in the "
        "first row and column. "
        "A blank cell means that there is no way.",
        **tab.upload_box("matrix", take_matrix),
    )
