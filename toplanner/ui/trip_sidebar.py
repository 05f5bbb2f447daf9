"""The sidebar of the pages that show a trip."""

from __future__ import annotations

import streamlit as st

from toplanner.ui import controls
from toplanner.ui.addresses import hotel_search
from toplanner.ui.day_controls import day_controls
from toplanner.ui.travel_source import travel_source_controls
from toplanner.ui.trip_menu import trip_menu
from toplanner.ui.upload import upload_controls
from toplanner.ui.workspace import Workspace


def trip_sidebar(space: Workspace, one_plan: bool) -> None:
    """With `one_plan`, it also has m and Tmax, and the start can be picked on the page's map."""
    with st.sidebar:
        upload_controls(space)
        if one_plan:
            controls.time_controls(space)
        controls.travel_controls(space, has_map=one_plan)
        hotel_search(space)
        day_controls(space)
        travel_source_controls(space)
        controls.weight_controls(space)
        controls.advanced_controls(space)
        trip_menu(space)
