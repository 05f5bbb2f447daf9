"""The search for the hotel, at which the days start and end, or a road trip may sleep."""

from __future__ import annotations

import streamlit as st

from toplanner.maps.search.matches import Match
from toplanner.ui.shared.place_search import (
    CREDIT,
    SearchBox,
    describe_match,
    search_form,
    search_results,
)
from toplanner.ui.shared.tab import Tab
from toplanner.workspace.editing import map_edits, night_edits

WIDTH = 400
_USES = {"Start and end here": ("start", "end"), "Only start": ("start",), "Only end": ("end",)}
_ON_THE_ROAD = {"Add as a place to sleep": (), "Start here": ("start",), "End here": ("end",)}


def hotel_search(tab: Tab) -> None:
    if tab.space.trip.planar:
        return
    view = tab.view
    # A new key closes the menu and empties its field.
    key = tab.field("hotel-menu", (view, view.hotels)).key

    uses = _ON_THE_ROAD if tab.space.trip.moves_on else _USES
    usual = next(iter(uses.values()))

    def use(match: Match, ends: tuple[str, ...] = usual) -> None:
        tab.edit(map_edits.stay_at(match, ends) if ends else night_edits.add_hotel(match))
        if ends == usual:
            view.hotels += 1

    menu = st.popover("Find your hotel", icon=":material/hotel:", width="stretch", key=key)
    with menu, st.container(width=WIDTH):
        search_form(tab, SearchBox(key, "Hotel", use))
        matches = search_results(tab, key)
        for number, match in enumerate(matches):
            with st.container(gap="xsmall"):
                describe_match(tab, match)
                with st.container(horizontal=True, gap="small", vertical_alignment="center"):
                    for label, ends in uses.items():
                        st.button(
                            label,
                            key=f"stay-{number}-{label}",
                            type="secondary" if ends == usual else "tertiary",
                            on_click=tab.action(use, match, ends),
                        )
        if matches:
            st.caption(CREDIT)
