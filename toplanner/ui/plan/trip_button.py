"""On a phone, where the sidebar is hidden: the days, the hours, the date and the pace."""

from __future__ import annotations

import streamlit as st

from toplanner.scenarios.insights import label
from toplanner.ui.shared.sidebar.controls import time_controls
from toplanner.ui.shared.sidebar.day_controls import date_control
from toplanner.ui.shared.sidebar.style_controls import pace_control
from toplanner.ui.shared.tab import Tab


def trip_button(tab: Tab) -> None:
    trip, settings = tab.space.trip, tab.space.trip.settings
    date = f", {settings.date.day} {settings.date:%b}" if settings.date else ""
    text = label(trip, (settings.tours, settings.tmax)) + date
    with st.popover(text, icon=":material/calendar_month:", key="trip-button"):
        time_controls(tab, "phone-")
        date_control(tab, "phone-")
        pace_control(tab, "phone-")
