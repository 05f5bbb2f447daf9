"""Runs methods on one instance, and shows their results."""

from __future__ import annotations

from functools import partial

import altair as alt
import pandas as pd
import streamlit as st

from toplanner import config
from toplanner.benchmarks import reports
from toplanner.benchmarks.catalogue import CHAO_SETS, Entry, credit, select, set_names
from toplanner.benchmarks.library import Library
from toplanner.benchmarks.results import Log, Result
from toplanner.benchmarks.runner import Experiment
from toplanner.exports.palette import COLOURS
from toplanner.solvers.methods import FORMULATIONS, METHODS
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.solving import from_stops, model_file
from toplanner.ui.shared.bench_data import (
    offer_data,
    provenance,
    recorded_runs,
    set_label,
    solver_control,
)
from toplanner.ui.shared.errors import guarded
from toplanner.ui.shared.frame import page, status_row
from toplanner.ui.shared.map_view import show_map
from toplanner.ui.shared.sidebar import sidebar_heading
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain
from toplanner.workspace.running.trial import Trial

REFRESH_SECONDS = 1.0


def show() -> None:
    with page("Instance", with_trip=False) as tab:
        with st.sidebar:
            sidebar_heading("")
            entry = _choose_instance()
            _run_controls(tab, entry)
        st.title(f"Instance {plain(entry.name)}", anchor=False)
        st.markdown(
            "Compare the solver's methods on one benchmark instance of the Team Orienteering Problem. "
            "Choose the instance and the methods in the settings."
        )
        with st.container():
            trip = Library().trip(entry) if offer_data(tab, [entry]) else None
        trial = tab.trial
        if trial and trial.experiment.instances != (entry.name,):
            trial = None
        with st.container(), guarded():
            _results(tab, entry, trip, trial)
        if trip:
            _model_download(entry, trip)
        st.caption(plain(credit(entry.set)))


def _choose_instance() -> Entry:
    names = set_names()
    entries = select([st.selectbox("Set", names, names.index("5"), format_func=set_label)])
    counts = sorted({entry.m for entry in entries})
    m = st.segmented_control("Tours (m)", counts, default=counts[0], required=True)
    entries = [entry for entry in entries if entry.m == m]
    is_chao = entries[0].set in CHAO_SETS
    return st.selectbox(
        "Tmax" if is_chao else "Instance",
        entries,
        len(entries) // 2,
        format_func=lambda entry: f"{entry.tmax:g} ({entry.name})" if is_chao else entry.name,
    )


def _run_controls(tab: Tab, entry: Entry) -> None:
    methods = st.multiselect("Methods", list(METHODS), ["auto", "abf"])
    longest = config.longest_solve()
    seconds = st.number_input("Time limit (s)", 1, longest, min(10, longest))
    solver = solver_control()

    def start() -> None:
        experiment = Experiment((), (entry.name,), tuple(methods), seconds, solver=solver)
        if tab.trial:
            tab.trial.activity.stop()
        tab.trial = Trial(experiment, tab.registry.pool)

    st.button(
        "Solve",
        type="primary",
        width="stretch",
        disabled=not Library().has(entry),
        on_click=tab.action(start),
    )


def _results(tab: Tab, entry: Entry, trip: Trip | None, trial: Trial | None) -> None:
    logs = [
        log
        for log in recorded_runs().values()
        if any(r.instance == entry.name for r in log.results)
    ]
    results = [result for log in logs for result in log.results if result.instance == entry.name]
    with status_row():
        if trial and trial.activity.active:
            tab.watch(REFRESH_SECONDS)
            st.markdown("Solving, on one thread for each method…", width="stretch")
            st.button("Stop", icon=":material/stop:", on_click=tab.action(trial.activity.stop))
        elif trial:
            st.markdown("The results on this machine.")
        elif results:
            st.markdown(
                "The project's recorded results. **Solve** runs the methods on this machine."
            )
        else:
            st.markdown("Choose methods and press **Solve**.")
    results = list(trial.results.values()) if trial else results
    _pictures(entry, trip, results)
    with st.container():
        errors = [trial.activity.error, *(result.error for result in results)] if trial else []
        for error in filter(None, errors):
            st.error(plain(error))
        if results:
            table = pd.DataFrame(reports.details(results)).drop(
                columns=["instance", "set", "error"]
            )
            st.dataframe(table.dropna(axis=1, how="all"), hide_index=True, placeholder="")
        if not trial:
            provenance(Log([run for log in logs for run in log.runs[-1:]]))


def _pictures(entry: Entry, trip: Trip | None, results: list[Result]) -> None:
    left, right = st.columns(2)
    planned = {reports.series(r): r for r in sorted(results, key=lambda r: -r.score) if r.tours}
    if trip:
        name = left.selectbox(
            "Tours of", list(planned), label_visibility="collapsed", disabled=not planned
        )
        with left:
            result = planned.get(name or "")
            nights = [trip.hotels[node] for node in result.hotels] if result else []
            itinerary = from_stops(trip, result.tours, nights) if result else None
            show_map("instance", trip, itinerary, 440, [place.position for place in trip.places])
    if any(result.trace for result in results):
        # A chart that is only updated keeps its legends where they were, and they then overlap.
        room = right.container(key=f"chart-{entry.name}-{len(results)}")
        room.altair_chart(_progress_chart(entry, results))


def _progress_chart(entry: Entry, results: list[Result]) -> alt.LayerChart:
    rows = [
        {
            "method": reports.series(result),
            "seconds": max(seconds, 0.001),
            "line": line,
            "value": value,
        }
        for result in results
        for seconds, *values in (
            *result.trace,
            (result.seconds, result.score if result.tours else None, result.bound),
        )
        for line, value in zip(("score", "bound"), values, strict=True)
        if value
    ]
    legend = alt.Legend(orient="bottom", title=None, direction="vertical", labelLimit=220)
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
            y=alt.Y(
                "value:Q", scale=alt.Scale(zero=False), title="Score and bound (grey: best known)"
            ),
            color=alt.Color("method:N", scale=alt.Scale(range=list(COLOURS)), legend=legend),
            strokeDash=alt.StrokeDash(
                "line:N", scale=alt.Scale(domain=["score", "bound"]), legend=legend
            ),
            tooltip=["method", "line", "value", "seconds"],
        )
    )
    best = alt.Chart(pd.DataFrame({"value": [entry.best_known]}).dropna()).mark_rule(
        color="#9aa1ab"
    )
    return alt.LayerChart(layer=[best.encode(y="value:Q"), lines], height=495)


def _model_download(entry: Entry, trip: Trip) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        plain_problem = entry.set not in ("toptw", "city")
        method = st.selectbox("Model", FORMULATIONS if plain_problem else ["abf"], width=180)
        for extension in ("lp", "mps"):
            st.download_button(
                extension.upper(),
                partial(model_file, trip, method, extension),
                f"{entry.name}-{method}.{extension}",
                icon=":material/download:",
                on_click="ignore",
            )
