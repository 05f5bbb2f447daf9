"""Naming, keeping and deleting the trip."""

from __future__ import annotations

import streamlit as st

from toplanner.storage.document import dump
from toplanner.trips.itinerary import Solved
from toplanner.ui.frame import action, redraw, switch_to
from toplanner.ui.services import example_workspace, new_workspace
from toplanner.ui.text import file_name, plain
from toplanner.ui.widgets import bound
from toplanner.ui.workspace import Workspace


def open_plan(space: Workspace, solved: Solved) -> None:
    """A plan for other places opens in a copy of the trip, so that the present ones are not lost."""
    if (solved.trip.places, solved.trip.matrix) != (space.trip.places, space.trip.matrix):
        space = new_workspace(space.notebook)
        switch_to(space, "That plan has other places, so it opened in a copy of the trip.")
    space.show(solved.trip, solved.itinerary)
    if solved.itinerary.bound is None:
        space.solve()  # It is borrowed or uploaded, and has had no solve of its own.
    redraw()


def trip_menu(space: Workspace) -> None:
    def delete() -> None:
        space.delete()
        switch_to(example_workspace(), "The trip was deleted.")

    if space.save_error:
        st.warning(
            f"{plain(space.save_error)} Download the trip to keep it.", icon=":material/cloud_off:"
        )
    with st.expander("This trip"):
        st.text_input("Name", max_chars=100, **bound("trip-name", space.trip.name, space.rename))
        if not space.save_error:
            st.caption(
                "Saved as you work. Bookmark this page to come back. "
                "Anyone who has its address can open and change the trip."
            )
        st.download_button(
            "Download the trip",
            lambda: dump(space.notebook),
            file_name(space.trip.name, "trip.json"),
            "application/json",
            icon=":material/download:",
            on_click="ignore",
            width="stretch",
            help="Places, settings and plans in one file. Upload it to open it again.",
        )
        with st.popover(
            "Delete the trip", icon=":material/delete:", width="stretch", key=f"delete-{space.id}"
        ):
            st.write("Its places, plans and comparisons will be gone for good.")
            st.button("Yes, delete it", type="primary", on_click=action(delete))
