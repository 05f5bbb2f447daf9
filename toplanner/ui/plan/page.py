"""The parts of the Plan page, in their places."""

from __future__ import annotations

import math
import time

import streamlit as st

from toplanner.maps.search.matches import Match
from toplanner.travel.position import Position
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.nights import label_of_site
from toplanner.ui.plan import list_review
from toplanner.ui.plan.abf_panel import abf_panel
from toplanner.ui.plan.add_menu import add
from toplanner.ui.plan.board import show_board, take_requests
from toplanner.ui.plan.editor import places_editor
from toplanner.ui.plan.figures import figures
from toplanner.ui.plan.heading import heading
from toplanner.ui.plan.hotel_card import hotel_card
from toplanner.ui.plan.impossible import impossible_panel
from toplanner.ui.plan.place_card import place_card
from toplanner.ui.plan.road_trip_offer import road_trip_offer
from toplanner.ui.plan.status import news_of, status
from toplanner.ui.shared.errors import guarded
from toplanner.ui.shared.frame import page
from toplanner.ui.shared.history_buttons import save_warning
from toplanner.ui.shared.map_view import show_map
from toplanner.ui.shared.new_trip import new_trip_page
from toplanner.ui.shared.review import reading_notes, review
from toplanner.ui.shared.sidebar import trip_sidebar
from toplanner.ui.shared.sidebar.controls import time_controls
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.welcome import welcome
from toplanner.workspace.editing import edits, night_edits

#: At most: layout.css fits it to the window.
MAP_HEIGHT = 820
REFRESH_SECONDS = 0.3
#: A first plan mostly comes within this, and is then drawn along with the change that asked for it.
FIRST_PLAN_SECONDS = 0.6


def show() -> None:
    with page("Plan") as tab:
        if tab.is_starting:
            new_trip_page(tab)
            return
        if list_review.is_due(tab):
            list_review.list_review(tab)
            return
        has_moved = take_requests(tab)
        space = tab.space
        space.rechecks.check_plan()
        space.planner.keep_up()
        began = time.monotonic()
        space.planner.wait_for_plan(FIRST_PLAN_SECONDS)
        tab.waited = time.monotonic() - began
        draft = space.draft
        with st.container():
            if tab.view.began_on_example:
                welcome(tab)
        with st.container():
            save_warning(tab)
            if draft and draft.error:
                review(tab, draft)
        # The plan is sent first, as it is what the user waits for.
        with st.container(key="result"), guarded():
            _result(tab, has_moved)
        trip_sidebar(tab, True, news_of(tab), with_list=not tab.view.began_on_example)
        is_reviewed = draft is not None and not draft.error
        with st.container():
            if draft and is_reviewed:
                review(tab, draft)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.header(f"All places ({len(space.trip.places):,})", anchor=False, width="stretch")
            if space.history.state.lines:
                list_review.review_button(tab, "places", "Your list and its matches")
        with st.container():
            if not is_reviewed:
                reading_notes(space.trip.places)
        places_editor(tab)


def _result(tab: Tab, has_moved: bool) -> None:
    space = tab.space
    # Read once, and before the plan: what is drawn as finished then shows the final plan.
    checking, solving = space.rechecks.checking_plan, space.planner.solving
    if checking or solving or space.planner.asking:
        tab.watch(REFRESH_SECONDS)
    shown = space.shown
    planned = shown if shown and shown.itinerary.tours else None
    above = st.container(key="above-map", gap="xsmall")
    left, right = st.container(key="plan-columns").columns([11, 8])
    with right, st.container(height=MAP_HEIGHT, border=False, gap="xsmall", key="beside-map"):
        card = st.container()
        with st.container(height="stretch", border=False, key="board-box"):
            if planned:
                show_board(tab, planned, with_map=has_moved)
    with left:
        trip, itinerary = (shown.trip, shown.itinerary) if shown else (space.trip, None)
        position = show_map("plan", trip, itinerary, MAP_HEIGHT, clicks_for=tab, units=tab.units)
    if position:
        tab.action(_clicked, tab, shown, position)()
        st.rerun()
    with above:
        heading(tab, planned, solving)
        with st.container(key="outline", horizontal=True, vertical_alignment="center"):
            with st.container(key="size", horizontal=True, gap="xsmall", wrap=False, width=270):
                time_controls(tab)
            figures(planned, space.stale and space.planner.failure is not None, tab.units)
        status(tab, shown, solving, checking)
        with st.container():
            impossible_panel(tab)
            abf_panel(tab)
        with st.container():
            list_review.list_banner(tab)
            road_trip_offer(tab)
    with card:
        place_card(tab, shown)
        hotel_card(tab, shown)


def _clicked(tab: Tab, shown: Solved | None, position: Position) -> None:
    view = tab.view
    picking, view.picking = view.picking, None
    if picking == "place":
        add(tab, Match("", position))
    elif picking == "hotel":
        tab.edit(night_edits.add_hotel(Match("", position)))
    elif picking:
        tab.edit(edits.setting(picking, tab.space.trip.places.anchor_at(position)))
    elif shown:
        trip = shown.trip
        here = [index for index in trip.places.at(position) if trip.places[index].role != "hotel"]
        beds = [site for site in trip.hotels if math.dist(site.position, position) < 1e-9]
        if here and not (beds and here[-1] not in trip.sights):
            view.selected, view.bed = trip.places[here[-1]].id, None
        elif beds:
            view.selected, view.bed = None, label_of_site(trip, beds[0])
