"""Offers to move on, above the plan of a trip that covers a whole region from one start."""

from __future__ import annotations

import streamlit as st

from toplanner.trips.model.road_defaults import may_move_on, width_of
from toplanner.ui.shared.tab import Tab
from toplanner.workspace.editing import night_edits

#: Day trips from one hotel cover a region up to about so many km wide.
DAY_TRIP_KM = 80


def road_trip_offer(tab: Tab) -> None:
    trip = tab.space.trip
    if trip.moves_on or trip.settings.tours == 1 or tab.view.stays_put or tab.space.planner.failure:
        return
    if width_of(trip) > DAY_TRIP_KM and may_move_on(trip):
        with st.container(horizontal=True, vertical_alignment="center", border=True, gap="small"):
            st.markdown(
                "Your places lie far apart. Do you sleep in several towns?", width="stretch"
            )
            st.button(
                "Yes, I move on",
                type="primary",
                on_click=tab.action(tab.edit, night_edits.moving_on(True), then_plan=True),
            )
            st.button("No", on_click=tab.action(setattr, tab.view, "stays_put", True))
