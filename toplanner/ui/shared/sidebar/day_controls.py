"""Dates, clock times, the break, and days that differ."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from toplanner import wording
from toplanner.trips.model.settings import TABLE, Day, Lunch
from toplanner.trips.model.trip import tour_noun
from toplanner.ui.shared import widgets
from toplanner.ui.shared.sidebar.controls import LISTED_PLACES, anchor_text, is_set_aside, setting
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain
from toplanner.workspace.editing import edits


def date_control(tab: Tab, where: str = "") -> None:
    settings = tab.space.trip.settings
    st.date_input(
        "First day",
        min_value=dt.date(1901, 1, 1),
        max_value=dt.date(2999, 12, 31),
        help=TABLE["date"].help,
        **setting(tab, "date", settings.date, where=where),
    )
    if settings.date:
        cleared = tab.action(tab.edit, edits.setting("date", None))
        st.button("Clear the date", key=f"{where}no-date", type="tertiary", on_click=cleared)


def day_controls(tab: Tab) -> None:
    trip, settings = tab.space.trip, tab.space.trip.in_force
    st.time_input("Leave at", **setting(tab, "day_start", settings.day_start))
    st.toggle(
        f"Even {wording.count(2, tour_noun(trip))[2:]}",
        disabled=is_set_aside(tab, "spread"),
        help=TABLE["spread"].help,
        **setting(tab, "spread", settings.spread),
    )
    st.toggle(
        "Several parties on one day",
        help=TABLE["parties"].help,
        **setting(tab, "parties", settings.parties),
    )
    st.toggle(
        "Take a break",
        disabled=is_set_aside(tab, "lunch"),
        **setting(tab, "lunch", settings.lunch is not None, lambda on: Lunch() if on else None),
    )
    if settings.lunch:
        _lunch(tab, settings.lunch)


def _lunch(tab: Tab, lunch: Lunch) -> None:
    def part(name: str, value: Any) -> dict[str, Any]:
        return tab.bind(f"lunch-{name}", value, lambda new: tab.edit(edits.lunch(**{name: new})))

    st.number_input(
        "Minutes of break", 1.0, step=15.0, format="%g", **part("length", float(lunch.length))
    )
    left, right = st.columns(2)
    left.time_input("Not before", **part("after", lunch.after))
    right.time_input("Over by", **part("before", lunch.before))


def own_day_controls(tab: Tab) -> None:
    trip, settings = tab.space.trip, tab.space.trip.settings
    noun = tour_noun(trip).capitalize()
    tours = range(max(settings.tours, len(settings.days)))
    tour = st.selectbox(
        noun,
        tours,
        format_func=lambda k: f"{noun} {k + 1}",
        key="own-day",
        label_visibility="collapsed",
    )
    day = settings.day(tour)

    def change(name: str, value: Any) -> None:
        if name == "tmax" and value is not None:
            value *= trip.hour
        elif name in ("start", "end"):
            value = trip.places.anchor_from(value) if value else None
        tab.edit(edits.day(tour, **{name: value}))

    def part(name: str, value: Any) -> dict[str, Any]:
        return tab.bind(f"own-{name}-{tour}", value, partial(change, name))

    left, right = st.columns(2)
    left.time_input("Leaves at", **part("day_start", day.day_start))
    right.number_input(
        "Time" if trip.planar else "Hours",
        0.0,
        step=0.5,
        format="%g",
        placeholder="Usual",
        **part("tmax", None if day.tmax is None else day.tmax / trip.hour),
    )
    for name, label in (("start", "Starts at"), ("end", "Ends at")):
        current = anchor_text(getattr(day, name))
        widgets.select(
            label,
            dict.fromkeys([*filter(None, [current]), *trip.places.labels[:LISTED_PLACES]]),
            placeholder="As usual",
            accept_new_options=True,
            help=f"A place, or type {', '.join(trip.places.axes)}.",
            **part(name, current),
        )
    if replace(day, stops=None, anyway=False) != Day():
        usual = edits.usual_day(tour)
        st.button("Make it as usual", type="tertiary", on_click=tab.action(tab.edit, usual))
    for number, own in enumerate(settings.days):
        if own != Day():
            st.caption(f"{noun} {number + 1}: {plain(_describe(own, trip.planar))}")


def _describe(day: Day, planar: bool) -> str:
    parts = [
        day.day_start and f"at {day.day_start:%H:%M}",
        day.tmax is not None and f"for {wording.duration(day.tmax, planar)}",
        day.start and f"from {anchor_text(day.start)}",
        day.end and f"to {anchor_text(day.end)}",
        day.stops is not None and f"locked with {wording.count(len(day.stops), 'stop')}",
    ]
    return " ".join(part for part in parts if isinstance(part, str))
