"""The form for a scenario of the user's own: a name, and the settings in which it differs."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from typing import Any

import streamlit as st

from toplanner import wording
from toplanner.errors import InputError, ToplannerError
from toplanner.problem import MAX_TOURS
from toplanner.scenarios.alternatives import TOPICS, choice_text, with_changes
from toplanner.scenarios.scenario import size_name
from toplanner.trips.explanation.summary import way_of_travel
from toplanner.trips.model.modes import mode_of
from toplanner.trips.model.road_defaults import usual_speeds
from toplanner.trips.model.settings import IN_HAND, Mode
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.ui.shared import widgets
from toplanner.ui.shared.sidebar.controls import LISTED_PLACES
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.ui.shared.text import plain
from toplanner.units import Units

_WAYS = {"walk": "On foot", "cycle": "By bike", "drive": "By car", "transit": "By public transport"}
UNCHANGED = "As in the trip"


def new_scenario_menu(tab: Tab) -> None:
    """Draw the button that opens the form, and the form while it is open."""
    view = tab.view
    if not view.is_adding_scenario:
        begin = tab.action(setattr, view, "is_adding_scenario", True)
        st.button("Add a scenario of your own", icon=":material/add:", on_click=begin)
        return
    trip, typed = tab.space.trip, dict[str, str]()

    def key(name: str) -> str:
        return typed.setdefault(name, f"scenario-{view.token}-{view.scenarios_added}-{name}")

    def close() -> None:
        view.is_adding_scenario, view.scenario_error = False, ""
        view.scenarios_added += 1

    def add() -> None:
        values = {name: widget_value(field) for name, field in typed.items()}
        name = values.pop("name") or ""
        if values.get("max_km"):
            values["max_km"] *= tab.units.km_per_unit
        try:
            changes = _changes(tab.space.trip, values)
            tab.comparer.add_scenario(name.strip() or _own_name(tab.space.trip, changes), changes)
        except ToplannerError as error:
            view.scenario_error = str(error)
            return
        close()
        study = tab.space.study
        view.chosen = [s.key for s in (study.counterpart(study.kept[-1]), study.kept[-1]) if s]

    with st.form("new-scenario", enter_to_submit=False):
        st.markdown("**A scenario of your own.** Fill in only what should differ from the trip.")
        _fields(trip, key, tab.units)
        st.text_input(
            "Name (optional)", key=key("name"), max_chars=60, placeholder="Relaxed, by bike"
        )
        with st.container():
            if view.scenario_error:
                st.error(plain(view.scenario_error), icon=":material/error:")
        with st.container(horizontal=True):
            st.form_submit_button("Add and plan it", type="primary", on_click=tab.action(add))
            st.form_submit_button("Cancel", on_click=tab.action(close))
        st.caption("For any other change, make it on the Plan page, and press **Keep to compare**.")


def _fields(trip: Trip, key: Callable[[str], str], units: Units) -> None:
    def blank(name: str) -> dict[str, Any]:
        return {"value": None, "key": key(name), "placeholder": UNCHANGED}

    left, right = st.columns(2)
    nouns = wording.plural(2, tour_noun(trip))
    left.number_input(f"Number of {nouns}", 1, MAX_TOURS, **blank("tours"))
    length = "Time for each" if trip.planar else "Hours for each"
    right.number_input(length, 0.0, step=0.5, format="%g", **blank("tmax"))
    with left:
        places = trip.places.labels[:LISTED_PLACES]
        tip = f"Choose a place of the trip, or type {', '.join(trip.places.axes)}."
        widgets.select("Hotel", places, accept_new_options=True, help=tip, **blank("start"))
    if not (trip.planar or trip.matrix or trip.uses_server):
        ways = [way for way in _WAYS if way != "transit" or (trip.uses_map and trip.settings.gtfs)]
        with right:
            widgets.select("Getting around", ways, format_func=_WAYS.get, **blank("mode"))
    if trip.settings.plain:
        return
    left, right = st.columns(2)
    with left:
        widgets.select("Pace of the days", IN_HAND, format_func=str.capitalize, **blank("pace"))
    if not trip.planar:
        span = dt.date(1901, 1, 1), dt.date(2999, 12, 31)
        right.date_input("Other first day", None, *span, key=key("date"))
    if trip.places.have_costs:
        what = "nights and visits" if trip.moves_on else "visits"
        left.number_input(f"Budget for {what}", 0.0, format="%g", **blank("budget"))
    if not trip.planar:
        right.number_input(
            f"Most distance in a day ({units.distance_unit})", 0.0, format="%g", **blank("max_km")
        )


def _changes(trip: Trip, values: dict[str, Any]) -> dict[str, Any]:
    """Return the settings that the filled-in fields stand for."""
    changes = {name: value for name, value in values.items() if value is not None}
    if "tmax" in changes:
        if not trip.planar and changes["tmax"] > max(24, trip.settings.tmax / 60):
            raise InputError(f"{changes['tmax']:g} hours is longer than a day.")
        changes["tmax"] = round(changes["tmax"] * trip.hour, 9)
    if "start" in changes:
        changes["start"] = trip.places.anchor_from(changes["start"])
    if "mode" in changes:
        changes["speed"] = _speed(trip, changes["mode"])
    return changes


def _speed(trip: Trip, mode: Mode) -> float | None:
    """Return the speed for that way of travelling. A walker's own speed stays with public transport."""
    ways = {mode, mode_of(trip.settings)}
    if len(ways) == 1 or ways == {"walk", "transit"}:
        return trip.settings.speed
    return None if trip.uses_map else usual_speeds(trip)[mode]


def _own_name(trip: Trip, changes: dict[str, Any]) -> str:
    changed = with_changes(trip, changes)
    way = "by public transport" if changed.uses_transit else way_of_travel(changed)
    parts = [
        size_name(changed) if changes.keys() & {"tours", "tmax"} else "",
        way if "mode" in changes else "",
        *(choice_text(changed, topic) for topic in TOPICS if topic in changes),
    ]
    return wording.sentences([", ".join(filter(None, parts))]).removesuffix(".")
