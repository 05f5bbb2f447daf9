"""Runs a batch, and shows recorded and own runs."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from functools import partial
from pathlib import Path

import altair as alt
import pandas as pd
import streamlit as st

from toplanner import config, wording
from toplanner.benchmarks import reports
from toplanner.benchmarks.catalogue import catalogue, credit, select, set_names
from toplanner.benchmarks.results import Log, Result, recorded_file
from toplanner.benchmarks.runner import Experiment
from toplanner.errors import InputError
from toplanner.exports.palette import COLOURS
from toplanner.exports.tables import csv_bytes
from toplanner.solvers.methods import METHODS, name_of
from toplanner.ui.shared import widgets
from toplanner.ui.shared.bench_data import (
    FAMILIES,
    offer_data,
    provenance,
    recorded_runs,
    set_label,
    solver_control,
)
from toplanner.ui.shared.frame import page, status_row
from toplanner.ui.shared.result_views import METHODS_HELP, in_plain_words, series_name, show_table
from toplanner.ui.shared.sidebar import sidebar_heading
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain

REFRESH_SECONDS = 2.0
USUAL = Experiment(("5", "6"))
RECORDED = {
    "chao-auto": "Recorded: all Chao sets, automatic method",
    "chao-small": "Recorded: small Chao sets, automatic method",
    "chao-formulations": "Recorded: the paper's Table 1",
    "chao-abf": "Recorded: small Chao sets, ABF alone",
    "oplib-auto": "Recorded: OPLib instances, automatic method",
    "chao-search": "Recorded: hard Chao instances, search",
    "dang-search": "Recorded: Dang instances, search",
    "toptw-search": "Recorded: TOPTW instances, search",
    "ophs-auto": "Recorded: hotel selection, automatic method",
    "city-auto": "Recorded: city trips, automatic method",
}


def show() -> None:
    with page("Benchmarks", with_trip=False) as tab:
        batches = tab.registry.batches
        if running := batches.running_name:
            tab.watch(REFRESH_SECONDS)
        own = {name: f"On this machine: {label}" for name, label in batches.stored().items()}
        runs = own | {name: label for name, label in RECORDED.items() if name in recorded_runs()}
        usual = running or next((name for name in runs if name not in own), "")
        current = tab.run if tab.run and tab.run in runs else usual
        if running and current == running:
            tab.run = running  # Its results stay on show once it has ended.
        experiment = None
        with contextlib.suppress(InputError):  # A damaged file is reported with its results.
            experiment = batches.experiment(current) if current in own else None
        with st.sidebar:
            sidebar_heading("")
            sets = _controls(tab, experiment or USUAL)
        st.title("Benchmarks", anchor=False)
        st.markdown(
            "See the recorded results on whole sets of instances, or run a set of your own choice "
            "in the settings."
        )
        with st.container():
            if sets:
                offer_data(tab, select(sets))
        choose = tab.bind(f"run-{len(runs)}", current, partial(setattr, tab, "run"))
        widgets.select("Results", list(runs), format_func=runs.__getitem__, **choose)
        log = batches.log(current) if current in own else recorded_runs()[current]
        with status_row():
            _progress(tab, current, experiment, log)
        _results(current, log, batches.path(current) if current in own else None)


def _controls(tab: Tab, shown: Experiment) -> list[str]:
    """Draw the settings for a batch. They begin as those of the batch whose results are on show."""
    batches, longest = tab.registry.batches, config.longest_solve()
    sets = st.multiselect(
        "Sets", set_names(), [s for s in shown.sets if s in set_names()], format_func=set_label
    )
    methods = st.multiselect(
        "Methods",
        list(METHODS),
        [method for method in shown.methods if method in METHODS],
        format_func=name_of,
        help=METHODS_HELP,
    )
    usual = min(max(int(shown.time_limit), 1), longest)
    seconds = st.number_input("Time limit for each solve (s)", 1, longest, usual)
    solver = solver_control(shown.solver)
    solves = len(select(sets)) * len(methods) if sets else 0
    most = wording.duration(max(solves * seconds / batches.at_once() / 60, 1))
    st.caption(
        f"{wording.count(solves, 'solve')}, {most} at most. A batch goes on when you close the tab. "
        "A formulation runs alone, with no plan to start from."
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


def _progress(tab: Tab, name: str, experiment: Experiment | None, log: Log) -> None:
    batches = tab.registry.batches
    if batches.running_name and (batch := batches.batch):
        done = len(batch.results)
        text = f"{done} of {batch.total} solves; {wording.time_left(batch.seconds_left)}"
        st.progress(done / batch.total, text)
        st.button("Stop", icon=":material/stop:", on_click=tab.action(batches.stop))
        return
    if experiment is None:
        st.caption("**Run** solves the chosen sets on this machine.")
        return
    done, total = experiment.progress(log.results)
    if done == total:
        st.markdown(f":material/check_circle: This batch is finished, with all {total:,} solves.")
        return
    is_last = batches.batch is not None and batches.batch.path.stem == name
    cause = f" {plain(batches.error)}" if is_last and batches.error else ""
    st.markdown(
        f":material/pause_circle: **This batch is not finished.** It stopped after {done:,} of {total:,} "
        f"solves.{cause}",
        width="stretch",
    )
    st.button(
        "Resume", icon=":material/play_arrow:", on_click=tab.action(batches.start, experiment, name)
    )


def _results(name: str, log: Log, path: Path | None) -> None:
    """`path` is that of a batch on this machine."""
    provenance(log)
    results = log.results
    if not results:
        return
    rows = reports.details(results)
    with st.container(horizontal=True):
        files: dict[str, tuple[str, Callable[[], bytes]]] = {
            "The results file": ("jsonl", (path or recorded_file(name)).read_bytes),
            "All results as CSV": ("csv", partial(csv_bytes, rows)),
        }
        for label, (extension, content) in files.items():
            st.download_button(
                label, content, f"{name}.{extension}", icon=":material/download:", on_click="ignore"
            )
    summary = [
        row | {"family": FAMILIES.get(row["family"], "Chao")} for row in reports.summary(results)
    ]
    show_table(in_plain_words(summary))
    if doubts := list(filter(None, map(reports.suspicion, results))):
        st.warning(plain(f"To check against the literature: {wording.listing(doubts, 6, '; ')}."))
    _charts(results)
    for number, size in ((1, "small"), (2, "medium")):
        if table := reports.paper_table([r for r in results if r.method in reports.EXACT], number):
            st.header(f"Table {number}: {size} instances proved", anchor=False)
            st.caption(f"The paper's columns: {reports.PAPER_SETTING}. Ours state their limit.")
            show_table(in_plain_words(table))
    with st.expander(f"All {len(rows):,} results"):
        st.dataframe(in_plain_words(rows), hide_index=True, placeholder="")
    st.caption(plain(" ".join(dict.fromkeys(credit(catalogue()[r.instance].set) for r in results))))


def _with_names(rows: list[reports.Row]) -> pd.DataFrame:
    return pd.DataFrame([row | {"method": series_name(row["method"])} for row in rows])


def _charts(results: list[Result]) -> None:
    names = list(dict.fromkeys(series_name(reports.series(result)) for result in results))
    legend = alt.Legend(orient="bottom", title=None, columns=3, labelLimit=220)
    colour = alt.Color(
        "method:N", scale=alt.Scale(domain=names, range=list(COLOURS)), legend=legend
    )
    charts = []
    if proofs := reports.proofs_over_time(r for r in results if r.method in reports.EXACT):
        chart = alt.Chart(_with_names(proofs), title="Instances proved against time")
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
    gaps = _with_names(reports.details(results)).dropna(subset="gap %")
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
