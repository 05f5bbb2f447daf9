"""The Compare page."""

from __future__ import annotations

import math
import time
from functools import partial

import pandas as pd
import streamlit as st

from toplanner.exports.tables import csv_bytes
from toplanner.scenarios.comparison import Comparison, summary
from toplanner.scenarios.differences import membership, only_in
from toplanner.scenarios.insights import insights, label, nearest_cell
from toplanner.scenarios.ranges import parse_tmax, parse_tours
from toplanner.solvers import COMPILING
from toplanner.trips import wording
from toplanner.trips.itinerary import Solved
from toplanner.trips.timetable import tour_noun
from toplanner.ui import compare_charts, widgets
from toplanner.ui.frame import action, go_to, guarded, live_part, page, workspace
from toplanner.ui.map_view import show_map
from toplanner.ui.review import review
from toplanner.ui.text import file_name, plain
from toplanner.ui.trip_menu import open_plan
from toplanner.ui.trip_sidebar import trip_sidebar
from toplanner.ui.widgets import bound
from toplanner.ui.workspace import Workspace

REDRAW_SECONDS = 1.5


def show() -> None:
    with page("Compare"):
        space = workspace()
        trip_sidebar(space, one_plan=False)
        st.title(f"Compare: {plain(space.trip.name)}", anchor=False)
        with st.container(), guarded():
            if space.draft and space.draft.error:
                review(space, space.draft)
            _controls(space)
        grid, drawn = space.notebook.comparison, math.inf

        def outdated() -> bool:
            # Charts and maps that are redrawn without a pause never get to show.
            due = time.monotonic() > drawn + REDRAW_SECONDS
            return due and _figures(space.notebook.comparison) != _figures(grid)

        live_part(lambda: _state(space, grid), lambda: space.comparing, 0.7, outdated)
        _results(space, grid)
        drawn = time.monotonic()


def _figures(grid: Comparison | None) -> list[object]:
    return [(grid[c].status, grid[c].score, grid[c].bound) for c in grid.cells] if grid else []


def _controls(space: Workspace) -> None:
    trip, grid = space.trip, space.notebook.comparison
    unit = 1 if trip.planar else 60
    usual = [trip.settings.tmax * share for share in (0.5, 0.75, 1, 1.25)]
    tours, tmax = list(range(1, min(max(trip.settings.tours + 1, 3), 6) + 1)), usual
    if grid and grid.trip.planar == trip.planar:
        tours, tmax = list(grid.tours), list(grid.tmax)
    elif not grid:
        space.compare(tours, tmax)
    key = f"{space.id}-{trip.planar}"

    def start() -> None:
        state = st.session_state
        space.compare(
            parse_tours(state[f"ms-{key}"]), parse_tmax(state[f"ts-{key}"], trip.planar, unit)
        )

    with st.form("grid", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        names = compare_charts.titles(trip)
        st.text_input(
            names[0],
            ", ".join(map(str, tours)),
            key=f"ms-{key}",
            help="A list, or a range such as 1-4.",
        )
        st.text_input(
            names[1],
            ", ".join(f"{value / unit:.10g}" for value in tmax),
            key=f"ts-{key}",
            help="A list, or a range such as 4-10 by 2.",
        )
        st.form_submit_button(
            "Compare", type="primary", icon=":material/grid_on:", on_click=action(start)
        )
    if any(
        day.tmax is not None or day.start or day.end or day.day_start for day in trip.settings.days
    ):
        st.caption(
            "Days that differ keep their own start time, length, start and end, by their number. "
            "Tmax sets the length of the other days, and a smaller m drops days from the end."
        )


def _results(space: Workspace, grid: Comparison | None) -> None:
    with st.container():
        if grid:
            _overview(
                grid, conclude=not (space.comparing and space.grid and not space.grid.all_searched)
            )
    plans = {label(grid.trip, cell): grid.solved(cell) for cell in grid.planned} if grid else {}
    home = nearest_cell(grid) if grid else None
    first = label(grid.trip, home) if grid and home else None
    pins = {f"📌 {name}": pin for name, pin in space.notebook.pins.items()}
    with st.container():
        if plans or pins:
            _side_by_side(space, pins | plans, first)
            _tables(grid, pins | plans, list(pins))


def _state(space: Workspace, grid: Comparison | None) -> None:
    if space.comparing and space.grid:
        run = space.grid
        stage = "Improving the plans and proving them" if run.all_searched else "Finding plans"
        text = COMPILING if space.pool.compiling else f"{stage}… {run.done} of {run.steps}"
        with st.container(horizontal=True, vertical_alignment="center"):
            st.progress(min(run.done / run.steps, 1.0), text)
            st.button("Stop", icon=":material/stop:", on_click=action(space.stop_comparing))
    elif space.grid_work and space.grid_work.error:
        st.error(plain(space.grid_work.error), icon=":material/error:")
    if grid and not grid.matches(space.trip):
        st.warning(
            "These results no longer match your places or settings. Compare again.",
            icon=":material/history:",
        )
    elif grid and not grid.planned and not space.comparing:
        cause = next(iter(grid[grid.cells[-1]].warnings), "")
        st.warning(f"No scenario has a plan. {plain(cause)}")


def _overview(grid: Comparison, conclude: bool) -> None:
    left, right = st.columns(2)
    left.altair_chart(compare_charts.heat_map(grid))
    right.altair_chart(compare_charts.curves(grid))
    left, right = st.columns([3, 1])
    share = right.slider("Share of all the score to reach", 5, 100, 80, 5, "%d%%", key="share")
    sentences = insights(grid, share / 100) if conclude else []
    left.markdown("\n".join(f"- {sentence}" for sentence in sentences))


def _open_in_plan(space: Workspace, solved: Solved) -> None:
    open_plan(space, solved)
    go_to("Plan")


def _side_by_side(space: Workspace, plans: dict[str, Solved], first: str | None) -> None:
    st.subheader("Side by side", anchor=False)
    names = list(plans)
    defaults = [first or names[0], names[0] if names[0].startswith("📌") else names[-1]]
    columns = st.columns(2)
    chosen = []
    for column, side, default in zip(columns, ("Left", "Right"), defaults, strict=True):
        picked = st.session_state.get(f"picked-{side}")
        row = column.container(horizontal=True, vertical_alignment="bottom")
        with row:
            value = picked if picked in plans else default
            remember = partial(st.session_state.__setitem__, f"picked-{side}")
            keywords = bound(f"side-{side}", value, remember)
            solved = plans[widgets.select(side, names, label_visibility="collapsed", **keywords)]
            st.button(
                "Open in Plan",
                key=f"open-{side}",
                icon=":material/route:",
                on_click=action(_open_in_plan, space, solved),
            )
        chosen.append(solved)
    comparable = chosen[0].trip.planar == chosen[1].trip.planar
    view = [
        p for solved in chosen for tour in solved.itinerary.tours for p in tour.points if comparable
    ]
    for right, (column, solved) in enumerate(zip(columns, chosen, strict=True)):
        with column:
            itinerary = solved.itinerary
            show_map(f"side-map-{right}", solved.trip, itinerary, 400, view)
            places = wording.count(len(itinerary.visited), "place")
            st.markdown(
                f"**Score {wording.number(itinerary.score)}**, {places}. {itinerary.verdict}."
            )
            own = only_in(solved, chosen[1 - right])
            what = "Gained on the right" if right else "Lost on the right"
            st.markdown(f"**{what} ({len(own)}):** {plain(wording.listing(own, 40)) or 'nothing'}")


def _tables(grid: Comparison | None, plans: dict[str, Solved], pins: list[str]) -> None:
    scores, places = st.tabs(["All scenarios", "Places by scenario"])
    with scores:
        results = {name: plans[name] for name in pins}
        results |= (
            {label(grid.trip, cell): grid.solved(cell) for cell in grid.cells} if grid else {}
        )
        rows = [{"scenario": name, **summary(solved)} for name, solved in results.items()]
        unit = "" if next(iter(results.values())).trip.planar else " (min)"
        number = st.column_config.NumberColumn
        st.dataframe(
            pd.DataFrame(rows).drop(columns=["m", "tmax"]),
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
                "gap": number("Gap", format="percent"),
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
