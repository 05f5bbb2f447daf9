"""The sidebar of the pages that show a trip."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from toplanner import wording
from toplanner.trips.model.trip import tour_noun
from toplanner.ui.shared import widgets
from toplanner.ui.shared.sidebar import controls, style_controls
from toplanner.ui.shared.sidebar.advanced import advanced_controls
from toplanner.ui.shared.sidebar.city_map import city_map_controls
from toplanner.ui.shared.sidebar.day_controls import date_control, day_controls, own_day_controls
from toplanner.ui.shared.sidebar.hotel import hotel_search
from toplanner.ui.shared.sidebar.my_trips import my_trips
from toplanner.ui.shared.sidebar.travel_source import source_name, travel_source_controls
from toplanner.ui.shared.sidebar.trip_menu import trip_menu
from toplanner.ui.shared.sidebar.upload import upload_controls
from toplanner.ui.shared.tab import Tab


def trip_sidebar(tab: Tab, one_plan: bool) -> None:
    """With `one_plan`, it also has m and Tmax, and the start can be picked on the page's map."""
    with st.sidebar:
        with st.container():
            _trips_and_upload(tab)
            _section(tab, "City map: sights, streets, buses", city_map_controls)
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
        trip = tab.space.trip
        days = wording.count(2, tour_noun(trip))[2:].capitalize()
        with st.container():
            _section(tab, "The day and lunch", day_controls)
            _section(tab, f"{days} that differ", own_day_controls)
            _section(tab, "Visit times", style_controls.visit_time_controls)
            _section(tab, "Budget and variety", style_controls.limit_controls)
            # A section would close when its title changes.
            with st.expander(f"Travel times: {source_name(trip)}", key="travel-source"):
                travel_source_controls(tab)
            if len({place.category for place in trip.places if place.category}) > 1:
                _section(tab, "Interests", controls.weight_controls)
        with st.container():
            _section(tab, "Advanced", advanced_controls)
            _section(tab, "This trip", trip_menu)


def list_sidebar(tab: Tab) -> None:
    """The sidebar of a trip whose list has not given it any place yet."""
    with st.sidebar:
        with st.container():
            _trips_and_upload(tab)
        with st.container():
            _section(tab, "This trip", trip_menu)


def _trips_and_upload(tab: Tab) -> None:
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        my_trips(tab)
        st.button(
            "New trip", icon=":material/add:", width="stretch", on_click=tab.action(tab.new_trip)
        )
    upload_controls(tab)


def _section(tab: Tab, title: str, draw: Callable[[Tab], None]) -> None:
    widgets.section(title, draw.__name__, partial(draw, tab))
