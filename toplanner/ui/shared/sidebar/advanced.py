"""Settings that few travellers need, and the solver's options."""

from __future__ import annotations

from typing import Any

import streamlit as st

from toplanner import config
from toplanner.solvers.methods import METHODS
from toplanner.trips.model.settings import DETOUR, TABLE
from toplanner.ui.shared import widgets
from toplanner.ui.shared.sidebar.controls import setting
from toplanner.ui.shared.tab import Tab
from toplanner.workspace.editing import edits


def advanced_controls(tab: Tab) -> None:
    trip, options = tab.space.trip, tab.space.options

    def option(name: str, value: Any) -> dict[str, Any]:
        return tab.bind(name, value, lambda new: tab.edit(edits.option(name, new)))

    if trip.planar:
        st.number_input(
            "Speed",
            min_value=0.001,
            format="%g",
            help="Time is the Euclidean distance divided by this.",
            **setting(tab, "speed", float(trip.settings.speed or 1)),
        )
    else:
        widgets.segments(
            "Distances",
            ["geodesic", "euclidean"],
            format_func=str.capitalize,
            required=True,
            help=TABLE["metric"].help,
            **setting(tab, "metric", trip.settings.metric or "geodesic"),
        )
        st.number_input(
            "Detour factor",
            min_value=0.1,
            step=0.1,
            format="%g",
            help=TABLE["detour"].help,
            **setting(tab, "detour", float(trip.settings.detour or DETOUR)),
        )
    widgets.select(
        "Method",
        list(METHODS),
        help="\n\n".join(f"`{name}`: {method.description}" for name, method in METHODS.items()),
        **option("method", options.method),
    )
    longest = float(config.longest_solve())
    st.number_input(
        "Time limit (s)",
        min_value=0.1,
        max_value=longest,
        step=5.0,
        format="%g",
        **option("time_limit", min(max(float(options.time_limit), 0.1), longest)),
    )
    st.number_input("Seed", step=1, **option("seed", options.seed))
