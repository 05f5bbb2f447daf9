"""Runs a batch, and shows recorded and own runs."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import altair as alt
import pandas as pd
import streamlit as st

from toplanner import config, wording
from toplanner.benchmarks import reports
from toplanner.benchmarks.catalogue import catalogue, credit, select, set_names
from toplanner.benchmarks.results import Log, Result, read_log
from toplanner.benchmarks.runner import Experiment
from toplanner.exports.palette import COLOURS
from toplanner.exports.tables import csv_bytes
from toplanner.solvers.methods import METHODS
from toplanner.ui.shared import widgets
from toplanner.ui.shared.bench_data import (
    offer_data,
    provenance,
    recorded_runs,
    set_label,
    solver_control,
)
from toplanner.ui.shared.frame import page, status_row
from toplanner.ui.shared.sidebar import sidebar_heading
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain

REFRESH_SECONDS = 2.0
RECORDED = {
    "chao-auto": "Recorded: all Chao sets, auto",
    "chao-small": "Recorded: small Chao sets, auto",
    "chao-formulations": "Recorded: the paper's Table 1",
    "chao-abf": "Recorded: small Chao sets, ABF alone",
    "oplib-auto": "Recorded: OPLib instances, auto",
    "chao-search": "Recorded: hard Chao instances, search",
    "dang-search": "Recorded: Dang instances, search",
    "toptw-search": "Recorded: TOPTW instances, search",
    "ophs-auto": "Recorded: hotel selection, auto",
    "city-auto": "Recorded: city trips, auto",
}


def show() -> None:
    with page("Benchmarks", with_trip=False) as tab:
        batches = tab.registry.batches
        if running := batches.running_name:
            tab.watch(REFRESH_SECONDS)
        with st.sidebar:
            sidebar_heading("")
            sets = _controls(tab)
        st.title("Benchmarks", anchor=False)
        st.markdown(
            "See the recorded results on whole sets of instances, or run a set of your own choice "
            "in the settings."
        )
        with st.container():
            if sets:
                offer_data(tab, select(sets))
        own = {name: f"On this machine: {label}" for name, label in batches.stored().items()}
        runs = own | {name: label for name, label in RECORDED.items() if name in recorded_runs()}
        usual = running or next((name for name in runs if name not in own), "")
        current = tab.run if tab.run and tab.run in runs else usual
        choose = tab.bind(f"run-{len(runs)}", current, partial(setattr, tab, "run"))
        widgets.select("Results", list(runs), format_func=runs.__getitem__, **choose)
        with status_row():
            _progress(tab, bool(running))
        _results(current, batches.path(current))


def _controls(tab: Tab) -> list[str]:
    batches = tab.registry.batches
    sets = st.multiselect("Sets", set_names(), ["5", "6"], format_func=set_label)
    methods = st.multiselect("Methods", list(METHODS), ["auto"])
    longest = config.longest_solve()
    seconds = st.number_input("Time limit for each solve (s)", 1, longest, min(10, longest))
    solver = solver_control()
    solves = len(select(sets)) * len(methods) if sets else 0
    most = wording.duration(max(solves * seconds / batches.at_once() / 60, 1))
    st.caption(
        f"{wording.count(solves, 'solve')}, {most} at most. "
        "A batch goes on when you close the tab, and resumes when it is run again."
    )

    def start() -> None:
        experiment = Experiment(tuple(sorted(sets)), (), tuple(methods), seconds, solver=solver)
        tab.run = batches.start(experiment)

    st.button(
        "Run",
        type="primary",
        width="stretch",
        disabled=bool(batches.running_name),
        on_click=tab.action(start),
    )
    return sets


def _progress(tab: Tab, running: bool) -> None:
    batches = tab.registry.batches
    if running and (batch := batches.batch):
        done = len(batch.results)
        text = f"{done} of {batch.total} solves; {wording.time_left(batch.seconds_left)}"
        st.progress(done / batch.total, text)
        st.button("Stop", icon=":material/stop:", on_click=tab.action(batches.stop))
    elif batches.error:
        st.error(plain(batches.error))
    else:
        st.caption("**Run** solves the chosen sets on this machine.")


def _results(name: str, path: Path) -> None:
    log = recorded_runs().get(name) or (read_log(path) if path.exists() else Log())
    provenance(log)
    results = log.results
    if not results:
        return
    st.dataframe(
        pd.DataFrame(reports.summary(results)).dropna(axis=1, how="all"),
        hide_index=True,
        placeholder="",
    )
    if doubts := list(filter(None, map(reports.suspicion, results))):
        st.warning(plain(f"To check against the literature: {wording.listing(doubts, 6, '; ')}."))
    _charts(results)
    for number, size in ((1, "small"), (2, "medium")):
        if rows := reports.paper_table([r for r in results if r.method in reports.EXACT], number):
            st.header(f"Table {number}: {size} instances proved", anchor=False)
            st.caption(f"The paper's columns: {reports.PAPER_SETTING}. Ours state their limit.")
            st.dataframe(pd.DataFrame(rows), hide_index=True, placeholder="", height="content")
    rows = reports.details(results)
    with st.expander(f"All {len(rows):,} results"):
        st.dataframe(pd.DataFrame(rows), hide_index=True, placeholder="")
    st.download_button(
        "Download as CSV",
        lambda: csv_bytes(rows),
        f"{name}.csv",
        "text/csv",
        icon=":material/download:",
        on_click="ignore",
    )
    st.caption(plain(" ".join(dict.fromkeys(credit(catalogue()[r.instance].set) for r in results))))


def _charts(results: list[Result]) -> None:
    names = list(dict.fromkeys(map(reports.series, results)))
    legend = alt.Legend(orient="bottom", title=None, columns=3, labelLimit=220)
    colour = alt.Color(
        "method:N", scale=alt.Scale(domain=names, range=list(COLOURS)), legend=legend
    )
    charts = []
    if proofs := reports.proofs_over_time(r for r in results if r.method in reports.EXACT):
        chart = alt.Chart(pd.DataFrame(proofs), title="Instances proved against time")
        charts.append(
            chart.mark_line(interpolate="step-after").encode(
                x=alt.X(
                    "seconds:Q",
                    scale=alt.Scale(type="log"),
                    title="Seconds",
                    axis=alt.Axis(tickCount=4),
                ),
                y=alt.Y("proved:Q", title="Proved"),
                color=colour,
            )
        )
    gaps = pd.DataFrame(reports.details(results)).dropna(subset="gap %")
    if gaps["gap %"].any():
        chart = alt.Chart(gaps, title="Gap to the best-known score")
        charts.append(
            chart.mark_circle(opacity=0.55, size=45).encode(
                x=alt.X("set:N", title="Set", axis=alt.Axis(labelAngle=0)),
                xOffset="method:N",
                y=alt.Y("gap %:Q", title="Gap (%)"),
                color=colour,
                tooltip=["instance", "method", "score", "best known", "gap %"],
            )
        )
    for column, drawn in zip(st.columns(len(charts) or 1), charts, strict=False):
        column.altair_chart(drawn.properties(height=340))
