"""Two plans on two maps, with what is gained and lost."""

from __future__ import annotations

from functools import partial

import streamlit as st

from toplanner import wording
from toplanner.scenarios.differences import only_in
from toplanner.trips.explanation.summary import headline, plan_summary
from toplanner.trips.model.itinerary import Solved
from toplanner.ui.shared import widgets
from toplanner.ui.shared.map_view import show_map
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain


def _open_in_plan(tab: Tab, name: str, solved: Solved) -> None:
    tab.open_plan(f"“{name.removeprefix('🔖 ')}”", solved)
    tab.destination = "Plan"


def side_by_side(tab: Tab, plans: dict[str, Solved], defaults: list[str]) -> None:
    st.header("Side by side", anchor=False)
    names = list(plans)
    columns = st.columns(2)
    chosen = []
    for column, side, default in zip(columns, ("Left", "Right"), defaults, strict=True):
        picked = tab.view.sides.get(side)
        name = picked if picked and picked in plans else default
        solved = plans[name]
        with column.container(horizontal=True, vertical_alignment="bottom"):
            choice = tab.bind(f"side-{side}", name, partial(tab.view.sides.__setitem__, side))
            widgets.select(f"{side} plan", names, label_visibility="collapsed", **choice)
            st.button(
                "Use this plan",
                key=f"open-{side}",
                icon=":material/route:",
                on_click=tab.action(_open_in_plan, tab, name, solved),
            )
        chosen.append(solved)
    comparable = chosen[0].trip.planar == chosen[1].trip.planar
    view = [
        p for solved in chosen for tour in solved.itinerary.tours for p in tour.points if comparable
    ]
    for right, (column, solved) in enumerate(zip(columns, chosen, strict=True)):
        with column:
            itinerary = solved.itinerary
            show_map(f"side-map-{right}", solved.trip, itinerary, 400, view, units=tab.units)
            st.markdown(
                f"**{headline(solved)}.** {plain(plan_summary(solved))}. {itinerary.verdict_on_score}."
            )
            own = only_in(solved, chosen[1 - right])
            st.markdown(
                f"**Only in this plan ({len(own)}):** {plain(wording.listing(own, 40))}"
                if own
                else "The other plan has all of these places too."
            )
