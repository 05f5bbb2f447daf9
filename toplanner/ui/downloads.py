"""The plan, to take along."""

from __future__ import annotations

from functools import partial

import streamlit as st

from toplanner.exports.formats import FORMATS
from toplanner.trips.itinerary import Solved
from toplanner.ui.text import file_name


def download_menu(shown: Solved) -> None:
    with st.popover("Download", icon=":material/download:"):
        for extension, kind in FORMATS.items():
            st.download_button(
                kind.label,
                partial(kind.write, shown),
                file_name(shown.trip.name, extension),
                kind.mime,
                key=f"download-{extension}",
                on_click="ignore",
                type="tertiary",
            )
