"""Dates, clock times, the break, and days that differ."""

from __future__ import annotations

import datetime as dt
from functools import partial
from typing import Any

import streamlit as st

from toplanner import wording
from toplanner.trips.model.meal_places import is_restaurant
from toplanner.trips.model.settings import TABLE, Day, Evening, Lunch, timezones
from toplanner.trips.model.trip import tour_noun
from toplanner.ui.shared import widgets
from toplanner.ui.shared.sidebar.controls import LISTED_PLACES, anchor_text, is_set_aside, setting
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain
from toplanner.workspace.editing import edits


def day_controls(tab: Tab) -> None:
    settings = tab.space.trip.in_force
    with st.container(gap=None):
        st.date_input(
            "First day",
            min_value=dt.date(1901, 1, 1),
            max_value=dt.date(2999, 12, 31),
            help=TABLE["date"].help,
            **setting(tab, "date", settings.date),
        )
        if settings.date:
            cleared = tab.action(tab.edit, edits.setting("date", None))
            st.button("Clear the date", key="no-date", type="tertiary", on_click=cleared)
    widgets.time("Start each day at", tab.units, **setting(tab, "day_start", settings.day_start))
    with st.container():
        st.toggle(
            "Take a lunch break",
            disabled=is_set_aside(tab, "lunch"),
            **setting(tab, "lunch", settings.lunch is not None, lambda on: Lunch() if on else None),
        )
        if settings.lunch:
            _lunch(tab, settings.lunch)
    with st.container():
        st.toggle(
            "Go out again in the evening",
            disabled=is_set_aside(tab, "evening"),
            help=f"{TABLE['evening'].help} It takes the restaurants on your list, and the places "
            "whose time of day is the evening or sunset. Select a place to set that.",
            **setting(
                tab, "evening", settings.evening is not None, lambda on: Evening() if on else None
            ),
        )
        if settings.evening:
            _evening(tab, settings.evening)
    with st.container():
        trip = tab.space.trip
        if not trip.planar and (
            settings.meals is not True or any(map(is_restaurant, trip.places.rows[:LISTED_PLACES]))
        ):
            st.toggle(
                "Restaurants are for lunch and dinner",
                disabled=is_set_aside(tab, "meals"),
                help=TABLE["meals"].help,
                **setting(tab, "meals", trip.plans_meals),
            )


def rare_controls(tab: Tab) -> None:
    trip = tab.space.trip
    st.toggle(
        "Split into several parties on one day",
        help=TABLE["parties"].help,
        **setting(tab, "parties", trip.settings.parties),
    )
    usual = trip.with_settings(timezone=None).timezone
    widgets.select(
        "Time zone",
        ["", *timezones()],
        format_func=lambda zone: zone or (f"Automatic: {usual.key}" if usual else "None"),
        help=TABLE["timezone"].help,
        **setting(tab, "timezone", trip.settings.timezone or "", lambda zone: zone or None),
    )


def _lunch(tab: Tab, lunch: Lunch) -> None:
    def part(name: str, value: Any) -> dict[str, Any]:
        return tab.bind(f"lunch-{name}", value, lambda new: tab.edit(edits.lunch(**{name: new})))

    st.number_input(
        "Length in minutes", 1.0, step=15.0, format="%g", **part("length", float(lunch.length))
    )
    left, right = st.columns(2)
    with left:
        widgets.time("Not before", tab.units, **part("after", lunch.after))
    with right:
        widgets.time("Finished by", tab.units, **part("before", lunch.before))


def _evening(tab: Tab, evening: Evening) -> None:
    def change(name: str, time: dt.time) -> None:
        tab.edit(edits.evening(**{name: time}))

    for column, name, label in zip(
        st.columns(2), ("start", "end"), ("Leave from", "Back by"), strict=True
    ):
        with column:
            bound = tab.bind(f"evening-{name}", getattr(evening, name), partial(change, name))
            widgets.time(label, tab.units, **bound)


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
            value = trip.anchor_from(value) if value else None
        tab.edit(edits.day(tour, **{name: value}))

    def part(name: str, value: Any) -> dict[str, Any]:
        return tab.bind(f"own-{name}-{tour}", value, partial(change, name))

    widgets.time("Leaves at", tab.units, **part("day_start", day.day_start))
    st.number_input(
        "Time" if trip.planar else "Hours",
        0.0,
        step=0.5,
        format="%g",
        placeholder="As usual",
        **part("tmax", None if day.tmax is None else day.tmax / trip.hour),
    )
    for name, label in (("start", "Starts at"), ("end", "Ends at")):
        current = anchor_text(getattr(day, name))
        widgets.select(
            label,
            dict.fromkeys([*filter(None, [current]), *trip.places.labels[:LISTED_PLACES]]),
            placeholder="As usual",
            accept_new_options=True,
            help=f"Choose a place, or type {', '.join(trip.places.axes)}.",
            **part(name, current),
        )
    if day.differs:
        usual = edits.usual_day(tour)
        st.button("Make it like the others", type="tertiary", on_click=tab.action(tab.edit, usual))
    for number, own in enumerate(settings.days):
        if own != Day():
            st.caption(f"{noun} {number + 1}: {plain(tab.in_units(_describe(own, trip.planar)))}")


def _describe(day: Day, planar: bool) -> str:
    parts = [
        day.day_start and f"at {day.day_start:%H:%M}",
        day.tmax is not None and f"for {wording.duration(day.tmax, planar)}",
        day.start and f"from {anchor_text(day.start)}",
        day.end and f"to {anchor_text(day.end)}",
        day.stops is not None and f"locked with {wording.count(len(day.stops), 'stop')}",
    ]
    return " ".join(part for part in parts if isinstance(part, str))
