"""The page that follows a click on New trip: the ways to give a trip its places."""

from __future__ import annotations

import streamlit as st

from toplanner.ui.shared.frame import status_row
from toplanner.ui.shared.review import review
from toplanner.ui.shared.sidebar.map_choice import map_choice
from toplanner.ui.shared.sidebar.my_trips import my_trips
from toplanner.ui.shared.sidebar.upload import LIST_HINT, file_box, other_starts, take_pasted
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain


def new_trip_page(tab: Tab) -> None:
    with st.sidebar:
        my_trips(tab)
    st.title("New trip", anchor=False)
    with status_row():
        if work := tab.space.map_work:
            st.markdown(f":material/hourglass_top: {plain(work.doing)}…", width="stretch")
            st.button("Stop", icon=":material/stop:", on_click=tab.action(tab.map_importer.stop))
        else:
            st.caption("Give it some places, and it is planned at once.")
    with st.container():
        if draft := tab.space.draft:
            review(tab, draft)
    left, right = st.columns(2, border=True)
    with left:
        st.subheader("From your own list", anchor=False)
        with st.form("new-list-form", border=False):
            st.text_input(
                "Where are you going?",
                key="new-destination",
                placeholder="Optional, if your list shows it",
                max_chars=200,
            )
            label = "Type or paste your places, as a note or from a spreadsheet"
            st.text_area(label, key="new-list", height=220, placeholder=LIST_HINT)
            st.form_submit_button(
                "Read", type="primary", on_click=tab.action(take_pasted, tab, "new-list")
            )
        file_box(tab)
        with st.container(horizontal=True, gap="small"):
            other_starts(tab)
    with right:
        st.subheader("From a city's map", anchor=False)
        map_choice(tab)
