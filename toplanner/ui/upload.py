"""Getting places in."""

from __future__ import annotations

from pathlib import Path

import streamlit as st

from toplanner import readers
from toplanner.readers.draft import Draft
from toplanner.storage.notebook import distrusted
from toplanner.ui.frame import action, switch_to
from toplanner.ui.services import example_workspace, new_workspace
from toplanner.ui.workspace import Workspace


def upload_controls(space: Workspace) -> None:
    # A new key empties the box, so that the next file can be dropped into it.
    uploads = st.session_state.get("uploads", 0)
    key = f"file-{uploads}"

    def take_file() -> None:
        # A box that has just been replaced may call back once more, with its old file.
        if (file := st.session_state.get(key)) and st.session_state.get("uploads", 0) == uploads:
            st.session_state["uploads"] = uploads + 1
            draft = Draft(file.getvalue(), Path(file.name).stem)
            if draft.notebook is None:
                space.open_file(draft)
                return
            notebook, faults = distrusted(draft.notebook)
            news = "Opened as a new trip. Its plans were checked again; plan again to prove them."
            switch_to(new_workspace(notebook), " ".join([news, *faults]))

    def take_text() -> None:
        space.open_file(Draft(st.session_state["pasted"].encode(), "Pasted places"))

    st.file_uploader(
        "Your places",
        key=key,
        on_change=action(take_file),
        help="CSV, Excel, ods, GeoJSON, KML or KMZ from Google My Maps, GPX, Google Takeout, or a "
        "saved trip. Only a position is needed.",
    )
    with st.container(horizontal=True, gap="small"):
        with st.popover("Paste", type="tertiary"), st.form("paste", border=False):
            st.text_area("Cells copied from a spreadsheet", key="pasted", height=160, width=420)
            st.form_submit_button("Read", on_click=action(take_text))
        template = readers.packaged("template.csv")
        st.download_button(
            "Template",
            template,
            "places.csv",
            "text/csv",
            type="tertiary",
            icon=":material/download:",
            on_click="ignore",
        )
        st.button(
            "Example",
            type="tertiary",
            on_click=action(
                lambda: switch_to(
                    example_workspace(),
                    "This is a new trip. Your browser's Back button leads to the last one.",
                )
            ),
        )
