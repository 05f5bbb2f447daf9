"""Controls for the trip's basic settings."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import streamlit as st

from toplanner import config
from toplanner.problem import MAX_TOURS
from toplanner.solvers.options import METHODS
from toplanner.trips.places import check_position
from toplanner.trips.settings import DETOUR, SPEEDS, Anchor
from toplanner.ui import widgets
from toplanner.ui.frame import action
from toplanner.ui.text import plain
from toplanner.ui.widgets import bound
from toplanner.ui.workspace import Workspace

End = Literal["start", "end"]
#: Choices in the lists of places, which are otherwise indices.
AUTOMATIC, COORDINATES = -1, -2
LISTED_PLACES = 5_000


def setting(
    space: Workspace, name: str, value: Any, convert: Callable[[Any], Any] = lambda value: value
) -> dict[str, Any]:
    key = f"{name}-{'plane' if space.trip.planar else 'globe'}"
    return bound(key, value, lambda new: space.change(**{name: convert(new)}))


def time_controls(space: Workspace) -> None:
    trip, settings = space.trip, space.trip.settings
    left, right = st.columns(2)
    left.number_input(
        "Tours (m)" if trip.planar else "Parties (m)" if settings.parties else "Days (m)",
        min_value=1,
        max_value=MAX_TOURS,
        **setting(space, "tours", settings.tours),
    )
    unit = 1 if trip.planar else 60
    right.number_input(
        "Time (Tmax)" if trip.planar else "Hours (Tmax)",
        min_value=0.0,
        step=1.0 if trip.planar else 0.5,
        format="%g",
        help="For each tour, with travel, visits and waiting.",
        **setting(space, "tmax", settings.tmax / unit, lambda time: round(time * unit, 9)),
    )


def travel_controls(space: Workspace, has_map: bool = False) -> None:
    if not space.trip.planar:
        _speed(space)
    _anchor(space, "start", has_map)
    _anchor(space, "end", has_map)


def _speed(space: Workspace) -> None:
    speed = space.trip.settings.speed or SPEEDS["walk"]
    mode = next((name for name, usual in SPEEDS.items() if usual == speed), "other")
    if st.session_state.get("own-speed"):
        mode = "other"

    def choose(choice: str) -> None:
        st.session_state["own-speed"] = choice == "other"
        space.change(speed=SPEEDS.get(choice, speed))

    widgets.segments(
        "Getting around",
        [*SPEEDS, "other"],
        format_func=str.capitalize,
        required=True,
        width="stretch",
        help=", ".join(f"{name} {usual:g} km/h" for name, usual in SPEEDS.items()),
        **bound("mode", mode, choose),
    )
    if mode == "other":
        st.number_input(
            "Speed (km/h)",
            min_value=0.01,
            format="%g",
            step=0.5,
            **setting(space, "speed", float(speed)),
        )


def _anchor(space: Workspace, end: End, has_map: bool) -> None:
    trip = space.trip
    places, anchor = trip.places, getattr(trip.settings, end)
    marked = next((place.name for place in places if place.role == end), None)
    fallback = marked or ("The most central place" if end == "start" else "Back at the start")
    names = {AUTOMATIC: fallback, COORDINATES: "Coordinates…"}
    names |= {
        i: label for i, label in enumerate(places.labels[:LISTED_PLACES]) if places[i].role != end
    }
    current = AUTOMATIC if anchor is None else COORDINATES
    if isinstance(anchor, str) and (index := places.find(anchor)) is not None:
        current, names[index] = index, anchor
    elif isinstance(anchor, str):
        names[COORDINATES] = f"{anchor} (no longer listed)"

    def choose(choice: int) -> None:
        new: Anchor | None = None if choice == AUTOMATIC else names[choice]
        if choice == COORDINATES:
            new = getattr(trip, end).position
        space.change(**{end: new})

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        widgets.select(
            end.capitalize(),
            list(names),
            format_func=names.__getitem__,
            **bound(f"{end}-{hash(tuple(names.values()))}", current, choose),
        )
        st.button(
            "Pick",
            icon=":material/ads_click:",
            key=f"pick-{end}",
            help=f"Choose the {end} by a click on the map",
            type="primary" if st.session_state.get("picking") == end else "secondary",
            on_click=action(_toggle_picking, end),
            disabled=not has_map,
        )
    if isinstance(anchor, tuple):
        _coordinates(space, end, anchor)


def _toggle_picking(end: End) -> None:
    st.session_state["picking"] = None if st.session_state.get("picking") == end else end


def _coordinates(space: Workspace, end: End, position: tuple[float, float]) -> None:
    def move(side: int, value: float) -> None:
        moved = (value, position[1]) if side == 0 else (position[0], value)
        check_position(moved, space.trip.planar, f"The {end}")
        space.change(**{end: moved})

    for side, column in enumerate(st.columns(2)):
        column.number_input(
            plain(f"{end.capitalize()} {space.trip.places.axes[side]}"),
            format="%g" if space.trip.planar else "%.5f",
            **bound(f"{end}-{side}", float(position[side]), partial(move, side)),
        )


def advanced_controls(space: Workspace) -> None:
    trip, options = space.trip, space.options

    def option(name: str, value: Any) -> dict[str, Any]:
        return bound(name, value, lambda new: space.change_options(**{name: new}))

    with st.expander("Advanced"):
        st.number_input(
            "Default visit time" + ("" if trip.planar else " (min)"),
            min_value=0.0,
            step=5.0,
            format="%g",
            help="For places that have none of their own.",
            **setting(space, "visit", float(trip.default_visit)),
        )
        if trip.planar:
            st.number_input(
                "Speed",
                min_value=0.001,
                format="%g",
                help="Time is the Euclidean distance divided by this.",
                **setting(space, "speed", float(trip.settings.speed or 1)),
            )
        else:
            widgets.segments(
                "Distances",
                ["geodesic", "euclidean"],
                format_func=str.capitalize,
                required=True,
                help="Along the globe, or straight on a flat map of the area.",
                **setting(space, "metric", trip.settings.metric or "geodesic"),
            )
            st.number_input(
                "Detour factor",
                min_value=0.1,
                step=0.1,
                format="%g",
                help="How much longer streets are than straight lines.",
                **setting(space, "detour", float(trip.settings.detour or DETOUR)),
            )
        widgets.select(
            "Method",
            list(METHODS),
            help="\n\n".join(f"`{name}`: {text}" for name, text in METHODS.items()),
            **option("method", options.method),
        )
        longest = float(config.longest_solve())
        st.number_input(
            "Time limit (s)",
            min_value=0.1,
            max_value=longest,
            step=5.0,
            format="%g",
            **option("time_limit", min(max(float(options.time_limit), 0.1), longest)),
        )
        st.number_input("Seed", step=1, **option("seed", options.seed))


def solver_control() -> str:
    """A choice of MILP solver, where there is one."""
    from toplanner.solvers.milp.external import installed_solvers

    others = installed_solvers()
    return st.selectbox("MILP solver", ["highs", *others]) if others else "highs"


def weight_controls(space: Workspace) -> None:
    weights = space.trip.settings.weights
    categories = Counter(place.category for place in space.trip.places if place.category)
    if len(categories) < 2:
        return

    def weigh(category: str, weight: float) -> None:
        space.change(weights={c: w for c, w in {**weights, category: weight}.items() if w != 1})

    with st.expander("Interests"):
        st.caption("Scores are multiplied by their category's weight.")
        for category, count in categories.most_common(30):
            weight = float(weights.get(category, 1))
            st.slider(
                f"{plain(category)} ({count})",
                min_value=0.0,
                max_value=max(3.0, weight),
                step=0.25,
                format="×%g",
                **bound(f"weight-{category}", weight, partial(weigh, category)),
            )
