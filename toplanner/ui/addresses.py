"""Address search. Nothing that is found counts until the user has confirmed it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache

import streamlit as st

from toplanner import config
from toplanner.readers.draft import Draft
from toplanner.travel.geocoding import Geocoder, Match
from toplanner.trips import wording
from toplanner.ui.activity import Activity
from toplanner.ui.frame import action, live_part
from toplanner.ui.text import plain
from toplanner.ui.workspace import Workspace

ROWS_AT_ONCE = 100


@cache
def geocoder() -> Geocoder | None:
    server = config.address_server()
    return Geocoder(server, config.home()) if server else None


def hotel_search(space: Workspace) -> None:
    finder = geocoder()
    if finder is None or space.trip.planar:
        return

    def search() -> None:
        st.session_state["matches"] = finder.search(st.session_state["address"])

    def take(end: str, match: Match) -> None:
        space.change(**{end: match.position})
        space.solve()

    with st.popover("Find an address", icon=":material/search:", width="stretch"):
        with st.form("address-form", border=False):
            st.text_input("Hotel or address", key="address", width=380)
            st.form_submit_button("Search", on_click=action(search))
        matches: list[Match] | None = st.session_state.get("matches")
        if matches == []:
            st.info("Nothing was found. Try the street and the city.")
        for number, match in enumerate(matches or ()):
            st.text(match.label, width=380)
            with st.container(horizontal=True):
                for end in ("start", "end"):
                    st.button(
                        f"Use as the {end}",
                        key=f"{end}-at-{number}",
                        on_click=action(take, end, match),
                    )


@dataclass
class Lookup:
    draft: Draft
    finder: Geocoder
    queries: dict[int, str]
    matches: dict[int, list[Match]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.activity = Activity(self._run)

    def _run(self, should_stop: Callable[[], bool]) -> None:
        for row, query in self.queries.items():
            if not should_stop():
                self.matches = {**self.matches, row: self.finder.search(query)}


def row_search(space: Workspace, draft: Draft) -> None:
    finder, queries = geocoder(), dict(list(draft.unlocated.items())[:ROWS_AT_ONCE])
    if not queries:
        return
    if finder is None:
        st.caption(
            "Rows without a position can be found by address once the operator sets an address server."
        )
        return
    lookup: Lookup | None = st.session_state.get("lookup")
    if lookup is None or lookup.draft is not draft:
        st.button(
            f"Look up {wording.count(len(queries), 'row')} by address",
            icon=":material/search:",
            help="Sends their addresses, or names, to the address server.",
            on_click=action(lambda: st.session_state.update(lookup=Lookup(draft, finder, queries))),
        )
        return
    live_part(lambda: _confirm(space, lookup), lambda: lookup.activity.active, 0.7)


def _confirm(space: Workspace, lookup: Lookup) -> None:
    if lookup.activity.active:
        done, total = len(lookup.matches), len(lookup.queries)
        st.progress(done / total, f"Looking up addresses… {done} of {total}")
        st.button("Stop looking", on_click=lookup.activity.stop)
        return
    if lookup.activity.error:
        st.error(plain(lookup.activity.error), icon=":material/error:")
        st.button("Start again", on_click=action(st.session_state.pop, "lookup", None))
    if nowhere := [lookup.queries[row] for row, found in lookup.matches.items() if not found]:
        st.warning(plain(f"Nothing was found for: {wording.listing(nowhere, 20, '; ')}."))
    if not any(lookup.matches.values()):
        return
    with st.form("matches-form"):
        chosen = {
            row: st.selectbox(
                plain(f"Row {row}: {lookup.queries[row]}"),
                [*found, None],
                format_func=lambda match: match.label if match else "None of these",
            )
            for row, found in lookup.matches.items()
            if found
        }
        if st.form_submit_button("Use these positions", type="primary"):
            draft = lookup.draft
            located = {
                **draft.choices.located,
                **{row: m.position for row, m in chosen.items() if m},
            }
            space.open_file(
                Draft(draft.data, draft.name, replace(draft.choices, located=located)),
                not draft.error,
            )
            st.rerun()
