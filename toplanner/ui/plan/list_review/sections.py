"""The parts of the review that ask nothing: the list as it was read, its matches and its suggestions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import pandas as pd
import streamlit as st

from toplanner import wording
from toplanner.maps.search.matches import Match
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.list_lines import ListLine, Suggestion
from toplanner.trips.model.priorities import priority_of, scale_of
from toplanner.trips.planning.suggestions import describe, why_unfit
from toplanner.ui.plan.list_review.paging import paged
from toplanner.ui.plan.list_review.questions import card, open_card
from toplanner.ui.plan.priority import priority_control
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain
from toplanner.workspace.editing import list_edits

LATEST_ANSWERS = 20


def lines_as_read(state: TripState) -> None:
    """Show what each line was read as, before anything has been looked up."""
    st.header("Your list, as it was read", anchor=False)
    scale, lines = scale_of(state.trip.places), state.lines
    columns = {
        "Place": [line.name for line in lines],
        "Priority": [
            priority_of(line.place.score, scale).capitalize() if scale else "" for line in lines
        ],
        "Address": [line.address for line in lines],
        "Note": [line.place.note for line in lines],
    }
    frame = pd.DataFrame({title: cells for title, cells in columns.items() if any(cells)})
    st.dataframe(frame, hide_index=True, height=min(38 + 35 * len(lines), 600))


def progress(tab: Tab) -> Sequence[Match]:
    """List the latest answers of the lookup that is going on. There are no candidates to show yet."""
    results = tab.space.online_lookup.results.values() if tab.space.online_lookup else ()
    rows = [
        f":green[:material/check:] {plain(line.name)} :gray[· {plain(line.match.name)}]"
        if line.match
        else f":orange[:material/help:] {plain(line.name)} :gray[· to be placed]"
        for parts in results
        for line in parts
    ]
    st.markdown("  \n".join(reversed(rows[-LATEST_ANSWERS:])))
    return ()


def found(tab: Tab, state: TripState) -> Sequence[Match]:
    """List the lines with what each was taken for. Return the candidates of one that is being changed."""
    places, shown = state.trip.places, list[Match]()
    for line in paged(tab, [line for line in state.lines if line.match]):
        assert line.match
        index = places.index_by_id.get(line.place_id)
        with st.container(
            horizontal=True, vertical_alignment="center", gap="xsmall", key=f"found-{line.id}"
        ):
            about = " · ".join(
                filter(None, [line.match.name or "Where you put it", line.match.details])
            )
            if index is None:
                about = "You have deleted it from the trip"
            st.markdown(f"{plain(line.name)}  \n:gray[:small[{plain(about)}]]", width="stretch")
            if index is not None and line.place_id == line.id and places[index].role != "start":
                priority_control(tab, places[index])
            change = tab.action(open_card, tab, line)
            st.button("Change", key=f"change-{line.id}", type="tertiary", on_click=change)
        if tab.view.line == line.id:
            shown += card(tab, line)
    return shown


def suggestions_of(state: TripState) -> list[tuple[ListLine, Suggestion]]:
    """Return the suggestions of the lines that are in the trip."""
    present = state.trip.places.index_by_id
    return [(line, s) for line in state.lines if line.place_id in present for s in line.suggestions]


def suggestions(tab: Tab, state: TripState) -> None:
    """List what the remarks seem to ask for, each with a box that takes or rejects it."""
    trip, pairs = state.trip, suggestions_of(state)
    st.caption("These were read from your own words. The plan keeps to those that are ticked.")

    def is_taken(line: ListLine, suggestion: Suggestion) -> bool:
        return suggestion.holds_for(trip.places[trip.places.index_by_id[line.place_id]])

    def answer(chosen: list[tuple[ListLine, Suggestion]], taken: bool) -> None:
        tab.edit(list_edits.answer_suggestions(chosen, taken))

    for line, suggestion in paged(tab, pairs):
        why = f"From “{wording.excerpt(suggestion.words, 60)}”."
        if suggestion.status == "unfit":
            why += f" Not taken, as {why_unfit(trip, line, suggestion)}."
        st.checkbox(
            f"**{plain(line.name)}**: {plain(tab.in_units(describe(suggestion)))}  "
            f"\n:gray[:small[{plain(why)}]]",
            **tab.bind(
                f"suggestion-{line.id}-{suggestion.kind}",
                is_taken(line, suggestion),
                partial(answer, [(line, suggestion)]),
            ),
        )
    taken = [pair for pair in pairs if is_taken(*pair)]
    days = [pair for pair in taken if pair[1].kind == "day"]
    with st.container(horizontal=True):
        for label, chosen in (
            ("Let the planner choose the days", days),
            ("Reject them all", taken),
        ):
            if len(chosen) > 1:
                st.button(label, on_click=tab.action(answer, chosen, False))
