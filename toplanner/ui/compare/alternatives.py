"""Which hotel, which first day, which pace, which budget."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from toplanner import wording
from toplanner.readers.money import parse_budgets
from toplanner.scenarios.alternatives import Alternatives, Topic
from toplanner.scenarios.verdicts import verdicts
from toplanner.trips.model.settings import IN_HAND
from toplanner.trips.model.trip import Trip
from toplanner.ui.compare import charts
from toplanner.ui.shared import widgets
from toplanner.ui.shared.sidebar.controls import LISTED_PLACES, anchor_text
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.ui.shared.text import plain

QUESTIONS: dict[Topic, str] = {
    "start": "Which hotel?",
    "date": "Which first day?",
    "pace": "Which pace?",
    "budget": "Which budget?",
}
_PLURALS = {"start": "hotels", "date": "first days", "pace": "paces", "budget": "budgets"}
#: Reads the choices from the form, once it is sent.
Reader = Callable[[], list[Any]]


def other_questions(tab: Tab, found: Alternatives | None, weighing: bool) -> None:
    space = tab.space
    st.header("Other choices", anchor=False)
    topic = tab.view.topic or (found.topics[0] if found else "start")
    widgets.segments(
        "Question",
        QUESTIONS,
        format_func=QUESTIONS.__getitem__,
        required=True,
        label_visibility="collapsed",
        **tab.bind("topic", topic, partial(setattr, tab.view, "topic")),
    )
    answer = found if found and found.topics == (topic,) else None
    earlier = answer.choices(topic) if answer and answer.trip.places == space.trip.places else []

    def weigh() -> None:
        tab.compare_alternatives(topic, read())
        tab.view.topic = topic
        tab.view.sides.clear()

    with (
        st.form("choices", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        read = _FIELDS[topic](tab, space.trip, earlier)
        st.form_submit_button(f"Compare {_PLURALS[topic]}", on_click=tab.action(weigh))
    with st.container(key="weighing", horizontal=True, vertical_alignment="center", wrap=False):
        _status(tab, answer, weighing)
    with st.container():
        rivals = space.alternatives_runner.run if weighing else None
        if answer:
            left, right = st.columns(2)
            left.altair_chart(charts.bars(answer))
            if rivals is None or rivals.sweep.all_searched:
                right.markdown("\n".join(f"- {plain(text)}" for text in verdicts(answer)))


def _status(tab: Tab, answer: Alternatives | None, weighing: bool) -> None:
    alternatives_runner, trip = tab.space.alternatives_runner, tab.space.trip
    with st.container(width="stretch"):
        if weighing and (rivals := alternatives_runner.run):
            sweep = rivals.sweep
            st.progress(min(sweep.done / sweep.steps, 1.0), charts.stage_text(sweep))
        elif answer and alternatives_runner.activity and alternatives_runner.activity.error:
            st.error(
                plain(tab.in_units(alternatives_runner.activity.error)), icon=":material/error:"
            )
        elif answer and not answer.matches(trip):
            text = "These results no longer match your places or settings. Compare them again."
            st.warning(text, icon=":material/history:")
        else:
            size = charts.size_text(trip)
            st.caption(f"Each is planned for {size}, and is added to the maps and tables below.")
    if weighing:
        stop = tab.action(alternatives_runner.stop)
        st.button("Stop comparing", key="stop-weighing", icon=":material/stop:", on_click=stop)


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


_FIELDS: dict[Topic, Callable[[Tab, Trip, list[Any]], Reader]] = {
    "start": _hotels,
    "date": _dates,
    "pace": _paces,
    "budget": _budgets,
}
