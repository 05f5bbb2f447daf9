"""The bench commands."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import typer

from toplanner import wording
from toplanner.benchmarks import library, reports
from toplanner.benchmarks.results import Result, read_log, recorded
from toplanner.benchmarks.runner import Batch, Experiment
from toplanner.cli import output
from toplanner.cli.options import Json, Scheduler, option
from toplanner.exports.tables import csv_bytes
from toplanner.jobs.executors import open_executor
from toplanner.solvers.options import cores

bench = typer.Typer()


def _split(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.split(","))))


@bench.callback(invoke_without_command=True)
def run(
    context: typer.Context,
    sets: Annotated[
        str,
        option(
            "What",
            "LIST",
            "The sets to run: 1 to 7, small, medium, chao, hard, dang, toptw, oplib, "
            "oplib-large, ophs, ophs-4, ophs-random or city.",
        ),
    ] = "",
    instances: Annotated[
        str, option("What", "LIST", "Single instances, by names or patterns such as 'p4.2.*'.")
    ] = "",
    methods: Annotated[
        str,
        option(
            "What",
            "LIST",
            "The methods to run: those of solve, or pyvrp or ortools.",
            "--methods",
            "--method",
        ),
    ] = "auto",
    every: Annotated[int, option("What", "N", "Take only every Nth instance.")] = 0,
    with_search: Annotated[
        bool,
        option(
            "How",
            "",
            "Let the search help the formulations, as solve does. Otherwise each runs alone.",
            "--with-search",
        ),
    ] = False,
    time_limit: Annotated[
        float, option("How", "S", "The most seconds that each solve may take.")
    ] = 10,
    threads: Annotated[int, option("How", "N", "The number of threads for each solve.")] = 1,
    jobs: Annotated[
        int | None,
        option("How", "N", "How many solves run at once. Default: as many as the cores allow."),
    ] = None,
    seed: Annotated[int, option("How", "N", "The seed for the search's random choices.")] = 0,
    solver: Annotated[
        str, option("How", "NAME", "The MILP solver to use. It can be any that Pyomo finds.")
    ] = "highs",
    scheduler: Scheduler = None,
    data: Annotated[
        Path | None,
        option("Files", "DIR", "The folder with the instances. Default: TOPLANNER_DATA."),
    ] = None,
    results: Annotated[
        Path,
        option(
            "Files",
            "FILE",
            "The file that results are added to. Those that it already has are not run again.",
            "--results",
            "-o",
        ),
    ] = Path("results.jsonl"),
    retry_errors: Annotated[
        bool, typer.Option("--retry-errors", help="Run crashed solves again.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Run methods on benchmark instances. The same command resumes after Ctrl-C or a crash."""
    if context.invoked_subcommand:
        return
    experiment = Experiment(
        _split(sets),
        _split(instances),
        _split(methods),
        time_limit,
        threads,
        seed,
        solver,
        every,
        with_search,
    )
    batch = Batch(experiment, library.Library(data), results)

    def tell(result: Result) -> None:
        outcome = result.error or f"{result.status}, {result.score:g}, {result.seconds:.1f} s"
        left = wording.time_left(batch.seconds_left)
        output.tell(
            f"[{len(batch.results)}/{batch.total}] {result.instance} {result.method}: {outcome}; {left}"
        )

    output.mention_compiling()
    slots = max(1, jobs or cores() // threads)
    with output.interruptible() as stopped, open_executor(slots, scheduler, stopped) as executor:
        batch.run(executor, stopped, tell, jobs and slots, retry_errors)
    _report(batch.results, as_json)
    if len(batch.results) < batch.total:
        output.tell(
            f"Stopped after {len(batch.results)} of {batch.total}. The same command resumes."
        )
        raise typer.Exit(130)


@bench.command()
def fetch(
    source: Annotated[
        str, typer.Option(metavar="URL", help="A mirror to use instead.")
    ] = library.SOURCE,
) -> None:
    """Download the Chao sets 1-4 and 7. Sets 5 and 6 are generated."""
    paths = library.fetch(source.rstrip("/"))
    output.say(f"{wording.count(len(paths), 'set')} in {library.cache_folder()}")


@bench.command()
def report(
    files: Annotated[
        list[Path] | None,
        typer.Argument(help="Results files. Default: the project's recorded runs."),
    ] = None,
    as_json: Json = False,
    out: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="Write every result as CSV."),
    ] = None,
) -> None:
    """Show results files as tables."""
    logs = {path.name: read_log(path) for path in files} if files else recorded()
    results = [result for log in logs.values() for result in log.results]
    if as_json:
        _report(results, as_json)
    for name, log in () if as_json else logs.items():
        output.say(f"\n== {name}")
        _report(log.results, as_json)
    if out:
        output.write(out, csv_bytes(reports.details(results)))


def _report(results: list[Result], as_json: bool) -> None:
    output.warn(filter(None, map(reports.suspicion, results)))
    if as_json:
        output.say_json(
            {"summary": reports.summary(results), "results": [r.model_dump() for r in results]}
        )
        return
    exact = [result for result in results if result.method in reports.EXACT]
    for number in (1, 2):
        _table(
            f"Table {number}: proved (the paper: {reports.PAPER_SETTING})",
            reports.paper_table(exact, number),
        )
    _table("Summary", reports.summary(results))


def _table(title: str, rows: list[dict[str, Any]]) -> None:
    if rows:
        output.say(f"\n{title}")
        output.say_table([list(rows[0]), *(list(row.values()) for row in rows)])
