"""Getting places in."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import streamlit as st

from toplanner import readers
from toplanner.ui.frame import action
from toplanner.ui.workspace import Workspace, example_trip


def upload_controls(space: Workspace) -> None:
    def take_file() -> None:
        if file := st.session_state["file"]:
            trip, reading = readers.read(file.getvalue())
            space.open_places(replace(trip, name=Path(file.name).stem), not reading.roles)

    st.file_uploader("Your places", key="file", on_change=action(take_file))
    with st.container(horizontal=True, gap="small"):
        st.download_button(
            "Template",
            readers.packaged("template.csv"),
            "places.csv",
            "text/csv",
            icon=":material/download:",
            type="tertiary",
            on_click="ignore",
        )
        st.button(
            "Example",
            type="tertiary",
            icon=":material/restart_alt:",
            on_click=action(lambda: space.open_places(example_trip(), True)),
        )
