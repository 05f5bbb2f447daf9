"""The offer to estimate scores."""

from __future__ import annotations

import streamlit as st

from toplanner.ui.shared.tab import Tab


def estimate_button(tab: Tab, where: str) -> None:
    if tab.map_importer.can_estimate:
        st.button(
            "Estimate scores",
            key=f"estimate-{where}",
            icon=":material/star:",
            help="All places score the same. OpenStreetMap's tags tell which are the famous ones.",
            on_click=tab.action(tab.map_importer.estimate),
        )
