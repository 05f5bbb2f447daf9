"""Further places: by a search, a map link, coordinates, a click on the map, or a second file."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import streamlit as st

from toplanner.maps.search.matches import Match
from toplanner.readers.draft import Draft
from toplanner.ui.shared.place_search import (
    CREDIT,
    SearchBox,
    describe_match,
    search_form,
    search_results,
)
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.workspace.editing.additions import new_place

WIDTH = 400


def add_menu(tab: Tab) -> None:
    view = tab.view
    # A new key closes the menu and empties its fields.
    key = tab.field("add-menu", (view, view.additions)).key

    def keep_name() -> None:
        view.new_name = " ".join(widget_value(f"name-{key}", "").split())

    def take(match: Match, is_searched: bool = False) -> None:
        keep_name()
        add(tab, match, is_searched)

    def by_click() -> None:
        keep_name()
        view.picking, view.additions = "place", view.additions + 1

    def by_file(data: bytes, name: str) -> None:
        draft = Draft(data, Path(name).stem)
        if draft.trip is None or draft.trip.places:
            tab.editor.add_file(draft)
        if any(line.is_unsettled for line in draft.lines):
            tab.list_finder.add_file(draft)
        view.additions += 1

    def name_field() -> None:
        st.text_input("Its name", key=f"name-{key}", placeholder="Optional", max_chars=200)

    with (
        st.popover("Add a place", icon=":material/add_location_alt:", key=key),
        st.container(width=WIDTH),
    ):
        search_form(tab, SearchBox(key, "Place", take), name_field, by_click)
        with st.container(gap="xsmall"):
            matches = search_results(tab, key)
            for number, match in enumerate(matches):
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    describe_match(tab, match)
                    st.button(
                        "Add this one", key=f"add-{number}", on_click=tab.action(take, match, True)
                    )
            if matches:
                st.caption(CREDIT)
        st.file_uploader("Or add the places in a file", **tab.upload_box("more", by_file))


def add(tab: Tab, match: Match, is_searched: bool = False) -> None:
    """Add what was found or pointed at, under the name that the user has typed, if any."""
    view = tab.view
    place = new_place(match, tab.space.trip.places, is_searched)
    view.selected = tab.editor.add_place(replace(place, name=view.new_name or place.name))
    view.new_name, view.additions = "", view.additions + 1
