"""The settings for researchers: the plain problem, the metric and the solver's options."""

from __future__ import annotations

from typing import Any

import streamlit as st

from toplanner import config
from toplanner.solvers.methods import METHODS, name_of
from toplanner.trips.model.settings import DETOUR, SET_ASIDE_WORDS, TABLE
from toplanner.ui.shared import widgets
from toplanner.ui.shared.sidebar.controls import setting
from toplanner.ui.shared.tab import Tab
from toplanner.workspace.editing import edits


def research_controls(tab: Tab) -> None:
    trip, options = tab.space.trip, tab.space.options

    def option(name: str, value: Any) -> dict[str, Any]:
        return tab.bind(name, value, lambda new: tab.edit(edits.option(name, new)))

    def solve_with_abf() -> None:
        tab.solve_with_abf()
        tab.destination = "Plan"

    st.button(
        "Solve with the paper's model",
        icon=":material/functions:",
        width="stretch",
        on_click=tab.action(solve_with_abf),
    )
    st.caption("This shows the arc-based model (ABF) at work, beside the default method.")
    st.toggle(
        "Solve the plain problem",
        help=f"{TABLE['plain'].help} This sets aside {', '.join(SET_ASIDE_WORDS.values())}. They come "
        "back when you switch it off.",
        **setting(tab, "plain", trip.settings.plain),
    )
    if not trip.planar:
        widgets.segments(
            "Metric",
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
        format_func=name_of,
        **option("method", options.method),
    )
    st.caption(METHODS[options.method].description)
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
