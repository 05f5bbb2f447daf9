"""The one line that says what is going on, or what stands in the way."""

from __future__ import annotations

import streamlit as st

from toplanner import wording
from toplanner.jobs.job import Job, State
from toplanner.jobs.pool import Pool
from toplanner.maps.library import Library
from toplanner.messages.impossibility import ORDER_GIVEN_UP
from toplanner.messages.plans import NO_LONGER_FITS
from toplanner.messages.rules import FEWER_DAYS
from toplanner.plan import Status
from toplanner.trips.evaluation.violations import violation_sentences
from toplanner.trips.explanation.summary import headline
from toplanner.trips.explanation.timetable import date_text
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.planning.by_hand import arranged_days
from toplanner.trips.rules.day_limits import day_limit_texts
from toplanner.trips.rules.locks import locks_of
from toplanner.trips.sources.transit import covered_date
from toplanner.ui.shared.compiling import compiling_progress
from toplanner.ui.shared.estimate_button import estimate_button
from toplanner.ui.shared.frame import map_work_progress, status_row
from toplanner.ui.shared.my_trips import offer_last_trip
from toplanner.ui.shared.review import reading_summary
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain
from toplanner.workspace.editing import edits, map_edits
from toplanner.workspace.running.planner import why_it_waits


def status(tab: Tab, shown: Solved | None, solving: bool, checking: bool) -> None:
    space = tab.space
    job, settings = space.planner.current_job, space.trip.settings
    failed = (job.error if job and not solving else "") or space.rechecks.plan_error
    work = space.map_work
    with status_row():
        offer_last_trip(tab)
        with st.container(width="stretch"):
            if tab.view.picking:
                added = {"place": "add the place", "hotel": "add a place to sleep"}
                what = added.get(tab.view.picking, f"set the {tab.view.picking}")
                st.info(f"Click on the map to {what}.", icon=":material/ads_click:")
            elif work:
                map_work_progress(work)
            elif job and solving and space.pool.compiling and not _has_own_news(job):
                has_plan = bool(shown and shown.itinerary.tours) and not space.stale
                st.progress(*compiling_progress(space.pool, has_plan))
            elif job and solving:
                st.progress(min(job.elapsed / job.seconds, 1.0), _progress(space.pool, job))
            elif failed:
                kept = shown and shown.itinerary.tours and not (job and job.refused)
                text = f"{failed} The last plan is kept." if kept else failed
                st.error(plain(tab.in_units(text)), icon=":material/error:")
            elif checking and not space.stale:
                st.caption("Checking this plan against today's travel times…")
            elif not _obstacle(tab, shown):
                if shown and (note := FEWER_DAYS.find_in(shown.itinerary.warnings)):
                    st.info(note, icon=":material/event_available:")
                st.caption(_quiet_text(tab, shown, job))
        if tab.view.picking:
            st.button("Cancel", on_click=tab.action(setattr, tab.view, "picking", None))
        elif work or solving:
            stop = tab.action(tab.map_importer.stop if work else space.planner.stop)
            st.button("Stop", key="stop", icon=":material/stop:", on_click=stop)
        elif failed and space.trip.uses_transit and not _lacks_files(space.trip):
            _ways_round_timetable(tab)
        elif failed and (settings.streets or settings.map):
            edit = edits.setting("streets", False) if settings.streets else map_edits.remove_map()
            straight = tab.action(tab.edit, edit, then_plan=True)
            st.button("Plan with estimated times", on_click=straight)
        elif days := _days_that_would_do(tab, shown):
            fewer = tab.action(tab.edit, edits.setting("tours", days))
            st.button(f"Plan for {wording.count(days, 'day')}", on_click=fewer)
        else:
            estimate_button(tab, "status")


def _days_that_would_do(tab: Tab, shown: Solved | None) -> int:
    """Return how many days the plan needs, if it is known to fit in just the trip's first ones."""
    note = shown and not tab.space.stale and FEWER_DAYS.find_in(shown.itinerary.warnings)
    if not (shown and note) or any(shown.itinerary.indices[note.data["count"] :]):
        return 0
    return int(note.data["count"])


def _lacks_files(trip: Trip) -> bool:
    return not all(map(Library().find, trip.files_in_use))


def _ways_round_timetable(tab: Tab) -> None:
    """Offer what gives a plan when the timetable has failed, and keeps the map and the timetable."""
    if date := covered_date(tab.space.trip):
        move = tab.action(tab.edit, edits.setting("date", date), then_plan=True)
        st.button(f"Start on {date_text(date)}", on_click=move)
    st.button("Walk instead", on_click=tab.action(tab.edit, map_edits.mode("walk"), then_plan=True))


def news_of(tab: Tab) -> str:
    """Return in a few words what is going on, or else what the plan achieves."""
    space = tab.space
    if space.map_work:
        return f"{space.map_work.doing}…"
    if space.planner.failure:
        return space.planner.failure.verdict
    shown = space.shown if space.shown and space.shown.itinerary.tours else None
    if space.planner.solving:
        return f"Planning… {headline(shown)} so far" if shown and not space.stale else "Planning…"
    return f"The plan has {headline(shown).lower()}" if shown and not space.stale else ""


def _has_own_news(job: Job) -> bool:
    return bool(job.stopped_at or (job.latest and job.latest.waiting_for))


def _progress(pool: Pool, job: Job) -> str:
    latest = job.latest
    if job.stopped_at:
        return "Stopping…"
    if job.state is State.QUEUED:
        return _waiting(pool, job)
    if latest and latest.waiting_for:
        return f"{latest.waiting_for}…"
    has_plan = latest is not None and latest.tours
    doing = "Checking for a better plan" if has_plan else "Planning"
    return f"{doing}… {job.elapsed:.0f} of {job.seconds:g} s"


def _waiting(pool: Pool, job: Job) -> str:
    if place := pool.place_in_queue(job):
        ahead = "You are next" if place == 1 else f"{wording.count(place - 1, 'plan')} ahead of you"
        return f"All solvers are busy. {ahead} in the queue."
    return "Starting the solver…"


def _obstacle(tab: Tab, shown: Solved | None) -> bool:
    """Show why the plan will not do, and return whether there is such a reason."""
    space = tab.space
    if failure := space.planner.failure:
        text = f"**{failure.verdict}.**"
        if failure.status is not Status.INFEASIBLE:
            text += (
                " Ask for fewer must-sees, or raise the time limit under Research in the settings."
            )
        if shown and shown.itinerary.tours:
            text += " Your last plan is still shown."
        st.error(text, icon=":material/block:")
        return True
    if shown is None:
        return False
    itinerary = shown.itinerary
    if space.stale:
        text = "This plan no longer matches your places or settings."
        if cause := why_it_waits(space.trip, space.options):
            text += f" {cause}, so it waits for **Update the plan**."
        st.warning(text, icon=":material/history:")
    elif note := NO_LONGER_FITS.find_in(itinerary.warnings):
        st.warning(note, icon=":material/history:")
    elif note := ORDER_GIVEN_UP.find_in(itinerary.warnings):
        st.info(note, icon=":material/info:")
    elif itinerary.is_broken:
        first, *more = violation_sentences(shown.trip, itinerary)
        text = plain(tab.in_units(first))
        if more:
            text += f" The timetable marks {wording.count(len(more), 'more problem')}."
        st.warning(text, icon=":material/warning:")
    elif not (itinerary.visited or space.is_by_hand or shown.trip.settings.now):
        room = "more time or a longer way" if day_limit_texts(shown.trip) else "more time"
        st.warning(f"No place fits. Allow {room}, go faster, or start closer to the places.")
    else:
        return False
    return True


def _quiet_text(tab: Tab, shown: Solved | None, job: Job | None) -> str:
    draft = tab.space.draft
    if shown is None:
        return "Press **Plan** to make a plan."
    if job and job.stopped_at and not shown.itinerary.status.proven:
        return "Stopped, with the best plan so far. **Plan again** goes on from it."
    if tab.space.is_by_hand:
        noun = tour_noun(shown.trip)
        if arranged_days(shown.itinerary).difference(locks_of(shown.trip)):
            return (
                f"Arranged by hand. Your order is kept until you ask for a new plan. **Lock** a "
                f"{noun} to keep it even then."
            )
        return (
            f"Arranged by hand. **Lock** a {noun} to keep it as it is when the plan is made again."
        )
    if draft and draft.reading:
        return f":material/table_view: {plain(reading_summary(draft))}"
    if tab.trip_id is None:
        return "Change the days or the hours, and the plan follows."
    return "" if tab.space.history.save_error else ":material/check: Saved under My trips."
