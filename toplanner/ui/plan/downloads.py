"""The plan, to take along."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import streamlit as st

from toplanner.exports.formats import FORMATS, ExportOptions
from toplanner.trips.model.itinerary import Solved
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import file_name


def download_menu(tab: Tab, shown: Solved | None) -> None:
    name, options = tab.space.trip.name, ExportOptions(tab.units, tab.trip_id)
    menu = st.popover("Download", icon=":material/download:", disabled=shown is None)
    if shown is None:
        return
    if shown.trip.name != name:  # The plan has the name from when it was made.
        shown = replace(shown, trip=replace(shown.trip, name=name))
    with menu, st.container(gap=None, key="downloads"):
        for extension, kind in FORMATS.items():
            obstacle = kind.obstacle(shown.trip)
            st.download_button(
                f"{kind.label}: {obstacle}" if obstacle else kind.label,
                partial(kind.write, shown, options),
                file_name(shown.trip.name, extension),
                kind.mime,
                key=f"download-{extension}",
                on_click="ignore",
                type="tertiary",
                disabled=bool(obstacle),
            )
