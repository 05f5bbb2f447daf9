"""The screen on which a list's names become places: what was found, what is in doubt, and what is not."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from toplanner import wording
from toplanner.exports.list_map import list_map_data
from toplanner.maps.search.matches import Match
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.places import Place
from toplanner.ui.plan.list_review import sections
from toplanner.ui.plan.list_review.questions import line_in_hand, place_line, questions
from toplanner.ui.plan.list_review.sources import destination_and_sources, lookup_buttons
from toplanner.ui.shared import widgets
from toplanner.ui.shared.frame import map_work_progress, status_row
from toplanner.ui.shared.history_buttons import history_buttons, save_warning
from toplanner.ui.shared.map_view import show_drawing
from toplanner.ui.shared.review import reading_notes, review
from toplanner.ui.shared.sidebar import list_sidebar, trip_sidebar
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain

MAP_HEIGHT = 820


def is_due(tab: Tab) -> bool:
    """Return whether the page shows this screen: on request, and while the list has given no place."""
    state = tab.space.history.state
    # The start and the end are picked on the plan's own map.
    is_wanted = tab.view.is_reviewing and tab.view.picking in (None, "line")
    return bool(state.lines) and (is_wanted or not state.trip.places)


def summary(state: TripState) -> str:
    """Return a sentence or two on how far the list's places have been found."""
    lines = state.lines
    found = sum(line.status == "found" for line in lines)
    doubtful = sum(line.status == "open" and bool(line.candidates) for line in lines)
    counts = {
        "in doubt": doubtful,
        "not found": sum(line.status == "open" for line in lines) - doubtful,
        "not looked up yet": sum(line.status == "new" for line in lines),
        "left out": sum(line.status == "left" for line in lines),
    }
    whole = wording.count(len(lines), "place")
    if counts["not looked up yet"] == len(lines):
        return f"Your list names {whole} with no position."
    rest = ", ".join(f"{n:,} {'is' if n == 1 else 'are'} {what}" for what, n in counts.items() if n)
    return (
        f"Found {found:,} of your list's {whole}. {rest}."
        if rest
        else f"Found your list's {whole}."
    )


def list_banner(tab: Tab) -> None:
    """Above the plan, say what of the list needs a look, and lead to the screen."""
    state = tab.space.history.state
    if not state.lines or (
        state.is_reviewed and not any(line.is_unsettled for line in state.lines)
    ):
        return
    text = summary(state)
    if count := len(sections.suggestions_of(state)):
        text += f" Your remarks gave {wording.count(count, 'suggestion')}."
    with st.container(key="list-banner", horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/checklist: {text}", width="stretch")
        review_button(tab, "banner", "Check the list")


def review_button(tab: Tab, where: str, label: str) -> None:
    st.button(
        label, key=f"review-{where}", on_click=tab.action(setattr, tab.view, "is_reviewing", True)
    )


def list_review(tab: Tab) -> None:
    """Draw the whole page."""
    space, view = tab.space, tab.view
    state = space.history.state
    is_searched = any(line.status != "new" for line in state.lines) or bool(state.trip.places)
    if is_searched and not state.trip.places:
        view.is_reviewing = True  # The first answer must not take the other questions away.
    with st.container():
        save_warning(tab)
        if space.draft and space.draft.error:
            review(tab, space.draft)
    with st.container(key="review-heading", horizontal=True, vertical_alignment="center"):
        st.title(plain(state.trip.name), anchor=False, width="stretch")
        history_buttons(tab)
        if state.trip.places:
            st.button(
                "Show the plan",
                type="primary",
                icon=":material/route:",
                on_click=tab.action(_close, tab),
            )
    with status_row():
        _status(tab, state)
    with st.container(key="result"):
        if is_searched or space.online_lookup:
            left, right = st.container(key="plan-columns").columns([10, 9])
            with right, st.container(height=MAP_HEIGHT, border=False, key="beside-map"):
                candidates = _sections(tab, state) if is_searched else sections.progress(tab)
            with left:
                _map(tab, state, candidates)
        else:
            left, right = st.columns(2, gap="large")
            with left:
                destination_and_sources(tab)
            with right:
                sections.lines_as_read(state)
                if space.draft and not space.draft.error:
                    st.caption("If the file has coordinates after all, choose their columns below.")
    if state.trip.places:
        trip_sidebar(tab, has_map=True)
    else:
        list_sidebar(tab)
    with st.container():
        if space.draft and not space.draft.error:
            review(tab, space.draft)
        else:
            reading_notes(state.trip.places)


def _close(tab: Tab) -> None:
    tab.view.is_reviewing, tab.view.picking = False, None
    tab.list_finder.mark_reviewed()


def _status(tab: Tab, state: TripState) -> None:
    lookup, work = tab.space.online_lookup, tab.space.map_work
    line = line_in_hand(tab)
    with st.container(width="stretch"):
        if lookup:
            done, total = len(lookup.results), len(lookup.lines)
            st.progress(done / total, f"Asking {plain(lookup.host)}… {done} of {total}")
        elif work:
            map_work_progress(work)
        elif tab.view.picking == "line" and line:
            st.info(f"Click on the map where {plain(line.name)} is.", icon=":material/ads_click:")
        else:
            st.markdown(summary(state))
    if lookup or work:
        stop = (
            tab.action(tab.list_finder.settle, True)
            if lookup
            else tab.action(tab.map_importer.stop)
        )
        st.button("Stop", key="stop", icon=":material/stop:", on_click=stop)
    elif tab.view.picking:
        st.button("Cancel", on_click=tab.action(setattr, tab.view, "picking", None))


def _sections(tab: Tab, state: TripState) -> Sequence[Match]:
    """Draw the chosen part of the review. Return the candidates that the map should show."""
    view = tab.view
    counts = {
        "Questions": sum(line.is_unsettled for line in state.lines),
        "Found": sum(line.status == "found" for line in state.lines),
        "Suggestions": len(sections.suggestions_of(state)),
        "Left out": sum(line.status == "left" for line in state.lines),
    }
    names = [name for name, count in counts.items() if count]
    section = view.review_section if view.review_section in names else names[0]

    def go_to(name: str) -> None:
        view.review_section, view.review_page, view.line, view.picking = name, 0, None, None

    with st.container():
        widgets.segments(
            "Part of the list",
            names,
            format_func=lambda name: f"{name} ({counts[name]:,})",
            required=True,
            label_visibility="collapsed",
            **tab.bind(f"review-section-{hash(tuple(counts.values()))}", section, go_to),
        )
    with st.container(gap="small", key=f"review-{section.replace(' ', '-')}"):
        if section == "Suggestions":
            sections.suggestions(tab, state)
            return ()
        if section == "Found":
            return sections.found(tab, state)
        if section == "Questions":
            lookup_buttons(tab)
        return questions(tab, state, is_left=section == "Left out")


def _map(tab: Tab, state: TripState, candidates: Sequence[Match]) -> None:
    found: list[Place] = list(state.trip.places)
    if lookup := tab.space.online_lookup:
        found += [p.as_place(False) for parts in lookup.results.values() for p in parts if p.match]
    centre = state.whereabouts.position if state.whereabouts else None
    data = list_map_data(found, candidates, centre, repr([match.position for match in candidates]))
    position = show_drawing("plan", state.trip, data | {"miles": tab.units.miles}, MAP_HEIGHT, tab)
    if position and (line := line_in_hand(tab)):
        pointed = next((match for match in candidates if match.position == position), None)
        if pointed or tab.view.picking == "line":
            at = round(position[0], 6), round(position[1], 6)
            tab.action(place_line, tab, line, pointed or Match("", at))()
            st.rerun()
