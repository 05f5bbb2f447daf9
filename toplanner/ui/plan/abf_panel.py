"""Solves the trip with the paper's arc-based model, and shows that beside the default method."""

from __future__ import annotations

import streamlit as st

from toplanner.benchmarks import reports
from toplanner.benchmarks.results import Result
from toplanner.ui.shared.result_views import (
    in_plain_words,
    model_downloads,
    progress_chart,
    show_table,
)
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain

REFRESH_SECONDS = 0.5
CHART_HEIGHT = 330


def abf_panel(tab: Tab) -> None:
    """Draw the panel, if the user has asked for it."""
    if (trial := tab.view.abf_trial) is None:
        return
    if is_active := trial.activity.active:
        tab.watch(REFRESH_SECONDS)
    results = trial.results
    with st.container(border=True, key="abf-panel", gap="small"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("**The paper's model beside the default method**", width="stretch")
            if is_active:
                st.button(
                    "Stop both", icon=":material/stop:", on_click=tab.action(trial.activity.stop)
                )
            elif trial.trip != tab.space.trip:
                st.button("Solve the changed trip", on_click=tab.action(tab.solve_with_abf))
            else:
                label = "Start with no plan" if trial.start else "Start from my plan"
                st.button(label, on_click=tab.action(tab.solve_with_abf, not trial.start))
            st.button("Close", key="close-abf", on_click=tab.action(tab.close_abf))
        left, right = st.columns([3, 2])
        with left:
            st.markdown(_state(results.get("abf"), is_active))
            if solved := [result for result in results.values() if not result.error]:
                without = ["instance", "variables", "constraints", "LP bound"]
                show_table(in_plain_words(reports.details(solved), without))
            for error in filter(None, [trial.activity.error, *(r.error for r in results.values())]):
                st.error(plain(error))
            start = "from your plan" if trial.start else "with no plan"
            st.caption(
                f"Both start {start}, and have one thread and {trial.options.time_limit:g} s. ABF gets no "
                "help from the search. Your plan stays as it is."
            )
            if "abf" in results and "variables" in results["abf"].statistics:
                with st.container(horizontal=True, gap="xsmall"):
                    model_downloads(trial.trip, "abf", trial.trip.name)
        if chart := progress_chart(results.values(), None, CHART_HEIGHT):
            right.container(key=f"abf-chart-{len(results)}").altair_chart(chart)


def _state(result: Result | None, is_active: bool) -> str:
    statistics = result.statistics if result else {}
    if "variables" not in statistics:
        return (
            "Building the arc-based model (ABF)…"
            if is_active
            else "The solve ended before the model was built."
        )
    text = (
        f"The arc-based model (ABF) of this trip has **{statistics['variables']:,.0f} variables** and "
        f"**{statistics['constraints']:,.0f} constraints**."
    )
    return f"{text} Solving…" if is_active else text
