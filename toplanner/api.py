"""The functions that Python callers use."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, Unpack, overload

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
from toplanner.trips.model.setting_keywords import SettingKeywords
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
    """Read a list of places. Do look at the result's `warnings`.

    Args:
        source: A path, a file's bytes, or the word "example".
        columns: The name of the column for each role, such as {"score": "Rating"}, where the guess is wrong.
        keep: For a column, the values of the rows to keep.
        encoding: The text's encoding, if it is not to be guessed.
        sheet: The sheet of a workbook, or the list of an archive.
        decimal: The decimal mark, "." or ",".
        map: A map on which rows with no position, and the lines of a note, are looked up by name.

    Raises:
        InputError: The file cannot be read, or has no places.
    """
    choices = Choices(columns or {}, keep or {}, encoding, sheet, decimal)
    trip, reading = readers.read(source, choices, map_file=None if map is None else _as_map(map))
    return _with_suggestions(trip, reading).places


def _with_suggestions(trip: Trip, reading: Reading) -> Trip:
    if reading.lines:
        require_places(trip)
    return with_suggestions(trip, reading)


def read_matrix(source: Source) -> Matrix:
    """Read a table of travel times in minutes, for a Trip's `matrix`.

    Args:
        source: A path or a file's bytes. Rows are origins, and a blank means that there is no way.
    """
    return matrices.read_matrix(readers.read_bytes(source))


def read_map(source: Source) -> DataFile:
    """Check an OpenStreetMap extract, and return it as the setting `map` takes it.

    Args:
        source: The path or the bytes of an .osm.pbf file. A path is read from where it lies.
    """
    return take_in(source, "map")


def read_gtfs(source: Source) -> DataFile:
    """Check a timetable, and return it as an entry for the setting `gtfs`, which is a list.

    Args:
        source: The path or the bytes of a GTFS feed's zip.
    """
    return take_in(source, "timetable")


def read_sights(
    source: Source | DataFile,
    *,
    near: Position | None = None,
    radius: float | None = None,
    language: str = "",
) -> Places:
    """Return a map's sights with estimated scores, the best first.

    Args:
        source: A map's path or bytes, or what `read_map` has returned.
        near: A latitude and a longitude, to take only the sights around it.
        radius: How many km count as near. The default is 8.
        language: A code such as "en", to name the sights in that language where the map can.
    """
    return map_sights.read_sights(_as_map(source), near, radius, language=language)


def estimate_scores(places: Places, source: Source | DataFile) -> Places:
    """Return the places with the estimated scores of the same sights on a map.

    Args:
        places: Your own places.
        source: A map's path or bytes, or what `read_map` has returned.
    """
    return estimates.by_map(places, _as_map(source))


def _as_map(source: Source | DataFile) -> DataFile:
    return source if isinstance(source, DataFile) else read_map(source)


def export(trip: Trip, itinerary: Itinerary, extension: str) -> bytes:
    """Return a plan as the bytes of a file.

    Args:
        trip: The trip that was solved.
        itinerary: Its plan.
        extension: html, ics, csv, xlsx, gpx, kml, geojson, txt (links) or json (a saved trip).

    Raises:
        InputError: There is no plan, or the trip lacks what the format needs, such as a date.
    """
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
    """Return a comparison as the bytes of a file.

    Args:
        found: What `compare` or `compare_alternatives` has returned.
        extension: html (a report with a recommendation), xlsx (all settings and stops) or csv.
        day_cost: What a day costs, apart from its visits.
        night_cost: What a night costs, unless a road trip's hotel has a price of its own.
    """
    return comparison_writer(extension)(study_of(found, StayCosts(day_cost, night_cost)))


def read_trip(source: Source, **settings: Unpack[SettingKeywords]) -> Trip:
    """Read places together with the settings that their file holds.

    Args:
        source: A path, a file's bytes, or the word "example".
        **settings: Fields of `Settings`, which replace the file's. With `map`, rows that have no position
            are looked up on it by name.

    Raises:
        InputError: The file cannot be read, or a setting is wrong.
    """
    file = settings.get("map")
    trip, reading = readers.read(source, map_file=file if isinstance(file, DataFile) else None)
    return _with_suggestions(trip.with_settings(**settings), reading)


@overload
def solve(
    subject: Trip,
    *,
    method: str = "auto",
    time_limit: float = 30.0,
    threads: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    solver: str = "highs",
    alone: bool = False,
    on_progress: Callable[[Itinerary], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    diagnose: bool = False,
) -> Itinerary: ...
@overload
def solve(
    subject: Problem,
    *,
    method: str = "auto",
    time_limit: float = 30.0,
    threads: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    solver: str = "highs",
    alone: bool = False,
    on_progress: Callable[[Plan], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    diagnose: bool = False,
) -> Plan: ...
@overload
def solve(
    subject: Trip | Problem,
    *,
    method: str = "auto",
    time_limit: float = 30.0,
    threads: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    solver: str = "highs",
    alone: bool = False,
    on_progress: Callable[[Any], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    diagnose: bool = False,
) -> Itinerary | Plan: ...
def solve(
    subject: Trip | Problem,
    *,
    method: str = "auto",
    time_limit: float = 30.0,
    threads: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    solver: str = "highs",
    alone: bool = False,
    on_progress: Callable[[Any], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    diagnose: bool = False,
) -> Itinerary | Plan:
    """Find the best tours, and prove how good they are.

    Args:
        subject: A Trip, or a Problem.
        method: "auto", "search", "bp", "bc", or one of the formulations "abf", "abf-paper", "nbf" and "vf".
        time_limit: The most seconds on the clock. Compiling the solver does not count.
        threads: How many threads to use. The default is one for each core.
        seed: The seed for the random choices.
        iterations: The rounds of search. With the method "search", a run then repeats exactly.
        solver: The MILP solver for a formulation: "highs", or any that Pyomo finds.
        alone: Whether a formulation is always built, and gets no help from the search or a simple bound.
        on_progress: Is called with each better result.
        should_stop: Once this returns true, the best result so far is returned.
        diagnose: Whether to spend the rest of the time on a Trip that has no plan. Its warnings then
            name the rules that clash, and the changes that would help.

    Returns:
        An Itinerary for a Trip, or a Plan for a Problem. Its `status` says what is proven.

    Raises:
        InputError: An option is wrong, or the method cannot model one of the rules.
    """
    chosen = Options(method, time_limit, threads, seed, iterations, solver, alone)
    if isinstance(subject, Problem):
        return replace(solvers.solve(subject, chosen, on_progress, should_stop), problem=subject)
    found = plan_trip(subject, chosen, on_progress=on_progress, should_stop=should_stop)
    if diagnose:
        found = with_diagnosis(subject, found, time_limit - found.seconds, should_stop or never)
    return replace(found, trip=subject)


def compare(
    trip: Trip,
    tours: Iterable[int],
    tmax: Iterable[float],
    *,
    scheduler: str | None = None,
    earlier: Comparison | None = None,
    on_progress: Callable[[Comparison], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    method: str = "auto",
    time_limit: float = 30.0,
    threads: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    solver: str = "highs",
) -> Comparison:
    """Solve a trip for every combination of m and Tmax, in worker processes.

    Args:
        trip: The trip, whose own m and Tmax do not count.
        tours: The numbers of days or tours.
        tmax: The lengths of a day, in minutes, or on a plane in its unit.
        earlier: A comparison whose proofs are used again, as far as they still hold.
        scheduler: The address of a Dask scheduler to run on, in place of this machine's cores.
        on_progress: Is called with the results so far, after each change.
        should_stop: Once this returns true, the results so far are returned.
        method, time_limit, threads, seed, iterations, solver: As for `solve`. The limit is for each scenario.

    Returns:
        A Comparison, in which `comparison[m, tmax]` is an Itinerary.
    """
    chosen = Options(method, time_limit, threads, seed, iterations, solver)
    grid = Grid(trip, tours, tmax, earlier)
    should_stop = should_stop or never
    with open_executor(chosen.thread_count, scheduler, should_stop) as executor:
        return _with_trips(grid.run(executor, chosen, on_progress, should_stop))


def _with_trips(found: Comparison) -> Comparison:
    """Give each itinerary its trip, for its table and its map."""
    results = {c: replace(plan, trip=found.trip_for(c)) for c, plan in found.results.items()}
    return replace(found, results=results)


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
    method: str = "auto",
    time_limit: float = 30.0,
    threads: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    solver: str = "highs",
) -> Alternatives:
    """Solve a trip for every combination of the alternatives that are given.

    Args:
        trip: The trip to vary.
        starts: Hotels, as names of places or as positions.
        dates: First days.
        paces: Any of "packed", "steady" and "relaxed".
        budgets, max_kms, max_travels: Limits, among which None is no limit.
        stays: A road trip's shortest stays in nights, "base" for one hotel that the planner chooses, or
            "home" for no road trip.
        tours, tmax: As for `compare`. They default to the trip's own.
        scheduler: The address of a Dask scheduler to run on, in place of this machine's cores.
        on_progress: Is called with the results so far, after each change.
        should_stop: Once this returns true, the results so far are returned.
        method, time_limit, threads, seed, iterations, solver: As for `solve`. The limit is for each scenario.

    Returns:
        Alternatives, whose `scenarios` are by name.
    """
    given: list[Iterable[Any]] = [starts, dates, paces, budgets, max_kms, max_travels, stays]
    choices = {topic: v for topic, v in zip(TOPICS, map(list, given), strict=True) if v}
    if not choices:
        raise InputError(
            "Give starts, dates, paces, budgets, max_kms, max_travels or stays to compare."
        )
    chosen = Options(method, time_limit, threads, seed, iterations, solver)
    settings, should_stop = trip.settings, should_stop or never
    rivals = AlternativesGrid(trip, choices, tours or [settings.tours], tmax or [settings.tmax])
    with open_executor(chosen.thread_count, scheduler, should_stop) as executor:
        found = rivals.run(executor, chosen, on_progress, should_stop)
    return found.with_grids(map(_with_trips, found.grids))
