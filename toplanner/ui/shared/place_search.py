"""The search box that finds one place: for the hotel, for Add, and for a line of the list."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import streamlit as st

from toplanner.errors import InputError
from toplanner.maps.box import km_between
from toplanner.maps.search.matches import Finding, Match
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.ui.shared.text import plain
from toplanner.workspace.editing.additions import match_in_text
from toplanner.workspace.running.map_work import MapWork

REFRESH_SECONDS = 0.4
CREDIT = "Results © OpenStreetMap contributors."


class SearchBox(NamedTuple):
    """A search box. `key` tells it from the others on the page."""

    key: str
    #: What is asked for, such as "Your hotel".
    subject: str
    #: Takes a position that was given by a map link or by coordinates, and so needs no search.
    take_position: Callable[[Match], object]
    initial: str = ""


def search_form(
    tab: Tab,
    box: SearchBox,
    more: Callable[[], object] | None = None,
    on_point: Callable[[], object] | None = None,
    is_main: bool = True,
) -> None:
    """Draw the field and its buttons. Only the button that names the server sends anything to it.

    `more` draws further fields. With `on_point`, there is a button for pointing at the map instead.
    Unless the box `is_main`, none of its buttons stands out.
    """
    trip = tab.space.trip
    has_map = trip.settings.map is not None and not trip.planar
    geocoder = None if trip.planar else tab.registry.geocoder

    def search(online: bool) -> None:
        text = " ".join(widget_value(f"search-{box.key}", "")[:3_000].split())
        tab.view.searches.pop(box.key, None)
        if not text:
            raise InputError("Say where the place is, or click on the map.")
        if given := match_in_text(text, trip.planar):
            box.take_position(given)
        elif online or has_map:
            tab.view.searches[box.key] = tab.list_finder.search(text, online)
        else:
            other = (
                f"press Search on {geocoder.host}" if geocoder else "add a city map in the settings"
            )
            raise InputError(
                f"That is neither a map link nor coordinates such as 41.89, 12.49. To find a name, {other}."
            )

    ways = (
        "name, address, map link or coordinates"
        if has_map or geocoder
        else "map link or coordinates"
    )
    # Enter presses the first button, so that one sends nothing to the server.
    buttons = [("Search the map" if has_map else "Use this position", False)]
    if geocoder:
        buttons.append((f"Search on {plain(geocoder.host)}", True))
    likeliest = 1 if geocoder and not has_map else 0
    with st.form(f"search-form-{box.key}", border=False):
        label = f"{box.subject}: {'x, y' if trip.planar else ways}"
        st.text_input(label, box.initial, key=f"search-{box.key}")
        if more:
            more()
        with st.container(horizontal=True, gap="xsmall"):
            for number, (text, online) in enumerate(buttons):
                st.form_submit_button(
                    text,
                    type="primary" if is_main and number == likeliest else "secondary",
                    icon=":material/search:" if text.startswith("Search") else None,
                    on_click=tab.action(search, online),
                )
            if on_point:
                icon = ":material/ads_click:"
                st.form_submit_button("Click on the map", icon=icon, on_click=tab.action(on_point))


def search_results(tab: Tab, key: str) -> Sequence[Match]:
    """Return what the box's last search has found. While that is nothing, show why."""
    work: MapWork[Finding] | None = tab.view.searches.get(key)
    if work is None:
        return ()
    if work.activity.active:
        tab.watch(REFRESH_SECONDS)
        st.caption(f"{plain(work.doing)}…")
    elif work.activity.error:
        st.error(plain(work.activity.error), icon=":material/error:")
    elif not (work.result and work.result.candidates):
        st.info("Nothing was found. Try its local name, fewer words, or its address.")
    else:
        return work.result.candidates
    return ()


def describe_match(tab: Tab, match: Match, letter: str = "") -> None:
    """Write a match's name, and below it what and where it is."""
    state, details = tab.space.history.state, match.details
    start = state.trip.start.position if state.trip.places else None
    if centre := start or (state.whereabouts and state.whereabouts.position):
        km = km_between(centre, match.position)
        away = f"{tab.units.distance(km)} from {'where you start' if start else 'the centre'}"
        details = f"{details} · {away}" if details else away
    title = f"**{letter}** · " if letter else ""
    st.markdown(f"{title}{plain(match.name)}  \n:gray[:small[{plain(details)}]]", width="stretch")
