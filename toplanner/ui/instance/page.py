"""Runs methods on one instance, and shows their results."""

from __future__ import annotations

from functools import partial

import pandas as pd
import streamlit as st

from toplanner import config
from toplanner.benchmarks import reports
from toplanner.benchmarks.catalogue import CHAO_SETS, Entry, catalogue, credit, select, set_names
from toplanner.benchmarks.library import Library
from toplanner.benchmarks.results import Log, Result
from toplanner.benchmarks.runner import Experiment
from toplanner.exports.tables import csv_bytes
from toplanner.solvers.methods import FORMULATIONS, METHODS, name_of
from toplanner.trips.model.trip import Trip
from toplanner.ui.instance.figures import itinerary_for, tour_rows, why_nothing_scores
from toplanner.ui.shared import widgets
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
from toplanner.ui.shared.result_views import (
    METHODS_HELP,
    in_plain_words,
    model_downloads,
    progress_chart,
    series_name,
    show_table,
)
from toplanner.ui.shared.sidebar import sidebar_heading
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain
from toplanner.workspace.running.trial import Trial

REFRESH_SECONDS = 1.0
FIRST_INSTANCE = "p5.2.n"
MAP_HEIGHT, CHART_HEIGHT = 440, 495


def show() -> None:
    with page("Instance", with_trip=False) as tab:
        entry = catalogue().get(tab.instance or "", catalogue()[FIRST_INSTANCE])
        trial = next((trial for trial in list(tab.registry.trials) if trial.id == tab.trial), None)
        with st.sidebar:
            sidebar_heading("")
            _instance_controls(tab, entry)
            _run_controls(tab, entry, trial)
        st.title(f"Instance {plain(entry.name)}", anchor=False)
        st.markdown(
            "Compare the solver's methods on one benchmark instance of the Team Orienteering Problem. "
            "Choose the instance and the methods in the settings."
        )
        with st.container():
            if tab.instance not in (None, entry.name):
                st.warning(
                    plain(f"There is no instance '{tab.instance}', so this is {entry.name}.")
                )
            if tab.trial and not trial:
                st.info(
                    "The results of that solve are no longer kept. Press **Solve** to get them again."
                )
            trip = Library().trip(entry) if offer_data(tab, [entry]) else None
        with st.container(), guarded():
            _results(tab, entry, trip, trial if trial and trial.name == entry.name else None)
        if trip:
            _model_download(entry, trip)
        st.caption(plain(credit(entry.set)))


def _instance_controls(tab: Tab, entry: Entry) -> None:
    def choose(name: str) -> None:
        tab.instance = name

    def choose_among(set_name: str, m: int) -> None:
        entries = select([set_name])
        m = m if any(other.m == m for other in entries) else min(other.m for other in entries)
        names = [other.name for other in entries if other.m == m]
        choose(names[len(names) // 2])

    in_set, is_chao = select([entry.set]), entry.set in CHAO_SETS
    widgets.select(
        "Set",
        set_names(),
        format_func=set_label,
        **tab.bind("set", entry.set, lambda name: choose_among(name, entry.m)),
    )
    widgets.segments(
        "Tours (m)",
        sorted({other.m for other in in_set}),
        required=True,
        **tab.bind(f"m-{entry.set}", entry.m, partial(choose_among, entry.set)),
    )
    widgets.select(
        "Tmax" if is_chao else "Instance",
        [other.name for other in in_set if other.m == entry.m],
        format_func=lambda name: f"{catalogue()[name].tmax:g} ({name})" if is_chao else name,
        **tab.bind(f"instance-{entry.set}-{entry.m}", entry.name, choose),
    )


def _run_controls(tab: Tab, entry: Entry, trial: Trial | None) -> None:
    longest = config.longest_solve()
    methods = st.multiselect(
        "Methods",
        list(METHODS),
        list(trial.methods) if trial else ["auto", "abf"],
        format_func=name_of,
        help=METHODS_HELP,
    )
    usual = int(trial.options.time_limit) if trial else 10
    seconds = st.number_input("Time limit (s)", 1, longest, min(usual, longest))
    solver = solver_control(trial.options.solver if trial else "highs")

    def start() -> None:
        experiment = Experiment((), (entry.name,), tuple(methods), seconds, solver=solver)
        if trial:
            trial.activity.stop()
        options = {method: experiment.options(method) for method in methods}
        new = Trial(entry.name, Library().trip(entry), options, tab.registry.pool)
        tab.registry.trials.append(new)
        tab.instance, tab.trial = entry.name, new.id

    st.button(
        "Solve",
        type="primary",
        width="stretch",
        disabled=not Library().has(entry),
        on_click=tab.action(start),
    )
    st.caption("A formulation runs alone here, with no plan to start from.")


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
    with st.container():
        errors = [trial.activity.error, *(result.error for result in results)] if trial else []
        for error in filter(None, errors):
            st.error(plain(error))
        if results:
            show_table(in_plain_words(reports.details(results), ["instance", "set", "error"]))
    tours = _pictures(entry, trip, results)
    with st.container():
        if tours:
            st.dataframe(pd.DataFrame(tours), hide_index=True, height="content")
    with st.container(horizontal=True):
        for label, rows in (("results", reports.details(results)), ("tours", tours)):
            st.download_button(
                f"The {label} as CSV",
                partial(csv_bytes, rows),
                f"{entry.name}-{label}.csv",
                "text/csv",
                icon=":material/download:",
                on_click="ignore",
                disabled=not rows,
            )
    with st.container():
        if not trial:
            provenance(Log([run for log in logs for run in log.runs[-1:]]))


def _pictures(entry: Entry, trip: Trip | None, results: list[Result]) -> list[reports.Row]:
    """Draw the map of the chosen result and the chart of all. Return the rows of the map's tours."""
    left, right = st.columns(2)
    planned = {reports.series(r): r for r in sorted(results, key=lambda r: -r.score) if r.tours}
    itinerary = None
    if trip:
        name = left.selectbox(
            "Tours of",
            list(planned),
            format_func=lambda series: f"The tours of: {series_name(series)}",
            label_visibility="collapsed",
            placeholder="No tours",
            disabled=not planned,
        )
        itinerary = itinerary_for(trip, planned[name]) if name in planned else None
        with left:
            show_map("instance", trip, itinerary, MAP_HEIGHT, [p.position for p in trip.places])
    if cause := why_nothing_scores(results):
        right.info(cause)
    elif chart := progress_chart(results, entry.best_known, CHART_HEIGHT):
        # A chart that is only updated keeps its legends where they were, and they then overlap.
        right.container(key=f"chart-{entry.name}-{len(results)}").altair_chart(chart)
    return tour_rows(trip, itinerary) if trip and itinerary else []


def _model_download(entry: Entry, trip: Trip) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        methods = ["abf"] if entry.set in ("toptw", "city") else FORMULATIONS
        method = st.selectbox("Save the model", methods, format_func=name_of, width=200)
        model_downloads(trip, method, entry.name)
