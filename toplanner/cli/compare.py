"""The compare command."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import Annotated, Any

import typer

from toplanner import api, wording
from toplanner.cli import output
from toplanner.cli.options import Json, OptionGroup, Scheduler, SolverOptions, option, with_groups
from toplanner.cli.setting_options import flag_of
from toplanner.cli.trip_options import TripOptions
from toplanner.cli.values import parse_date
from toplanner.errors import InputError
from toplanner.exports.formats import comparison_writer
from toplanner.messages.settings import OPTION_IGNORED
from toplanner.readers.money import parse_budgets, parse_cost
from toplanner.scenarios.alternatives import AT_HOME, TOPICS, Alternatives
from toplanner.scenarios.comparison import Comparison, summary
from toplanner.scenarios.ranges import parse_distances, parse_tmax, parse_tours, parse_travel_times
from toplanner.scenarios.recommendation import smallest_with_share
from toplanner.scenarios.scenario import Scenario, StayCosts
from toplanner.scenarios.study import Question, study_of
from toplanner.scenarios.verdicts import verdict
from toplanner.trips.explanation.stays import stays_text
from toplanner.trips.model import credit
from toplanner.trips.model.trip import Trip


@dataclass
class AlternativeOptions(OptionGroup):
    """The settings to vary, beside m and Tmax."""

    starts: Annotated[
        list[str] | None,
        option("Alternatives", "P", "A hotel to compare, by its name or as lat,lon. Repeatable."),
    ] = None
    dates: Annotated[
        str | None, option("Alternatives", "D,D", "The first days to compare, each as YYYY-MM-DD.")
    ] = None
    paces: Annotated[
        str | None, option("Alternatives", "LIST", "The paces to compare, such as packed,steady.")
    ] = None
    budgets: Annotated[
        str | None, option("Alternatives", "LIST", "The budgets to compare, such as 50,100,none.")
    ] = None
    max_kms: Annotated[
        str | None,
        option("Alternatives", "LIST", "The limits on distance to compare, such as 4,6,none."),
    ] = None
    max_travels: Annotated[
        str | None,
        option("Alternatives", "LIST", "The limits on travel time to compare, such as 1h,2h,none."),
    ] = None

    stays: Annotated[
        str | None,
        option(
            "Alternatives",
            "LIST",
            "The shortest stays of a road trip to compare, such as base,2,1. base is one hotel for "
            "all nights, and home is no road trip.",
        ),
    ] = None

    def choices(self, trip: Trip) -> dict[str, Any]:
        given = {
            "starts": [trip.anchor_from(text) for text in self.starts or ()],
            "dates": [parse_date(text) for text in _items(self.dates)],
            "paces": _items(self.paces),
            "budgets": parse_budgets(self.budgets or ""),
            "max_kms": parse_distances(self.max_kms or ""),
            "max_travels": parse_travel_times(self.max_travels or ""),
            "stays": [int(text) if text.isdecimal() else text for text in _items(self.stays)],
        }
        return {name: values for name, values in given.items() if values}

    def ignored(self, details: TripOptions) -> Iterator[str]:
        """Yield a warning for each option that a list of alternatives takes the place of."""
        for name in TOPICS:
            if getattr(self, f"{name}s") and name in details.settings.given:
                flag = flag_of(name)
                yield OPTION_IGNORED(option=flag, cause=f"{flag}s takes its place")


def _items(text: str | None) -> list[str]:
    return (text or "").replace(",", " ").split()


@with_groups
def compare(
    *,
    tours: Annotated[
        str | None,
        option(
            "Grid", "LIST", "The numbers of days to compare, such as 1,2,3 or 1-4.", "--tours", "-m"
        ),
    ] = None,
    tmax: Annotated[
        str | None,
        option("Grid", "LIST", "The lengths of a day to compare, such as 4h,6h or '4h-10h by 2h'."),
    ] = None,
    day_cost: Annotated[
        str | None,
        option("Costs", "AMOUNT", "What a day costs apart from its visits, such as food."),
    ] = None,
    night_cost: Annotated[
        str | None, option("Costs", "AMOUNT", "What each night between two days costs.")
    ] = None,
    share: Annotated[
        float | None,
        option(
            "Grid",
            "PERCENT",
            "Also name the smallest scenario that reaches this share of all the score.",
        ),
    ] = None,
    details: TripOptions,
    alternatives: AlternativeOptions,
    solver: SolverOptions,
    scheduler: Scheduler = None,
    as_json: Json = False,
    out: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT",
            help="Write a report (.html), a workbook (.xlsx) or the table (.csv).",
        ),
    ] = None,
) -> None:
    """Plan every combination of days, hours and other choices, and recommend one.

    The time limit is for each scenario.
    """
    trip, reading = details.read_list()
    counts = [trip.settings.tours] if tours is None else parse_tours(tours)
    limits = [trip.settings.tmax] if tmax is None else parse_tmax(tmax, trip.planar)
    trip = details.complete(trip, reading, tours=min(counts), tmax=min(limits))
    costs = StayCosts(_cost(day_cost, "day"), _cost(night_cost, "night"))
    write = None
    if out:
        output.check_writable(out)
        write = comparison_writer(out.suffix)
    choices = alternatives.choices(trip)
    run: Callable[..., Comparison | Alternatives] = (
        api.compare_alternatives if choices else api.compare
    )
    moves_on = set(choices.get("stays", ())) - {AT_HOME}
    planned = trip.with_settings(road_trip=True, parties=False) if moves_on else trip
    ignored = [
        *details.ignored(planned, reading, max(counts, default=0)),
        *alternatives.ignored(details),
        *solver.ignored(),
    ]
    if share is not None and (choices or as_json):
        cause = "only the sentences below a table of m and Tmax use it"
        ignored.append(OPTION_IGNORED(option="--share", cause=cause))
    output.mention_compiling()
    with output.interruptible() as stopped:
        found = run(
            trip,
            tours=counts,
            tmax=limits,
            scheduler=scheduler,
            should_stop=stopped,
            **choices,
            **vars(solver),
        )
    warnings = [*found.warnings, *ignored]
    output.warn(warnings)
    study = study_of(found, costs)
    (question,) = study.questions
    if as_json:
        output.say_json(_json(question) | {"warnings": warnings} | credit.entry("credit", trip))
    else:
        _say(question, None if choices else share)
        output.say_credit(trip)
    if out and write:
        output.write(out, write(study))
    if not any(scenario.plan.tours for scenario in question.scenarios):
        raise typer.Exit(1)


def _cost(text: str | None, what: str) -> float | None:
    if text is None:
        return None
    if (amount := parse_cost(text)) is None:
        raise InputError(f"The cost of a {what} is an amount of zero or more, not '{text}'.")
    return amount


def _json(question: Question) -> dict[str, Any]:
    found, answer = question.found.to_json(), question.recommendation
    for entry, scenario in zip(found["scenarios"], question.scenarios, strict=True):
        entry |= {"name": scenario.name, "trip_cost": scenario.cost}
        entry["recommended"] = scenario is question.winner
    return found | {"reasons": answer.reasons}


def _say(question: Question, share: float | None) -> None:
    answer, trip = question.recommendation, question.found.trip
    header = ["Scenario", wording.measure(trip.in_force.favour).capitalize(), "Share", "Places"]
    rows: list[list[object]] = [
        [*header, "Top places", "Cost", "Status"],
        *(_row(s, question) for s in question.scenarios),
    ]
    is_used = [any(cell != "" for cell in column[1:]) for column in zip(*rows, strict=True)]
    output.say_table([list(compress(row, is_used)) for row in rows])
    if question.size_note:
        output.say(question.size_note)
    nights = [f"{s.name}: {text}." for s in question.scenarios if (text := stays_text(s.solved))]
    parts = [(answer.headline, answer.reasons), question.extra_days, ("Where you sleep", nights)]
    if answer.best and answer.runner_up:
        found = verdict(answer.best, answer.runner_up)
        title = f"{answer.best.quoted} or {answer.runner_up.quoted}?"
        parts.append((title, [found.headline, *found.details]))
    for title, sentences in parts:
        if sentences:
            output.say("\n".join(["", title, *(f"- {sentence}" for sentence in sentences)]))
    if share is not None:
        for sentence in smallest_with_share(question.scenarios, share / 100):
            output.say(f"\n{sentence}")


def _row(scenario: Scenario, question: Question) -> list[object]:
    status = scenario.plan.verdict
    if winner := question.beaten.get(scenario.key):
        status += f"; beaten by {winner.name}"
    if not scenario.plan.tours:
        return [scenario.name, *[""] * 5, status]
    return [
        scenario.name,
        wording.number(scenario.score),
        f"{summary(scenario.solved)['share']:.0%}",
        scenario.places,
        f"{scenario.top_visited} of {len(scenario.top)}" if scenario.top else "",
        "" if scenario.cost is None else scenario.money(scenario.cost),
        status,
    ]
