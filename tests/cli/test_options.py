"""Every option of every command is run, and its effect is checked. Two guards keep that so."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer.main
from cli.plan_cases import CASES, FOR_SETTINGS, MONDAY, days, score, write_files
from distributed import LocalCluster
from helpers import SAMPLES, eventually, free_port, frozen_store, missing, scattered
from servers import stand_in
from town import at

import toplanner
from toplanner import InputError, read_trip, solvers
from toplanner.benchmarks.results import read_log
from toplanner.cli.commands import app
from toplanner.cli.setting_options import FLAGS, flag_of
from toplanner.errors import ServiceError
from toplanner.solvers.options import cores

ROOT = Path(__file__).parents[2]
covers = pytest.mark.covers
#: The options of solve and compare that check has no use for.
SIZE = {"--tours", "-m", "--tmax"}


def five_minutes_apart(path, query):
    """Answers as a routing server does."""
    points = [[float(part) for part in p.split(",")] for p in path.rpartition("/")[2].split(";")]
    if path.startswith("/route"):
        return 200, {"code": "Ok", "routes": [{"geometry": {"coordinates": points}}]}
    sources, targets = (
        [points[int(i)] for i in query[key][0].split(";")] for key in ("sources", "destinations")
    )
    durations = [[0 if a == b else 300 for b in targets] for a in sources]
    return 200, {"code": "Ok", "durations": durations, "sources": [{"distance": 0}] * len(sources)}


@pytest.fixture(scope="module")
def server():
    with stand_in(five_minutes_apart) as (address, _):
        yield address


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    write_files(folder := tmp_path_factory.mktemp("inputs"))
    rows = [(p.name, *p.position, p.score, p.visit) for p in scattered(200).places]
    with (folder / "many.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("name", "lat", "lon", "score", "visit"), *rows])
    return folder


@pytest.fixture(autouse=True)
def files(inputs, tmp_path):
    shutil.copytree(inputs, tmp_path, dirs_exist_ok=True)


@pytest.fixture
def dask(tmp_path):
    with LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path),
    ) as local:
        yield local


def plan_by(command, name, *arguments):
    """The plan that solve prints, or the one scenario that compare prints."""
    found = command.json(name, *arguments)
    return found if name == "solve" else found["scenarios"][0]


def rows_of(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))


def in_both(flags):
    """Runs a test for solve and for compare."""
    names = [pytest.param(name, marks=covers(name, flags)) for name in ("solve", "compare")]
    return pytest.mark.parametrize("name", names)


def each_case(names, cases=CASES):
    runs = [
        pytest.param(name, case, id=f"{name} {case.option}", marks=covers(name, case.flag))
        for name in names
        for case in cases
    ]
    return pytest.mark.parametrize(("name", "case"), runs)


@each_case(["solve", "compare"])
def test_the_option_changes_the_plan(command, server, name, case):
    base, option = case.base.split(), case.option.format(server=server).split()
    assert case.measure(plan_by(command, name, *base, *option)) == case.expected
    assert case.measure(plan_by(command, name, *base)) != case.expected


@each_case(["check"], [case for case in CASES if case.flag not in SIZE])
def test_check_reads_the_trip_that_solve_plans(command, server, monkeypatch, name, case):
    words = f"{case.base} {case.option}".format(server=server)
    checked = []
    monkeypatch.setattr("toplanner.cli.commands.say_places", lambda trip, *_: checked.append(trip))
    command(name, *re.sub(r" (-m|--tmax) \d+", "", words).split())
    command("solve", *words.split(), "-o", "trip.json")
    (trip,) = checked
    saved = read_trip("trip.json", tours=trip.settings.tours, tmax=trip.settings.tmax)
    assert (trip.places, trip.settings, trip.matrix) == (saved.places, saved.settings, saved.matrix)


@in_both("--method --json")
def test_the_method(command, name):
    for method in ("abf", "vf"):
        plan = plan_by(command, name, "line.csv", "--tmax", 6, "--method", method)
        assert (plan["method"], plan["status"], plan["score"]) == (method, "optimal", 17)


@in_both("--time-limit")
def test_a_time_limit_leaves_no_time_for_the_proof(command, name):
    words = [name, "line.csv", "--tmax", 6, "--method", "bp"]
    assert plan_by(command, *words, "--time-limit", 600)["status"] == "optimal"
    assert plan_by(command, *words, "--time-limit", 1e-9)["status"] != "optimal"


@in_both("--seed --iterations")
def test_a_seed_repeats_a_count_of_rounds(command, name):
    def search(seed, rounds):
        words = ["many.csv", "-m", 3, "--method", "search", "--time-limit", 600]
        return plan_by(command, name, *words, "--seed", seed, "--iterations", rounds)

    assert days(search(1, 5)) == days(search(1, 5)) != days(search(2, 5))
    assert score(search(1, 5)) < score(search(1, 20_000))


@covers("solve", "--threads")
@covers("compare", "--threads")
def test_threads(command, monkeypatch):
    counts, really_solve = [], solvers.solve

    def counting(problem, options, *more):
        counts.append(options.thread_count)
        return really_solve(problem, options, *more)

    monkeypatch.setattr(solvers, "solve", counting)
    for name in ("solve", "compare"):
        command(name, "line.csv", "--threads", 1)
        command(name, "line.csv")
    assert counts == command.workers == [1, cores()]


@in_both("--solver")
def test_another_solver(command, name):
    if not shutil.which("glpsol"):
        missing("GLPK is not installed")
    words = [name, "line.csv", "--tmax", 6, "--method", "vf", "--solver"]
    assert score(plan_by(command, *words, "glpk")) == 17
    with pytest.raises(InputError, match="nonesuch"):
        command(*words, "nonesuch")


@covers("solve", "--why")
def test_why(command):
    answer = command.json("solve", "line.csv", "--tmax", 6, "--why", "Cave")["why"]
    assert all(word in answer for word in ("Cave", "Art", "Bay", "5"))


@covers("solve", "-o --output")
def test_solve_writes_an_export_or_a_model(command):
    command("solve", "line.csv", "--tmax", 2, "-o", "plan.csv")
    assert [row["name"] for row in rows_of("plan.csv")] == ["Home", "Art", "Home"]
    command("solve", "line.csv", "--method", "abf", "--output", "model.lp")
    assert "\nmax" in Path("model.lp").read_text()


@covers("check", "--json")
def test_check_prints_json(command):
    places = command.json("check", "line.csv", "--weight", "museum=2")["places"]
    assert [place["score"] for place in places] == [0, 20, 7, 24]


@covers("compare", "-o --output")
def test_compare_writes_its_table(command):
    for flag in ("-o", "--output"):
        command("compare", "line.csv", "-m", "1-2", "--tmax", "2,6", flag, f"table{flag}.csv")
        assert [row["score"] for row in rows_of(f"table{flag}.csv")] == ["10", "17", "10", "29"]


@pytest.mark.parametrize(
    ("option", "scores"),
    [
        pytest.param(option, scores, marks=covers("compare", option.split()[0]))
        for option, scores in {
            "--starts 0,0 --starts -5,0": {"0, 0": 29, "-5, 0": 12},
            f"--dates {MONDAY},2027-05-04": {MONDAY: 17, "2027-05-04": 29},
            "--paces packed,relaxed": {"packed": 29, "relaxed": 17},
            "--budgets 2,7,none": {2: 7, 7: 19, None: 29},
            "--max-kms 2,6,none": {2: 10, 6: 17, None: 29},
            "--max-travels 2,6,none": {2: 10, 6: 17, None: 29},
        }.items()
    ],
)
def test_alternatives(command, option, scores):
    found = command.json("compare", "line.csv", "--tmax", 10, *option.split())["scenarios"]
    topic = option.split()[0].strip("-").removesuffix("s").replace("-", "_")
    assert {scenario[topic]: scenario["score"] for scenario in found} == scores


@covers("compare", "--stays")
def test_one_base_or_moving_on(command):
    words = ["compare", "road.csv", "-m", 3, "--tmax", 9, "--stays", "home,base,1"]
    found = {s["stay"]: (s["score"], s["recommended"]) for s in command.json(*words)["scenarios"]}
    assert found == {"home": (10, False), "base": (22, False), 1: (29, True)}


@covers("sights", "--hotels")
def test_sights_with_hotels(command, data):
    places = command.json("sights", data / "streets/aachen.osm.pbf", "--hotels")["places"]
    hotels = [place for place in places if place["role"] == "hotel"]
    assert 0 < len(hotels) < len(places)
    assert {hotel["category"] for hotel in hotels} <= {"Hotel", "Guest house", "Hostel"}


@covers("compare", "--day-cost --night-cost")
def test_each_scenario_has_the_cost_of_its_days_nights_and_visits(command):
    words = ["compare", "line.csv", "-m", "1,3", "--tmax", 10, "--day-cost", "€40"]
    found = command.json(*words, "--night-cost", 100, "-o", "report.html")["scenarios"]
    assert [s["trip_cost"] - s["cost"] for s in found] == [40, 320]
    assert [s["recommended"] for s in found] == [True, False]
    assert "Recommended: 1 tour of 10" in Path("report.html").read_text("utf-8")


@covers("compare", "--share")
def test_the_share_to_aim_at(command):
    words = ["compare", "line.csv", "--tmax", "2,4,10"]
    assert "of all the score" not in command(*words).stdout
    sentences = command(*words, "--share", 50).stdout.split("\n\n")[-1]
    assert re.search(r"50%.*\b4\b|\b4\b.*50%", sentences)


@covers("compare", "--scheduler")
@covers("bench", "--scheduler")
def test_a_scheduler_runs_the_work(command, dask):
    there, worker = ["--scheduler", dask.scheduler_address], dask.workers[0]
    assert score(plan_by(command, "compare", "line.csv", *there)) == 29
    assert (done := worker.state.executed_count) > 0
    assert command.json("bench", "--instances", "p5.2.b", *there)["results"][0]["score"] == 20
    assert worker.state.executed_count > done


@covers("where", "--json")
def test_where_lists_destinations(run):
    first = json.loads(run("where", "Cambridge,", "MA", "--json").stdout)["destinations"][0]
    assert (first["name"], first["country"], round(first["lat"])) == ("Cambridge", "US", 42)
    assert "No destination" in run("where", "zzqq").stdout


@covers("sights", "--near --radius --language --json -o --output")
def test_sights(command):
    near = ["sights", "town.osm.pbf", "--near", "{},{}".format(*at(9, 0))]
    assert "Old Minster" in [place["name"] for place in command.json(*near)["places"]]
    first = command.json(*near, "--language", "fr")["places"][0]
    assert (first["name"], first["matched"]) == ("Vieille cathédrale", "Old Minster")
    for flag in ("-o", "--output"):
        command(*near, "--radius", 0.1, flag, f"sights{flag}.csv")
        assert [row["name"] for row in rows_of(f"sights{flag}.csv")] == ["East Castle"]


@covers("trips", "--url --json -o --output")
def test_trips(command, tmp_path, monkeypatch):
    (home := tmp_path / "home").mkdir()
    monkeypatch.setenv("TOPLANNER_HOME", str(home))
    frozen_store(home, 2)
    (listed,) = command.json("trips", "--url", "http://127.0.0.1:1/plans/")["trips"]
    assert listed["address"] == "http://127.0.0.1:1/plans/?trip=sample"
    for flag in ("-o", "--output"):
        command("trips", "sample", flag, f"trip{flag}.json")
        assert read_trip(f"trip{flag}.json").name == listed["name"]


@covers("bench", "--sets --every --method --time-limit --threads --seed --jobs --results --json")
def test_bench_runs_a_sample_of_a_set_as_asked(command):
    how = ["--method", "search", "--time-limit", 0.05, "--threads", 2, "--seed", 7, "--jobs", 3]
    found = command.json("bench", "--sets", 5, "--every", 39, *how, "--results", "r.jsonl")
    assert sorted(result["instance"] for result in found["results"]) == ["p5.2.a", "p5.3.n"]
    kept = read_log(Path("r.jsonl")).results
    assert [(r.method, r.time_limit, r.threads, r.seed) for r in kept] == [
        ("search", 0.05, 2, 7)
    ] * 2
    assert command.workers == [3]


@covers("bench", "--instances --methods --data -o")
def test_bench_takes_instances_from_a_folder(command):
    Path("data").mkdir()
    Path("data/p2.2.a.txt").write_text("n 21\nm 2\ntmax 9\n0 0 0\n" + "0 1 5\n" * 19 + "0 0 0\n")
    words = ["bench", "--instances", "p2.2.a", "--methods", "search,bp", "-o", "r.jsonl"]
    with pytest.raises(InputError, match="missing"):
        command(*words)
    command(*words, "--data", "data")
    found = read_log(Path("r.jsonl")).results
    assert {result.method: result.score for result in found} == {"search": 95, "bp": 95}


@covers("bench", "--with-search")
def test_bench_runs_a_formulation_alone_unless_the_search_is_asked_for(command):
    words = ["bench", "--instances", "p5.2.b", "--methods", "abf"]
    for flags, authors in (([], ("abf", "abf")), (["--with-search"], ("search", "bound"))):
        (result,) = command.json(*words, *flags)["results"]
        assert (result["found_by"], result["proved_by"]) == authors


@covers("bench", "--solver")
def test_bench_uses_the_solver_named(command):
    words = ["bench", "--instances", "p5.2.b", "--methods", "vf", "--solver", "nonesuch"]
    (result,) = command.json(*words)["results"]
    assert (result["status"], "nonesuch" in result["error"]) == ("error", True)


@covers("bench", "--retry-errors")
def test_bench_runs_a_crashed_solve_again_only_if_asked(command):
    sample = (SAMPLES / "results-v1.jsonl").read_text("utf-8")
    crashed = sample.replace('"status":"optimal"', '"status":"error","error":"It crashed."')
    Path("results.jsonl").write_text(crashed)
    words = ["bench", "--instances", "p5.2.b", "--methods", "abf"]
    assert [r["status"] for r in command.json(*words)["results"]] == ["error"]
    assert [r["status"] for r in command.json(*words, "--retry-errors")["results"]] == ["optimal"]


@covers("bench report", "--json -o --output")
def test_bench_report(command):
    words = ["bench", "report", SAMPLES / "results-v1.jsonl"]
    assert [result["score"] for result in command.json(*words)["results"]] == [20]
    for flag in ("-o", "--output"):
        command(*words, flag, f"all{flag}.csv")
        assert ["p5.2.b" in row.values() for row in rows_of(f"all{flag}.csv")] == [True]


@covers("bench fetch", "--source")
def test_bench_fetches_from_a_mirror(command):
    with stand_in(lambda *_: (200, b"not the set")) as (address, seen):
        with pytest.raises(ServiceError, match="wrong checksum"):
            command("bench", "fetch", "--source", f"{address}/mirror/")
        assert [request.path for request in seen] == ["/mirror/Set1/p1.2.a.txt"]


@covers("", "--version")
def test_version(command):
    assert command("--version").stdout == f"toplanner {toplanner.__version__}\n"


@covers("serve", "--port --host --no-browser")
def test_serve_opens_a_browser_at_its_address_unless_told_not_to(tmp_path):
    opened, browser, port = tmp_path / "opened", tmp_path / "xdg-open", free_port()
    browser.write_text(f'#!/bin/sh\necho "$1" >> "{opened}"\n')
    browser.chmod(0o755)
    environment = os.environ | {
        "PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}",
        "BROWSER": str(browser),
        "PYTHONUNBUFFERED": "1",
    }

    def serve(port, *flags, until):
        words = ["toplanner", "serve", "--host", "localhost", "--port", str(port), *flags]
        with (said := tmp_path / f"{port}.txt").open("w") as out:
            running = subprocess.Popen(
                [sys.executable, "-m", *words], cwd=ROOT, env=environment, stdout=out
            )
        try:
            eventually(lambda: f"http://localhost:{port}" in said.read_text() and until())
        finally:
            running.terminate()
            running.wait()

    serve(free_port(), "--no-browser", until=lambda: True)
    serve(port, until=lambda: opened.exists() and opened.read_text())
    assert opened.read_text() == f"http://localhost:{port}\n"


def options_of(group, path=()):
    """Every spelling of every option, each with the words of its command."""
    for parameter in group.params:
        for flag in (*parameter.opts, *parameter.secondary_opts):
            if flag.startswith("-"):
                yield " ".join(path), flag
    for name, below in getattr(group, "commands", {}).items():
        yield from options_of(below, (*path, name))


def covered():
    """What the `covers` marks of this file's tests and their cases claim."""
    marks = [mark for test in globals().values() for mark in getattr(test, "pytestmark", ())]
    runs = [run for mark in marks if mark.name == "parametrize" for run in mark.args[1]]
    marks += [mark for run in runs for mark in getattr(run, "marks", ())]
    claims = [mark.args for mark in marks if mark.name == "covers"]
    return {(name, flag) for name, flags in claims for flag in flags.split()}


def test_every_option_of_every_command_has_a_case():
    assert set(options_of(typer.main.get_command(app))) == covered()
    assert FOR_SETTINGS.keys() == FLAGS.keys()
    assert all(cases[0].flag == flag_of(name) for name, cases in FOR_SETTINGS.items())


def test_the_manual_and_the_cases_name_the_same_options():
    manual = (ROOT / "docs/interface.md").read_text("utf-8")
    documented = set(re.findall(r"(?<![\w-])(?:--[a-z][a-z-]*|-[a-z]\b)", manual)) - {"--help"}
    assert not documented - {flag for _, flag in covered()}
    assert not {flag for name, flag in covered() if not name.startswith("bench")} - documented
