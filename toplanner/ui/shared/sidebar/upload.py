"""The ways to bring a list of places: by a file, or by pasting it."""

from __future__ import annotations

from pathlib import Path

import streamlit as st

from toplanner import readers
from toplanner.errors import InputError
from toplanner.readers.draft import Draft
from toplanner.ui.shared.sidebar.map_choice import MOST_UPLOAD_MB, on_plan_page
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.workspace.map_importer import kind_of

LIST_HINT = "Must see:\n- the cathedral\n- Town Hall, 1h\n\nIf there is time\n- the zoo"
FORMATS = (
    "A file can be a note, a spreadsheet, a list from Google Takeout or Google My Maps, GPX, GeoJSON, "
    "or a trip that you downloaded here. The places' names are enough."
)


def _take_list(tab: Tab, data: bytes, name: str) -> None:
    """Open a list. The destination that was typed beside it, if any, goes with it."""
    tab.typed_destination = widget_value("new-destination", "").strip() if tab.is_starting else ""
    draft = Draft(data, name)
    tab.list_finder.open_file(draft, tab.typed_destination)
    tab.uncovered += 1
    if any(line.is_unsettled for line in draft.lines):
        tab.destination = "Plan"


def file_box(tab: Tab) -> None:
    """Draw the uploader for a list, a trip or a map. style.css makes it look like a button."""

    def take_file(data: bytes, name: str) -> None:
        if kind := kind_of(data, name):
            on_plan_page(tab, tab.map_importer.take, kind, data, name)
        else:
            _take_list(tab, data, Path(name).stem)

    with st.container(key="file-box", width="content"):
        st.file_uploader(
            "Your places",
            label_visibility="collapsed",
            **tab.upload_box("file", take_file, MOST_UPLOAD_MB),
        )


def paste_form(tab: Tab, key: str) -> None:
    def take() -> None:
        if not (text := widget_value(key, "")).strip():
            raise InputError("Type or paste your places first, one on each line.")
        _take_list(tab, text.encode(errors="replace"), "Pasted places")
        tab.view.pastes += 1

    with st.form(f"{key}-form", border=False):
        label = "Type or paste your places, as a note or from a spreadsheet"
        st.text_area(label, key=key, height=220, placeholder=LIST_HINT)
        st.form_submit_button("Use this list", type="primary", on_click=tab.action(take))


def paste_menu(tab: Tab) -> None:
    # A new key closes the menu.
    key = tab.field("paste-menu", (tab.view, tab.view.pastes)).key
    menu = st.popover("Paste a list", icon=":material/content_paste:", key=key)
    with menu, st.container(width=420):
        paste_form(tab, "pasted")


def template_button() -> None:
    st.download_button(
        "Get a spreadsheet to fill in",
        readers.packaged("template.csv"),
        "places.csv",
        "text/csv",
        type="tertiary",
        icon=":material/download:",
        on_click="ignore",
    )


def list_controls(tab: Tab) -> None:
    """Draw the sidebar's ways to bring another list, or a new version of this one."""
    with st.container(key="new-list-ways", horizontal=True, gap="xsmall"):
        paste_menu(tab)
        file_box(tab)
    st.caption("A new version of your list updates this trip. Any other list starts a new one.")
