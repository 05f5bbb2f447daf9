"""The parts of the Plan page, in their places."""

from __future__ import annotations

import streamlit as st

from toplanner.travel.position import Position
from toplanner.trips.itinerary import Solved
from toplanner.ui.plan.editor import places_editor
from toplanner.ui.plan.heading import figures, heading
from toplanner.ui.plan.place_card import place_card
from toplanner.ui.plan.status import status
from toplanner.ui.plan.timetable_view import show_timetables
from toplanner.ui.shared.frame import guarded, page
from toplanner.ui.shared.history_buttons import save_warning
from toplanner.ui.shared.map_view import show_map
from toplanner.ui.shared.review import review
from toplanner.ui.shared.sidebar import trip_sidebar
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain
from toplanner.workspace.editing import edits

MAP_HEIGHT = 560
REFRESH_SECONDS = 0.3


def show() -> None:
    with page("Plan") as tab:
        space = tab.space
        space.rechecks.check_plan()
        trip_sidebar(tab, one_plan=True)
        draft = space.draft
        with st.container():
            save_warning(tab)
            if draft and draft.error:
                review(tab, draft)
        with st.container(), guarded():
            _result(tab)
        with st.container():
            if draft and not draft.error:
                review(tab, draft)
        st.subheader(f"Places ({len(space.trip.places):,})")
        places_editor(tab)


def _result(tab: Tab) -> None:
    space = tab.space
    # Read once, and before the plan: what is drawn as finished then shows the final plan.
    checking, solving = space.rechecks.checking_plan, space.planner.solving
    if checking or solving or space.planner.asking:
        tab.watch(REFRESH_SECONDS)
    shown = space.shown
    planned = shown if shown and shown.itinerary.tours else None
    heading(tab, planned, solving)
    figures(planned)
    status(tab, shown, solving, checking)
    left, right = st.columns([5, 3])
    with left:
        trip, itinerary = (shown.trip, shown.itinerary) if shown else (space.trip, None)
        if position := show_map("plan", trip, itinerary, MAP_HEIGHT, clicks_for=tab):
            tab.action(_clicked, tab, shown, position)()
            st.rerun()
    with right, st.container(height=MAP_HEIGHT, border=False, gap="xsmall"):
        with st.container():
            place_card(tab, shown)
        with st.container(height="stretch", border=False, key="timetable-box"):
            if planned:
                show_timetables(tab, planned)
    notes = shown.itinerary.warnings if shown else space.trip.places.warnings
    st.caption("  \n".join(f":material/info: {plain(note)}" for note in notes))


def _clicked(tab: Tab, shown: Solved | None, position: Position) -> None:
    view = tab.view
    if end := view.picking:
        view.picking = None
        tab.edit(edits.setting(end, tab.space.trip.places.anchor_at(position)), then_plan=True)
    elif shown and (here := shown.trip.places.at(position)):
        view.selected = shown.trip.places.labels[here[-1]]
