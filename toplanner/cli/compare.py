"""The compare command."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from toplanner import api, wording
from toplanner.cli import output
from toplanner.cli.options import Json, OptionGroup, Scheduler, SolverOptions, option, with_groups
from toplanner.cli.trip_options import TripOptions
from toplanner.cli.values import parse_date
from toplanner.errors import InputError
from toplanner.exports.tables import csv_bytes
from toplanner.messages.settings import OPTION_IGNORED
from toplanner.readers.money import parse_budgets
from toplanner.scenarios.alternatives import TOPICS, Alternatives
from toplanner.scenarios.comparison import Comparison, summary
from toplanner.scenarios.insights import insights, label
from toplanner.scenarios.ranges import parse_tmax, parse_tours
from toplanner.scenarios.verdicts import verdicts
from toplanner.trips.model import credit
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.trip import Trip

DEFAULT_SHARE = 80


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

    def choices(self, trip: Trip) -> dict[str, Any]:
        given = {
            "starts": [trip.places.anchor_from(text) for text in self.starts or ()],
            "dates": [parse_date(text) for text in _items(self.dates)],
            "paces": _items(self.paces),
            "budgets": parse_budgets(self.budgets or ""),
        }
        return {name: values for name, values in given.items() if values}

    def ignored(self, details: TripOptions) -> Iterator[str]:
        """Yield a warning for each option that a list of alternatives takes the place of."""
        for name in TOPICS:
            if getattr(self, f"{name}s") and name in details.settings.given:
                yield OPTION_IGNORED(option=f"--{name}", cause=f"--{name}s takes its place")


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
    share: Annotated[
        float,
        option(
            "Grid",
            "PERCENT",
            "Name the smallest scenario that reaches this share of all the score.",
        ),
    ] = DEFAULT_SHARE,
    details: TripOptions,
    alternatives: AlternativeOptions,
    solver: SolverOptions,
    scheduler: Scheduler = None,
    as_json: Json = False,
    out: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="Write the table as CSV.")
    ] = None,
) -> None:
    """Plan every combination of days, hours and other choices. The time limit is for each one."""
    trip, reading = details.read_list()
    counts = [trip.settings.tours] if tours is None else parse_tours(tours)
    limits = [trip.settings.tmax] if tmax is None else parse_tmax(tmax, trip.planar)
    trip = details.complete(trip, reading, tours=min(counts), tmax=min(limits))
    if out:
        output.check_writable(out)
        if out.suffix.lower() != ".csv":
            raise InputError(f"A comparison is written as CSV, so '{out.name}' must end in .csv.")
    choices = alternatives.choices(trip)
    run: Callable[..., Comparison | Alternatives] = (
        api.compare_alternatives if choices else api.compare
    )
    ignored = [
        *details.ignored(trip, reading, max(counts, default=0)),
        *alternatives.ignored(details),
        *solver.ignored(),
    ]
    if share != DEFAULT_SHARE and (choices or as_json):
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
    if isinstance(found, Alternatives):
        scenarios, sentences = found.scenarios, verdicts(found)
    else:
        scenarios = {label(trip, cell): found.solved(cell) for cell in found.cells}
        sentences = insights(found, share / 100)
    if as_json:
        output.say_json(found.to_json() | {"warnings": warnings} | credit.entry("credit", trip))
    else:
        measure = wording.measure(trip.in_force.favour).capitalize()
        rows = [[name, *_figures(s), s.itinerary.verdict] for name, s in scenarios.items()]
        output.say_table([["Scenario", measure, "Share", "Places", "Status"], *rows])
        output.say("\n" + "\n".join(sentences))
        output.say_credit(trip)
    if out:
        output.write(out, csv_bytes(found.rows()))
    if not any(solved.itinerary.tours for solved in scenarios.values()):
        raise typer.Exit(1)


def _figures(solved: Solved) -> list[object]:
    if not solved.itinerary.tours:
        return [""] * 3
    row = summary(solved)
    return [wording.number(row["score"]), f"{row['share']:.0%}", row["places"]]
