"""The parts of the Compare page, in their places."""

from __future__ import annotations

import streamlit as st

from toplanner import wording
from toplanner.messages.plans import COMPILING, NO_LONGER_FITS
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.grid import Grid
from toplanner.scenarios.insights import insights, label, nearest_cell
from toplanner.scenarios.ranges import parse_tmax, parse_tours
from toplanner.trips.explanation.impossibility import cause_of
from toplanner.trips.model.itinerary import Solved
from toplanner.ui.compare import charts
from toplanner.ui.compare.alternatives import other_questions
from toplanner.ui.compare.side_by_side import side_by_side
from toplanner.ui.compare.tables import tables
from toplanner.ui.shared.errors import guarded
from toplanner.ui.shared.frame import page, status_row
from toplanner.ui.shared.history_buttons import history_buttons, save_warning
from toplanner.ui.shared.my_trips import offer_last_trip
from toplanner.ui.shared.new_trip import new_trip_page
from toplanner.ui.shared.review import review
from toplanner.ui.shared.sidebar import list_sidebar, trip_sidebar
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.ui.shared.text import plain

#: Charts and maps that are redrawn without a pause never get to show.
REFRESH_SECONDS = 1.0


def show() -> None:
    with page("Compare") as tab:
        if tab.is_starting:
            new_trip_page(tab)
            return
        space = tab.space
        if space.history.state.lines and not space.trip.places:
            list_sidebar(tab)
            st.info("The trip has no places yet. Find those of your list on the Plan page first.")
            return
        space.rechecks.check_scenarios()
        trip_sidebar(tab, has_map=False)
        with st.container():
            save_warning(tab)
            if space.draft and space.draft.error:
                review(tab, space.draft)
        with st.container(key="heading", horizontal=True, vertical_alignment="center"):
            st.title(f"Compare: {plain(space.trip.name)}", anchor=False, width="stretch")
            with st.container(horizontal=True, width="content", wrap=False):
                history_buttons(tab)
        st.markdown(
            "Is another day worth it, or a longer one? Each combination below is planned, and "
            "shown with its score. Higher is better."
        )
        with st.container(), guarded():
            _controls(tab)
        # Read once, and before the results: what is drawn as finished then shows the final ones.
        checking, comparing = space.rechecks.checking_scenarios, space.comparison_runner.active
        weighing = space.alternatives_runner.active
        if checking or comparing or weighing:
            tab.watch(REFRESH_SECONDS)
        run = space.comparison_runner.run if comparing else None
        conclude, grid = not run or run.sweep.all_searched, space.comparison
        with status_row():
            offer_last_trip(tab)
            _status(tab, grid, run, checking)
        _results(tab, grid, conclude, weighing)


def _controls(tab: Tab) -> None:
    space = tab.space
    trip, grid = space.trip, space.history.state.comparison
    usual = [trip.settings.tmax * share for share in (0.5, 0.75, 1, 1.25)]
    tours, tmax = list(range(1, min(max(trip.settings.tours + 1, 3), 6) + 1)), usual
    if grid and grid.trip.planar == trip.planar:
        tours, tmax = list(grid.tours), list(grid.tmax)
    ms, times = tab.field("ms", tours), tab.field("times", (tmax, trip.planar))

    def start() -> None:
        tours = parse_tours(widget_value(ms.key, ""))
        tmax = parse_tmax(widget_value(times.key, ""), trip.planar, trip.hour)
        tab.compare(tours, tmax)
        ms.value, times.value = tours, (tmax, trip.planar)

    with st.form("grid", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        names = charts.titles(trip)
        st.text_input(
            names[0],
            ", ".join(map(str, tours)),
            key=ms.key,
            help="A list, or a range such as 1-4.",
        )
        st.text_input(
            names[1],
            ", ".join(f"{value / trip.hour:.10g}" for value in tmax),
            key=times.key,
            help="A list, or a range such as 4-10 by 2.",
        )
        st.form_submit_button(
            "Compare", type="primary", icon=":material/grid_on:", on_click=tab.action(start)
        )
    if any(day.stops is not None for day in trip.settings.days):
        st.caption("A locked day has the same stops in every scenario that has that day.")
    if kept := [place.name for place in trip.places if place.kept_on]:
        st.caption(
            "Stops that you moved stay on their day in every scenario that has that day: "
            f"{plain(wording.listing(kept))}."
        )
    if any(
        day.tmax is not None or day.start or day.end or day.day_start for day in trip.settings.days
    ):
        st.caption(
            "Days that differ keep their own settings. The hours apply to the other days, and a "
            "shorter trip loses its last days."
        )
    if not grid:
        space.comparison_runner.start(tours, tmax)


def _status(tab: Tab, grid: Comparison | None, run: Grid | None, checking: bool) -> None:
    space = tab.space
    activity = space.comparison_runner.activity
    stopped = activity is not None and activity.stopping
    with st.container(width="stretch"):
        if run:
            text = COMPILING() if space.pool.compiling else charts.stage_text(run.sweep)
            st.progress(
                min(run.sweep.done / run.sweep.steps, 1.0), "Stopping…" if stopped else text
            )
        elif error := (activity and activity.error) or space.rechecks.scenarios_error:
            st.error(plain(tab.in_units(error)), icon=":material/error:")
        elif grid and not grid.matches(space.trip):
            st.warning(
                "These results no longer match your places or settings. Compare again.",
                icon=":material/history:",
            )
        elif checking:
            st.caption("Checking the plans against today's travel times…")
        elif stopped:
            st.caption("Stopped, with the best plans so far. **Compare** goes on from them.")
        elif grid and not grid.planned:
            cause = cause_of(grid[grid.cells[-1]])
            st.warning(f"No scenario has a plan. {plain(tab.in_units(cause))}")
        elif grid:
            proven = sum(grid[cell].status.proven for cell in grid.cells)
            basis = ", on typical times" if grid.trip.uses_transit else ""
            st.caption(
                f"{proven} of {wording.count(len(grid.cells), 'scenario')} proven to have the best plan{basis}."
            )
    if run:
        stop = tab.action(space.comparison_runner.stop)
        st.button("Stop", key="stop", icon=":material/stop:", on_click=stop)


def _results(tab: Tab, grid: Comparison | None, conclude: bool, weighing: bool) -> None:
    with st.container():
        if grid:
            _overview(grid, conclude)
    found = tab.space.alternatives
    with st.container(), guarded():
        other_questions(tab, found, weighing)
    others = found.scenarios if found else {}
    plans = {label(grid.trip, cell): grid.solved(cell) for cell in grid.planned} if grid else {}
    home = nearest_cell(grid) if grid else None
    first = label(grid.trip, home) if grid and home else None
    pinned = tab.space.pins
    unfit = [name for name, pin in pinned.items() if NO_LONGER_FITS.find_in(pin.itinerary.warnings)]
    pins = {f"🔖 {name}": pin for name, pin in pinned.items() if name not in unfit}
    with st.container():
        if unfit:
            st.warning(
                "These kept plans no longer fit the travel times, and are left out here: "
                f"{plain(wording.listing(unfit))}. Open one on the Plan page to plan it again."
            )
    with st.container():
        if plans := pins | {k: s for k, s in others.items() if s.itinerary.tours} | plans:
            side_by_side(tab, plans, _first_pair(plans, first, others if tab.view.topic else {}))
            cells = (
                {label(grid.trip, cell): grid.solved(cell) for cell in grid.cells} if grid else {}
            )
            tables(pins | others | cells)


def _first_pair(
    plans: dict[str, Solved], home: str | None, weighed: dict[str, Solved]
) -> list[str]:
    """What the maps show until the user chooses: the best and the worst of what was just weighed."""
    names = list(plans)
    ranked = sorted(weighed.keys() & plans.keys(), key=lambda n: (-plans[n].itinerary.score, n))
    if len(ranked) > 1:
        return [ranked[0], ranked[-1]]
    return [home or names[0], names[0] if names[0].startswith("🔖") else names[-1]]


def _overview(grid: Comparison, conclude: bool) -> None:
    left, right = st.columns(2)
    left.altair_chart(charts.heat_map(grid))
    right.altair_chart(charts.curves(grid))
    left, right = st.columns([3, 1])
    whole = f"all the {wording.measure(grid.trip.in_force.favour)}"
    share = right.slider(f"Share of {whole} to reach", 5, 100, 80, 5, "%d%%", key="share")
    with left.container(key="conclusions"):
        if conclude:
            st.markdown("\n".join(f"- {sentence}" for sentence in insights(grid, share / 100)))
        else:
            st.caption("The conclusions follow once every scenario has been planned.")
