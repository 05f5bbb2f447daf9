"""The compare command."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from toplanner import api
from toplanner.cli import output
from toplanner.cli.day_options import DayOptions
from toplanner.cli.options import (
    FileOptions,
    Json,
    Scheduler,
    SolverOptions,
    TripOptions,
    option,
    with_groups,
)
from toplanner.errors import InputError
from toplanner.exports.tables import csv_bytes
from toplanner.scenarios.insights import insights, label
from toplanner.scenarios.ranges import parse_tmax, parse_tours
from toplanner.trips import wording


@with_groups
def compare(
    source: FileOptions,
    details: TripOptions,
    days: DayOptions,
    solver: SolverOptions,
    tours: Annotated[
        str | None, option("Grid", "LIST", "Such as 1,2,3 or 1-4.", "--tours", "-m")
    ] = None,
    tmax: Annotated[str | None, option("Grid", "LIST", "Such as 4h,6h or '4h-10h by 2h'.")] = None,
    share: Annotated[
        float, option("Grid", "PERCENT", "The share of all the score to aim at.")
    ] = 80,
    scheduler: Scheduler = None,
    as_json: Json = False,
    out: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="Write the table as CSV.")
    ] = None,
) -> None:
    """Solve every combination of m and Tmax. The time limit is for each one."""
    trip = details.apply(days.apply(source.read()[0]))
    if out:
        output.check_writable(out)
        if out.suffix.lower() != ".csv":
            raise InputError(f"A comparison is written as CSV, so '{out.name}' must end in .csv.")
    output.mention_compiling()
    with output.interruptible() as stopped:
        comparison = api.compare(
            trip,
            [trip.settings.tours] if tours is None else parse_tours(tours),
            [trip.settings.tmax] if tmax is None else parse_tmax(tmax, trip.planar),
            scheduler=scheduler,
            should_stop=stopped,
            **vars(solver),
        )
    output.warn(comparison.warnings)
    if as_json:
        output.say_json(comparison.to_json())
    else:
        rows = [
            [
                label(trip, cell),
                *(
                    [wording.number(row["score"]), f"{row['share']:.0%}", row["places"]]
                    if comparison[cell].tours
                    else [""] * 3
                ),
                comparison[cell].verdict,
            ]
            for cell, row in zip(comparison.cells, comparison.rows(), strict=True)
        ]
        output.say_table([["Scenario", "Score", "Share", "Places", "Status"], *rows])
        output.say("\n" + "\n".join(insights(comparison, share / 100)))
    if out:
        output.write(out, csv_bytes(comparison.rows()))
    if not comparison.planned:
        raise typer.Exit(1)
