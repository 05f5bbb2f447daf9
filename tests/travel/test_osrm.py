import contextlib
import itertools
import json
import os
import random
import shutil
import subprocess
import threading
from dataclasses import replace
from pathlib import Path

import pytest
import requests
from helpers import eventually, free_port, scattered
from servers import stand_in

from toplanner import InputError, Place, Places, Settings, Trip, export, read_trip, solve
from toplanner.errors import ServiceError
from toplanner.travel import osrm
from toplanner.travel.osrm import Router
from toplanner.trips.reasons import left_out

OSRM = Path(__file__).parents[2] / ".venv" / "osrm"


@pytest.fixture(scope="module")
def monaco(data, tmp_path_factory):
    profile = next(OSRM.rglob("foot.lua"), None)
    if profile is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("OSRM is not there: run `make osrm`")
    folder, tools = tmp_path_factory.mktemp("monaco"), OSRM / "osrm" / "bin"
    shutil.copy(data / "streets/monaco.osm.pbf", folder)
    for command in (
        ["osrm-extract", "-p", profile, "monaco.osm.pbf"],
        ["osrm-contract", "monaco.osrm"],
    ):
        subprocess.run(
            [tools / command[0], *command[1:]], cwd=folder, check=True, capture_output=True
        )
    port = free_port()
    flags = ["-i", "127.0.0.1", "-p", str(port), "monaco.osrm"]
    server = subprocess.Popen(
        [tools / "osrm-routed", *flags], cwd=folder, stdout=subprocess.DEVNULL
    )

    def answers():
        with contextlib.suppress(requests.ConnectionError):
            return requests.get(f"http://127.0.0.1:{port}/nearest/v1/foot/7.42,43.73", timeout=5).ok

    eventually(answers)
    yield f"http://127.0.0.1:{port}"
    server.kill()
    server.wait()


def in_monaco(count):
    rng = random.Random(1)
    along = [rng.random() for _ in range(count)]
    return [
        (round(43.7305 + 0.015 * t + rng.uniform(0, 0.002), 6), round(7.414 + 0.016 * t, 6))
        for t in along
    ]


def test_a_plan_along_real_streets(monaco):
    rows = [Place(f"P{i}", at, 1 + i % 7, 10) for i, at in enumerate(in_monaco(130))]
    trip = Trip(
        Places([*rows, Place("Paris", (48.85, 2.35), 99)]), Settings(2, 120, "P0"), osrm=monaco
    )
    seen = []
    itinerary = solve(trip, method="search", iterations=500, on_progress=seen.append)
    assert "part 4 of 4" in " ".join(report.waiting_for for report in seen)
    assert left_out(trip, itinerary)[130] == "far from any street"
    assert any("Paris" in warning for warning in itinerary.warnings)
    for tour in itinerary.tours:
        assert len(tour.path) > 3 * len(tour.stops) > 0
        seconds = 0
        for (a, b), (c, d) in itertools.pairwise(tour.points):
            answer = requests.get(f"{monaco}/table/v1/foot/{b},{a};{d},{c}", timeout=5).json()
            seconds += answer["durations"][0][1]
        assert tour.travel == pytest.approx(seconds / 60)
    assert monaco.encode() not in export(trip, itinerary, "json")


def test_only_new_places_are_asked_for(monaco, tmp_path):
    points, asked = in_monaco(230), []
    first = Router(monaco, tmp_path).table(points[:-1], lambda done, total: asked.append(total))[0]
    again = Router(monaco, tmp_path).table(points[:-1], lambda *_: pytest.fail("it was cached"))[0]
    Router(monaco, tmp_path).table(points, lambda done, total: asked.append(total))
    assert (first == again).all()
    assert (asked[0], asked[-1]) == (9, 5)


def small_server(path, query):
    """Takes 50 cells at most, and has no way to the last place of the trip."""
    if "/route/" in path:
        return 500, b"down"
    points = path.rpartition("/")[2].split(";")
    sources, targets = (
        [points[int(i)] for i in query[key][0].split(";")] for key in ("sources", "destinations")
    )
    if len(sources) * len(targets) > 50:
        return 400, {"code": "TooBig"}
    island = "{1:.6f},{0:.6f}".format(*scattered(12).places[11].position)
    rows = [[0 if a == b else None if island in (a, b) else 60 for b in targets] for a in sources]
    return 200, {"code": "Ok", "durations": rows, "sources": [{"distance": 3}] * len(sources)}


def test_small_blocks_islands_and_missing_shapes():
    with stand_in(small_server) as (address, _):
        itinerary = solve(replace(scattered(12, start="P0", tmax=900), osrm=address))
    assert itinerary.visited == set(range(1, 11))
    assert "gave no shapes" in itinerary.warnings[0]
    assert itinerary.warnings[1] == "No way leads there and back by street: P11."


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((502, b"<html>"), "HTTP 502"),
        ((400, {"code": "NoSegment"}), "NoSegment"),
        ((200, {"code": "Ok", "durations": [[1]]}), "not a table"),
    ],
)
def test_a_failing_server_is_never_a_silent_fallback(answer, cause):
    with (
        stand_in(lambda *_: answer) as (address, _),
        pytest.raises(ServiceError, match=f"{cause}.*straight-line"),
    ):
        solve(replace(scattered(3), osrm=address))


def test_a_silent_server_times_out(monkeypatch):
    monkeypatch.setattr(osrm, "TIMEOUT_SECONDS", 0.1)
    release = threading.Event()
    with stand_in(lambda *_: (release.wait(), (200, b""))[1]) as (address, _):
        with pytest.raises(ServiceError, match="in time"):
            solve(replace(scattered(3), osrm=address))
        release.set()


def test_a_file_cannot_name_a_server():
    trip = scattered(3)
    document = json.loads(export(trip, solve(trip), "json"))
    with stand_in(small_server) as (address, seen):
        document["trip"]["osrm"] = address
        document["trip"]["settings"].update(streets=True, osrm=address)
        with pytest.raises(InputError, match="no routing server is set"):
            solve(read_trip(json.dumps(document).encode()))
    assert not seen
