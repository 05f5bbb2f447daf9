"""The cards on which scenarios are chosen: those of the open question, and the user's own."""

from __future__ import annotations

import json

from toplanner.exports.markup import element
from toplanner.exports.scenario_cards import Cards, legend
from toplanner.scenarios.scenario import Scenario
from toplanner.scenarios.study import Question, Study
from toplanner.ui.shared.components import component
from toplanner.ui.shared.tab import Tab, widget_value

KEY = "scenario-cards"


def chosen_scenarios(tab: Tab, study: Study) -> list[Scenario]:
    """Take in the browser's last choice, and return the one or two scenarios that are chosen."""
    view, sent = tab.view, widget_value(KEY, {}).get("choice") or {}
    if sent.get("view") == view.token and sent["number"] > view.choices_handled:
        view.choices_handled, view.chosen = sent["number"], list(map(str, sent["keys"]))[:2]
        tab.actions += 1
    view.chosen = [key for key in view.chosen if key in study.scenarios]
    return [study.scenarios[key] for key in view.chosen]


def show_cards(tab: Tab, study: Study, question: Question | None, concludes: bool) -> None:
    """Draw the cards. Until the page `concludes`, none of them is marked as the best or as beaten."""
    cards = Cards(study, tab.units, clickable=True, concludes=concludes)
    scenarios = question.scenarios if question else ()
    has_beaten = bool(question and concludes and question.beaten)
    parts = [
        cards.of_question(question) if question else element("div"),
        element(
            "p.tp-legend",
            f"{tab.in_units(question.size_note)} {legend(scenarios, has_beaten)}"
            if question
            else "",
        ),
        element("div", element("h2", "Your own scenarios"), cards.of_kept())
        if study.kept
        else element("div"),
    ]
    data = {
        "view": tab.view.token,
        "number": tab.view.choices_handled,
        "picked": tab.view.chosen,
        "parts": parts,
    }
    component("compare/cards.js", '<div class="tp-scenarios"></div>')(
        key=KEY, data=json.dumps(data), on_choice_change=lambda: None
    )
