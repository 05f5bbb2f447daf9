"""check and solve, and the table of all commands."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import toplanner
from toplanner.cli import output
from toplanner.cli.bench import bench
from toplanner.cli.compare import compare
from toplanner.cli.listing import say_places
from toplanner.cli.options import Json, SolverOptions, option, with_groups
from toplanner.cli.serve import serve
from toplanner.cli.setting_options import option_for
from toplanner.cli.sights import sights
from toplanner.cli.trip_options import TripOptions
from toplanner.cli.trips import trips
from toplanner.cli.where import where
from toplanner.errors import InputError
from toplanner.exports.formats import FORMATS, format_for
from toplanner.trips.explanation.reasons import left_out
from toplanner.trips.explanation.what_if import price_of, requiring
from toplanner.trips.model import credit
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.planning.diagnosis import with_diagnosis
from toplanner.trips.planning.solving import plan_trip
from toplanner.trips.planning.trip_model import model_file
from toplanner.trips.rules.unused_settings import unused_settings

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
app.command()(serve)
app.command()(compare)
app.command()(sights)
app.command()(where)
app.command()(trips)
app.add_typer(bench, name="bench")
#: The most time that goes into explaining why there is no plan.
DIAGNOSIS_SECONDS = 10.0
MODEL_FILES = ("lp", "mps")


def _show_version(wanted: bool) -> None:
    if wanted:
        output.say(f"toplanner {toplanner.__version__}")
        raise typer.Exit


@app.callback()
def root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Plan which places to see on each day of a trip, and in which order.

    With no command, it opens the dashboard.
    """


@app.command()
@with_groups
def check(details: TripOptions, as_json: Json = False) -> None:
    """Show the places that are read from FILE, and any warnings about them."""
    trip, reading = details.read_list()
    ignored = []
    if trip.places or not reading.lines:  # If all lines are in doubt, their candidates are shown.
        trip = details.complete(trip, reading)
        ignored = [*unused_settings(trip), *details.ignored(trip, reading)]
    say_places(trip, reading, as_json, ignored)


@app.command()
@with_groups
def solve(
    *,
    tours: Annotated[int | None, option_for("tours")] = None,
    tmax: Annotated[str | None, option_for("tmax")] = None,
    details: TripOptions,
    solver: SolverOptions,
    why: Annotated[
        str | None,
        option("Wishes", "NAME", "Also plan with this place, and say what it would push out."),
    ] = None,
    as_json: Json = False,
    out: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT",
            help="Write the plan to this file. Its extension picks the format: "
            f"{', '.join(FORMATS)}, lp or mps.",
        ),
    ] = None,
) -> None:
    """Make one plan. Exits with 0 if there is a plan, 1 if not, and 2 for bad input."""
    options = solver.options()
    trip, reading = details.read(tours=tours, tmax=tmax)
    if (last := max(details.wishes.locked_days, default=0)) > trip.settings.tours:
        raise InputError(
            f"--stop names day {last}, and the trip has only {trip.settings.tours}. Raise -m."
        )
    typed = (int(text.partition("=")[0]) for text in details.settings.given.get("nights", ()))
    if trip.moves_on and (night := max(typed, default=0)) >= trip.settings.tours:
        raise InputError(
            f"--night names night {night}, which follows day {night}, and the trip's last day is day "
            f"{trip.settings.tours}. Raise -m."
        )
    if (now := trip.settings.now) and now.day > trip.settings.tours:
        raise InputError(f"--now names day {now.day}, and the trip has only {trip.settings.tours}.")
    ignored = [*details.ignored(trip, reading, trip.settings.tours), *solver.ignored()]
    if out and (extension := out.suffix.lower().lstrip(".")) in MODEL_FILES:
        output.write(out, model_file(trip, options.method, extension, options.solver))
        out = None
    if out:
        format_for(out.suffix, trip)
        output.check_writable(out)
    asked = None if why is None else trip.places.index_of(why)
    with output.interruptible() as stopped:
        itinerary = plan_trip(trip, options, on_progress=output.progress(), should_stop=stopped)
        itinerary = with_diagnosis(
            trip, itinerary, min(options.time_limit - itinerary.seconds, DIAGNOSIS_SECONDS), stopped
        )
        solved, answer = Solved(trip, itinerary), None
        if asked in itinerary.visited:
            answer = f"{why} is in the plan."
        elif asked is not None and itinerary.tours:
            other = plan_trip(
                requiring(trip, asked), options, [itinerary.indices], should_stop=stopped
            )
            answer = price_of(asked, solved, other)
    warnings = [*itinerary.warnings, *ignored]
    output.warn(warnings)
    if as_json:
        reasons = left_out(trip, itinerary) if itinerary.tours else {}
        absent = [
            {"index": i, "name": trip.places[i].name, "reason": r} for i, r in reasons.items()
        ]
        done = [{"index": i, "name": trip.places[i].name} for i in trip.done]
        output.say_json(
            itinerary.to_json()
            | {"warnings": warnings, "left_out": absent}
            | ({"done": done} if done else {})
            | ({"why": answer} if why else {})
            | credit.entry("credit", trip)
        )
    else:
        output.say_plan(solved)
        if answer:
            output.say(f"\n{answer}")
        output.say_credit(trip)
    if not itinerary.tours:
        raise typer.Exit(1)
    if out:
        output.write(out, format_for(out.suffix, trip).write(solved))


@app.command(name="compile")
def compile_solver() -> None:
    """Compile the solver now, so that the first solve need not wait for it."""
    from toplanner.solvers.warmup import warm_up

    output.mention_compiling()
    warm_up("auto")
