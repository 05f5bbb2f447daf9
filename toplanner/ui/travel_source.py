"""Where travel times come from."""

from __future__ import annotations

import streamlit as st

from toplanner import config
from toplanner.readers.matrix import read_matrix
from toplanner.trips import wording
from toplanner.ui.controls import setting
from toplanner.ui.frame import action
from toplanner.ui.workspace import Workspace


def travel_source_controls(space: Workspace) -> None:
    trip = space.trip
    key = f"matrix-{id(trip.matrix)}"

    def take_matrix() -> None:
        if file := st.session_state.get(key):
            space.use_matrix(read_matrix(file.getvalue()))

    source = (
        "your matrix" if trip.matrix else "streets" if trip.settings.streets else "straight lines"
    )
    with st.expander(f"Travel times: {source}", key="travel-source"):
        if trip.matrix:
            st.caption(
                f"Times between {wording.count(len(trip.matrix.names), 'place')}. The speed does not apply."
            )
            st.button("Remove the matrix", on_click=action(space.use_matrix, None))
            return
        if not trip.planar:
            available = bool(config.routing_server())
            st.toggle(
                "Along the streets",
                disabled=not (available or trip.settings.streets),
                help="The routing server's data decides the speed. It is sent the places' positions."
                if available
                else "Needs a routing server, which this dashboard's operator can set.",
                **setting(space, "streets", trip.settings.streets),
            )
        st.file_uploader(
            "Or your own matrix",
            key=key,
            on_change=action(take_matrix),
            help="Minutes from row to column, with the places' names in the first row and column. "
            "A blank cell means that there is no way.",
        )
