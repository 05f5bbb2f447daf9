"""All scenarios as tables, and the grid's scores as curves."""

from __future__ import annotations

from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from toplanner import wording
from toplanner.exports.comparison_tables import place_rows, scenario_rows
from toplanner.exports.palette import COLOURS
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.study import GRID, Study
from toplanner.trips.model.trip import tour_noun
from toplanner.ui.compare.questions import grid_labels


def all_figures(study: Study) -> None:
    """Draw the tables and the curves."""
    scores, places, curves = st.tabs(["All scenarios", "Places by scenario", "Score by time"])
    with scores:
        _scenarios(study)
    with places:
        st.caption(f"The {tour_noun(study.trip)} on which each place is visited.")
        st.dataframe(
            pd.DataFrame(place_rows(study)),
            hide_index=True,
            placeholder="",
            column_config={"place": st.column_config.TextColumn("Place", pinned=True)},
        )
    with curves:
        grid = study.question(GRID)
        if grid and isinstance(grid.found, Comparison):
            st.altair_chart(_curves(grid.found))
            st.caption("Where a plan is not proven, a whisker rises to the most that is possible.")


def _scenarios(study: Study) -> None:
    frame = pd.DataFrame(scenario_rows(study))
    frame["status"] = [
        "Out of date" if scenario.is_outdated else scenario.plan.verdict
        for scenario in study.scenarios.values()
    ]
    unit, number = "" if study.trip.planar else " (min)", st.column_config.NumberColumn
    columns: dict[str, Any] = {
        "scenario": "Scenario",
        "places": "Places",
        "top_places": "Top places",
        "score": "Score",
        "share": st.column_config.ProgressColumn(
            "Share of all the score", format="percent", min_value=0, max_value=1
        ),
        "trip_cost": "Cost",
        "travel": number(f"Travel{unit}", format="%.0f"),
        "visits": number(f"Visits{unit}", format="%.0f"),
        "status": "How good it is",
    }
    shown = frame[list(columns)].dropna(axis="columns", how="all")
    st.dataframe(shown, hide_index=True, placeholder="", column_config=columns)


def _curves(comparison: Comparison) -> Any:
    trip = comparison.trip
    frame = pd.DataFrame(comparison.rows()).astype({"score": float, "bound": float})
    frame = frame[frame.status.isin(["optimal", "feasible"])][["m", "tmax", "score", "bound"]]
    frame = frame.assign(time=frame.tmax / trip.hour)
    (tours, time), measure = grid_labels(trip), wording.measure(trip.in_force.favour).capitalize()
    colours = alt.Scale(domain=list(comparison.tours), range=list(COLOURS))
    base = alt.Chart(frame).encode(
        x=alt.X(
            "time:Q",
            title=time,
            scale=alt.Scale(zero=False, padding=12),
            axis=alt.Axis(values=list(frame.time), format="~g"),
        ),
        y=alt.Y("score:Q", title=measure),
        color=alt.Color("m:N", title=tours, scale=colours),
        tooltip=[alt.Tooltip("score:Q", title=measure), alt.Tooltip("bound:Q", title="Bound")],
    )
    unproven = base.transform_filter(alt.datum.bound > alt.datum.score)
    return alt.layer(
        base.mark_line(point=True),
        unproven.mark_rule(opacity=0.6).encode(y2="bound:Q"),
        unproven.mark_tick(orient="horizontal", size=10).encode(y=alt.Y("bound:Q", title=measure)),
    ).properties(height=320)
