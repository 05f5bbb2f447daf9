"""Asks where the trip goes, and how the list's places are to be found: online or on a map."""

from __future__ import annotations

import streamlit as st

from toplanner import config, wording
from toplanner.errors import InputError
from toplanner.maps import extracts
from toplanner.maps.destinations import Destination
from toplanner.readers.lists.whereabouts import whereabouts_of
from toplanner.ui.shared import widgets
from toplanner.ui.shared.sidebar.map_choice import map_choice, map_file_choice, map_offers
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.ui.shared.text import plain
from toplanner.workspace.list_finder import to_search
from toplanner.workspace.running.map_work import MapWork, offers

REFRESH_SECONDS = 0.4
#: About how long a server takes for one line, which may need more than one request.
SECONDS_A_LINE = 2.0


def destination_and_sources(tab: Tab) -> None:
    st.header("Where are you going?", anchor=False)
    destination = _destination(tab)
    st.header("Find the places", anchor=False)
    if tab.space.map_work:
        st.caption("They are being looked up on the map.")
        return
    with st.container(gap="xsmall"):
        lookup_buttons(tab)
    with st.container(gap="xsmall"):
        st.caption(
            f"{'Or use' if tab.registry.geocoder else 'Use'} a map of the area. The names are then sent "
            "nowhere, and you get opening hours and real walking routes too."
        )
        if destination and config.downloads_allowed():
            _maps_of(tab, destination)
        map_file_choice(tab)


def _destination(tab: Tab) -> Destination | None:
    """Draw the field and the offers. Return the chosen one, which is also noted in the trip."""
    view, state = tab.view, tab.space.history.state
    if view.destinations is None:
        view.destination_text = (
            state.whereabouts.title if state.whereabouts else tab.typed_destination
        )
        view.destinations, tab.typed_destination = (
            tab.list_finder.destinations(view.destination_text),
            "",
        )

    def search() -> None:
        if not (text := widget_value(f"destination-{view.token}", "").strip()):
            raise InputError("Name a city, a region or an island.")
        view.destination_text, view.maps = text, None
        view.destinations = tab.list_finder.destinations(text)
        tab.list_finder.set_destination(None)

    form = st.form("destination-form", border=False)
    with form, st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        st.text_input(
            "City, region or island",
            key=f"destination-{view.token}",
            placeholder="Such as Lisbon or Tuscany",
            max_chars=200,
        )
        st.form_submit_button("Search", icon=":material/search:", on_click=tab.action(search))
    with st.container(gap="xsmall"):
        return _offered_destinations(tab, view.destinations)


def _offered_destinations(tab: Tab, work: MapWork[list[Destination]]) -> Destination | None:
    view = tab.view
    if work.activity.active:
        tab.watch(REFRESH_SECONDS)
        st.caption(f"{work.doing}…")
        return None
    if work.activity.error:
        st.error(plain(work.activity.error), icon=":material/error:")
    elif not work.result and view.destination_text:
        st.info(f"“{plain(view.destination_text)}” is not known. Try a larger town nearby.")
    if not (offered := (work.result or [])[:5]):
        return None
    noted = tab.space.history.state.whereabouts
    number = next((n for n, found in enumerate(offered) if whereabouts_of(found) == noted), 0)
    tab.list_finder.set_destination(offered[number])

    def choose(other: int) -> None:
        tab.list_finder.set_destination(offered[other])
        view.maps = None

    widgets.radio(
        "Your destination" if view.destination_text else "Your list seems to be for",
        range(len(offered)),
        format_func=lambda n: plain(offered[n].title),
        **tab.bind(f"destination-{id(work)}", number, choose),
    )
    return offered[number]


def _maps_of(tab: Tab, destination: Destination) -> None:
    def find() -> None:
        tab.view.maps = MapWork(
            "Asking for the maps' sizes", lambda _: offers(extracts.around(destination))
        )

    if tab.view.maps is None:
        st.button(
            f"Find a map of {plain(destination.name)}",
            icon=":material/map:",
            on_click=tab.action(find),
        )
    map_offers(tab)


def lookup_buttons(tab: Tab) -> None:
    """Offer to look up the unsettled lines, on the trip's map or on the server."""
    state, geocoder = tab.space.history.state, tab.registry.geocoder
    if tab.space.online_lookup or tab.space.map_work:
        return
    lines = to_search(state.lines)
    names, is_new = wording.count(len(lines), "name"), lines[0].status == "new"
    has_map = state.trip.settings.map is not None
    if has_map and is_new:
        st.button(
            f"Look up {names} on the map",
            type="primary",
            on_click=tab.action(tab.list_finder.search_map),
        )
    if geocoder and (is_new or has_map):
        st.button(
            f"Look up {names} on {plain(geocoder.host)}",
            key="look-up-online",
            type="primary" if is_new and not has_map else "secondary",
            icon=":material/travel_explore:",
            disabled=not (state.whereabouts or state.trip.places),
            on_click=tab.action(tab.list_finder.search_online),
        )
        seconds = SECONDS_A_LINE * len(lines)
        time = (
            wording.duration(seconds / 60)
            if seconds > 90
            else f"{5 * max(round(seconds / 5), 1)} s"
        )
        st.caption(
            f"That server gets the area and the words that may be names, and takes about {time}. Its data is "
            "© OpenStreetMap contributors."
        )
    if (not has_map and any(line.status != "new" for line in state.lines)) or (
        state.trip.places and not has_map
    ):
        widgets.section("Look for them on a map", "list-map", lambda: map_choice(tab))
