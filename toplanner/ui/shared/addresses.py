"""Address search. Nothing that is found counts until the user has confirmed it."""

from __future__ import annotations

import streamlit as st

from toplanner import wording
from toplanner.readers.draft import Draft
from toplanner.travel.geocoding import Match
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.ui.shared.text import plain
from toplanner.workspace.editing import edits, map_edits
from toplanner.workspace.running.lookup import Lookup, finder_for, queries_of

REFRESH_SECONDS = 0.5


def hotel_search(tab: Tab) -> None:
    trip, geocoder = tab.space.trip, tab.registry.geocoder
    if trip.planar or not (geocoder or trip.settings.map):
        return

    def search() -> None:
        if finder := finder_for(tab.space.trip, geocoder):
            tab.view.hotel = Lookup(finder, {0: widget_value("address", "")}, tab.space.trip)

    title = "Find your hotel" if trip.settings.map else "Find an address"
    with st.popover(title, icon=":material/search:", width="stretch"):
        with st.form("address-form", border=False):
            label = "Hotel or address" if geocoder else "Name of a hotel or station"
            st.text_input(label, key="address", width=380)
            st.form_submit_button("Search", on_click=tab.action(search))
        _hotel_matches(tab, matches_of(tab, tab.view.hotel))


def matches_of(tab: Tab, lookup: Lookup | None) -> list[Match]:
    """Of a search for one address. While there are none, it shows why."""
    if lookup is None:
        return []
    if lookup.activity.active:
        tab.watch(REFRESH_SECONDS)
        st.caption("Searching…")
    elif lookup.activity.error:
        st.error(plain(lookup.activity.error), icon=":material/error:", width=380)
    elif not lookup.matches[0]:
        advice = "the street and the city" if tab.registry.geocoder else "one word of its name"
        st.info(f"Nothing was found. Try {advice}.")
    else:
        return lookup.matches[0]
    return []


def _hotel_matches(tab: Tab, matches: list[Match]) -> None:
    for number, match in enumerate(matches):
        st.text(match.label, width=380)
        with st.container(horizontal=True):
            for end in ("start", "end"):
                edit = (
                    map_edits.end_at(end, match.name, match.position)
                    if match.name
                    else edits.setting(end, match.position)
                )
                st.button(
                    f"Use as the {end}",
                    key=f"{end}-at-{number}",
                    on_click=tab.action(tab.edit, edit),
                )


def row_search(tab: Tab, draft: Draft) -> None:
    finder, queries, view = tab.registry.geocoder, queries_of(draft), tab.view
    if not queries:
        return
    if finder is None:
        st.caption(
            "Rows without a position can be found by address once the operator sets an address server."
        )
        return

    def start() -> None:
        view.rows = Lookup(finder, queries, draft.trip)

    lookup = view.rows
    if lookup is None or lookup.queries != queries:
        st.button(
            f"Look up {wording.count(len(queries), 'row')} by address",
            icon=":material/search:",
            help="Sends their addresses, or names, to the address server.",
            on_click=tab.action(start),
        )
    elif lookup.activity.active:
        tab.watch(REFRESH_SECONDS)
        done, total = len(lookup.matches), len(queries)
        st.progress(done / total, f"Looking up addresses… {done} of {total}")
        st.button("Stop looking", on_click=tab.action(lookup.activity.stop))
    else:
        if lookup.activity.error:
            st.error(plain(lookup.activity.error), icon=":material/error:")
        if len(lookup.matches) < len(queries):
            st.button("Look up the rest", on_click=tab.action(start))
        _confirm(tab, draft, lookup)


def _confirm(tab: Tab, draft: Draft, lookup: Lookup) -> None:
    if nowhere := [lookup.queries[row] for row, found in lookup.matches.items() if not found]:
        st.warning(plain(f"Nothing was found for: {wording.listing(nowhere, 20, '; ')}."))
    choices = {row: found for row, found in lookup.matches.items() if found}
    if not choices:
        return

    def key(row: int) -> str:
        return f"match-{id(lookup)}-{row}"

    def use() -> None:
        state = st.session_state.to_dict()
        chosen = {row: match.position for row in choices if (match := state.get(key(row)))}
        tab.read_again(draft, located={**draft.choices.located, **chosen})

    with st.form("matches-form"):
        for row, found in choices.items():
            st.selectbox(
                plain(f"Row {row}: {lookup.queries[row]}"),
                [*found, None],
                format_func=lambda match: match.label if match else "None of these",
                key=key(row),
            )
        st.form_submit_button("Use these positions", type="primary", on_click=tab.action(use))
