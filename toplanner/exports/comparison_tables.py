"""A comparison as a table in CSV, and as a workbook with all settings and stops."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from toplanner.exports.tables import csv_bytes, timetable_rows
from toplanner.exports.workbook import workbook
from toplanner.scenarios.comparison import summary
from toplanner.scenarios.differences import membership
from toplanner.scenarios.scenario import Outcome, Scenario
from toplanner.scenarios.setting_texts import setting_texts
from toplanner.scenarios.study import Study
from toplanner.trips.explanation.summary import own_km
from toplanner.trips.model import credit
from toplanner.units import METRIC

Row = dict[str, Any]


def unique_names(study: Study) -> dict[str, Scenario]:
    """Return the scenarios by names that differ, even if the user has named one like a cell."""
    found: dict[str, Scenario] = {}
    for scenario in study.scenarios.values():
        name, copies = scenario.name, 1
        while name in found or name == "place":
            copies += 1
            name = f"{scenario.name} ({copies})"
        found[name] = scenario
    return found


def figures(scenario: Scenario, study: Study) -> Row:
    """Return what a row says of a scenario beyond `summary`, and the corrections to that."""
    question, has_plan = study.question(scenario.topic), bool(scenario.plan.tours)
    is_current = question is not None and not question.is_outdated
    winner = question.beaten.get(scenario.key) if question else None
    km = own_km(scenario.plan.tours)
    row: Row = {
        "top_places": scenario.top_visited if has_plan and scenario.top else None,
        "km": None if km is None else round(km, 1),
        "trip_cost": scenario.cost,
        "recommended": "yes" if question and scenario is question.winner else "",
        "beaten_by": winner.name if winner and is_current else "",
    }
    if scenario.is_outdated:
        return row | {"status": "out of date", "bound": None, "gap": None}
    return row | ({"status": Outcome.BROKEN.value} if scenario.outcome is Outcome.BROKEN else {})


def scenario_rows(study: Study) -> list[Row]:
    """Return a row for each scenario."""
    return [
        {"scenario": name, **summary(scenario.solved), **figures(scenario, study)}
        for name, scenario in unique_names(study).items()
    ]


def results_csv(study: Study) -> bytes:
    """Write the command's table. Programs may count its first columns, so the new ones come last."""
    (question,) = study.questions
    pairs = zip(question.found.rows(), question.scenarios, strict=True)
    return csv_bytes(row | figures(s, study) | {"scenario": s.name} for row, s in pairs)


def place_rows(study: Study) -> list[Row]:
    """Return a row for each place that is visited anywhere, with its tour in each scenario."""
    plans = {name: s.solved for name, s in unique_names(study).items() if s.has_plan}
    return [
        {"place": place, **dict(zip(plans, numbers, strict=True))}
        for place, numbers in membership(list(plans.values()))
    ]


def to_csv(study: Study) -> bytes:
    """Write the table of scenarios."""
    return csv_bytes(scenario_rows(study))


def to_xlsx(study: Study) -> bytes:
    """Write the workbook."""
    named = unique_names(study).items()
    planned = [(name, s) for name, s in named if s.has_plan]
    return workbook(
        {
            "Answer": list(_answer_rows(study)),
            "Scenarios": scenario_rows(study),
            "Settings": [{"scenario": name, **_settings(s)} for name, s in named],
            "Stops": [
                {"scenario": name, **row} for name, s in planned for row in timetable_rows(s.solved)
            ],
            "Places by scenario": place_rows(study),
            "Left out": [
                {"scenario": name, "name": s.trip.places.labels[index], "reason": reason}
                for name, s in planned
                for index, reason in s.left_out().items()
            ],
        }
    )


def _settings(scenario: Scenario) -> Row:
    trip, costs = scenario.trip, scenario.costs
    labels, places = trip.places.labels, trip.places
    wishes = {
        "must-sees": (labels[i] for i in trip.candidates if trip.is_required(i)),
        "skipped": (labels[i] for i in trip.sights if places[i].role == "skip"),
    }
    return {
        **setting_texts(trip, METRIC),
        **{title: "; ".join(names) for title, names in wishes.items()},
        "cost of a day": costs.day,
        "cost of a night": costs.night,
    }


def _answer_rows(study: Study) -> Iterator[Row]:
    for question in study.questions:
        found = question.recommendation
        texts = [found.headline, *found.reasons, *question.extra_days[1]]
        if question.is_outdated:
            texts = ["The trip has changed since these were planned."]
        for number, text in enumerate(
            filter(None, [*texts, question.size_note, *question.warnings])
        ):
            yield {"question": "" if number else question.title, "answer": str(text)}
    if text := credit.of(study.trip):
        yield {"question": "Credit", "answer": text}
