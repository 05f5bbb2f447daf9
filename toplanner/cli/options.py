"""Groups of options that several commands share, and those for the file and the solver."""

from __future__ import annotations

import functools
import inspect
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Any

import typer

from toplanner import readers
from toplanner.cli import output
from toplanner.errors import InputError
from toplanner.maps.files import DataFile
from toplanner.messages.reading import ESTIMATED_SCORES
from toplanner.messages.settings import OPTION_IGNORED
from toplanner.readers import estimates
from toplanner.readers.interpret import Reading
from toplanner.solvers.methods import FORMULATIONS, METHODS
from toplanner.solvers.options import HIGHS, Options
from toplanner.trips.model.reading_choices import Choices
from toplanner.trips.model.trip import Trip

Json = Annotated[bool, typer.Option("--json", help="Print JSON alone on standard output.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on that Dask scheduler's workers.")
]


def option(panel: str, metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)


class OptionGroup:
    """Options that several commands share. Its constructor's parameters declare them."""


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take groups of options, which Typer then sees as single options."""
    parameters, build = _flattened(command)

    @functools.wraps(command)
    def run(**values: Any) -> None:
        build(values)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _flattened(
    owner: Callable[..., Any],
) -> tuple[list[inspect.Parameter], Callable[[dict[str, Any]], Any]]:
    """Return the single options of a command or a group, and what calls it with their values."""
    parameters: list[inspect.Parameter] = []
    builders: dict[str, Callable[[dict[str, Any]], Any]] = {}
    for name, parameter in inspect.signature(owner, eval_str=True).parameters.items():
        hint = parameter.annotation
        if isinstance(hint, type) and issubclass(hint, OptionGroup):
            inner, builders[name] = _flattened(hint)
            parameters += inner
        else:
            builders[name] = operator.itemgetter(name)
            parameters.append(parameter.replace(kind=parameter.KEYWORD_ONLY))
    return parameters, lambda values: owner(**{k: build(values) for k, build in builders.items()})


@dataclass
class FileOptions(OptionGroup):
    """The file, and the options for how to read it."""

    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="A list of places, a note, a map, a saved trip, a benchmark instance, or the word 'example'.",
        ),
    ]
    column: Annotated[
        list[str] | None,
        option(
            "File",
            "ROLE=NAME",
            "Say which column holds what, as in score=Stars. With no name, no column is used. Repeatable.",
        ),
    ] = None
    keep: Annotated[
        list[str] | None,
        option("File", "COLUMN=VALUE", "Keep only rows with this value. Repeatable."),
    ] = None
    sheet: Annotated[
        str | None, option("File", "NAME", "The sheet to read. Default: the first that has places.")
    ] = None
    encoding: Annotated[
        str | None,
        option("File", "NAME", "The text's encoding, such as cp1252. Default: detect it."),
    ] = None
    decimal: Annotated[
        str | None, option("File", "MARK", "The decimal mark, '.' or ','. Default: detect it.")
    ] = None
    estimate: Annotated[
        bool,
        option(
            "File",
            "",
            "Estimate the scores from the file's OpenStreetMap tags, or from --map.",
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
        trip, reading = readers.read(self.file, choices, output.waiting(), map_file)
        if not self.estimate or ESTIMATED_SCORES.find_in(trip.places.warnings):
            return trip, reading
        if not (map_file := map_file or trip.settings.map):
            raise InputError("--estimate needs --map, as the file has no OpenStreetMap tags.")
        places = estimates.by_map(trip.places, map_file, output.waiting())
        return replace(trip, places=places), replace(reading, places=places)

    def ignored(self, reading: Reading) -> Iterator[str]:
        """Yield a warning for each option that is about a table, if the file was not one."""
        for name in ("column", "keep", "sheet", "decimal"):
            if getattr(self, name) and not reading.roles:
                yield OPTION_IGNORED(option=f"--{name}", cause="the file is not a table of places")


@dataclass
class SolverOptions(OptionGroup):
    """The options for how to solve."""

    method: Annotated[str, option("Solver", "NAME", f"How to solve: {', '.join(METHODS)}.")] = (
        Options.method
    )
    time_limit: Annotated[
        float, option("Solver", "S", "The most seconds that a solve may take.")
    ] = Options.time_limit
    threads: Annotated[
        int | None, option("Solver", "N", "The number of threads. Default: one for each core.")
    ] = None
    seed: Annotated[int, option("Solver", "N", "The seed for the search's random choices.")] = (
        Options.seed
    )
    iterations: Annotated[
        int | None,
        option(
            "Solver", "N", "Search for this many rounds, so that a run can be repeated exactly."
        ),
    ] = None
    solver: Annotated[
        str, option("Solver", "NAME", "The MILP solver to use. It can be any that Pyomo finds.")
    ] = Options.solver

    def options(self) -> Options:
        return Options(**vars(self))

    def ignored(self) -> Iterator[str]:
        """Yield a warning if a MILP solver is named for a method that uses none."""
        if self.solver not in HIGHS and self.method not in ("auto", *FORMULATIONS):
            cause = f"the method {self.method} uses no other solver"
            yield OPTION_IGNORED(option="--solver", cause=cause)


def pairs(texts: list[str] | None, what: str) -> list[tuple[str, str]]:
    parts = [text.partition("=") for text in texts or ()]
    if faulty := [key for key, equals, _ in parts if not equals]:
        raise InputError(f"{what} needs the form name=value, not '{faulty[0]}'.")
    return [(key.strip(), value.strip()) for key, _, value in parts]


def number(text: str, what: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{what} needs a number, not '{text}'.") from None
