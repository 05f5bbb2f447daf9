"""The options that several commands share, and their translation into a Trip."""

from __future__ import annotations

import functools
import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from typing import Annotated, Any, get_type_hints

import typer

from toplanner import readers
from toplanner.errors import InputError
from toplanner.readers.interpret import Choices, Reading
from toplanner.solvers.options import METHODS, Options
from toplanner.trips.settings import SPEEDS, Anchor
from toplanner.trips.trip import Trip
from toplanner.trips.wording import parse_duration

Json = Annotated[bool, typer.Option("--json", help="Print JSON alone on standard output.")]


def option(panel: str, metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Lets a command take a dataclass of options, which Typer sees as its single fields."""
    hints = get_type_hints(command, include_extras=True)
    groups = {
        name: hint for name, hint in hints.items() if isinstance(hint, type) and is_dataclass(hint)
    }
    parameters: list[inspect.Parameter] = []
    for owner in (command, *groups.values()):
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
        typer.Argument(metavar="FILE", help="Places, a saved trip, an instance, or 'example'."),
    ]

    def read(self) -> tuple[Trip, Reading]:
        return readers.read(self.file, Choices())


@dataclass
class TripOptions:
    start: Annotated[
        str | None,
        option("Trip", "P", "A place's name, or lat,lon (x,y). Default: the role column."),
    ] = None
    end: Annotated[str | None, option("Trip", "P", "Likewise. Default: the start.")] = None
    visit: Annotated[
        str | None,
        option("Trip", "MIN", "For rows without a visit time. Default: 30; with x/y, 0."),
    ] = None
    metric: Annotated[str | None, option("Travel", "NAME", "euclidean or geodesic.")] = None
    speed: Annotated[
        str | None, option("Travel", "KMH", "A number, or walk, cycle or drive. Default: 4.5.")
    ] = None
    detour: Annotated[
        float | None, option("Travel", "F", "How much longer ways are than lines. Default: 1.3.")
    ] = None
    truncate: Annotated[int | None, option("Travel", "D", "Cut travel times to D decimals.")] = None

    def apply(self, trip: Trip, **more: Any) -> Trip:
        changes = {
            "start": anchor(self.start, trip),
            "end": anchor(self.end, trip),
            "visit": None if self.visit is None else parse_duration(self.visit, "--visit"),
            "metric": self.metric,
            "speed": None
            if self.speed is None
            else SPEEDS.get(self.speed) or number(self.speed, "--speed"),
            "detour": self.detour,
            "truncate": self.truncate,
            **more,
        }
        return trip.with_settings(**{key: v for key, v in changes.items() if v is not None})


@dataclass
class SolverOptions:
    method: Annotated[str, option("Solver", "NAME", ", ".join(METHODS) + ".")] = "auto"
    time_limit: Annotated[float, option("Solver", "S", "Wall-clock seconds for a solve.")] = 30
    threads: Annotated[int | None, option("Solver", "N", "Default: all cores.")] = None
    seed: Annotated[int, option("Solver", "N", "For the random choices.")] = 0
    iterations: Annotated[
        int | None, option("Solver", "N", "Rounds of search, for runs that repeat exactly.")
    ] = None

    def options(self) -> Options:
        return Options(self.method, self.time_limit, self.threads, self.seed, self.iterations)


def number(text: str, what: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{what} needs a number, not '{text}'.") from None


def anchor(text: str | None, trip: Trip) -> Anchor | None:
    if text is None or trip.places.find(text) is not None:
        return text
    pair = re.fullmatch(r"\s*([-+.\de]+)\s*,\s*([-+.\de]+)\s*", text)
    return (number(pair[1], "A position"), number(pair[2], "A position")) if pair else text
