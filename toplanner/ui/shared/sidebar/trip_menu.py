"""Naming, keeping, copying and deleting the trip."""

from __future__ import annotations

import streamlit as st

from toplanner.storage.document import dump
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import file_name
from toplanner.workspace.editing import edits


def trip_menu(tab: Tab) -> None:
    history, name = tab.space.history, tab.space.trip.name
    rename = tab.bind("trip-name", name, lambda text: tab.edit(edits.name(text)))
    st.text_input("Name", max_chars=100, **rename)
    st.caption(
        "The example becomes a trip of your own once you change it."
        if not history.kept
        else "Not saved yet."
        if history.save_error
        else "Saved as you work. Anyone who has this page's address can open and change the trip."
    )
    st.download_button(
        "Download the trip",
        lambda: dump(history.state),
        file_name(name, "trip.json"),
        "application/json",
        icon=":material/download:",
        on_click="ignore",
        width="stretch",
        help="One file with the places, the settings and the plans. Upload it to open the trip again.",
    )
    st.button(
        "Make a copy",
        icon=":material/content_copy:",
        width="stretch",
        on_click=tab.action(tab.copy),
    )
    with st.popover(
        "Delete the trip",
        icon=":material/delete:",
        width="stretch",
        key=f"delete-{history.id}",
        disabled=not history.kept,
    ):
        st.write("Its places, plans and history will be gone for good.")
        st.button(
            "Yes, delete it",
            key=f"delete-{history.id}-yes",
            type="primary",
            on_click=tab.action(tab.delete),
        )
