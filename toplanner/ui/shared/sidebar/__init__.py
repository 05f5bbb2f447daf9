"""The sidebar of the pages that show a trip: its settings, grouped by the traveller's questions."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from toplanner import wording
from toplanner.trips.model.trip import tour_noun
from toplanner.ui.shared import widgets
from toplanner.ui.shared.sidebar import (
    controls,
    day_controls,
    night_controls,
    style_controls,
    summaries,
)
from toplanner.ui.shared.sidebar.city_map import city_map_controls
from toplanner.ui.shared.sidebar.hotel import hotel_search
from toplanner.ui.shared.sidebar.hours_controls import usual_hours_controls
from toplanner.ui.shared.sidebar.research import research_controls
from toplanner.ui.shared.sidebar.travel_source import travel_source_controls
from toplanner.ui.shared.sidebar.trip_menu import trip_menu
from toplanner.ui.shared.sidebar.unit_controls import clock_control, distance_control
from toplanner.ui.shared.sidebar.upload import list_controls
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import css_string, plain


def trip_sidebar(tab: Tab, has_map: bool, news: str = "", with_list: bool = True) -> None:
    """Draw the settings. With `has_map`, the start can be picked on the page's map.

    `news` says how the plan is getting on, for a phone, where the sidebar covers it.
    """
    trip, units = tab.space.trip, tab.units
    questions: dict[str, tuple[str, Callable[[Tab], None], str]] = {
        "when": ("When are you going?", _when, summaries.when(trip, units)),
        "where": (
            "Where are you staying?",
            partial(_where, has_map=has_map),
            summaries.where(trip),
        ),
        "how": ("How do you get around?", _how, summaries.how(trip, units)),
        "what": ("What do you like?", _what, summaries.what(trip)),
        "trip": ("This trip", trip_menu, "Rename, copy, download or delete it"),
        "research": ("Research", research_controls, summaries.research(trip, tab.space.options)),
    }
    with st.sidebar:
        sidebar_heading(news)
        with st.container(key="questions", gap="xsmall"):
            for key, (title, draw, _) in questions.items():
                widgets.section(title, key, partial(draw, tab))
        with st.container(gap="xsmall"):
            if with_list:
                list_controls(tab)
    # A section would close if its title changed, so the answers stand below the titles as styles.
    answers = (
        f".st-key-section-{key} {{ --tp-answer: {css_string(answer)}; }}"
        for key, (_, _, answer) in questions.items()
    )
    st.html(f"<style>{''.join(answers)}</style>")


def list_sidebar(tab: Tab) -> None:
    """Draw the sidebar of a trip whose list has not given it any place yet."""
    with st.sidebar:
        sidebar_heading("")
        with st.container(gap="xsmall"):
            _section(tab, "This trip", trip_menu)
        with st.container(gap="xsmall"):
            list_controls(tab)


def sidebar_heading(news: str) -> None:
    """Draw what a phone shows at the top of the sidebar: the news, and a way back to the page."""
    with st.container(
        key="settings-heading", horizontal=True, vertical_alignment="center", wrap=False
    ):
        st.markdown(plain(news), width="stretch")
        # screen.js makes the button close the sidebar.
        st.html('<button type="button" class="tp-close-settings">Done</button>', width="content")


def _when(tab: Tab) -> None:
    day_controls.day_controls(tab)
    clock_control(tab)
    days = wording.plural(2, tour_noun(tab.space.trip)).capitalize()
    with st.container(gap="xsmall"):
        _section(tab, f"{days} that differ", day_controls.own_day_controls)
        _section(tab, "Places with no opening hours", usual_hours_controls)
        _section(tab, "Split groups, and time zone", day_controls.rare_controls)


def _where(tab: Tab, has_map: bool) -> None:
    night_controls.moving_on_control(tab)
    with st.container():
        hotel_search(tab)
    for end in ("start", "end"):
        with st.container():
            controls.anchor_control(tab, end, has_map)
    with st.container(gap="xsmall"):
        if tab.space.trip.moves_on:
            night_controls.shortest_stay_control(tab)
            draw = partial(night_controls.places_to_sleep_controls, tab, has_map)
            widgets.section("Places to sleep", "places-to-sleep", draw)
            _section(tab, "Nights that are booked", night_controls.fixed_night_controls)


def _how(tab: Tab) -> None:
    with st.container():
        controls.travel_controls(tab)
    controls.day_limit_controls(tab)
    if not tab.space.trip.planar:
        distance_control(tab)
    with st.container(gap="xsmall"):
        _section(tab, "City map: real streets and buses", city_map_controls)
        _section(tab, "Other travel times", travel_source_controls)


def _what(tab: Tab) -> None:
    style_controls.style_controls(tab)
    with st.container(gap="xsmall"):
        _section(tab, "Budget and variety", style_controls.limit_controls)
        _section(tab, "How long visits take", style_controls.visit_time_controls)
        if len({place.category for place in tab.space.trip.places if place.category}) > 1:
            _section(tab, "Interests", controls.weight_controls)


def _section(tab: Tab, title: str, draw: Callable[[Tab], None]) -> None:
    widgets.section(title, draw.__name__, partial(draw, tab))
