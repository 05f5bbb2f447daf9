"""One place to sleep, picked on the map: the nights that are spent there, and its price."""

from __future__ import annotations

import streamlit as st

from toplanner import wording
from toplanner.exports.links import place_link
from toplanner.trips.explanation.stays import stays_of
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.nights import label_of_site, listed_hotels
from toplanner.trips.rules.night_choices import coming_nights
from toplanner.ui.shared import widgets
from toplanner.ui.shared.components import component
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain
from toplanner.workspace.editing import night_edits


def hotel_card(tab: Tab, shown: Solved | None) -> None:
    if not (name := tab.view.bed) or tab.view.selected:
        return
    trip = tab.space.trip
    if (site := next((s for s in trip.hotels if label_of_site(trip, s) == name), None)) is None:
        return
    place = None if site.index is None else trip.places[site.index]
    stays = [stay.title for stay in (stays_of(shown) if shown else ()) if stay.name == name]
    kind = (place.category or "Hotel") if place else "Town"
    facts = [plain(f"{kind}. {wording.joined(stays) or 'No night'} in the plan.")]
    facts += [] if trip.planar else [f"[Open in Google Maps](<{place_link(site.position)}>)"]
    with st.container(border=True, gap="xsmall", key="place-card"):
        seen = {"subject": name, "target": ".st-key-place-card", "back": name}
        component("shared/reveal.js")(key="reveal-card", data=seen)
        with st.container(horizontal=True, vertical_alignment="top", wrap=False):
            st.markdown(f"**{plain(name)}**  \n:small[{' '.join(facts)}]", width="stretch")
            st.button("Close", type="tertiary", on_click=tab.action(setattr, tab.view, "bed", None))
        nights = [night + 1 for night in coming_nights(trip)]
        fixed = [n for n in nights if n in trip.settings.nights and trip.nights[n - 1] == site]

        def fix(numbers: list[int]) -> None:
            for number in set(numbers).symmetric_difference(fixed):
                tab.edit(night_edits.night(number, name if number in numbers else None))

        widgets.segments(
            "Fix these nights here",
            nights,
            selection_mode="multi",
            **tab.bind(f"bed-nights-{name}-{len(nights)}", fixed, fix),
        )
        if place:
            others = {trip.places[own.index or 0].id for own in listed_hotels(trip)} - {place.id}
            with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
                st.number_input(
                    "Price of a night",
                    min_value=0.0,
                    step=10.0,
                    format="%g",
                    placeholder="Not known",
                    width=170,
                    **tab.bind(
                        f"bed-price-{place.id}",
                        None if place.cost is None else float(place.cost),
                        lambda amount: tab.edit(night_edits.price(place.id, amount)),
                    ),
                )
                st.button(
                    "Do not sleep here", on_click=tab.action(tab.edit, night_edits.hotels(others))
                )
