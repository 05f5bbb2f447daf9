"""The trip's map: its sights, and its timetables."""

from __future__ import annotations

from functools import partial

import streamlit as st

from toplanner.maps.files import DataFile, megabytes
from toplanner.maps.library import Library
from toplanner.maps.prepared_map import PreparedMap
from toplanner.readers.map_sights import MOST_IN_A_TRIP, RADIUS
from toplanner.trips.model.places import numbered
from toplanner.ui.shared import widgets
from toplanner.ui.shared.sidebar.controls import speed_control
from toplanner.ui.shared.sidebar.map_choice import file_choice, map_choice, on_plan_page
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.ui.shared.text import plain
from toplanner.workspace.editing import map_edits
from toplanner.workspace.editing.edits import Edit

LISTED_TOWNS = 500


def city_map_controls(tab: Tab) -> None:
    file = tab.space.trip.settings.map
    prepared_map = PreparedMap.if_ready(file) if file else None
    with st.container():
        if file is None:
            st.caption(
                "With a map of the city, the plan follows real streets. You can then also add the "
                "map's sights, and a timetable for buses and trains."
            )
        else:
            _file_row(tab, file, map_edits.remove_map())
    with st.container():
        if prepared_map:
            _timetables(tab)
            _sights(tab, prepared_map)
            _speed(tab)
    with st.container():
        if prepared_map:
            widgets.section("Another map", "other-map", partial(map_choice, tab))
        else:
            map_choice(tab)


def _file_row(tab: Tab, file: DataFile, removal: Edit) -> None:
    is_here = Library().find(file) is not None
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        about = f":gray[{megabytes(file.size)}]" if is_here else ":red[is missing. Add it again.]"
        st.markdown(f"{plain(file.name)} {about}", width="stretch")
        st.button(
            "Remove",
            key=f"remove-{file.fingerprint}",
            type="tertiary",
            on_click=tab.action(tab.edit, removal),
        )


def _timetables(tab: Tab) -> None:
    with st.container():
        for feed in tab.space.trip.settings.gtfs:
            _file_row(tab, feed, map_edits.remove_feed(feed))
    file_choice(
        tab,
        "timetable",
        "Add a timetable (GTFS .zip)",
        "For buses, trams and trains. Transport operators publish these files. Add several if the "
        "city has several.",
    )


def _sights(tab: Tab, prepared_map: PreparedMap) -> None:
    towns = prepared_map.towns[:LISTED_TOWNS]
    centres = dict(zip(numbered(t.name for t in towns), (t.position for t in towns), strict=True))
    unit, usual = tab.units.distance_unit, float(round(RADIUS / tab.units.km_per_unit))

    def add() -> None:
        near = centres.get(widget_value("sights-near", "")) or tab.space.trip.start.position
        km = widget_value(f"sights-{unit}", usual) * tab.units.km_per_unit
        on_plan_page(tab, tab.map_importer.add_sights, near, km)

    with st.form("sights-form", border=False):
        st.selectbox("More sights near", ["The start", *centres], key="sights-near")
        most = float(int(50 / tab.units.km_per_unit))
        st.number_input(f"Within ({unit})", 0.5, most, usual, 0.5, "%g", key=f"sights-{unit}")
        st.form_submit_button(
            "Add the best sights",
            help=f"Adds up to {MOST_IN_A_TRIP} sights that the trip does not have yet.",
            on_click=tab.action(add),
        )


def _speed(tab: Tab) -> None:
    trip = tab.space.trip
    is_driving = trip.settings.mode == "drive"
    speed_control(
        tab,
        "Speed on foot" if trip.uses_transit else "Your speed",
        trip.settings.speed,
        placeholder="By the speed limits" if is_driving else tab.units.speed(trip.speed),
    )
