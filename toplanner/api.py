"""The functions that Python callers use."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, overload

from toplanner import readers, solvers
from toplanner.errors import InputError
from toplanner.exports.formats import comparison_writer, format_for
from toplanner.jobs.executors import open_executor
from toplanner.maps.files import DataFile
from toplanner.maps.intake import take_in
from toplanner.plan import Plan
from toplanner.problem import Problem
from toplanner.readers import Source, estimates, map_sights
from toplanner.readers import matrix as matrices
from toplanner.readers.interpret import Reading
from toplanner.readers.lists.whole_list import require_places, with_suggestions
from toplanner.scenarios.alternatives import TOPICS, Alternatives
from toplanner.scenarios.alternatives_grid import AlternativesGrid
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.grid import Grid
from toplanner.scenarios.scenario import StayCosts
from toplanner.scenarios.study import study_of
from toplanner.solvers.options import Options
from toplanner.stopping import never
from toplanner.travel.matrix import Matrix
from toplanner.travel.position import Position
from toplanner.trips.model.itinerary import Itinerary, Solved
from toplanner.trips.model.places import Places
from toplanner.trips.model.reading_choices import Choices
from toplanner.trips.model.settings import Anchor, Pace
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.diagnosis import with_diagnosis
from toplanner.trips.planning.solving import plan_trip


def read_places(
    source: Source,
    *,
    columns: Mapping[str, str] | None = None,
    keep: Mapping[str, Collection[str]] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    map: Source | DataFile | None = None,
) -> Places:
    """Reads a path, a file's bytes, or the word `example`. Do look at the result's `warnings`.

    `columns` maps a role to a column's name. `keep` maps a column to the values to keep rows by.
    Rows with no position, and the lines of a note, are looked up by name on `map`.
    """
    choices = Choices(columns or {}, keep or {}, encoding, sheet, decimal)
    trip, reading = readers.read(source, choices, map_file=None if map is None else _as_map(map))
    return _with_suggestions(trip, reading).places


def _with_suggestions(trip: Trip, reading: Reading) -> Trip:
    if reading.lines:
        require_places(trip)
    return with_suggestions(trip, reading)


def read_matrix(source: Source) -> Matrix:
    """Reads travel times in minutes, for a Trip's `matrix`."""
    return matrices.read_matrix(readers.read_bytes(source))


def read_map(source: Source) -> DataFile:
    """Checks an .osm.pbf, for the setting `map`. A path is read from where it lies."""
    return take_in(source, "map")


def read_gtfs(source: Source) -> DataFile:
    """Checks a GTFS feed, for the setting `gtfs`, which is a list of them."""
    return take_in(source, "timetable")


def read_sights(
    source: Source | DataFile,
    *,
    near: Position | None = None,
    radius: float | None = None,
    language: str = "",
) -> Places:
    """Returns a map's sights, the best first: all, or those within `radius` km (8) of `near`.

    With a `language`, such as "en", they are named in it where the map has such a name.
    """
    return map_sights.read_sights(_as_map(source), near, radius, language=language)


def estimate_scores(places: Places, source: Source | DataFile) -> Places:
    """The places with the estimated scores of the same sights on a map."""
    return estimates.by_map(places, _as_map(source))


def _as_map(source: Source | DataFile) -> DataFile:
    return source if isinstance(source, DataFile) else read_map(source)


def export(trip: Trip, itinerary: Itinerary, extension: str) -> bytes:
    """The plan as html, ics, csv, xlsx, gpx, kml, geojson, txt (links) or json (a saved trip)."""
    if not itinerary.tours:
        raise InputError("There is no plan to export.")
    return format_for(extension, trip).write(Solved(trip, itinerary))


def export_comparison(
    found: Comparison | Alternatives,
    extension: str,
    *,
    day_cost: float | None = None,
    night_cost: float | None = None,
) -> bytes:
    """The comparison as html (a report with a recommendation), xlsx (all settings and stops) or csv."""
    return comparison_writer(extension)(study_of(found, StayCosts(day_cost, night_cost)))


def read_trip(source: Source, **settings: Any) -> Trip:
    """Reads places with the settings that their file holds. Keywords replace those Settings.

    With the setting `map`, rows with no position are looked up on it by name.
    """
    file = settings.get("map")
    trip, reading = readers.read(source, map_file=file if isinstance(file, DataFile) else None)
    return _with_suggestions(trip.with_settings(**settings), reading)


@overload
def solve(subject: Trip, **options: Any) -> Itinerary: ...
@overload
def solve(subject: Problem, **options: Any) -> Plan: ...
def solve(
    subject: Trip | Problem,
    *,
    on_progress: Callable[[Any], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    diagnose: bool = False,
    **options: Any,
) -> Itinerary | Plan:
    """Solves a Trip into an Itinerary, or a Problem into a Plan.

    The options are `method`, `time_limit`, `threads`, `seed` and `iterations`. `on_progress` gets
    each better result. Once `should_stop` returns true, the best result so far is returned.
    With `diagnose`, the rest of the time limit is spent on a Trip that has no plan, and its
    warnings then name the rules that clash and the changes that would help.
    """
    if isinstance(subject, Problem):
        return solvers.solve(subject, Options(**options), on_progress, should_stop)
    chosen = Options(**options)
    found = plan_trip(subject, chosen, on_progress=on_progress, should_stop=should_stop)
    if not diagnose:
        return found
    return with_diagnosis(subject, found, chosen.time_limit - found.seconds, should_stop or never)


def compare(
    trip: Trip,
    tours: Iterable[int],
    tmax: Iterable[float],
    *,
    scheduler: str | None = None,
    earlier: Comparison | None = None,
    on_progress: Callable[[Comparison], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Comparison:
    """Solves every combination of m and Tmax in worker processes. The options are `solve`'s.

    The time limit is for each scenario. What `earlier` has proven is not solved again.
    `scheduler` is the address of a Dask scheduler to run on.
    """
    chosen, grid = Options(**options), Grid(trip, tours, tmax, earlier)
    should_stop = should_stop or never
    with open_executor(chosen.thread_count, scheduler, should_stop) as executor:
        return grid.run(executor, chosen, on_progress, should_stop)


def compare_alternatives(
    trip: Trip,
    *,
    starts: Iterable[Anchor] = (),
    dates: Iterable[dt.date] = (),
    paces: Iterable[Pace] = (),
    budgets: Iterable[float | None] = (),
    max_kms: Iterable[float | None] = (),
    max_travels: Iterable[float | None] = (),
    stays: Iterable[int | str] = (),
    tours: Iterable[int] | None = None,
    tmax: Iterable[float] | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[Alternatives], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Alternatives:
    """As `compare`, for every combination of the starts, first days, paces and limits given.

    None among the budgets, `max_kms` or `max_travels` is no limit. `tours` and `tmax` default
    to the trip's own. Each of the `stays` is a road trip's shortest stay in nights, "base" for one
    hotel that the planner chooses, or "home" for no road trip.
    """
    given: list[Iterable[Any]] = [starts, dates, paces, budgets, max_kms, max_travels, stays]
    choices = {topic: v for topic, v in zip(TOPICS, map(list, given), strict=True) if v}
    if not choices:
        raise InputError(
            "Give starts, dates, paces, budgets, max_kms, max_travels or stays to compare."
        )
    chosen, settings, should_stop = Options(**options), trip.settings, should_stop or never
    rivals = AlternativesGrid(trip, choices, tours or [settings.tours], tmax or [settings.tmax])
    with open_executor(chosen.thread_count, scheduler, should_stop) as executor:
        return rivals.run(executor, chosen, on_progress, should_stop)
