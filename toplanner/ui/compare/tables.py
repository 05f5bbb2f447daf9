"""The scenarios and their places as tables."""

from __future__ import annotations

import pandas as pd
import streamlit as st

from toplanner.exports.tables import csv_bytes
from toplanner.scenarios.comparison import summary
from toplanner.scenarios.differences import membership
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.trip import tour_noun
from toplanner.ui.shared.text import file_name


def tables(results: dict[str, Solved]) -> None:
    plans = {name: solved for name, solved in results.items() if solved.itinerary.tours}
    scores, places = st.tabs(["All scenarios", "Places by scenario"])
    with scores:
        rows = [{"scenario": name, **summary(solved)} for name, solved in results.items()]
        verdicts = [solved.itinerary.verdict for solved in results.values()]
        unit = "" if next(iter(results.values())).trip.planar else " (min)"
        number = st.column_config.NumberColumn
        aims = {row["favour"] for row in rows}
        columns = ["scenario", "places", "score", "share"]
        if len(aims) > 1:
            columns.append("favour")
        if any(row["cost"] is not None for row in rows):
            columns.append("cost")
        st.dataframe(
            pd.DataFrame(rows).assign(status=verdicts)[[*columns, "travel", "visits", "status"]],
            hide_index=True,
            placeholder="",
            column_config={
                **{key: key.capitalize() for key in ("scenario", "places", "cost")},
                "score": "Highlight score" if aims == {"highlights"} else "Score",
                "favour": "Planned for",
                "share": st.column_config.ProgressColumn(
                    "Share of all the score", format="percent", min_value=0, max_value=1
                ),
                "travel": number(f"Travel{unit}", format="%.0f"),
                "visits": number(f"Visits{unit}", format="%.0f"),
                "status": "How good it is",
            },
        )
        st.download_button(
            "Download as CSV",
            csv_bytes(rows),
            file_name("scenarios", "csv"),
            "text/csv",
            icon=":material/download:",
            on_click="ignore",
        )
    with places:
        st.caption(
            f"The {tour_noun(next(iter(plans.values())).trip)} on which each place is visited."
        )
        table = [(name, *numbers) for name, numbers in membership(plans)]
        frame = pd.DataFrame(table, columns=["Place", *plans])
        st.dataframe(
            frame,
            hide_index=True,
            placeholder="",
            column_config={"Place": st.column_config.TextColumn(pinned=True)},
        )
