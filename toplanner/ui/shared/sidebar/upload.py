"""Getting places in."""

from __future__ import annotations

from pathlib import Path

import streamlit as st

from toplanner import readers
from toplanner.errors import InputError
from toplanner.readers.draft import Draft
from toplanner.ui.shared.sidebar.map_choice import on_plan_page
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.workspace.map_importer import kind_of

LIST_HINT = "Must see:\n- the cathedral\n- Town Hall, 1h\n\nIf there is time\n- the zoo"


def take_list(tab: Tab, data: bytes, name: str) -> None:
    """Open a list. The destination that was typed beside it, if any, goes with it."""
    tab.typed_destination = widget_value("new-destination", "").strip() if tab.is_starting else ""
    draft = Draft(data, name)
    tab.list_finder.open_file(draft, tab.typed_destination)
    if any(line.is_unsettled for line in draft.lines):
        tab.destination = "Plan"


def take_pasted(tab: Tab, key: str) -> None:
    if not (text := widget_value(key, "")).strip():
        raise InputError("Type or paste your places first, one on each line.")
    take_list(tab, text.encode(errors="replace"), "Pasted places")
    tab.view.pastes += 1


def file_box(tab: Tab) -> None:
    def take_file(data: bytes, name: str) -> None:
        if kind := kind_of(data, name):
            on_plan_page(tab, tab.map_importer.take, kind, data, name)
        else:
            take_list(tab, data, Path(name).stem)

    st.file_uploader(
        "Your places",
        help="A note, CSV, Excel, ods, GeoJSON, KML or KMZ from Google My Maps, GPX, Google Takeout, or "
        "a saved trip. Names are enough. With no list, give it a city's map (.osm.pbf).",
        **tab.upload_box("file", take_file),
    )


def upload_controls(tab: Tab) -> None:
    file_box(tab)
    with st.container(horizontal=True, gap="small"):
        # A new key closes the menu.
        key = tab.field("paste-menu", (tab.view, tab.view.pastes)).key
        with st.popover("Paste", type="tertiary", key=key), st.form("paste", border=False):
            label = "A note with your places, or cells copied from a spreadsheet"
            st.text_area(label, key="pasted", height=220, width=420, placeholder=LIST_HINT)
            st.form_submit_button("Read", on_click=tab.action(take_pasted, tab, "pasted"))
        other_starts(tab)


def other_starts(tab: Tab) -> None:
    """Offer the template, and the example."""
    st.download_button(
        "Template",
        readers.packaged("template.csv"),
        "places.csv",
        "text/csv",
        type="tertiary",
        icon=":material/download:",
        on_click="ignore",
    )
    st.button("Example", type="tertiary", on_click=tab.action(tab.show_example))
