"""Runs methods over instances, and can be resumed."""

from __future__ import annotations

import contextlib
import datetime as dt
import os
import platform
import re
import shlex
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from toplanner.benchmarks import peers
from toplanner.benchmarks.catalogue import Entry, select
from toplanner.benchmarks.library import Library
from toplanner.benchmarks.results import Result, RunHeader, appending
from toplanner.errors import InputError, ServiceError
from toplanner.jobs.batch import run_all
from toplanner.jobs.cluster import Cluster
from toplanner.jobs.job import Executor, Job, Task
from toplanner.messages.plans import MODEL_TOO_LARGE
from toplanner.plan import Moment, Plan
from toplanner.solvers.methods import FORMULATIONS
from toplanner.solvers.options import Options
from toplanner.stopping import ShouldStop, never
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.model.itinerary import Itinerary
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.open_tours import solve_open_tours
from toplanner.version import VERSION

TRACE_POINTS = 16


@dataclass(frozen=True)
class Experiment:
    """`threads` is for each solve."""

    sets: tuple[str, ...] = ()
    instances: tuple[str, ...] = ()
    methods: tuple[str, ...] = ("auto",)
    time_limit: float = 10.0
    threads: int = 1
    seed: int = 0
    solver: str = "highs"
    #: Takes every so-manyth instance; 0 takes all.
    every: int = 0
    #: Whether the formulations get the search's help, as in `solve`. Otherwise they run alone.
    with_search: bool = False

    def __post_init__(self) -> None:
        if not self.methods or not (self.sets or self.instances):
            raise InputError("Choose at least one set or instance, and at least one method.")
        for method in self.methods:
            self.options(method)
            if method in peers.PEERS:
                peers.require(method)

    def options(self, method: str) -> Options:
        method = "search" if method in peers.PEERS else method
        limits = self.time_limit, self.threads, self.seed
        return Options(method, *limits, solver=self.solver, alone=not self.with_search)

    def entries(self) -> list[Entry]:
        return select(self.sets, self.instances)[:: max(self.every, 1)]

    def blanks(self) -> list[tuple[Entry, Result]]:
        """A result still to be filled in for each solve."""
        return [
            (entry, blank_result(entry.name, method, self.options(method)))
            for entry in self.entries()
            for method in dict.fromkeys(self.methods)
        ]

    def progress(self, results: Sequence[Result]) -> tuple[int, int]:
        """Return how many of its solves those results cover, and how many solves it has."""
        wanted = {blank.key for _, blank in self.resuming(results).blanks()}
        return len(wanted.intersection(result.key for result in results)), len(wanted)

    def resuming(self, results: Sequence[Result]) -> Experiment:
        """Return the experiment to go on with. One that an older release began stays with the search."""
        own = set(FORMULATIONS).intersection(self.methods)
        is_old = any(result.method in own and result.alone is None for result in results)
        return replace(self, with_search=True) if is_old else self

    def task(self, trip: Trip, method: str) -> Task:
        return partial(solve_instance, trip, method, self.options(method))

    @property
    def command(self) -> str:
        words = ["toplanner", "bench"]
        for name, value in vars(self).items():
            if value is True:
                words.append(f"--{name.replace('_', '-')}")
            elif value and value != "highs":
                text = (
                    ",".join(value) if isinstance(value, tuple) else str(value).removesuffix(".0")
                )
                words += [f"--{name.replace('_', '-')}", text]
        return shlex.join(words)

    @classmethod
    def from_command(cls, command: str) -> Experiment:
        """Return the experiment that has this `command`."""
        given: dict[str, Any] = {}
        for option in f" {command}".split(" --")[1:]:
            name, *value = shlex.split(option)
            is_list = name in ("sets", "instances", "methods")
            given[name.replace("-", "_")] = (
                tuple(value[0].split(",")) if is_list else (*value, True)[0]
            )
        try:
            return TypeAdapter(cls).validate_python(given)
        except ValidationError:
            raise InputError(f"This is no command of a benchmark run: {command}") from None


def blank_result(name: str, method: str, options: Options) -> Result:
    """Return a result that is still to be filled in."""
    return Result(
        instance=name,
        method=method,
        time_limit=options.time_limit,
        threads=options.threads or 1,
        seed=options.seed,
        solver=options.solver,
        alone=options.alone if method in FORMULATIONS else None,
    )


def solve_instance(
    trip: Trip,
    method: str,
    options: Options,
    on_progress: Callable[[Plan], None],
    should_stop: Callable[[], bool],
    start: Itinerary | None = None,
) -> Plan:
    """Gets neither the instance's name nor its best-known score. Tours keep the file's numbers,
    and scores include the depot's own where the file counts it."""
    compiled = CompiledTrip(trip)
    settled = trip.start_score + compiled.residual.score

    def with_depot(value: float | None) -> float | None:
        return None if value is None else value + settled

    def renumbered(plan: Plan) -> Plan:
        return replace(
            plan,
            tours=tuple(tuple(compiled.indices[n] for n in t) for t in plan.tours),
            hotels=tuple(compiled.sites[node].index or 0 for node in plan.hotels),
            score=plan.score + settled if plan.tours else plan.score,
            bound=with_depot(plan.bound),
            trace=tuple(Moment(m.seconds, *map(with_depot, m[1:])) for m in plan.trace),
        )

    if method not in peers.PEERS:
        found = solve_open_tours(
            compiled,
            options,
            lambda p: on_progress(renumbered(p)),
            should_stop,
            [start.indices] if start else (),
            nights=start.nights if start else (),
        )
        return renumbered(found)
    if compiled.choices:
        raise InputError(f"{method} cannot choose hotels.")
    return renumbered(peers.solve_with_peer(method, compiled.problem, options))


def filled_in(blank: Result, job: Job) -> Result:
    plan: Plan | None = job.latest
    if job.error or plan is None:
        return blank.model_copy(update={"error": job.error or "The solver gave no result."})
    if too_large := MODEL_TOO_LARGE.find_in(plan.notes) if blank.alone else None:
        return blank.model_copy(update={"error": str(too_large)})
    step = len(plan.trace) // TRACE_POINTS + 1
    after_a_second = [moment for moment in plan.trace if moment.seconds <= 1][-1:]
    trace = sorted({*plan.trace[::-step], *after_a_second}, key=plan.trace.index)
    return blank.model_copy(
        update={
            "status": plan.status.value,
            "score": plan.score,
            "bound": plan.bound,
            "seconds": round(
                plan.seconds if plan.status.proven else max(plan.seconds, job.elapsed), 3
            ),
            "by": plan.method,
            "found_by": plan.found_by or None,
            "proved_by": plan.proved_by,
            "tours": plan.tours,
            "hotels": plan.hotels,
            "statistics": {key: round(float(value), 4) for key, value in plan.statistics.items()},
            "trace": tuple(trace),
        }
    )


class Batch:
    """`results` and `total` can be read from other threads while it runs."""

    def __init__(self, experiment: Experiment, library: Library, path: Path) -> None:
        library.require(experiment.entries())
        self.experiment, self.path = experiment, path
        self.results: list[Result] = []
        self.total = len(experiment.blanks())
        self._library = library
        self._started, self._resumed = time.monotonic(), 0

    @property
    def seconds_left(self) -> float | None:
        """At the pace so far."""
        made = len(self.results) - self._resumed
        left = self.total - len(self.results)
        return (time.monotonic() - self._started) * left / made if made else None

    def run(
        self,
        executor: Executor,
        should_stop: ShouldStop = never,
        on_result: Callable[[Result], None] | None = None,
        at_once: int | None = None,
        retry_errors: bool = False,
    ) -> None:
        with appending(self.path) as (log, append):
            known = {r.key: r for r in log.results if not (retry_errors and r.error)}
            self.experiment = self.experiment.resuming(log.results)
            blanks = self.experiment.blanks()
            self.results = [known[blank.key] for _, blank in blanks if blank.key in known]
            self._started, self._resumed = time.monotonic(), len(self.results)
            todo = [(entry, blank) for entry, blank in blanks if blank.key not in known]
            if todo:
                append(describe_run(self.experiment, isinstance(executor, Cluster)))

            def record(result: Result) -> None:
                append(result)
                self.results = [*self.results, result]
                if on_result:
                    on_result(result)

            def work() -> Iterator[tuple[Result, Task, float]]:
                for entry, blank in todo:
                    try:
                        task = self.experiment.task(self._library.trip(entry), blank.method)
                    except InputError as error:
                        record(blank.model_copy(update={"error": str(error)}))
                    else:
                        yield blank, task, blank.time_limit

            for blank, job, ended in run_all(executor, work(), should_stop, at_once):
                if job.lost:
                    raise ServiceError(job.error)
                # A solve that was cut short is no result, and is made again on resuming.
                if ended and not job.stopped_at:
                    record(filled_in(blank, job))


def describe_run(experiment: Experiment, on_cluster: bool) -> RunHeader:
    processor = platform.processor() or platform.machine()
    with contextlib.suppress(OSError):
        if model := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            processor = model[1]
    versions = {"toplanner": VERSION, "python": platform.python_version()}
    for package in ("highspy", "pyomo", "numba", *(set(peers.PEERS) & set(experiment.methods))):
        versions[package] = metadata.version(package)
    machine = f"{processor}, {os.cpu_count()} cores, {platform.system()}"
    return RunHeader(
        command=experiment.command,
        machine=f"a Dask cluster, from {machine}" if on_cluster else machine,
        versions=versions,
        date=dt.date.today().isoformat(),
    )
