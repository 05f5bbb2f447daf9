"""The control that changes a place's priority with one click."""

from __future__ import annotations

from typing import get_args

from toplanner.trips.model.places import Place
from toplanner.trips.model.priorities import Priority, priority_of, scale_of
from toplanner.ui.shared import widgets
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain
from toplanner.workspace.editing import place_edits


def priority_control(tab: Tab, place: Place, is_labelled: bool = False) -> None:
    """Draw it, unless the trip's list has scores of its own."""
    if scale := scale_of(tab.space.trip.places):
        widgets.segments(
            "Priority" if is_labelled else f"Priority of {plain(place.name)}",
            get_args(Priority),
            format_func=str.capitalize,
            required=True,
            label_visibility="visible" if is_labelled else "collapsed",
            **tab.bind(
                f"priority-{place.id}",
                priority_of(place.score, scale),
                lambda priority: tab.edit(place_edits.priority(place, priority)),
            ),
        )
