"""The tables and the chart of methods' results, in plain words."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial

import altair as alt
import pandas as pd
import streamlit as st

from toplanner.benchmarks import reports
from toplanner.benchmarks.results import Result
from toplanner.exports.palette import COLOURS
from toplanner.solvers.methods import METHODS, name_of
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.trip_model import model_file
from toplanner.ui.shared.text import file_name

_HEADINGS = {
    "family": "Set",
    "at best known": "At the best known score",
    "mean gap %": "Mean gap to the best known (%)",
    "mean gap to bound %": "Mean gap to the bound (%)",
    "below final at 1 s %": "Below the final score after 1 s (%)",
    "mean s": "Mean time (s)",
    "slowest proof s": "Slowest proof (s)",
    "status": "Outcome",
    "best known": "Best known score",
    "gap %": "Gap to the best known (%)",
    "bound": "Upper bound",
    "seconds": "Time (s)",
    "found by": "Plan found by",
    "LP bound": "Bound of the LP relaxation",
    "n": "Nodes",
    "m": "Tours (m)",
    "Run": "Run so far",
}
_OUTCOMES = {
    "optimal": "Proved the best",
    "feasible": "Not proved",
    "infeasible": "Proved impossible",
    "unknown": "No plan found",
    "error": "Error",
}
METHODS_HELP = "\n\n".join(
    f"**{method.name}:** {method.description}" for method in METHODS.values()
)


def series_name(series: str) -> str:
    """Return a text such as `abf (5 s)` with the method's name in place of its code."""
    return re.sub(r"^[\w-]+(?= \()", lambda code: name_of(code[0]), series)


def in_plain_words(rows: Sequence[reports.Row], without: Collection[str] = ()) -> pd.DataFrame:
    """Return the rows of a report as a table, with names for codes and with no empty column."""
    table = pd.DataFrame(rows).drop(columns=["by", *without], errors="ignore")
    wordings: dict[str, Callable[[str], str]] = {
        "method": series_name,
        "status": _OUTCOMES.__getitem__,
        "found by": name_of,
        "proved by": lambda text: re.sub(r"[a-z][a-z-]*", lambda code: name_of(code[0]), text),
        "error": str,
    }
    for column in wordings.keys() & set(table):
        table[column] = [
            wordings[column](v) if isinstance(v, str) and v else None for v in table[column]
        ]
    return table.dropna(axis=1, how="all").rename(columns=_heading)


def _heading(column: str) -> str:
    named = re.sub(r"(?<=.) mean s$", ": mean time (s)", series_name(column))
    return _HEADINGS.get(column) or named[:1].upper() + named[1:]


def show_table(table: pd.DataFrame) -> None:
    """Draw a short table whole, so that its headings wrap and a screen reader can read it."""
    st.table(table.map(_cell), hide_index=True, border="horizontal")


def _cell(value: object) -> str:
    if isinstance(value, int | float):
        return "" if pd.isna(value) else f"{round(value, 3):,.10g}"
    return (
        ""
        if value is None
        else re.sub(r"(?<=\d) (?=s\b|threads)", "\N{NO-BREAK SPACE}", str(value))
    )


def progress_chart(
    results: Iterable[Result], best_known: float | None, height: int
) -> alt.LayerChart | None:
    """Return each method's score and bound over time, or None if none has had either."""
    rows = [
        {"method": series_name(reports.series(result)), "seconds": max(seconds, 0.001)}
        | {"line": line, "value": value}
        for result in results
        for seconds, *values in (
            *result.trace,
            (result.seconds, result.score if result.tours else None, result.bound),
        )
        for line, value in zip(("Score", "Upper bound"), values, strict=True)
        if value
    ]
    if not rows:
        return None
    legend = alt.Legend(
        orient="bottom", title=None, direction="vertical", labelLimit=260, symbolType="stroke"
    )
    title = "Score" if best_known is None else "Score (grey: the best known)"
    lines = (
        alt.Chart(pd.DataFrame(rows))
        .mark_line(interpolate="step-after")
        .encode(
            x=alt.X(
                "seconds:Q",
                scale=alt.Scale(type="log"),
                title="Seconds",
                axis=alt.Axis(tickCount=4),
            ),
            y=alt.Y("value:Q", scale=alt.Scale(zero=False, padding=8), title=title),
            color=alt.Color("method:N", scale=alt.Scale(range=list(COLOURS)), legend=legend),
            strokeDash=alt.StrokeDash(
                "line:N", scale=alt.Scale(domain=["Score", "Upper bound"]), legend=legend
            ),
            tooltip=["method:N", "line:N", "value:Q", "seconds:Q"],
        )
    )
    if best_known is None:
        return alt.LayerChart(layer=[lines], height=height)
    best = alt.Chart(pd.DataFrame({"value": [best_known]})).mark_rule(color="#9aa1ab")
    return alt.LayerChart(layer=[best.encode(y="value:Q"), lines], height=height)


def model_downloads(trip: Trip, method: str, name: str) -> None:
    """Draw a button for each kind of file that the formulation can be saved as."""
    kinds = {"LP": ("lp", "highs"), "MPS": ("mps", "highs"), "MPS for GLPK": ("mps", "glpk")}
    for label, (extension, solver) in kinds.items():
        st.download_button(
            label,
            partial(model_file, trip, method, extension, solver),
            file_name(f"{name}-{method}", extension),
            icon=":material/download:",
            on_click="ignore",
            help="GLPK and CBC only minimise MPS, so the score is negated."
            if solver == "glpk"
            else None,
        )
