"""The results file: JSON lines, each written whole as its solve ends.

The first line names the format and its version. A `run` line follows each time the runner starts,
and a `result` line for each solve.
"""

from __future__ import annotations

import contextlib
import json
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from filelock import FileLock, Timeout
from pydantic import BaseModel, ValidationError

from toplanner.errors import InputError
from toplanner.plan import SIMPLE_BOUND, Hotels, Moment, Tours
from toplanner.solvers.methods import FORMULATIONS

FORMAT = "toplanner-bench"
VERSION = 1


class RunHeader(BaseModel):
    command: str
    machine: str
    versions: dict[str, str]
    date: str


class Result(BaseModel):
    """`status` is a plan's, or `error`. Tours hold the nodes' numbers in the instance's file."""

    instance: str
    method: str
    time_limit: float
    threads: int
    seed: int
    solver: str = "highs"
    status: str = "error"
    score: float = 0
    bound: float | None = None
    seconds: float = 0
    by: str = ""
    tours: Tours = ()
    statistics: dict[str, float] = {}
    trace: tuple[Moment, ...] = ()
    error: str = ""
    #: The node of each night's hotel, in an instance with hotel selection.
    hotels: Hotels = ()
    #: For a formulation, whether it had no help from the search or a simple bound. A file that does
    #: not say so is from a release in which it had help.
    alone: bool | None = None
    #: The methods that found the plan and gave the proof, where that is known. "bound" is a simple bound.
    found_by: str | None = None
    proved_by: str | None = None

    @property
    def key(self) -> tuple[object, ...]:
        limits = self.time_limit, self.threads, self.seed, self.solver
        return self.instance, self.method, *limits, bool(self.alone)

    def with_authors(self) -> Result:
        """Return a result from a file that names no authors, with those that its other keys imply."""
        if self.found_by or self.proved_by or self.error:
            return self
        has_no_model = self.method in FORMULATIONS and "variables" not in self.statistics
        is_simple = self.by == "search" or (has_no_model and self.solver == "highs")
        # These three began with the search and its bound, either of which may have had the last word.
        is_doubtful = self.method in ("abf", "bp", "bc")
        prover = SIMPLE_BOUND if is_simple else None if is_doubtful else self.by
        is_finder = self.method == "search" or (self.method == "auto" and not self.proven)
        authors = {
            "proved_by": prover if self.proven else None,
            "found_by": self.by if is_finder and self.tours else None,
        }
        return self.model_copy(update=authors)

    @property
    def proven(self) -> bool:
        return self.status in ("optimal", "infeasible")


@dataclass
class Log:
    runs: list[RunHeader] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)


def _complete_lines(data: bytes) -> bytes:
    return data[: data.rfind(b"\n") + 1]  # A kill may have torn the last one.


def _header() -> bytes:
    return json.dumps({"format": FORMAT, "version": VERSION}).encode() + b"\n"


def parse_log(data: bytes) -> Log:
    log, results = Log(), {}
    if _header().startswith(data):
        return log
    number = 1
    try:
        head, *lines = _complete_lines(data).splitlines()
        header = json.loads(head)
        if header["format"] != FORMAT:
            raise KeyError
        if header["version"] > VERSION:
            raise InputError("The results file is from a newer toplanner. Upgrade to read it.")
        for line in lines:
            number += 1
            record = json.loads(line)
            if "run" in record:
                log.runs.append(RunHeader.model_validate(record["run"]))
            else:
                result = Result.model_validate(record["result"]).with_authors()
                results[result.key] = result
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, ValidationError):
        raise InputError(f"This is no results file, or line {number} of it is damaged.") from None
    log.results = list(results.values())
    return log


def read_log(path: Path) -> Log:
    try:
        return parse_log(path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def recorded() -> dict[str, Log]:
    """The project's own runs, by name."""
    paths = sorted(files("toplanner").joinpath("data", "recorded").iterdir(), key=lambda p: p.name)
    return {
        p.name.removesuffix(".jsonl"): parse_log(p.read_bytes())
        for p in paths
        if p.name.endswith(".jsonl")
    }


def recorded_file(name: str) -> Traversable:
    """Return the file of one of the project's own runs."""
    return files("toplanner").joinpath("data", "recorded", f"{name}.jsonl")


@contextlib.contextmanager
def appending(path: Path) -> Iterator[tuple[Log, Callable[[RunHeader | Result], None]]]:
    """What the file holds so far, and a function that adds to it. One runner at a time."""
    with contextlib.ExitStack() as stack:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(path.with_name(f".{path.name}.lock"), timeout=0))
            file = stack.enter_context(path.open("a+b"))
        except Timeout:
            raise InputError(f"Another run is writing {path.name}.") from None
        except OSError as error:
            raise InputError(f"Cannot write {path.name}: {error.strerror}.") from None
        file.seek(0)
        data = file.read()
        log = parse_log(data)
        file.truncate(len(_complete_lines(data)))
        if not _complete_lines(data):
            file.write(_header())

        def append(record: RunHeader | Result) -> None:
            kind = "run" if isinstance(record, RunHeader) else "result"
            file.write(f'{{"{kind}":{record.model_dump_json(exclude_defaults=True)}}}\n'.encode())
            file.flush()
            os.fsync(file.fileno())

        yield log, append
