"""The controls for the opening hours that are assumed where a place gives none."""

from __future__ import annotations

from functools import partial

import streamlit as st

from toplanner.trips.model.settings import TABLE
from toplanner.trips.model.usual_hours import USUAL_HOURS
from toplanner.ui.shared.sidebar.controls import is_set_aside, setting
from toplanner.ui.shared.tab import Tab
from toplanner.workspace.editing import edits


def usual_hours_controls(tab: Tab) -> None:
    """Draw the switch for the assumption, and a field for each kind of place."""
    trip = tab.space.trip
    st.toggle(
        "Assume usual hours",
        help=TABLE["usual_hours"].help,
        disabled=is_set_aside(tab, "usual_hours"),
        **setting(tab, "usual_hours", trip.in_force.usual_hours),
    )
    if not trip.in_force.usual_hours:
        return

    def change(kind: str, text: str) -> None:
        tab.edit(edits.kind_hours(kind, text.strip()))

    st.caption(
        "These are model-labelled: an AI model estimated them. An empty field means always open."
    )
    for kind in USUAL_HOURS:
        st.text_input(
            kind, **tab.bind(f"hours-{kind}", trip.hours_of_kind(kind), partial(change, kind))
        )
