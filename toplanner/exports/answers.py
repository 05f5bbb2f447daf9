"""Recommendations, verdicts and what a plan leaves out, as elements for the page and the report."""

from __future__ import annotations

from collections.abc import Iterable

from toplanner import wording
from toplanner.exports.markup import Element, element
from toplanner.scenarios import phrases
from toplanner.scenarios.scenario import Scenario
from toplanner.scenarios.study import Question
from toplanner.scenarios.verdicts import verdict
from toplanner.trips.explanation import exclusions
from toplanner.trips.explanation.summary import distance_text
from toplanner.units import Units

#: How many of the places that a plan leaves out are named, for each reason.
MOST_LEFT_OUT = 15
#: Plainer words for those reasons that a client would not understand by themselves.
_TITLES = {
    exclusions.NO_ROOM: "no time left",
    exclusions.NOT_ALONE: "no time left",
    exclusions.NO_TIME_FOR_BREAK: "too far for a day with a break",
    exclusions.STILL_FITS: exclusions.NOT_CHOSEN,
    exclusions.NO_SCORE: "rated zero or less",
    exclusions.CLOSED: "closed when you could be there",
}


def points(sentences: Iterable[str], scenarios: Iterable[Scenario], units: Units) -> Element:
    """Return sentences about the scenarios as a list, with their times on the reader's clock."""
    labels = {label for scenario in scenarios for label in scenario.trip.places.labels}
    return element("ul.tp-points", *(element("li", units.times(s, labels)) for s in sentences))


def recommendation_box(question: Question, units: Units, tag: str = "h2") -> Element:
    """Return the question's answer, with its reasons."""
    found = question.recommendation
    reasons = points(found.reasons, question.scenarios[:1], units)
    kind = "div.tp-answer" if found.best else "div.tp-answer.tp-plain"
    return element(kind, element(tag, found.headline), reasons)


def verdict_box(first: Scenario, second: Scenario, units: Units) -> Element:
    """Return the verdict on two scenarios."""
    found = verdict(first, second, units)
    headline = units.times(found.headline, (*first.trip.places.labels, *second.trip.places.labels))
    details = points(found.details, (first, second), units)
    return element("div.tp-answer.tp-plain", element("h3", headline), details)


def facts_line(scenario: Scenario, units: Units) -> str:
    """Return a planned scenario's figures in one line."""
    plan, trip = scenario.plan, scenario.trip
    cost = "" if scenario.cost is None else scenario.money(scenario.cost)
    facts = [
        wording.count(scenario.places, "place"),
        phrases.top_text(scenario),
        f"{wording.duration(scenario.time_taken, trip.planar)} on the go",
        distance_text(trip, plan.tours, units),
        cost
        and f"costs {cost} {'in all' if scenario.costs.are_given else f'for {scenario.priced_parts}'}",
    ]
    return " · ".join(filter(None, facts))


def left_out_list(scenario: Scenario) -> Element:
    """Return the places that the plan leaves out, best first, in a line for each reason."""
    by_reason: dict[str, list[int]] = {}
    for index, reason in scenario.left_out().items():
        by_reason.setdefault(_TITLES.get(reason, reason), []).append(index)
    lines = [
        element(
            "li",
            element("b", f"{reason.capitalize()}: "),
            f"{phrases.names(scenario, indices, MOST_LEFT_OUT)}.",
        )
        for reason, indices in by_reason.items()
    ]
    return element("ul.tp-points", *lines or [element("li", "Nothing: it has every place.")])
