"""The chosen scenarios in full: the verdict on two of them, and each one's map and timetable."""

from __future__ import annotations

import streamlit as st

from toplanner.exports.answers import facts_line, left_out_list, verdict_box
from toplanner.exports.markup import element
from toplanner.exports.timetable_html import DayView
from toplanner.scenarios import phrases
from toplanner.scenarios.scenario import KEPT, Scenario
from toplanner.scenarios.study import Question
from toplanner.travel.position import Position
from toplanner.trips.explanation.summary import score_text
from toplanner.ui.shared import widgets
from toplanner.ui.shared.components import component
from toplanner.ui.shared.map_view import show_map
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain

MAP_HEIGHT = 400


class _Day(DayView):
    longest_note = 90

    def footer(self) -> None:
        return None


def side_by_side(tab: Tab, chosen: list[Scenario], question: Question | None) -> None:
    """Draw the one or two chosen scenarios, or if there is none, the question's recommended one."""
    best = question.recommendation.best if question and not question.is_outdated else None
    shown = chosen or ([best] if best else [])
    with st.container(key="chosen-heading", horizontal=True, vertical_alignment="center"):
        if shown:
            title = " or ".join(scenario.quoted for scenario in shown) + "?"
            if len(shown) == 1:
                title = "The plan that you clicked" if chosen else "The recommended plan"
                if question and question.recommendation.is_tie and not chosen:
                    title = "One of the plans"
            st.header(plain(title), anchor=False, width="stretch")
        if chosen:
            st.button(
                "Clear the choice", type="tertiary", on_click=tab.action(tab.view.chosen.clear)
            )
    with st.container(key="verdict"):
        if len(shown) == 2:
            widgets.markup(verdict_box(shown[0], shown[1], tab.units))
            seen = {"subject": " ".join(s.key for s in shown), "target": ".st-key-chosen"}
            component("shared/reveal.js")(key="reveal-verdict", data=seen)
    if not shown:
        return
    left, right = st.container(key="sides").columns(2)
    if len(shown) == 1:
        with left:
            _overview(tab, shown[0], 0, "", [])
        with right:
            _days(tab, shown[0])
        return
    is_one_map = shown[0].trip.planar == shown[1].trip.planar
    view = [p for s in shown for tour in s.plan.tours for p in tour.points if is_one_map]
    for side, (column, scenario) in enumerate(zip((left, right), shown, strict=True)):
        with column:
            _overview(tab, scenario, side, "AB"[side], view)
            _days(tab, scenario)


def _use(tab: Tab, scenario: Scenario) -> None:
    tab.open_plan(scenario.quoted, scenario.to_adopt())
    tab.destination = "Plan"


def _overview(tab: Tab, scenario: Scenario, side: int, letter: str, view: list[Position]) -> None:
    plan, has_plan = scenario.plan, scenario.has_plan
    texts = [facts_line(scenario, tab.units)] if has_plan else []
    if scenario.is_planned:
        texts.append(f"{score_text(plan).capitalize()}. {plan.verdict_on_score}.")
    else:
        texts.append(tab.in_units(f"This scenario {phrases.trouble(scenario)}"))
    name = element("h3", element("i", letter) if letter else None, scenario.name)
    widgets.markup(element("div.tp-side", name, *(element("p", text) for text in texts)))
    with st.container(horizontal=True, vertical_alignment="center"):
        use = tab.action(_use, tab, scenario)
        st.button(
            "Use this plan",
            key=f"open-{side}",
            icon=":material/route:",
            on_click=use,
            disabled=not has_plan,
        )
        if scenario.topic == KEPT:
            remove = tab.action(tab.unpin, scenario.name)
            st.button("Remove", key=f"remove-{side}", type="tertiary", on_click=remove)
    with st.container():
        if has_plan:
            show_map(f"side-map-{side}", scenario.trip, plan, MAP_HEIGHT, view, units=tab.units)
            widgets.markup(
                element("h3.tp-subheading", "What it leaves out"), left_out_list(scenario)
            )


def _days(tab: Tab, scenario: Scenario) -> None:
    with st.container():
        if scenario.has_plan:
            numbers = range(len(scenario.plan.tours))
            widgets.markup(*(_Day(scenario.solved, k, tab.units).whole() for k in numbers))
