"""The parts of the Compare page, in their places."""

from __future__ import annotations

import streamlit as st

from toplanner.exports.answers import points, recommendation_box
from toplanner.exports.markup import element
from toplanner.scenarios.study import Question
from toplanner.ui.compare.cards import chosen_scenarios, show_cards
from toplanner.ui.compare.figures import all_figures
from toplanner.ui.compare.menus import costs_menu, download_menu
from toplanner.ui.compare.new_scenario import new_scenario_menu
from toplanner.ui.compare.questions import ask, usual_grid
from toplanner.ui.compare.side_by_side import side_by_side
from toplanner.ui.compare.status import is_at_work, status, warnings
from toplanner.ui.shared import widgets
from toplanner.ui.shared.errors import guarded
from toplanner.ui.shared.frame import page, status_row
from toplanner.ui.shared.history_buttons import history_buttons, save_warning
from toplanner.ui.shared.my_trips import offer_last_trip
from toplanner.ui.shared.new_trip import new_trip_page
from toplanner.ui.shared.review import review
from toplanner.ui.shared.sidebar import list_sidebar, trip_sidebar
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain

#: Maps that are redrawn without a pause never get to show.
REFRESH_SECONDS = 1.0


def show() -> None:
    with page("Compare") as tab:
        if tab.is_starting:
            new_trip_page(tab)
            return
        space = tab.space
        if space.history.state.lines and not space.trip.places:
            list_sidebar(tab)
            st.info("The trip has no places yet. Find those of your list on the Plan page first.")
            return
        space.rechecks.check_scenarios()
        trip_sidebar(tab, has_map=False)
        with st.container():
            save_warning(tab)
            if space.draft and space.draft.error:
                review(tab, space.draft)
        with st.container(key="comparing"), guarded():
            _comparison(tab)


def _comparison(tab: Tab) -> None:
    space, topic = tab.space, tab.view.topic
    with st.container(), guarded():
        if not space.history.state.comparison:
            space.comparison_runner.start(*usual_grid(space.trip))
    # Read once, and before the results: what is drawn as finished then shows the final ones.
    if at_work := is_at_work(space):
        tab.watch(REFRESH_SECONDS)
    runner = space.runners[topic]
    run = runner.run if runner.active else None
    concludes = run is None or run.sweep.all_searched
    study = space.study
    question, chosen = study.question(topic), chosen_scenarios(tab, study)
    with st.container(key="heading", horizontal=True, vertical_alignment="center"):
        st.title(f"Compare: {plain(space.trip.name)}", anchor=False, width="stretch")
        with st.container(key="compare-tools", horizontal=True, width="content"):
            history_buttons(tab)
            costs_menu(tab)
            download_menu(tab, study, chosen)
    ask(tab, study)
    with status_row():
        offer_last_trip(tab)
        status(tab, study, question, at_work)
    left, right = st.container(key="answer-columns").columns([11, 9])
    with left:
        show_cards(tab, study, question, concludes)
        new_scenario_menu(tab)
    with right:
        with st.container(key="conclusions"):
            _answer(tab, question, concludes)
        with st.container():
            warnings(tab, question)
    with st.container(key="chosen"):
        side_by_side(tab, chosen, question if concludes else None)
    with st.container():
        if study.scenarios:
            widgets.section("All the figures", "figures", lambda: all_figures(study))


def _answer(tab: Tab, question: Question | None, concludes: bool) -> None:
    if question is None or question.is_outdated:
        return
    if not concludes:
        st.caption("The recommendation follows once every scenario has a plan.")
        return
    heading, sentences = question.extra_days
    extra_days = [element("h3.tp-subheading", heading), points(sentences, (), tab.units)]
    widgets.markup(recommendation_box(question, tab.units), *(extra_days if sentences else ()))
