"""The trips of this browser."""

from __future__ import annotations

import contextlib
import datetime as dt

import streamlit as st

from toplanner import wording
from toplanner.errors import ServiceError
from toplanner.storage.store import Listing
from toplanner.ui.shared.errors import guarded
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain


def my_trips(tab: Tab, page: str) -> None:
    """Draw the menu of trips, on the page with that title."""
    # A new key closes the list once a trip has been chosen.
    key = tab.field("trip-list", tab.view).key
    with st.popover("My trips", icon=":material/folder_open:", key=key), guarded():

        def open_trip(trip_id: str) -> None:
            tab.open(trip_id)
            if page not in ("Plan", "Compare"):
                tab.destination = "Plan"

        entries = tab.registry.trips_of(tab.browser)
        st.caption(
            "The trips that were made or changed in this browser."
            if entries
            else "You have no trip yet. Start one, or change the example, and it is kept here."
        )
        with st.container(key="my-trips", gap="xsmall"):
            for entry in entries:
                is_open = entry.id == tab.trip_id
                st.button(
                    f"**{plain(wording.excerpt(entry.name))}** :gray[{_details(entry, is_open)}]",
                    key=f"trip-{entry.id}",
                    type="tertiary",
                    width="stretch",
                    on_click=tab.action(open_trip, entry.id),
                )


def offer_last_trip(tab: Tab) -> None:
    """Offer their last trip to a visitor who has come back to the example."""
    with contextlib.suppress(ServiceError):  # My trips says what is wrong.
        for entry in [] if tab.trip_id else tab.registry.trips_of(tab.browser)[:1]:
            st.button(
                f"Your last trip: {plain(wording.excerpt(entry.name, 28))}",
                key="last-trip",
                type="primary",
                icon=":material/folder_open:",
                on_click=tab.action(tab.open, entry.id),
            )


def _details(entry: Listing, is_open: bool) -> str:
    minutes = int((dt.datetime.now(dt.UTC) - entry.used_at).total_seconds() // 60)
    spans = {"day": minutes // 1440, "hour": minutes // 60, "minute": minutes}
    ago = next((f"{wording.count(n, unit)} ago" for unit, n in spans.items() if n > 0), "just now")
    return f"{wording.count(entry.places, 'place')}, {'open now' if is_open else ago}"
