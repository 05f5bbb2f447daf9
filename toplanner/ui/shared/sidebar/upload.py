"""Getting places in."""

from __future__ import annotations

from pathlib import Path

import streamlit as st

from toplanner import readers
from toplanner.readers.draft import Draft
from toplanner.ui.shared.sidebar.map_choice import on_plan_page
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.workspace.map_importer import kind_of


def upload_controls(tab: Tab) -> None:
    def take_file(data: bytes, name: str) -> None:
        if kind := kind_of(data, name):
            on_plan_page(tab, tab.map_importer.take, kind, data, name)
        else:
            tab.open_file(Draft(data, Path(name).stem))

    def take_text() -> None:
        tab.open_file(Draft(widget_value("pasted", "").encode(), "Pasted places"))

    st.file_uploader(
        "Your places",
        help="CSV, Excel, ods, GeoJSON, KML or KMZ from Google My Maps, GPX, Google Takeout, or a "
        "saved trip. Only a position is needed. With no list, give it a city's map (.osm.pbf).",
        **tab.upload_box("file", take_file),
    )
    with st.container(horizontal=True, gap="small"):
        with st.popover("Paste", type="tertiary"), st.form("paste", border=False):
            st.text_area("Cells copied from a spreadsheet", key="pasted", height=160, width=420)
            st.form_submit_button("Read", on_click=tab.action(take_text))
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
