"""Controls for the trip's basic settings."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, get_args

import streamlit as st

from toplanner.problem import MAX_TOURS
from toplanner.trips.explanation.summary import way_of_travel
from toplanner.trips.model.categories import counted, value_for
from toplanner.trips.model.modes import mode_of
from toplanner.trips.model.nights import can_have_towns, town_site
from toplanner.trips.model.places import check_position
from toplanner.trips.model.road_defaults import usual_speeds
from toplanner.trips.model.settings import (
    SET_ASIDE_WORDS,
    SPEEDS,
    TABLE,
    Anchor,
    Mode,
)
from toplanner.ui.shared import widgets
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain
from toplanner.workspace.editing import edits, map_edits

End = Literal["start", "end"]
#: Choices in the lists of places, which are otherwise indices.
AUTOMATIC, COORDINATES = -1, -2
LISTED_PLACES = 5_000
LISTED_WEIGHTS = 30


def setting(
    tab: Tab,
    name: str,
    value: Any,
    convert: Callable[[Any], Any] = lambda value: value,
    where: str = "",
) -> dict[str, Any]:
    """Return the arguments that tie a widget to a setting.

    `where` tells a second widget for one setting from the first.
    """
    key = f"{where}{name}-{'plane' if tab.space.trip.planar else 'globe'}"
    return tab.bind(key, value, lambda new: tab.edit(edits.setting(name, convert(new))))


def is_set_aside(tab: Tab, name: str) -> bool:
    """Return whether the plain problem is on and would ignore what the setting's control says."""
    return tab.space.trip.settings.plain and name in SET_ASIDE_WORDS


def time_controls(tab: Tab) -> None:
    trip, settings = tab.space.trip, tab.space.trip.settings
    st.number_input(
        "Tours (m)" if trip.planar else "Parties (m)" if settings.parties else "Days (m)",
        min_value=1,
        max_value=MAX_TOURS,
        **setting(tab, "tours", settings.tours),
    )
    st.number_input(
        "Time (Tmax)"
        if trip.planar
        else "Hours (Tmax)"
        if settings.parties
        else "Hours a day (Tmax)",
        min_value=0.0,
        step=1.0 if trip.planar else 0.5,
        format="%g",
        **setting(tab, "tmax", settings.tmax / trip.hour, lambda time: round(time * trip.hour, 9)),
    )


def travel_controls(tab: Tab) -> None:
    trip = tab.space.trip
    if trip.uses_map:
        _mode(tab)
    elif trip.planar:
        st.number_input(
            "Speed",
            min_value=0.001,
            format="%g",
            help="Time is the Euclidean distance divided by this.",
            **setting(tab, "speed", float(trip.settings.speed or 1)),
        )
    else:
        _speed(tab)
    if not trip.planar and mode_of(trip.settings) == "drive":
        st.number_input(
            "Time to park at each stop (min)",
            min_value=0.0,
            step=5.0,
            format="%g",
            help=TABLE["parking"].help,
            **setting(tab, "parking", float(trip.settings.parking)),
        )


def day_limit_controls(tab: Tab) -> None:
    """Draw the limits on a day's distance and on its travel time."""
    trip, units = tab.space.trip, tab.units
    settings, unit = trip.in_force, 1.0 if trip.planar else units.km_per_unit
    what = "walking" if trip.uses_transit or way_of_travel(trip) == "on foot" else "distance"
    st.number_input(
        "Most distance in a tour"
        if trip.planar
        else f"Most {what} in a day ({units.distance_unit})",
        min_value=0.0,
        step=1.0,
        format="%g",
        placeholder="No limit",
        disabled=is_set_aside(tab, "max_km"),
        help=TABLE["max_km"].help,
        **setting(
            tab,
            "max_km",
            None if settings.max_km is None else round(settings.max_km / unit, 2),
            lambda new: new and new * unit,
            where=units.distance_unit,
        ),
    )
    st.number_input(
        "Most travel time in a tour" if trip.planar else "Most time on the way in a day (hours)",
        min_value=0.0,
        step=0.5,
        format="%g",
        placeholder="No limit",
        disabled=is_set_aside(tab, "max_travel"),
        help=TABLE["max_travel"].help,
        **setting(
            tab,
            "max_travel",
            None if settings.max_travel is None else round(settings.max_travel / trip.hour, 2),
            lambda new: new and round(new * trip.hour, 9),
        ),
    )


def speed_control(tab: Tab, label: str, speed: float | None, **keywords: Any) -> None:
    """Draw a field for a speed, which is given in km/h and shown in the reader's unit."""
    units = tab.units
    st.number_input(
        f"{label} ({units.speed_unit})",
        min_value=0.01,
        format="%g",
        step=0.5,
        **keywords,
        **setting(
            tab,
            "speed",
            speed and max(round(speed / units.km_per_unit, 2), 0.01),
            lambda new: new and new * units.km_per_unit,
            where=f"{label}-{units.distance_unit}-",
        ),
    )


def _mode(tab: Tab) -> None:
    widgets.segments(
        "Way of travelling",
        get_args(Mode),
        format_func=str.capitalize,
        required=True,
        width="stretch",
        help="With Transit, you walk or take public transport, whichever is quicker. That needs a "
        "timetable, which you can add under City map.",
        **tab.bind(
            "map-mode", tab.space.trip.settings.mode, lambda new: tab.edit(map_edits.mode(new))
        ),
    )


def _speed(tab: Tab) -> None:
    speed, speeds = tab.space.trip.speed, usual_speeds(tab.space.trip)
    mode = next((name for name, usual in speeds.items() if usual == speed), "other")
    if tab.view.own_speed:
        mode = "other"

    def choose(choice: str) -> None:
        tab.view.own_speed = choice == "other"
        if choice in SPEEDS:
            tab.edit(edits.setting("speed", speeds[choice]))

    widgets.segments(
        "Way of travelling",
        [*SPEEDS, "other"],
        format_func=str.capitalize,
        required=True,
        width="stretch",
        help="Times are estimated from the distance as the crow flies: "
        + ", ".join(f"{name} at {tab.units.speed(usual)}" for name, usual in speeds.items())
        + ". A city map gives the times along real streets.",
        **tab.bind("mode", mode, choose),
    )
    if mode == "other":
        speed_control(tab, "Speed", speed)


def anchor_control(tab: Tab, end: End, has_map: bool) -> None:
    trip = tab.space.trip
    places, anchor = trip.places, getattr(trip.settings, end)
    marked = next((place.name for place in places if place.role == end), None)
    if end == "start" and not (marked or trip.with_settings(start=None).start_is_guessed):
        marked = trip.with_settings(start=None).start.name
    knows_towns = trip.moves_on and can_have_towns(trip)
    fallback = marked or ("The most central place" if end == "start" else "Back at the start")
    names = {AUTOMATIC: fallback, COORDINATES: "Coordinates…"}
    names |= {
        i: label for i, label in enumerate(places.labels[:LISTED_PLACES]) if places[i].role != end
    }
    current = AUTOMATIC if anchor is None else COORDINATES
    if isinstance(anchor, str) and (index := places.find(anchor)) is not None:
        current, names[index] = index, anchor
    elif isinstance(anchor, str):
        is_town = knows_towns and town_site(trip, anchor)
        names[COORDINATES] = anchor if is_town else f"{anchor} (no longer listed)"

    def choose(choice: int | str) -> None:
        if isinstance(choice, str):
            tab.edit(edits.setting(end, tab.space.trip.anchor_from(choice)))
            return
        new: Anchor | None = None if choice == AUTOMATIC else names[choice]
        if choice == COORDINATES:
            new = getattr(trip, end).position
        tab.edit(edits.setting(end, new))

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        widgets.select(
            f"{end.capitalize()} at",
            list(names),
            format_func=lambda choice: names.get(choice, choice),
            accept_new_options=knows_towns,
            help="Choose one of your places, or type the name of a town." if knows_towns else None,
            **tab.bind(f"{end}-{hash((knows_towns, *names.values()))}", current, choose),
        )
        st.button(
            "Pick on map",
            key=f"pick-{end}",
            help=f"Choose the {end} by a click on the map",
            type="primary" if tab.view.picking == end else "secondary",
            on_click=tab.action(toggle_picking, tab, end),
            disabled=not has_map,
        )
    if isinstance(anchor, tuple):
        _coordinates(tab, end, anchor)


def toggle_picking(tab: Tab, what: str) -> None:
    """Let the next click on the map set the start or the end, or add a hotel. Or take that back."""
    tab.view.picking = None if tab.view.picking == what else what
    tab.uncovered += 1


def _coordinates(tab: Tab, end: End, position: tuple[float, float]) -> None:
    def move(side: int, value: float) -> None:
        now = getattr(tab.space.trip, end).position
        moved = (value, now[1]) if side == 0 else (now[0], value)
        check_position(moved, tab.space.trip.planar, f"The {end}")
        tab.edit(edits.setting(end, moved))

    for side, column in enumerate(st.columns(2)):
        column.number_input(
            plain(f"{end.capitalize()} {tab.space.trip.places.axes[side]}"),
            format="%g" if tab.space.trip.planar else "%.5f",
            **tab.bind(f"{end}-{side}", float(position[side]), partial(move, side)),
        )


def anchor_text(anchor: Anchor | None) -> str | None:
    return f"{anchor[0]:.10g}, {anchor[1]:.10g}" if isinstance(anchor, tuple) else anchor


def weight_controls(tab: Tab) -> None:
    weights = tab.space.trip.settings.weights
    counts = counted(place.category for place in tab.space.trip.places)
    listed = [category for category, _ in counts.most_common(LISTED_WEIGHTS)]

    def weigh(category: str, weight: float) -> None:
        tab.edit(edits.weight(category, weight))

    st.caption(TABLE["weights"].help)
    # Whatever has a weight keeps its slider, so that the weight can be taken back.
    for category in counted([*listed, *weights]):
        own = value_for(weights, category)
        weight = 1.0 if own is None else float(own)
        st.slider(
            f"{plain(category)} ({value_for(counts, category) or 0})",
            min_value=0.0,
            max_value=max(3.0, weight),
            step=0.25,
            format="×%g",
            **tab.bind(f"weight-{category}", weight, partial(weigh, category)),
        )
