"""The options that several commands share, and their translation into a Trip."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass, replace
from typing import Annotated, Any, get_type_hints

import typer

from toplanner import readers
from toplanner.cli import output
from toplanner.errors import InputError
from toplanner.maps.files import DataFile
from toplanner.maps.intake import take_in
from toplanner.messages.reading import ESTIMATED_SCORES
from toplanner.readers import estimates
from toplanner.readers.interpret import Reading
from toplanner.readers.matrix import read_matrix
from toplanner.solvers.methods import METHODS
from toplanner.solvers.options import Options
from toplanner.trips.model.modes import with_map, without_map
from toplanner.trips.model.reading_choices import Choices
from toplanner.trips.model.settings import SPEEDS
from toplanner.trips.model.trip import Trip
from toplanner.wording import listing, parse_duration

Json = Annotated[bool, typer.Option("--json", help="Print JSON alone on standard output.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on that Dask scheduler's workers.")
]


def option(panel: str, metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Lets a command take a dataclass of options, which Typer sees as its single fields."""
    hints = get_type_hints(command, include_extras=True)
    groups = {
        name: hint for name, hint in hints.items() if isinstance(hint, type) and is_dataclass(hint)
    }
    parameters: list[inspect.Parameter] = []
    owners: list[Callable[..., Any]] = [command, *groups.values()]
    for owner in owners:
        types = get_type_hints(owner, include_extras=True)
        parameters += [
            parameter.replace(kind=parameter.KEYWORD_ONLY, annotation=types[name])
            for name, parameter in inspect.signature(owner).parameters.items()
            if owner is not command or name not in groups
        ]

    @functools.wraps(command)
    def run(**values: Any) -> None:
        built = {
            name: group(**{key: values.pop(key) for key in inspect.signature(group).parameters})
            for name, group in groups.items()
        }
        command(**values, **built)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


@dataclass
class FileOptions:
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="Places, a map, a saved trip, an instance, or 'example'."
        ),
    ]
    column: Annotated[
        list[str] | None,
        option("File", "ROLE=NAME", "Take a column for a role, or with no name, none. Repeatable."),
    ] = None
    keep: Annotated[
        list[str] | None,
        option("File", "COLUMN=VALUE", "Keep only rows with this value. Repeatable."),
    ] = None
    sheet: Annotated[str | None, option("File", "NAME", "Default: the first with places.")] = None
    encoding: Annotated[str | None, option("File", "NAME", "Such as cp1252. Default: detect.")] = (
        None
    )
    decimal: Annotated[str | None, option("File", "MARK", "'.' or ','. Default: detect.")] = None
    estimate: Annotated[
        bool,
        option(
            "File",
            "",
            "Estimate the scores from OpenStreetMap: the file's tags, or --map.",
            "--estimate",
        ),
    ] = False

    def read(self, map_file: DataFile | None = None) -> tuple[Trip, Reading]:
        keep: dict[str, list[str]] = {}
        for title, value in pairs(self.keep, "--keep"):
            keep.setdefault(title, []).append(value)
        columns = {role.lower(): title for role, title in pairs(self.column, "--column")}
        choices = Choices(
            columns, keep, self.encoding, self.sheet, self.decimal, estimate=self.estimate
        )
        trip, reading = readers.read(self.file, choices, output.waiting())
        if not self.estimate or ESTIMATED_SCORES.find_in(trip.places.warnings):
            return trip, reading
        if not (map_file := map_file or trip.settings.map):
            raise InputError("--estimate needs --map, as the file has no OpenStreetMap tags.")
        places = estimates.by_map(trip.places, map_file, output.waiting())
        return replace(trip, places=places), replace(reading, places=places)


@dataclass
class TripOptions:
    start: Annotated[
        str | None,
        option("Trip", "P", "A place's name, or lat,lon (x,y). Default: the role column."),
    ] = None
    end: Annotated[str | None, option("Trip", "P", "Likewise. Default: the start.")] = None
    visit: Annotated[
        str | None,
        option("Trip", "MIN", "For rows without a visit time; auto is by category. Default: 30."),
    ] = None
    weight: Annotated[
        list[str] | None,
        option("Trip", "CATEGORY=W", "Multiply a category's scores by W. Repeatable."),
    ] = None
    metric: Annotated[str | None, option("Travel", "NAME", "euclidean or geodesic.")] = None
    speed: Annotated[
        str | None, option("Travel", "KMH", "A number, or walk, cycle or drive. Default: 4.5.")
    ] = None
    detour: Annotated[
        float | None, option("Travel", "F", "How much longer ways are than lines. Default: 1.3.")
    ] = None
    matrix: Annotated[
        str | None,
        option("Travel", "FILE", "Minutes from row to column, with names; blank is no way."),
    ] = None
    osrm: Annotated[str | None, option("Travel", "URL", "Street times from that OSRM server.")] = (
        None
    )
    map: Annotated[
        str | None, option("Travel", "FILE", "Street times from that .osm.pbf, with no server.")
    ] = None
    mode: Annotated[
        str | None, option("Travel", "NAME", "walk, cycle, drive or transit. Default: walk.")
    ] = None
    gtfs: Annotated[
        list[str] | None,
        option("Travel", "FILE", "A timetable for transit, with --map and --date. Repeatable."),
    ] = None
    truncate: Annotated[int | None, option("Travel", "D", "Cut travel times to D decimals.")] = None

    @functools.cached_property
    def map_file(self) -> DataFile | None:
        given = [f"--{name}" for name in ("matrix", "osrm", "map") if getattr(self, name)]
        if self.map and self.metric:
            given.append("--metric")
        if len(given) > 1:
            raise InputError(f"Give either {given[0]} or {given[1]}, not both.")
        return take_in(self.map, "map", output.waiting()) if self.map else None

    def apply(self, trip: Trip, **more: Any) -> Trip:
        trip = self._with_mode(self._with_source(trip))
        changes = {
            "start": trip.places.anchor_from(self.start) if self.start else None,
            "end": trip.places.anchor_from(self.end) if self.end else None,
            "visit": self.visit
            if self.visit in (None, "auto")
            else parse_duration(self.visit, "--visit"),
            "weights": by_category(trip, self.weight, "--weight") or None,
            "metric": self.metric,
            "speed": None
            if self.speed is None or (trip.uses_map and self.speed == trip.settings.mode)
            else SPEEDS.get(self.speed) or number(self.speed, "--speed"),
            "detour": self.detour,
            "truncate": self.truncate,
            **more,
        }
        return trip.with_settings(**{key: v for key, v in changes.items() if v is not None})

    def _with_source(self, trip: Trip) -> Trip:
        if self.map_file:
            return replace(trip, matrix=None, settings=with_map(trip.settings, self.map_file))
        if self.matrix:
            return replace(trip, matrix=read_matrix(readers.read_bytes(self.matrix)))
        if self.osrm or self.metric:
            settings = replace(without_map(trip.settings), streets=bool(self.osrm))
            return replace(trip, matrix=None, osrm=self.osrm, settings=settings)
        return trip

    def _with_mode(self, trip: Trip) -> Trip:
        named = self.speed if self.speed in SPEEDS and trip.uses_map else None
        if mode := self.mode or ("transit" if self.gtfs else named):
            trip = trip.with_settings(mode=mode, speed=None)
        if mode == "transit" and not trip.uses_map:
            raise InputError("Public transport needs --map, and the timetable with --gtfs.")
        if not self.gtfs:
            return trip
        feeds = [take_in(path, "timetable", output.waiting()) for path in self.gtfs]
        return trip.with_settings(gtfs=feeds)


@dataclass
class SolverOptions:
    method: Annotated[str, option("Solver", "NAME", ", ".join(METHODS) + ".")] = "auto"
    time_limit: Annotated[float, option("Solver", "S", "Wall-clock seconds for a solve.")] = 30
    threads: Annotated[int | None, option("Solver", "N", "Default: all cores.")] = None
    seed: Annotated[int, option("Solver", "N", "For the random choices.")] = 0
    iterations: Annotated[
        int | None, option("Solver", "N", "Rounds of search, for runs that repeat exactly.")
    ] = None
    solver: Annotated[str, option("Solver", "NAME", "A MILP solver that Pyomo finds.")] = "highs"

    def options(self) -> Options:
        return Options(**vars(self))


def pairs(texts: list[str] | None, what: str) -> list[tuple[str, str]]:
    parts = [text.partition("=") for text in texts or ()]
    if faulty := [key for key, equals, _ in parts if not equals]:
        raise InputError(f"{what} needs the form name=value, not '{faulty[0]}'.")
    return [(key.strip(), value.strip()) for key, _, value in parts]


def by_category(trip: Trip, texts: list[str] | None, what: str) -> dict[str, float]:
    known = {place.category.casefold(): place.category for place in trip.places}
    values = {}
    for category, value in pairs(texts, what):
        if category.casefold() not in known:
            there = listing(filter(None, known.values()), 20) or "none"
            raise InputError(f"No place has the category '{category}'. There are: {there}.")
        values[known[category.casefold()]] = number(value, what)
    return values


def number(text: str, what: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{what} needs a number, not '{text}'.") from None
