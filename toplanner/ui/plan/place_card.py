"""One place, picked on the map or in the timetable: why it is in or out, and the user's word."""

from __future__ import annotations

import datetime as dt
from urllib.parse import quote

import numpy as np
import streamlit as st

from toplanner import wording
from toplanner.exports.links import place_link
from toplanner.exports.timetable_html import link_text
from toplanner.trips.explanation.exclusions import NEEDS_EVENING
from toplanner.trips.explanation.reasons import EXPLANATIONS, MAY_FIT, left_out
from toplanner.trips.explanation.timetable import time_of_day, tour_title
from toplanner.trips.explanation.what_if import price_of
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.meal_places import is_restaurant
from toplanner.trips.model.places import Place, is_web_address
from toplanner.trips.model.trip import tour_noun
from toplanner.trips.model.visit_times import kind_label
from toplanner.trips.planning.by_hand import stops_for
from toplanner.trips.rules.hours_notes import is_doubtful, marked_reading
from toplanner.trips.rules.outings import first_outing
from toplanner.trips.rules.times_of_day import sunset_at
from toplanner.ui.plan.priority import priority_control
from toplanner.ui.shared import widgets
from toplanner.ui.shared.compiling import after_compiling
from toplanner.ui.shared.components import component
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain
from toplanner.workspace.editing import place_edits

WISHES = {"": "If it fits", "must": "Must see", "skip": "Skip"}
TIMES_OF_DAY = {
    "": "At any time",
    "morning": "In the morning",
    "afternoon": "In the afternoon",
    "evening": "In the evening",
    "lunch": "For lunch",
    "dinner": "For dinner",
    "sunset": "At sunset",
}
LISTED_NEIGHBOURS = 200


def place_card(tab: Tab, shown: Solved | None) -> None:
    trip = tab.space.trip
    index = trip.places.index_by_id.get(tab.view.selected or "")
    if index is None or trip.places[index].is_depot or index in trip.done:
        return
    place, label = trip.places[index], trip.places.labels[index]
    reviews = "" if place.reviews is None else f", {wording.count(place.reviews, 'review')}"
    cost = f", {plain(wording.money(place.cost, trip.places.currency))}" if place.cost else ""
    kind = kind_label(place.category, place.name)
    facts = f"{plain(kind)}, score" if kind else "Score"
    with st.container(border=True, gap="xsmall", key="place-card"):
        seen = {"subject": place.id, "target": ".st-key-place-card", "back": place.id}
        component("shared/reveal.js")(key="reveal-card", data=seen)
        with st.container(horizontal=True, vertical_alignment="top", wrap=False):
            st.markdown(
                f"**{plain(label)}**  \n"
                f":small[{facts} {wording.number(trip.score(index))}{reviews}{cost}]",
                width="stretch",
            )
            st.button(
                "Close", type="tertiary", on_click=tab.action(setattr, tab.view, "selected", None)
            )
        reason = _explain(tab, shown, index) if shown and shown.trip == trip else None
        _own_words(place, trip.planar)
        if place.hours:
            _hours(tab, place.hours)
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
            widgets.segments(
                "Your wish",
                list(WISHES),
                format_func=WISHES.__getitem__,
                required=True,
                label_visibility="collapsed",
                **tab.bind(
                    f"wish-{place.id}",
                    "must" if trip.is_required(index) else place.role,
                    lambda role: tab.edit(place_edits.wish(place, role)),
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
                    **tab.bind(
                        f"day-{place.id}",
                        trip.day_of(index) or 0,
                        lambda day: tab.edit(place_edits.fixed_day(place, day or None)),
                    ),
                )
        priority_control(tab, place, is_labelled=True)
        if place.kept_on and not place.day:
            with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
                st.caption(
                    f"Kept on {tour_noun(trip)} {place.kept_on}, where you moved it.",
                    width="content",
                )
                remove = tab.action(tab.edit, place_edits.remove_mark(place))
                st.button("Remove the mark", type="tertiary", on_click=remove)
        if not trip.settings.plain:
            with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
                _time_of_day(tab, index)
                _booking(tab, shown, index)
            _group(tab, index)
        if shown and reason in MAY_FIT:
            _what_if(tab, shown, index)


def _own_words(place: Place, is_planar: bool) -> None:
    lines = [f"On the map: {plain(place.matched)}"] if place.matched not in ("", place.name) else []
    if place.note:
        lines.append(plain(wording.excerpt(place.note, 400)))
    links = [] if is_planar else [f"[Open in Google Maps](<{place_link(place.position)}>)"]
    for address in dict.fromkeys(filter(None, [place.article, place.link])):
        text = plain(link_text(address))
        target = quote(address, safe="%/:=&?~#+!$,;@*")
        links.append(f"[{text}](<{target}>)" if is_web_address(address) else text)
    if text := "  \n".join(filter(None, [*lines, " · ".join(links)])):
        st.caption(text)


def _hours(tab: Tab, hours: str) -> None:
    reading = plain(tab.in_units(marked_reading(hours)))
    if is_doubtful(hours):
        st.caption(f"Hours, as written: {plain(wording.excerpt(hours, 300))}  \nRead as: {reading}")
    else:
        st.caption(f"Hours: {reading}")


def _time_of_day(tab: Tab, index: int) -> None:
    trip, place = tab.space.trip, tab.space.trip.places[index]
    if trip.planar and not place.when:
        return
    names = dict(TIMES_OF_DAY)
    if trip.plans_meals and is_restaurant(place):
        names = {**names, "": "For lunch or dinner", "any": "At any time, as a sight"}
    widgets.select(
        "Time of day",
        names,
        format_func=names.__getitem__,
        width=185,
        disabled=place.booked_at is not None and index not in trip.meals,
        **tab.bind(
            f"when-{place.id}-{len(names)}",
            place.when if place.when in names else "",
            lambda when: tab.edit(place_edits.time_of_day(place, when)),
        ),
    )


def _group(tab: Tab, index: int) -> None:
    """Draw the place's group, or a list of its neighbours with which to begin one."""
    trip = tab.space.trip
    places, members = trip.places, trip.group_of(index)
    if index not in trip.candidates:
        return
    others = np.array([i for i in trip.candidates if i not in members], int)
    apart = np.linalg.norm(places.positions[others] - places[index].position, axis=1)
    listed = [*members, *others[np.argsort(apart, kind="stable")[:LISTED_NEIGHBOURS]].tolist()]
    by_id = {places[i].id: i for i in listed}
    is_grouped = len(members) > 1

    def change(ids: list[str]) -> None:
        chosen = [places[by_id[own]] for own in ids]
        tab.edit(
            place_edits.group(places[index], chosen if is_grouped else [places[index], *chosen])
        )

    widgets.several(
        "Visited together, in this order" if is_grouped else "Visit together with",
        list(by_id)[0 if is_grouped else 1 :],
        format_func=lambda own: places.labels[by_id[own]],
        placeholder="No other place",
        help="These places are visited all or none, one straight after another. To change their "
        "order, remove one and add it again.",
        **tab.bind(
            f"group-{places[index].id}-{hash(tuple(by_id))}",
            [places[i].id for i in members] if is_grouped else [],
            change,
        ),
    )


def _booking(tab: Tab, shown: Solved | None, index: int) -> None:
    trip = tab.space.trip
    place, days = trip.places[index], stops_for(trip, shown)
    time = place.booked_at
    day = next((number for number, stops in enumerate(days, 1) if index in stops), None)

    def book(time: dt.time | None) -> None:
        tab.edit(place_edits.booking(place, time, day))

    widgets.time(
        "I have a ticket for this time",
        tab.units,
        width=200,
        help="The visit then begins at exactly that time, on the day that it is on now.",
        **tab.bind(f"booked-{place.id}", time, book),
    )
    if time:
        st.button("Remove the ticket", type="tertiary", on_click=tab.action(book, None))


def _explain(tab: Tab, shown: Solved, index: int) -> str | None:
    """Say where the place is in the plan, and return the reason if it is not."""
    if index not in shown.trip.sights:
        return None
    for number, tour in enumerate(shown.itinerary.tours):
        for stop in (stop for stop in tour.stops if stop.index == index):
            when = (
                f"{tour_title(shown.trip, number)}, {time_of_day(shown.trip, number, stop.begin)}"
            )
            breaches = [breach.text for breach in tour.breaches if breach.index == index]
            st.caption(plain(tab.in_units(wording.sentences([when, *breaches, *stop.notes]))))
            return None
    if not shown.itinerary.tours:
        return None
    reason = left_out(shown.trip, shown.itinerary)[index]
    text = f"Not in the plan. {EXPLANATIONS[reason]}"
    if shown.trip.when(index) == "sunset":
        sunset = sunset_at(shown.trip, index, first_outing(shown.trip, 0))
        text += tab.in_units(f" The sun sets at about {wording.clock(sunset)}.")
    st.caption(text)
    if reason == NEEDS_EVENING:
        again = place_edits.time_of_day(shown.trip.places[index], shown.trip.when(index))
        st.button("Add an evening outing", on_click=tab.action(tab.edit, again))
    return reason


def _what_if(tab: Tab, shown: Solved, index: int) -> None:
    question = tab.space.planner.question
    if question is None or question.place != index or question.before.trip != tab.space.trip:
        st.button(
            "What would I give up for it?", on_click=tab.action(tab.space.planner.ask, shown, index)
        )
        return
    job = question.job
    if job.error:
        st.error(plain(tab.in_units(job.error)))
    elif job.latest and (job.latest.tours or not job.active):
        answer = plain(tab.in_units(price_of(index, question.before, job.latest)))
        st.markdown(f"{answer} Still looking…" if job.active else answer)
        if job.latest.tours:
            st.button("Take that plan", on_click=tab.action(tab.take_answer, question))
    else:
        st.markdown(after_compiling(tab.space.pool, "Planning with this place…"))
