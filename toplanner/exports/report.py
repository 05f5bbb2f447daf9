"""A comparison as one page for a client. It needs no network and no scripts, and prints well."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from toplanner import wording
from toplanner.exports import scenario_cards, timetable_html
from toplanner.exports.answers import (
    facts_line,
    left_out_list,
    points,
    recommendation_box,
    verdict_box,
)
from toplanner.exports.background import round_tours
from toplanner.exports.markup import Element, as_html, element
from toplanner.exports.page import PrintedDay
from toplanner.exports.scenario_cards import Cards, legend
from toplanner.exports.scripts import source
from toplanner.messages import is_about
from toplanner.scenarios import phrases
from toplanner.scenarios.scenario import KEPT, Scenario
from toplanner.scenarios.study import Question, Study
from toplanner.trips.explanation.summary import score_text, way_of_travel
from toplanner.trips.explanation.timetable import Line, date_text
from toplanner.trips.model import credit
from toplanner.units import METRIC, Units

_STYLES = (
    timetable_html.STYLE_FILE,
    "exports/page.css",
    scenario_cards.STYLE_FILE,
    "exports/report.css",
)


class _Day(PrintedDay):
    """A day to choose by. Links for the road are in the export of the plan that is chosen."""

    longest_note = 160

    def actions(self, line: Line) -> Iterable[Element | str]:
        return ()

    def footer(self) -> None:
        return None


def to_report(study: Study, chosen: Sequence[Scenario] = (), units: Units = METRIC) -> bytes:
    """Write the report. It has the plans of the `chosen` scenarios, or else of the closest contest."""
    cards = Cards(study, units, clickable=False)
    pair, shown = _to_show(study, chosen)
    # Answers that are out of date are of no use to a client, unless there is nothing else.
    current = [
        q for q in study.questions if not q.is_outdated or any(s in q.scenarios for s in pair)
    ]
    questions = current or study.questions
    sections = [_question(q, cards, units, q is questions[0]) for q in questions]
    if study.kept:
        sections.append(_kept(study, cards))
    if len(pair) == 2:
        # The verdict follows the last of the sections that its two scenarios are in.
        topics = [*(question.topic for question in questions), KEPT]
        sections.insert(max(topics.index(s.topic) for s in pair) + 1, _pair(pair, units))
    main = element("main", *sections, *(_plan(scenario, study, units) for scenario in shown))
    body = "".join(map(as_html, (_header(study, units), main, _footnote(study, shown, units))))
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(_title(study))}</title>
<style>{"".join(map(source, _STYLES))}</style></head>
<body>{body}</body></html>
""".encode()


def _to_show(study: Study, chosen: Sequence[Scenario]) -> tuple[list[Scenario], list[Scenario]]:
    """Return the two scenarios for the verdict, and those whose plans are shown in full."""
    current = [question for question in study.questions if not question.is_outdated]
    own = (q for q in current if any(scenario in q.scenarios for scenario in chosen))
    question = next(own, None) or next(iter(current), None)
    answer = question.recommendation if question else None
    best, runner_up = (answer.best, answer.runner_up) if answer else (None, None)
    pair = list(chosen)
    if len(pair) < 2:
        pair = list(dict.fromkeys(filter(None, [best, *chosen, runner_up])))[:2]
    shown = dict.fromkeys(filter(None, [best, *pair]))
    return pair, [scenario for scenario in shown if scenario.has_plan]


def _title(study: Study) -> str:
    name = study.trip.name
    return f"{name[:1].upper() + name[1:] if name.islower() else name}: the options compared"


def _header(study: Study, units: Units) -> Element:
    trip, settings = study.trip, study.trip.in_force
    varied = {topic for question in study.questions[:1] for topic in question.topic.split("+")}
    facts = [
        f"{wording.count(len(trip.candidates), 'place')} to choose from",
        f"from {date_text(settings.date)}" if settings.date and "date" not in varied else "",
        "" if "start" in varied else f"starting at {trip.start.name}",
        "" if trip.planar else units.times(f"leaving at {settings.day_start:%H:%M}"),
        "by public transport and on foot" if trip.uses_transit else way_of_travel(trip),
        "" if trip.planar or "pace" in varied else f"{settings.pace} pace",
        *(
            f"{wording.money(amount, trip.places.currency)} a {name}"
            for name, amount in vars(study.costs).items()
            if amount is not None
        ),
    ]
    return element(
        "header",
        element("h1", _title(study)),
        element("p", " · ".join(filter(None, facts))),
    )


def _question(question: Question, cards: Cards, units: Units, has_legend: bool) -> Element:
    heading, extra_days = question.extra_days
    outdated = "The trip has changed since these were planned, so none of them is recommended."
    return element(
        "section.question",
        element("h2", question.title),
        element("p.facts", units.times(question.size_note)) if question.size_note else None,
        element("p", outdated)
        if question.is_outdated
        else recommendation_box(question, units, "h3"),
        element(
            "div.together",
            cards.of_question(question),
            element("p.legend", legend(question.scenarios, bool(question.beaten)))
            if has_legend
            else None,
        ),
        element("div.together", element("h3", heading), points(extra_days, (), units))
        if extra_days and not question.is_outdated
        else None,
    )


def _kept(study: Study, cards: Cards) -> Element:
    return element("section.together", element("h2", "Other scenarios"), cards.of_kept())


def _pair(pair: list[Scenario], units: Units) -> Element:
    first, second = pair
    heading = element("h2", f"{first.quoted} or {second.quoted}?")
    return element("section.together", heading, verdict_box(first, second, units))


def _plan(scenario: Scenario, study: Study, units: Units) -> Element:
    solved, plan = scenario.solved, scenario.plan
    scenery = round_tours(scenario.trip, plan.tours)
    is_best = any(scenario is question.winner for question in study.questions)
    faults = [
        "" if scenario.is_planned else f"This plan {phrases.trouble(scenario)}",
        "The trip has changed since this was planned." if scenario.is_outdated else "",
    ]
    return element(
        "section.plan",
        element("h2", scenario.name, element("em", "Recommended") if is_best else None),
        element("p.facts", facts_line(scenario, units)),
        *(element("p.fault", units.times(fault)) for fault in faults if fault),
        element("div.together", element("h3", "What it leaves out"), left_out_list(scenario)),
        *(_Day(solved, number, units, scenery).whole() for number in range(len(plan.tours))),
    )


def _footnote(study: Study, shown: list[Scenario], units: Units) -> Element:
    return element("footer", *(element("p", text) for text in _notes(study, shown, units) if text))


def _notes(study: Study, shown: list[Scenario], units: Units) -> Iterator[str]:
    notes = (note for question in study.questions for note in question.warnings)
    advice = (n for s in shown for n in s.plan.warnings if is_about(n, "advice"))
    yield from (
        units.times(note, study.trip.places.labels) for note in dict.fromkeys([*notes, *advice])
    )
    for scenario in shown:
        yield f"{scenario.quoted}: {score_text(scenario.plan)}. {scenario.plan.verdict_on_score}."
    yield (
        "Planned with toplanner. A longer scenario is recommended only if it adds enough to the score: "
        "for example, 22% for a third day, or 12% for days of ten hours instead of eight."
    )
    yield next(
        filter(None, (credit.of(s.trip, s.plan.tours) for s in shown)), credit.of(study.trip)
    )
