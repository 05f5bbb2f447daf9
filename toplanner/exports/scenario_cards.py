"""Scenarios as cards and as a grid of cards, for the Compare page and the report alike."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from toplanner import wording
from toplanner.exports.markup import Element, element
from toplanner.plan import Status
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.scenario import Outcome, Scenario, size_name
from toplanner.scenarios.setting_texts import setting_changes
from toplanner.scenarios.study import Question, Study
from toplanner.trips.explanation.stays import stays_of
from toplanner.trips.model.trip import tour_noun
from toplanner.units import Units

STYLE_FILE = "exports/scenario_cards.css"


class Cards:
    """Builds the cards of a study. With `clickable`, each is a button that has its scenario's key."""

    def __init__(self, study: Study, units: Units, clickable: bool, concludes: bool = True) -> None:
        self._study, self._units, self._clickable = study, units, clickable
        self._concludes = concludes

    def of_question(self, question: Question) -> Element:
        """Return a grid as a table, and any other question as a row of cards."""
        if isinstance(question.found, Comparison):
            return self._grid(question, question.found)
        cards = (self._card(s, question, with_name=True) for s in question.scenarios)
        return element("div.tp-cards", *cards)

    def of_kept(self) -> Element:
        """Return the user's own scenarios, each with how its settings differ from the trip's."""
        cards = (
            self._card(s, None, with_name=True, note=changes_text(s, self._study, self._units))
            for s in self._study.kept
        )
        return element("div.tp-cards.tp-kept", *cards)

    def _grid(self, question: Question, grid: Comparison) -> Element:
        trip, width = grid.trip, len(grid.tmax)
        noun = tour_noun(trip)
        per_tour = "" if trip.planar else f" a {noun}"
        lengths = (
            element(
                "th", wording.duration(tmax, trip.planar), element("span", per_tour), scope="col"
            )
            for tmax in grid.tmax
        )
        rows = (
            element(
                "tr",
                element("th", wording.count(tours, noun), scope="row"),
                *(
                    element("td", self._card(scenario, question, with_name=False))
                    for scenario in question.scenarios[row * width : (row + 1) * width]
                ),
            )
            for row, tours in enumerate(grid.tours)
        )
        head = element("thead", element("tr", element("td"), *lengths))
        table = element("table.tp-grid", head, element("tbody", *rows), style=f"--columns:{width}")
        return element("div.tp-grid-box", table)

    def _card(
        self, scenario: Scenario, question: Question | None, with_name: bool, note: str = ""
    ) -> Element:
        kind, mark, tip = _standing(scenario, question if self._concludes else None)
        if not mark and not with_name and scenario.name == size_name(self._study.trip):
            mark = "Your trip now" if self._clickable else ""
        facts = list(_facts(scenario))
        parts = [
            element("strong", scenario.name) if with_name else None,
            element("em", mark),
            element("b", facts[0]),
            *(element("span", fact) for fact in facts[1:]),
            element("small", note) if note else None,
        ]
        if not self._clickable:
            return element(f"div.tp-card.{kind}", *parts)
        return element(
            f"button.tp-card.{kind}",
            *parts,
            type="button",
            title=tip or None,
            data_key=scenario.key,
            data_name=scenario.name,
            aria_label=", ".join(filter(None, [scenario.name, mark, *facts, note])),
        )


def _standing(scenario: Scenario, question: Question | None) -> tuple[str, str, str]:
    """Return a card's class, the words at its top, and a longer explanation of those."""
    if scenario.is_outdated:
        return "tp-muted", "Out of date", "The trip has changed since this was planned."
    if not scenario.is_planned:
        return ("tp-muted" if scenario.outcome is Outcome.PENDING else "tp-failed"), "", ""
    if question and scenario is question.winner:
        return "tp-best", "Recommended", ""
    if question and (winner := question.beaten.get(scenario.key)):
        return (
            "tp-muted",
            "Beaten",
            f"{winner.quoted} scores at least as much, with less time or money.",
        )
    return "tp-open", "", ""


def _facts(scenario: Scenario) -> Iterator[str]:
    if not scenario.is_planned:
        yield scenario.outcome.value.capitalize()
        return
    yield wording.count(scenario.places, "place")
    if scenario.top:
        yield f"★ {scenario.top_visited} of {len(scenario.top)}"
    if stays := len(stays_of(scenario.solved)):
        yield f"☾ {wording.count(stays, 'stay')}"
    more = "" if scenario.plan.status is Status.OPTIMAL else "+"
    yield f"Score {wording.number(scenario.score)}{more}"
    if scenario.cost is not None:
        yield f"{'' if scenario.trip.places.currency else 'Cost '}{scenario.money(scenario.cost)}"


def legend(scenarios: Sequence[Scenario], has_beaten: bool) -> str:
    """Return sentences on those signs of the cards that are in use."""
    planned = [scenario for scenario in scenarios if scenario.is_planned]
    if not planned:
        return ""
    first, texts = planned[0], []
    if first.top:
        texts.append(f"★ counts the top {len(first.top)} places of the list.")
    if any(scenario.trip.nights for scenario in planned):
        texts.append("☾ counts the stays: each is one or more nights in one place.")
    is_weighted = first.plan.favour == "highlights"
    texts.append(
        "In the score, a top place counts for much more than an ordinary one."
        if is_weighted
        else "The score is the sum of the places' scores."
    )
    if any(scenario.plan.status is not Status.OPTIMAL for scenario in planned):
        texts.append("A + means that a better plan may exist.")
    if first.cost is not None:
        what = "days, nights and visits" if first.costs.are_given else first.priced_parts
        texts.append(f"Prices are for the {what}.")
    if has_beaten:
        texts.append("“Beaten” means that a shorter or cheaper scenario scores at least as much.")
    return " ".join(texts)


def changes_text(scenario: Scenario, study: Study, units: Units) -> str:
    """Return sentences on how a named scenario differs from the trip as it is now."""
    changes = setting_changes(scenario.trip, study.trip, units)
    text = wording.sentences(changes) or "It has the same settings as the trip."
    return units.times(text, scenario.trip.places.labels)
