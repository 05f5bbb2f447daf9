"""One place, picked on the map or in the timetable: why it is in or out, and the user's word."""

from __future__ import annotations

from functools import partial

import streamlit as st

from toplanner.trips import wording
from toplanner.trips.itinerary import Solved
from toplanner.trips.reasons import EXPLANATIONS, NO_ROOM, NO_SCORE, SKIPPED
from toplanner.trips.timetable import time_of_day, tour_noun, tour_title
from toplanner.trips.what_if import price_of
from toplanner.ui import widgets
from toplanner.ui.frame import action, redraw
from toplanner.ui.text import plain
from toplanner.ui.widgets import bound
from toplanner.ui.workspace import Workspace

WISHES = {"": "If it fits", "must": "Must see", "skip": "Skip"}


def select_place(space: Workspace, shown: Solved, index: int) -> None:
    """By label, since rows may have been added or deleted since the plan was made."""
    st.session_state["selected"] = (space.id, shown.trip.places.labels[index])


def place_card(space: Workspace) -> None:
    owner, label = st.session_state.get("selected") or (None, "")
    trip = space.trip
    index = trip.places.find(label) if owner == space.id else None
    if index is None or trip.places[index].role in ("start", "end"):
        st.caption("Click a place, here or on the map, to insist on it, skip it or ask why not.")
        return
    place = trip.places[index]
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                f"**{plain(place.name)}**, score {wording.number(trip.score(index))}",
                width="stretch",
            )
            st.button(
                "Close", type="tertiary", on_click=action(st.session_state.pop, "selected", None)
            )
        reason = _explain(space, index)
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
            widgets.segments(
                "Your wish",
                list(WISHES),
                format_func=WISHES.__getitem__,
                required=True,
                label_visibility="collapsed",
                **bound(
                    f"wish-{index}",
                    "must" if place.required else place.role,
                    partial(_wish, space, index),
                ),
            )
            if (most := max(trip.settings.tours, place.day or 0)) > 1:
                noun = tour_noun(trip)
                widgets.select(
                    "Fix to a day",
                    range(most + 1),
                    format_func=lambda day: f"On {noun} {day}" if day else f"Any {noun}",
                    label_visibility="collapsed",
                    width=120,
                    **bound(f"day-{index}", place.day or 0, partial(_fix, space, index)),
                )
        if reason in (NO_ROOM, NO_SCORE, SKIPPED):
            _what_if(space, index)


def _adopt(space: Workspace) -> None:
    space.adopt_answer()
    redraw()  # The table of places changes too.


def _fix(space: Workspace, index: int, day: int) -> None:
    _wish(space, index, "must", day or None)


def _wish(space: Workspace, index: int, role: str, day: int | None = None) -> None:
    space.overrule(index, role=role, day=day)
    redraw()


def _explain(space: Workspace, index: int) -> str | None:
    """Says where the place is in the plan, and returns the reason if it is not."""
    shown = space.shown
    if shown is None or space.stale or index not in shown.trip.sights:
        return None
    hours = shown.trip.places[index].hours
    hours = f" Hours: {plain(wording.excerpt(hours, 120))}" if hours else ""
    for number, tour in enumerate(shown.itinerary.tours):
        for stop in (stop for stop in tour.stops if stop.index == index):
            st.caption(
                f"{tour_title(shown.trip, number)}, {time_of_day(shown.trip, number, stop.begin)}.{hours}"
            )
            return None
    if not shown.itinerary.tours:
        return None
    reason = shown.itinerary.obstacles.get(index, NO_ROOM)
    st.caption(f"Left out: {reason}. {EXPLANATIONS[reason]}{hours}")
    return reason


def _what_if(space: Workspace, index: int) -> None:
    question = space.question
    if question is None or question.place != index or question.before.trip != space.trip:
        st.button("What would it cost?", on_click=action(space.ask, index))
        return
    job = question.job
    if job.error:
        st.error(plain(job.error))
    elif job.latest and (job.latest.tours or not job.active):
        st.markdown(
            plain(price_of(index, question.before, job.latest)) + " Still looking…" * job.active
        )
        if job.latest.tours:
            st.button("Take that plan", on_click=action(_adopt, space))
    else:
        st.markdown("Planning with this place…")
