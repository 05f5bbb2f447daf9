"""The lines that have no position. One at a time is open, with its candidates and a search box."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import streamlit as st

from toplanner import wording
from toplanner.exports.list_map import letter_of
from toplanner.maps.search.matches import Match
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.list_lines import ListLine
from toplanner.ui.plan.list_review.paging import paged
from toplanner.ui.shared.place_search import SearchBox, describe_match, search_form, search_results
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain
from toplanner.workspace.editing import list_edits


def _unsettled(state: TripState) -> list[ListLine]:
    """Return the lines that await an answer, those with candidates first."""
    return sorted(
        (line for line in state.lines if line.is_unsettled), key=lambda line: not line.candidates
    )


def line_in_hand(tab: Tab) -> ListLine | None:
    """Return the line whose card is open: the one that the user opened, or else the first question."""
    state, view = tab.space.history.state, tab.view
    opened = next((line for line in state.lines if line.id == view.line), None)
    return opened or next(
        iter(_unsettled(state) if view.review_section in ("", "Questions") else ()), None
    )


def place_line(tab: Tab, line: ListLine, match: Match) -> None:
    tab.edit(list_edits.choose(line, match))
    _close_card(tab)


def _leave(tab: Tab, lines: Sequence[ListLine]) -> None:
    tab.edit(list_edits.leave(lines))
    _close_card(tab)


def _close_card(tab: Tab) -> None:
    tab.view.line = tab.view.picking = None


def open_card(tab: Tab, line: ListLine) -> None:
    tab.view.line, tab.view.picking = line.id, None


def questions(tab: Tab, state: TripState, is_left: bool) -> Sequence[Match]:
    """List the unsettled lines, or those that were left out. Return the open one's candidates."""
    lines = (
        [line for line in state.lines if line.status == "left"] if is_left else _unsettled(state)
    )
    opened, shown = line_in_hand(tab), list[Match]()
    for line in paged(tab, lines):
        if opened and line.id == opened.id:
            shown += card(tab, line)
            continue
        with st.container(
            horizontal=True, vertical_alignment="center", wrap=False, key=f"line-{line.id}"
        ):
            st.markdown(f"{plain(line.name)}  \n:gray[:small[{_state_of(line)}]]", width="stretch")
            label = "Choose" if line.candidates else "Place it"
            st.button(label, key=f"open-{line.id}", on_click=tab.action(open_card, tab, line))
    if len(lines) > 1 and not is_left:
        st.button(
            f"Leave all {len(lines):,} out",
            type="tertiary",
            on_click=tab.action(_leave, tab, lines),
        )
    return shown


def _state_of(line: ListLine) -> str:
    if line.candidates:
        return f"Perhaps {plain(wording.excerpt(line.candidates[0].name, 60))}"
    return {"new": "Not looked up yet", "left": "Left out"}.get(line.status, "Not found")


def card(tab: Tab, line: ListLine) -> Sequence[Match]:
    """Ask where a line's place is. Return the candidates that are offered, in the order of their letters."""
    key = f"line-{line.id}"
    with st.container(border=True, gap="xsmall", key="line-card"):
        others = [match for match in line.candidates if match != line.match]
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(_question(line, len(others)), width="stretch")
            if line.status != "left":
                leave = tab.action(_leave, tab, [line])
                st.button("Leave it out", key=f"leave-{line.id}", type="tertiary", on_click=leave)
            if not line.is_unsettled:
                st.button(
                    "Close",
                    key="close-line",
                    type="tertiary",
                    on_click=tab.action(_close_card, tab),
                )
        if beside := ", ".join(dict.fromkeys(filter(None, [line.address, line.place.note]))):
            st.caption(f"Your list also says: {plain(wording.excerpt(beside, 200))}")
        listed = st.container(gap="xsmall")
        box = SearchBox(key, "Look for", partial(place_line, tab, line), line.name)
        search_form(tab, box, on_point=partial(_pick, tab, line), is_main=False)
        with st.container():
            matches = search_results(tab, key) or others
        with listed:
            for number, match in enumerate(matches):
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    describe_match(tab, match, letter_of(number))
                    choose = tab.action(place_line, tab, line, match)
                    st.button(
                        "This one",
                        type="primary" if not matches[1:] else "secondary",
                        key=f"choose-{line.id}-{number}",
                        on_click=choose,
                    )
    return matches


def _question(line: ListLine, candidates: int) -> str:
    name = f"**{plain(line.name)}**"
    if line.match:
        return f"Where else is {name}?"
    if candidates:
        return f"{'Which one is' if candidates > 1 else 'Is this'} {name}?"
    return f"{name} {'was not found' if line.status == 'open' else 'has no position'}."


def _pick(tab: Tab, line: ListLine) -> None:
    tab.view.line, tab.view.picking = line.id, "line"
