"""Further places: by a map link, coordinates, an address, a click on the map, or a second file."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import streamlit as st

from toplanner.errors import InputError
from toplanner.readers.draft import Draft
from toplanner.travel.position import Position
from toplanner.trips.model.places import Place
from toplanner.ui.shared.addresses import matches_of
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.workspace.editing.additions import new_place, place_in_text
from toplanner.workspace.running.lookup import Lookup, finder_for

WIDTH = 340


def add_menu(tab: Tab) -> None:
    trip, view = tab.space.trip, tab.view
    can_search = tab.registry.geocoder is not None and not trip.planar
    # A new key closes the menu and empties its fields.
    key = tab.field("add-menu", (view, view.additions)).key

    def typed(part: str) -> str:
        return " ".join(widget_value(f"{part}-{key}", "").split())

    def by_text() -> None:
        view.new_name, text = typed("name"), typed("where")
        if not text:
            raise InputError("Say where the place is, or click on the map.")
        if place := place_in_text(text, tab.space.trip.places):
            add(tab, place)
        elif finder := finder_for(tab.space.trip, tab.registry.geocoder):
            view.address = Lookup(finder, {0: text}, tab.space.trip)
        else:
            raise InputError(
                "That is neither a map link nor coordinates such as 41.89, 12.49, and this dashboard "
                "has no address search."
            )

    def by_click() -> None:
        view.new_name, view.picking, view.additions = typed("name"), "place", view.additions + 1

    def by_file(data: bytes, name: str) -> None:
        tab.editor.add_file(Draft(data, Path(name).stem))
        view.additions += 1

    kinds = ", name on the map" * bool(trip.settings.map) + ", address" * can_search
    ways = "x, y" if trip.planar else f"Map link{kinds} or coordinates"
    with st.popover("Add", icon=":material/add_location_alt:", key=key):
        with st.form(f"add-{key}", border=False, width=WIDTH):
            st.text_input(ways, key=f"where-{key}")
            st.text_input("Its name", key=f"name-{key}", placeholder="Optional", max_chars=200)
            with st.container(horizontal=True):
                st.form_submit_button("Add it", type="primary", on_click=tab.action(by_text))
                st.form_submit_button(
                    "Click on the map", icon=":material/ads_click:", on_click=tab.action(by_click)
                )
        with st.container(width=WIDTH):
            _matches(tab)
        st.file_uploader("Or add a file's places", width=WIDTH, **tab.upload_box("more", by_file))


def _matches(tab: Tab) -> None:
    for number, match in enumerate(matches_of(tab, tab.view.address)):
        place = new_place(
            match.name or match.label.split(",")[0], match.position, tab.space.trip.places
        )
        st.text(match.label)
        st.button("Add this one", key=f"add-match-{number}", on_click=tab.action(add, tab, place))


def add_at(tab: Tab, position: Position) -> None:
    add(tab, new_place("", position, tab.space.trip.places))


def add(tab: Tab, place: Place) -> None:
    view = tab.view
    view.selected = tab.editor.add_place(replace(place, name=view.new_name or place.name))
    view.new_name, view.address, view.additions = "", None, view.additions + 1
