"""The sidebar of the pages that show a trip."""

from __future__ import annotations

import streamlit as st

from toplanner.ui.shared.addresses import hotel_search
from toplanner.ui.shared.sidebar import controls, style_controls
from toplanner.ui.shared.sidebar.advanced import advanced_controls
from toplanner.ui.shared.sidebar.day_controls import date_control, day_controls
from toplanner.ui.shared.sidebar.my_trips import my_trips
from toplanner.ui.shared.sidebar.travel_source import travel_source_controls
from toplanner.ui.shared.sidebar.trip_menu import trip_menu
from toplanner.ui.shared.sidebar.upload import upload_controls
from toplanner.ui.shared.tab import Tab


def trip_sidebar(tab: Tab, one_plan: bool) -> None:
    """With `one_plan`, it also has m and Tmax, and the start can be picked on the page's map."""
    with st.sidebar:
        with st.container():
            my_trips(tab)
            upload_controls(tab)
        with st.container():
            if one_plan:
                controls.time_controls(tab)
            left, right = st.columns(2)
            with left:
                date_control(tab)
            with right:
                style_controls.pace_control(tab)
            style_controls.aim_controls(tab)
            controls.travel_controls(tab, has_map=one_plan)
            hotel_search(tab)
        with st.container():
            day_controls(tab)
            style_controls.visit_time_controls(tab)
            style_controls.limit_controls(tab)
            travel_source_controls(tab)
            controls.weight_controls(tab)
        with st.container():
            advanced_controls(tab)
            trip_menu(tab)
