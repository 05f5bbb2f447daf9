import json
import os
import signal
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest
import tasks
from helpers import eventually, free_port

from toplanner import InputError
from toplanner.benchmarks import reports
from toplanner.benchmarks.catalogue import catalogue
from toplanner.benchmarks.library import Library
from toplanner.benchmarks.results import parse_log, read_log, recorded
from toplanner.benchmarks.runner import Batch, Experiment
from toplanner.checker import check
from toplanner.trips.compiled_trip import CompiledTrip

SAMPLE = Path(__file__).parents[1] / "samples/results-v1.jsonl"
SLOW = ["bench", "--instances", "p5.2.[t-z]", "--methods", "search", "--time-limit", "0.4"]


def start(*arguments):
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    return subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)], env=environment, stderr=subprocess.DEVNULL
    )


def results_in(path):
    lines = path.read_text().splitlines() if path.exists() else []
    return [line for line in lines if line.startswith('{"result"') and line.endswith("}}")]


def assert_each_once(path):
    names = [json.loads(line)["result"]["instance"] for line in results_in(path)]
    assert sorted(names) == [f"p5.2.{letter}" for letter in "tuvwxyz"]
    assert all(result.score > 0 for result in read_log(path).results)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_it_resumes_with_nothing_lost_or_done_twice(run, tmp_path, ending):
    path = tmp_path / "results.jsonl"
    runner = start("toplanner", *SLOW, "--jobs", 1, "-o", path)
    eventually(lambda: results_in(path))
    runner.send_signal(ending)
    runner.wait()
    before = results_in(path)
    with path.open("a") as file:
        file.write('{"result":{"torn')
    assert run(*SLOW, "-o", path).returncode == 0
    assert results_in(path)[: len(before)] == before
    assert_each_once(path)


def test_a_crash_is_recorded_and_the_rest_go_on(pool, tmp_path, monkeypatch):
    usual = Experiment.task
    monkeypatch.setattr(
        Experiment,
        "task",
        lambda self, trip, method: tasks.crashing if method == "vf" else usual(self, trip, method),
    )
    Batch(Experiment((), ("p5.2.b",), ("vf", "abf")), Library(), tmp_path / "r").run(pool)
    found = {result.method: result.status for result in read_log(tmp_path / "r").results}
    assert found == {"vf": "error", "abf": "optimal"}


def test_on_dask_with_a_worker_killed_on_the_way(run, tmp_path):
    address, path = f"tcp://127.0.0.1:{free_port()}", tmp_path / "results.jsonl"
    quiet = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    processes = [start("distributed.cli.dask_scheduler", "--host", address, *quiet)]
    for _ in range(2):
        flags = [
            "--host",
            "127.0.0.1",
            "--nthreads",
            1,
            "--no-nanny",
            "--local-directory",
            tmp_path,
        ]
        processes.append(start("distributed.cli.dask_worker", address, *flags, *quiet))
    try:
        from distributed import Client

        with Client(address, timeout=120) as client:
            client.wait_for_workers(2)
        runner = start("toplanner", *SLOW, "--scheduler", address, "-o", path)
        processes.append(runner)
        eventually(lambda: results_in(path))
        processes[1].kill()
        assert runner.wait(200) == 0
        assert_each_once(path)
        (tmp_path / "a.csv").write_text("x,y,score,role\n0,0,0,start\n1,0,5,\n-1,0,3,\n")
        done = run("compare", "a.csv", "-m", "1,2", "--tmax", "2", "--scheduler", address, "--json")
        assert [cell["score"] for cell in json.loads(done.stdout)["scenarios"]] == [5, 8]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_the_frozen_results_open_and_make_the_papers_table():
    log = read_log(SAMPLE)
    assert log.runs[0].command.startswith("toplanner bench")
    assert [(result.status, result.score) for result in log.results] == [("optimal", 20)]
    row = reports.paper_table(log.results, 2)[0]
    assert (row["Paper ABF"], row["abf (10 s)"], row["Run"], row["Instances"]) == (26, 1, 1, 26)


def test_another_file_is_never_taken_for_results():
    for content, cause in [
        (b"name,lat\n", "no results file"),
        (b"precious", "no results file"),
        (SAMPLE.read_bytes().replace(b'"version": 1', b'"version": 2'), "newer"),
    ]:
        with pytest.raises(InputError, match=cause):
            parse_log(content)


def test_no_recorded_bound_is_below_a_best_known_score():
    results = [result for log in recorded().values() for result in log.results]
    assert results
    assert not [text for result in results if "below" in (text := reports.suspicion(result) or "")]


@pytest.mark.parametrize("generated", [True, False], ids=["sets 5 and 6", "other sets"])
def test_recorded_tours_keep_the_rules_and_have_their_scores(request, generated):
    shelf = Library(None if generated else request.getfixturevalue("data"))
    plans = defaultdict(set)
    for log in recorded().values():
        for result in log.results:
            if result.tours and (catalogue()[result.instance].set in ("5", "6")) == generated:
                plans[result.instance].add((result.tours, result.hotels, result.score))
    assert plans
    for name, found in plans.items():
        compiled = CompiledTrip(shelf.trip(catalogue()[name]))
        for tours, hotels, score in found:
            chosen = compiled.with_nights([compiled.trip.hotels[node] for node in hotels])
            collected = check(chosen.problem, compiled.nodes(tours))[0]
            assert collected + compiled.trip.start_score == pytest.approx(score), name
