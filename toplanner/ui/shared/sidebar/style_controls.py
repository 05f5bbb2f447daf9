"""How a traveller likes a trip: its pace and aim, visit times, money and variety."""

from __future__ import annotations

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from toplanner import wording
from toplanner.trips.model.categories import counted, value_for
from toplanner.trips.model.settings import IN_HAND, TABLE
from toplanner.trips.model.trip import tour_noun
from toplanner.trips.model.visit_times import MINUTES, OTHER, kind_of
from toplanner.trips.rules.limits import limits_of
from toplanner.ui.shared import widgets
from toplanner.ui.shared.sidebar.controls import is_set_aside, setting
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.ui.shared.text import plain
from toplanner.workspace.editing import edits

AIMS = {"highlights": "The top places, even if fewer fit", "score": "Many good places"}
LISTED_CATEGORIES = 200


def style_controls(tab: Tab) -> None:
    trip = tab.space.trip
    widgets.segments(
        "Pace",
        reversed(IN_HAND),
        format_func=str.capitalize,
        required=True,
        width="stretch",
        disabled=is_set_aside(tab, "pace"),
        help=TABLE["pace"].help,
        **setting(tab, "pace", trip.in_force.pace),
    )
    widgets.radio(
        "Plan for",
        AIMS,
        format_func=AIMS.__getitem__,
        disabled=is_set_aside(tab, "favour"),
        help=TABLE["favour"].help,
        **setting(tab, "favour", trip.in_force.favour),
    )
    st.toggle(
        f"Keep the {wording.plural(2, tour_noun(trip))} equally full",
        disabled=is_set_aside(tab, "spread"),
        help=TABLE["spread"].help,
        **setting(tab, "spread", trip.in_force.spread),
    )
    if tour_noun(trip) == "day":
        st.toggle(
            "Keep spare days free",
            disabled=is_set_aside(tab, "free_days"),
            help=TABLE["free_days"].help,
            **setting(tab, "free_days", trip.in_force.free_days),
        )


def visit_time_controls(tab: Tab) -> None:
    trip = tab.space.trip
    is_auto = trip.in_force.visit == "auto"
    st.caption(TABLE["visit"].help)
    if not trip.planar:
        st.toggle(
            "Go by the kind of place",
            disabled=is_set_aside(tab, "visit"),
            **setting(tab, "visit", is_auto, lambda on: "auto" if on else None, "by-category"),
        )
    if is_auto:
        _visit_table(tab)
        return
    st.number_input(
        "Default visit time" + ("" if trip.planar else " (min)"),
        min_value=0.0,
        step=5.0,
        format="%g",
        **setting(tab, "visit", float(trip.default_visit)),
    )


def _visit_table(tab: Tab) -> None:
    trip = tab.space.trip
    lacking = (p for p in trip.places if p.visit is None and not p.is_depot)
    used = dict(
        counted(kind_of(p.category, p.name) for p in lacking).most_common(LISTED_CATEGORIES)
    )
    rows = [
        (kind, trip.usual_visit(kind), used.get(kind)) for kind in counted([*used, *MINUTES, OTHER])
    ]
    field = tab.field("visit-table", rows)

    def save() -> None:
        for row, cells in widget_value(field.key, {}).get("edited_rows", {}).items():
            tab.edit(edits.visit_time(rows[int(row)][0], cells["Minutes"]))

    st.data_editor(
        pd.DataFrame(rows, columns=["Kind", "Minutes", "Places"]),
        key=field.key,
        on_change=tab.action(save),
        disabled=["Kind", "Places"],
        column_config={"Minutes": st.column_config.NumberColumn(min_value=0, format="%g")},
        hide_index=True,
        placeholder="",
        height=248,
    )
    st.caption(
        "These usual times are model-labelled: an AI model estimated them. Double-click one to change it."
    )


def limit_controls(tab: Tab) -> None:
    trip, settings = tab.space.trip, tab.space.trip.settings
    counts = counted(place.category for place in trip.places)
    listed = [category for category, _ in counts.most_common(LISTED_CATEGORIES)]
    categories = list(counted([*listed, *settings.at_least, *settings.at_most]))
    st.number_input(
        f"Budget ({plain(trip.places.currency)})" if trip.places.currency else "Budget",
        min_value=0.0,
        step=10.0,
        format="%g",
        placeholder="No limit",
        disabled=is_set_aside(tab, "budget"),
        help=f"{TABLE['budget'].help} You can enter the costs in the table of places, below the plan.",
        **setting(tab, "budget", None if settings.budget is None else float(settings.budget)),
    )
    if categories:
        _variety(tab, st.selectbox("Limit the visits to", categories, key="limited-category"))
    for limit in limits_of(trip):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(plain(limit.text[0].upper() + limit.text[1:]), width="stretch")
            lifted = tab.action(tab.edit, edits.limit(*limit.setting, None))
            st.button("Remove", key=f"lift-{limit.setting}", type="tertiary", on_click=lifted)


def _variety(tab: Tab, category: str) -> None:
    settings = tab.space.trip.settings

    def change(name: str, count: Any) -> None:
        tab.edit(edits.limit(name, category, count))

    for column, name in zip(st.columns(2), ("at_least", "at_most"), strict=True):
        column.number_input(
            name.replace("_", " ").capitalize(),
            min_value=0,
            placeholder="Any",
            disabled=is_set_aside(tab, name),
            **tab.bind(
                f"{name}-{category}",
                value_for(getattr(settings, name), category),
                partial(change, name),
            ),
        )
