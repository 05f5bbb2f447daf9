"""The choice of a question, and its form: how many days, or which hotel, first day, pace or limit."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from toplanner import wording
from toplanner.errors import ToplannerError
from toplanner.problem import MAX_TOURS
from toplanner.readers.money import parse_budgets
from toplanner.scenarios.alternatives import (
    AT_HOME,
    ONE_BASE,
    TOPICS,
    Alternatives,
    Topic,
    stay_text,
)
from toplanner.scenarios.ranges import (
    parse_distances,
    parse_hours,
    parse_tmax,
    parse_tours,
    parse_travel_times,
)
from toplanner.scenarios.study import GRID, TITLES, Study, grid_title
from toplanner.trips.model.road_defaults import may_move_on
from toplanner.trips.model.settings import IN_HAND
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.ui.shared import widgets
from toplanner.ui.shared.sidebar.controls import LISTED_PLACES, anchor_text
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.ui.shared.text import plain

_PLURALS = {
    "start": "hotels",
    "date": "first days",
    "pace": "paces",
    "budget": "budgets",
    "max_km": "distances",
    "max_travel": "travel times",
    "stay": "stays",
}
#: Reads the choices from the form, once it is sent.
Reader = Callable[[], list[Any]]


def grid_labels(trip: Trip) -> tuple[str, str]:
    """Return the names of a grid's two axes."""
    noun = tour_noun(trip)
    time = "Time (Tmax)" if trip.planar else f"Hours a {noun} (Tmax)"
    return f"{wording.plural(2, noun).capitalize()} (m)", time


def usual_grid(trip: Trip) -> tuple[list[int], list[float]]:
    """Return the m and Tmax to compare at first, which lie round the trip's own."""
    tours, tmax = trip.settings.tours, trip.settings.tmax
    first = max(tours - 2, 1)
    lengths = sorted({tmax * share for share in (0.5, 0.75, 1, 1.25)})
    return list(range(first, min(max(tours + 1, 3), MAX_TOURS) + 1)), lengths


def ask(tab: Tab, study: Study) -> None:
    """Draw the questions, and the form of the one that is open."""
    view, titles = tab.view, {GRID: grid_title(study.trip), **TITLES}
    trip = study.trip
    suits = {
        "max_km": trip.in_force.max_km is not None,
        "max_travel": trip.in_force.max_travel is not None,
        "start": not trip.moves_on,
        "stay": trip.settings.tours > 1 and (trip.moves_on or may_move_on(trip)),
    }
    for name in (name for name, is_suited in suits.items() if not is_suited):
        if not (study.question(name) or view.topic == name):
            del titles[name]

    widgets.segments(
        "Question",
        titles,
        format_func=titles.__getitem__,
        required=True,
        label_visibility="collapsed",
        **tab.bind(
            f"topic-{titles[GRID]}-{hash(tuple(titles))}",
            view.topic,
            partial(setattr, view, "topic"),
        ),
    )

    def submit() -> None:
        try:
            start()
        except ToplannerError as error:
            view.form_error = tab.actions, str(error)

    topic = next((name for name in TOPICS if name == view.topic), None)
    with (
        st.form("question", border=False),
        st.container(key="ask", horizontal=True, vertical_alignment="bottom"),
    ):
        start = _alternatives(tab, study, topic) if topic else _grid(tab)
        label = f"Compare {_PLURALS[topic]}" if topic else "Compare"
        st.form_submit_button(label, type="primary", on_click=tab.action(submit))
    with st.container(key="form-error"):
        if view.form_error and view.form_error[0] == tab.actions:  # Any further action ends it.
            st.error(plain(view.form_error[1]), icon=":material/error:")


def _grid(tab: Tab) -> Callable[[], None]:
    """Draw the grid's fields, and return the function that starts what they ask for."""
    trip, grid = tab.space.trip, tab.space.history.state.comparison
    tours, tmax = usual_grid(trip)
    if grid and grid.trip.planar == trip.planar:
        tours, tmax = list(grid.tours), list(grid.tmax)
    ms, times = tab.field("ms", tours), tab.field("times", (tmax, trip.planar))
    # The field takes a bare number above 24 for a mistake.
    lengths = (f"{t / trip.hour:.10g}{'h' if t > 1440 and not trip.planar else ''}" for t in tmax)
    names = grid_labels(trip)
    st.text_input(
        names[0], ", ".join(map(str, tours)), key=ms.key, help="A list, or a range such as 1-4."
    )
    st.text_input(
        names[1], ", ".join(lengths), key=times.key, help="A list, or a range such as 4-10 by 2."
    )

    def start() -> None:
        tours, text = parse_tours(widget_value(ms.key, "")), widget_value(times.key, "")
        tmax = parse_tmax(text, planar=True) if trip.planar else parse_hours(text)
        tab.comparer.compare(tours, tmax)
        ms.value, times.value = tours, (tmax, trip.planar)

    return start


def _alternatives(tab: Tab, study: Study, topic: Topic) -> Callable[[], None]:
    question, earlier = study.question(topic), []
    found = question.found if question else None
    if isinstance(found, Alternatives) and found.trip.places.labels == study.trip.places.labels:
        earlier = found.choices(topic)
    read = _FIELDS[topic](tab, study.trip, earlier)
    return lambda: tab.comparer.compare_alternatives(topic, read())


def _hotels(tab: Tab, trip: Trip, earlier: list[Any]) -> Reader:
    places, start = trip.places, trip.start
    own = places.anchor_at(start.position) if start.index is None else places.labels[start.index]
    chosen = [text for anchor in earlier or [own] if (text := anchor_text(anchor))]
    field = tab.field("hotels", chosen)
    widgets.several(
        "Hotels",
        dict.fromkeys([*chosen, *places.labels[:LISTED_PLACES]]),
        chosen,
        key=field.key,
        accept_new_options=True,
        help=f"Choose places of the trip, or type {', '.join(places.axes)}.",
    )
    return lambda: [tab.space.trip.places.anchor_from(t) for t in widget_value(field.key, chosen)]


def _dates(tab: Tab, trip: Trip, earlier: list[Any]) -> Reader:
    first = trip.settings.date or dt.date.today()
    span = (min(earlier), max(earlier)) if earlier else (first, first + dt.timedelta(days=6))
    keys = [tab.field(f"first-day-{side}", date).key for side, date in enumerate(span)]
    for label, key, date in zip(
        ("Earliest first day", "Latest first day"), keys, span, strict=True
    ):
        st.date_input(label, date, dt.date(1901, 1, 1), dt.date(2999, 12, 31), key=key)

    def read() -> list[Any]:
        low, high = sorted(widget_value(key) or date for key, date in zip(keys, span, strict=True))
        return [low + dt.timedelta(days=days) for days in range((high - low).days + 1)]

    return read


def _paces(tab: Tab, _: Trip, earlier: list[Any]) -> Reader:
    chosen = earlier or list(IN_HAND)
    field = tab.field("paces", chosen)
    widgets.several("Paces", IN_HAND, chosen, key=field.key, format_func=str.capitalize)
    return lambda: [pace for pace in IN_HAND if pace in widget_value(field.key, chosen)]


def _budgets(tab: Tab, trip: Trip, earlier: list[Any]) -> Reader:
    shown = tab.space.history.state.shown
    usual = trip.settings.budget or (shown and shown.itinerary.cost) or 100
    amounts = earlier or [*sorted({math.ceil(usual * share) for share in (0, 0.5, 1)}), None]
    text = "; ".join(
        "none" if a is None else wording.decimal(a).removesuffix(".0") for a in amounts
    )
    field = tab.field("budgets", text)
    costs = "" if trip.places.have_costs else " No place has a cost yet: add them in the table."
    st.text_input("Budgets", text, key=field.key, help=f"Such as 50; 100; none.{costs}")
    return lambda: parse_budgets(widget_value(field.key, text))


def _distances(tab: Tab, trip: Trip, earlier: list[Any]) -> Reader:
    unit, usual = 1.0 if trip.planar else tab.units.km_per_unit, trip.settings.max_km or 6.0
    limits = earlier or [usual * 2 / 3, usual, usual * 4 / 3]
    text = ", ".join("none" if km is None else f"{round(km / unit, 1):g}" for km in limits)
    field = tab.field("distances", text)
    label = "Distances" if trip.planar else f"Distances in a day ({tab.units.distance_unit})"
    st.text_input(label, text, key=field.key, help="Such as 4, 6, none.")
    return lambda: [most and most * unit for most in parse_distances(widget_value(field.key, text))]


def _travel_times(tab: Tab, trip: Trip, earlier: list[Any]) -> Reader:
    usual = trip.settings.max_travel or 90.0
    limits = earlier or [usual * 2 / 3, usual, usual * 4 / 3]
    text = ", ".join("none" if time is None else f"{round(time, 1):g}" for time in limits)
    field = tab.field("travel-times", text)
    label = "Travel times" if trip.planar else "Minutes on the way in a day"
    st.text_input(label, text, key=field.key, help="Such as 60, 90, none.")
    return lambda: parse_travel_times(widget_value(field.key, text))


def _stays(tab: Tab, trip: Trip, earlier: list[Any]) -> Reader:
    longer = [nights for nights in (3, 2) if 2 * nights < trip.settings.tours]
    listed: list[Any] = list(dict.fromkeys([AT_HOME, ONE_BASE, *longer, 1, *earlier]))
    chosen = earlier or [*([] if trip.moves_on else [AT_HOME]), ONE_BASE, *longer[-1:], 1]
    field = tab.field("stays", chosen)
    names = {stay: wording.sentences([stay_text(trip, stay)]).rstrip(".") for stay in listed}
    widgets.several("Ways to stay", listed, chosen, key=field.key, format_func=names.__getitem__)
    return lambda: [stay for stay in listed if stay in widget_value(field.key, chosen)]


_FIELDS: dict[Topic, Callable[[Tab, Trip, list[Any]], Reader]] = {
    "start": _hotels,
    "date": _dates,
    "pace": _paces,
    "budget": _budgets,
    "max_km": _distances,
    "max_travel": _travel_times,
    "stay": _stays,
}
