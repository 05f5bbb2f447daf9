"""The scenarios and their places as tables."""

from __future__ import annotations

import pandas as pd
import streamlit as st

from toplanner.exports.tables import csv_bytes
from toplanner.scenarios.comparison import Comparison, summary
from toplanner.scenarios.differences import membership
from toplanner.scenarios.insights import label
from toplanner.trips.itinerary import Solved
from toplanner.trips.timetable import tour_noun
from toplanner.ui.shared.text import file_name


def tables(grid: Comparison | None, plans: dict[str, Solved], pins: list[str]) -> None:
    scores, places = st.tabs(["All scenarios", "Places by scenario"])
    with scores:
        results = {name: plans[name] for name in pins}
        results |= (
            {label(grid.trip, cell): grid.solved(cell) for cell in grid.cells} if grid else {}
        )
        rows = [{"scenario": name, **summary(solved)} for name, solved in results.items()]
        short = [solved.itinerary.percent_short for solved in results.values()]
        unit = "" if next(iter(results.values())).trip.planar else " (min)"
        number = st.column_config.NumberColumn
        st.dataframe(
            pd.DataFrame(rows).drop(columns=["m", "tmax"]).assign(gap=short),
            hide_index=True,
            placeholder="",
            column_config={
                **{
                    key: key.capitalize()
                    for key in ("scenario", "score", "places", "status", "bound")
                },
                "share": st.column_config.ProgressColumn(
                    "Share of all", format="percent", min_value=0, max_value=1
                ),
                "travel": number(f"Travel{unit}", format="%.0f"),
                "visits": number(f"Visits{unit}", format="%.0f"),
                "gap": number("Within", format="%.1f%%", help="Of the best possible score."),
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
