"""The bar at the top of every page: the product's name, the pages, and the visitor's trips."""

from __future__ import annotations

import streamlit as st

from toplanner.ui.shared.my_trips import my_trips
from toplanner.ui.shared.tab import Tab

PAGES = {
    "Plan": "app.py",
    "Compare": "pages/compare.py",
    "Instance": "pages/instance.py",
    "Benchmarks": "pages/batch.py",
}
_RESEARCH = {"Instance": "Solve one instance", "Benchmarks": "Benchmarks"}
#: screen.js makes the button open the sidebar, with no word to the server.
_BRAND = (
    '<div class="tp-brand"><button type="button" class="tp-open-settings">Settings</button>'
    "<span>toplanner</span></div>"
)


def query_of(tab: Tab) -> dict[str, str]:
    """Return the part of an address that keeps the tab on its trip."""
    return {"trip": tab.trip_id} if tab.trip_id else {}


def top_bar(tab: Tab, current: str) -> None:
    """Draw the bar for the page with that title."""

    def link(name: str, page: str, label: str, is_current: bool) -> None:
        with st.container(key=f"link-{name}{'-current' if is_current else ''}", width="content"):
            st.page_link(PAGES[page], label=label, query_params=query_of(tab))

    def new_trip() -> None:
        tab.new_trip()
        tab.destination = "Plan"

    is_research = current in _RESEARCH
    with st.container(key="bar", horizontal=True, vertical_alignment="center", gap="small"):
        st.html(_BRAND, width="content")
        with st.container(key="menu", horizontal=True, gap=None, wrap=False, width="content"):
            link("Plan", "Plan", "Plan", current == "Plan")
            link("Compare", "Compare", "Compare", current == "Compare")
            link("Research", "Instance", "Research", is_research)
        with st.container(key="trips", horizontal=True, gap="xsmall", wrap=False, width="content"):
            my_trips(tab, current)
            st.button("New trip", icon=":material/add:", on_click=tab.action(new_trip))
    # The other pages have these links too, unseen, as menu.js may need them after Back.
    with st.container(
        key="research-menu" if is_research else "unseen-menu", horizontal=True, gap=None
    ):
        for page, label in _RESEARCH.items():
            link(page, page, label, page == current)
