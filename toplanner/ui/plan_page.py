"""The Plan page."""

from __future__ import annotations

from functools import partial

import streamlit as st

from toplanner.plan import Status
from toplanner.trips import wording
from toplanner.trips.itinerary import Solved
from toplanner.trips.places import Position
from toplanner.ui.downloads import download_menu
from toplanner.ui.editor import places_editor
from toplanner.ui.frame import action, live_part, page, redraw, workspace
from toplanner.ui.map_view import show_map
from toplanner.ui.place_card import place_card, select_place
from toplanner.ui.progress import REFRESH_SECONDS, waiting_text
from toplanner.ui.review import reading_summary, review
from toplanner.ui.text import plain
from toplanner.ui.timetable_view import show_timetables
from toplanner.ui.trip_menu import open_plan
from toplanner.ui.trip_sidebar import trip_sidebar
from toplanner.ui.workspace import Workspace

MAP_HEIGHT = 560


def show() -> None:
    with page("Plan"):
        space = workspace()
        trip_sidebar(space, one_plan=True)
        draft = space.draft
        with st.container():
            if draft and draft.error:
                review(space, draft)
        live_part(lambda: _result(space), lambda: space.solving or space.asking, REFRESH_SECONDS)
        with st.container():
            if draft and not draft.error:
                review(space, draft)
        st.subheader(f"Places ({len(space.trip.places):,})")
        places_editor(space)


def _result(space: Workspace) -> None:
    shown = space.shown
    _heading(space, shown)
    with st.container():
        _state(space, shown)
    with st.container():
        if shown and shown.itinerary.tours:
            _figures(shown)
    left, right = st.columns([5, 3])
    with left:
        trip, itinerary = (shown.trip, shown.itinerary) if shown else (space.trip, None)
        show_map("plan", trip, itinerary, MAP_HEIGHT, on_click=partial(_clicked, space))
    with right, st.container(height=MAP_HEIGHT, border=False, gap="xsmall"):
        with st.container():
            place_card(space)
        with st.container(height="stretch", border=False, key="timetable-box"):
            if shown and shown.itinerary.tours:
                show_timetables(shown, partial(select_place, space, shown))
    _notes(space, shown)


def _heading(space: Workspace, shown: Solved | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(plain(space.trip.name), anchor=False, width="stretch")
        if shown and shown.itinerary.tours:
            _pin_menu(space)
            download_menu(shown)
        if space.solving:
            st.button(
                "Stop",
                icon=":material/stop:",
                on_click=action(space.stop),
                help="Keeps the best plan so far",
            )
        if not space.solving or space.stale:
            fresh = shown is not None and not space.stale
            st.button(
                "Plan again" if fresh else "Update the plan" if shown else "Plan",
                key="solve",
                icon=":material/route:",
                type="secondary" if fresh else "primary",
                on_click=action(space.solve),
            )


def _pin_menu(space: Workspace) -> None:
    with st.popover("Pin", icon=":material/keep:"):
        st.caption("A pinned plan keeps its own places and settings, and joins the Compare page.")
        with st.form("pin", border=False, clear_on_submit=True):
            st.text_input(
                "Name of this plan",
                key="pin-name",
                max_chars=60,
                placeholder="Hotel by the station",
            )
            st.form_submit_button(
                "Pin this plan", on_click=action(lambda: space.pin(st.session_state["pin-name"]))
            )
        for name, pin in space.notebook.pins.items():
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(f"{name} (score {wording.number(pin.itinerary.score)})", width="stretch")
                st.button(
                    "Open",
                    key=f"open-{name}",
                    type="tertiary",
                    on_click=action(open_plan, space, pin),
                )
                st.button(
                    "Remove",
                    key=f"unpin-{name}",
                    type="tertiary",
                    on_click=action(space.unpin, name),
                )


def _state(space: Workspace, shown: Solved | None) -> None:
    job = space.job
    if space.draft and space.draft.reading:
        st.caption(f":material/table_view: {plain(reading_summary(space.draft))}")
    if picking := st.session_state.get("picking"):
        st.info(f"Click on the map to set the {picking}.", icon=":material/ads_click:")
    if job and job.active:
        has_plan = job.latest is not None and job.latest.tours
        doing = "Looking for a better plan, or proof that there is none" if has_plan else "Planning"
        text = waiting_text(space.pool, job) or f"{doing}… {job.elapsed:.0f} of {job.seconds:g} s"
        if job.latest and job.latest.waiting_for:
            text = f"{job.latest.waiting_for}…"
        st.progress(min(job.elapsed / job.seconds, 1.0), text)
    elif job and job.error:
        kept = (
            " The last plan is kept." if shown and shown.itinerary.tours and not job.refused else ""
        )
        st.error(plain(job.error + kept), icon=":material/error:")
        if space.trip.settings.streets:
            st.button("Plan with straight-line times", on_click=action(space.use_straight_lines))
    if space.stale:
        st.warning(
            "This plan no longer matches your places or settings.", icon=":material/history:"
        )
    elif shown and shown.itinerary.status is Status.INFEASIBLE:
        cause = plain(shown.itinerary.warnings[0])
        st.error(f"**{shown.itinerary.verdict}.** {cause}", icon=":material/block:")
    elif shown and not shown.itinerary.tours and not space.solving:
        st.warning(
            f"{shown.itinerary.verdict}. Raise the time limit under Advanced, or require less."
        )
    elif shown and shown.itinerary.tours and not shown.itinerary.visited and not space.solving:
        st.warning("No place fits. Allow more time, go faster, or start closer to the places.")


def _figures(shown: Solved) -> None:
    trip, itinerary = shown.trip, shown.itinerary
    used = sum(tour.duration for tour in itinerary.tours)
    allowed = sum(map(trip.settings.limit, range(trip.settings.tours)))
    figures = {
        "Score": (wording.number(itinerary.score), wording.number(trip.total_score)),
        "Places visited": (f"{len(itinerary.visited):,}", f"{len(trip.candidates):,}"),
        "Time used": (wording.duration(used, trip.planar), wording.duration(allowed, trip.planar)),
    }
    with st.container(horizontal=True, gap="medium"):
        for label, (value, whole) in figures.items():
            st.metric(label, f"{value} :gray[:small[of {whole}]]", width="content")
        proven = itinerary.status is Status.OPTIMAL
        bound = "" if itinerary.bound is None else wording.number(itinerary.bound)
        st.metric(
            "Proven" if bound else "Proof",
            f":green[{itinerary.verdict}]" if proven else itinerary.verdict,
            width="content",
            help=(f"No plan can score more than {bound}. " if bound else "")
            + f"Method: {itinerary.method}, after {itinerary.seconds:.1f} s.",
        )


def _notes(space: Workspace, shown: Solved | None) -> None:
    notes = shown.itinerary.warnings if shown else space.trip.places.warnings
    if notes:
        st.caption("  \n".join(f":material/info: {plain(note)}" for note in notes))


def _clicked(space: Workspace, position: Position) -> None:
    if picking := st.session_state.pop("picking", None):
        space.change(**{picking: space.trip.places.anchor_at(position)})
        space.solve()
        redraw()
    elif space.shown and (here := space.shown.trip.places.at(position)):
        select_place(space, space.shown, here[-1])
