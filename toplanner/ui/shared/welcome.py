"""The band above the example: what toplanner does, and the three ways to begin."""

from __future__ import annotations

import streamlit as st

from toplanner.errors import InputError
from toplanner.ui.shared.sidebar.map_choice import find_maps
from toplanner.ui.shared.sidebar.upload import file_box, paste_menu
from toplanner.ui.shared.tab import Tab, widget_value

PURPOSE = "Fit the best places into the days you have."
HOW = "toplanner chooses what to see on each day, and in which order."


def welcome(tab: Tab) -> None:
    def start() -> None:
        if not (text := widget_value("welcome-destination", "").strip()):
            raise InputError("Name a city or a region first, such as Lisbon.")
        tab.new_trip()
        tab.view.destination_text = text
        find_maps(tab, text)

    with st.container(key="welcome", gap="xsmall"):
        st.markdown(f"**{PURPOSE}** :gray[{HOW}]")
        with st.container(key="ways", horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            form = st.form("welcome-form", border=False)
            with (
                form,
                st.container(
                    horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False
                ),
            ):
                st.text_input(
                    "Where are you going?",
                    key="welcome-destination",
                    placeholder="A city or a region",
                    max_chars=200,
                )
                st.form_submit_button("Start", type="primary", on_click=tab.action(start))
            paste_menu(tab)
            file_box(tab)
