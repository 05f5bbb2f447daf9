"""Controls for a road trip: whether it is one, where it may sleep, and for how long."""

from __future__ import annotations

from functools import partial

import streamlit as st

from toplanner import wording
from toplanner.problem import MAX_TOURS
from toplanner.trips.explanation.timetable import date_text
from toplanner.trips.model.nights import can_have_towns, label_of_site, listed_hotels, uses_towns
from toplanner.trips.model.settings import TABLE
from toplanner.ui.shared import widgets
from toplanner.ui.shared.sidebar.controls import (
    LISTED_PLACES,
    anchor_text,
    is_set_aside,
    setting,
    toggle_picking,
)
from toplanner.ui.shared.tab import Tab
from toplanner.workspace.editing import night_edits

_OPEN = "The planner chooses"


def moving_on_control(tab: Tab) -> None:
    st.toggle(
        "I move on during the trip",
        disabled=is_set_aside(tab, "road_trip"),
        help=TABLE["road_trip"].help,
        **tab.bind(
            "road-trip", tab.space.trip.moves_on, lambda on: tab.edit(night_edits.moving_on(on))
        ),
    )


def shortest_stay_control(tab: Tab) -> None:
    least = tab.space.trip.settings.min_nights
    names = {count: f"At least {wording.count(count, 'night')}" for count in sorted({2, 3, least})}
    names = {1: "", **names} | {1: "As short as one night", MAX_TOURS: "One base for all nights"}
    widgets.select(
        "Stay in each place",
        names,
        format_func=names.__getitem__,
        **setting(tab, "min_nights", least, where=str(len(names))),
    )


def places_to_sleep_controls(tab: Tab, has_map: bool) -> None:
    """Draw the ways to say where nights may be spent. With `has_map`, one can be picked on the map."""
    trip = tab.space.trip
    places, own = trip.places, [trip.places[site.index or 0].id for site in listed_hotels(trip)]
    if can_have_towns(trip):
        st.toggle("Suggest towns near my places", **setting(tab, "towns", uses_towns(trip)))
    listed = dict.fromkeys([*own, *(p.id for p in places.rows[:LISTED_PLACES] if not p.is_depot)])
    widgets.several(
        "Hotels on your list",
        listed,
        format_func=lambda place_id: places.labels[places.index_by_id[place_id]],
        placeholder="None",
        help="You sleep at these, and do not visit them as sights. "
        "Their cost in the table of places is the price of a night.",
        **tab.bind(
            f"hotels-{hash(tuple(listed))}", own, lambda ids: tab.edit(night_edits.hotels(ids))
        ),
    )
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Add one on the map",
            icon=":material/ads_click:",
            type="primary" if tab.view.picking == "hotel" else "secondary",
            on_click=tab.action(toggle_picking, tab, "hotel"),
            disabled=not has_map or trip.matrix is not None,
        )
        if trip.uses_map:
            st.button(
                "Add the map's hotels",
                disabled=not has_map,
                on_click=tab.action(tab.map_importer.add_hotels),
            )
    currency = f" ({places.currency})" if places.currency else ""
    st.number_input(
        f"Usual price of a night{currency}",
        min_value=0.0,
        step=10.0,
        format="%g",
        placeholder="Not known",
        help=f"{TABLE['night_price'].help} Nights count towards the budget.",
        **setting(tab, "night_price", trip.settings.night_price),
    )


def fixed_night_controls(tab: Tab) -> None:
    trip = tab.space.trip
    fixed, names = trip.settings.nights, sorted(label_of_site(trip, site) for site in trip.hotels)
    if not (trip.nights or fixed):
        st.caption("A trip of one day has no night.")
    for number in sorted({*range(1, trip.settings.tours), *fixed}):
        date, current = trip.settings.date_of(number - 1), anchor_text(fixed.get(number))
        widgets.select(
            f"Night {number}" + (f", {date_text(date, with_year=False)}" if date else ""),
            dict.fromkeys([_OPEN, *filter(None, [current]), *names]),
            accept_new_options=can_have_towns(trip),
            help="Choose a place to sleep, or type the name of a town." if number == 1 else None,
            **tab.bind(
                f"night-{number}-{hash((current, *names))}",
                current or _OPEN,
                partial(_fix, tab, number),
            ),
        )


def _fix(tab: Tab, number: int, name: str | None) -> None:
    tab.edit(night_edits.night(number, None if name == _OPEN else name))
