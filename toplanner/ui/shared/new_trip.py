"""The page that follows a click on New trip: the ways to give a trip its places."""

from __future__ import annotations

import streamlit as st

from toplanner import config, wording
from toplanner.errors import InputError
from toplanner.maps.library import provided
from toplanner.ui.shared import widgets
from toplanner.ui.shared.frame import map_work_progress, status_row
from toplanner.ui.shared.review import review
from toplanner.ui.shared.sidebar.map_choice import find_maps, map_file_choice, map_offers
from toplanner.ui.shared.sidebar.upload import FORMATS, file_box, paste_form, template_button
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.ui.shared.text import plain


def new_trip_page(tab: Tab) -> None:
    # A new trip has no settings yet, and Streamlit may keep the last page's sidebar, empty.
    st.html('<style>[data-testid="stSidebar"], .tp-open-settings { display: none; }</style>')
    st.title("New trip", anchor=False)
    destination = st.text_input(
        "Where are you going?",
        tab.view.destination_text,
        key="new-destination",
        placeholder="A city or a region",
        max_chars=200,
        width=480,
    )
    with status_row():
        _status(tab)
    with st.container():
        if draft := tab.space.draft:
            review(tab, draft)
    first, second = st.columns(2, border=True)
    # Whoever came here by naming a destination is waiting for its sights.
    for_sights, for_list = (first, second) if tab.view.destination_text else (second, first)
    with for_list:
        st.header("From your own list", anchor=False)
        paste_form(tab, "new-list")
        with st.container(horizontal=True, vertical_alignment="center", gap="small"):
            file_box(tab)
            template_button()
        st.caption(FORMATS)
    with for_sights:
        st.header("From the best-known sights", anchor=False)
        _sights(tab, destination.strip())
    st.button("Back to the example", type="tertiary", on_click=tab.action(tab.show_example))


def _status(tab: Tab) -> None:
    if not (work := tab.space.map_work):
        st.caption("You can set the days, the hours and your hotel once you see the first plan.")
        return
    with st.container(width="stretch"):
        map_work_progress(work)
    st.button("Stop", icon=":material/stop:", on_click=tab.action(tab.map_importer.stop))


def _sights(tab: Tab, destination: str) -> None:
    def find() -> None:
        if not (text := widget_value("new-destination", "").strip()):
            raise InputError("Say where you are going first.")
        find_maps(tab, text)

    st.markdown(
        "toplanner finds the sights, their opening hours and the walking routes in a free map of the "
        "area, from OpenStreetMap."
    )
    with st.container(gap="xsmall"):
        if config.downloads_allowed():
            map_offers(tab)
        if config.downloads_allowed() and (
            tab.view.maps is None or destination != tab.view.maps_of
        ):
            place = plain(wording.excerpt(destination, 30)) or "my destination"
            st.button(
                f"Suggest sights for {place}",
                key="find-maps",
                type="primary",
                on_click=tab.action(find),
            )
    if config.downloads_allowed() and not provided():
        widgets.section("I already have a map file", "own-map", lambda: map_file_choice(tab))
    else:
        map_file_choice(tab)
