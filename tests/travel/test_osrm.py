import functools
import itertools
import json
import random
import threading
from dataclasses import replace

import pytest
import real_osrm
import requests
from helpers import free_port, scattered
from servers import stand_in

from toplanner import InputError, Place, Places, Settings, Trip, export, read_trip, solve
from toplanner.errors import ServiceError
from toplanner.messages.plans import UNCONFIRMED
from toplanner.travel import osrm
from toplanner.travel.osrm import Router
from toplanner.travel.straight import length_km
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.explanation.reasons import left_out


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TOPLANNER_HOME", str(tmp_path))


@pytest.fixture(scope="module")
def serve(data, tmp_path_factory):
    """`with serve(profile, port, *flags)` runs a real server on Monaco, and gives its address."""

    @functools.cache
    def built(profile):
        return real_osrm.build(
            data / "streets/monaco.osm.pbf", profile, tmp_path_factory.mktemp(profile)
        )

    return lambda profile, port, *flags: real_osrm.running(built(profile), port, *flags)


@pytest.fixture(scope="module")
def monaco(serve):
    with serve("foot", free_port()) as address:
        yield address


def in_monaco(count):
    rng = random.Random(1)
    along = [rng.random() for _ in range(count)]
    return [
        (round(43.7305 + 0.015 * t + rng.uniform(0, 0.002), 6), round(7.414 + 0.016 * t, 6))
        for t in along
    ]


def test_a_limit_on_distance_counts_the_servers_distances(monaco):
    rows = [Place(f"P{i}", at, 1 + i % 7, 10) for i, at in enumerate(in_monaco(12))]
    trip = Trip(Places(rows), Settings(1, 480, "P0", max_km=2.5), osrm=monaco)
    (tour,) = solve(trip).tours
    assert 0 < len(tour.stops) < 11
    assert 1.5 < tour.km <= 2.5
    assert tour.km == pytest.approx(length_km(tour.path), rel=0.05)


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


def monaco_trip(address, *more, count=4):
    rows = [Place(f"P{i}", at, 1, 10) for i, at in enumerate(in_monaco(count))]
    return Trip(Places([*rows, *more]), Settings(start="P0"), osrm=address)


def test_times_shapes_and_links_follow_the_servers_profile(serve):
    port, tours = free_port(), []
    for profile, mode in (("foot", "walking"), ("car", "driving"), ("bicycle", "bicycling")):
        with serve(profile, port) as address:
            # One stop, so that every profile is asked for the same shape.
            trip = monaco_trip(address, count=2)
            itinerary = solve(trip, method="search", iterations=10)
        tours += itinerary.tours
        assert f"travelmode={mode}" in export(trip, itinerary, "txt").decode()
    walk, drive, ride = tours
    assert walk.travel > ride.travel > drive.travel
    assert len({walk.path, drive.path, ride.path}) == 3


def test_a_server_that_is_down_leaves_what_is_cached_with_a_warning(serve):
    with serve("foot", free_port()) as address:
        trip = monaco_trip(address)
        before = CompiledTrip(trip)
    after = CompiledTrip(trip)
    assert (after.problem.times == before.problem.times).all()
    assert set(after.warnings) - set(before.warnings) == {UNCONFIRMED()}
    with pytest.raises(ServiceError, match="cannot be reached"):
        CompiledTrip(monaco_trip(address, Place("New", (43.74, 7.42))))


def test_a_place_beyond_the_servers_radius_is_named_and_left_out(serve):
    with serve("foot", free_port(), "--default-radius", "200") as address:
        trip = monaco_trip(address, Place("Paris", (48.85, 2.35)), Place("Boat", (43.728, 7.428)))
        itinerary = solve(trip, method="search", iterations=10)
        with pytest.raises(InputError, match="start or end at Paris: it is far from any street"):
            CompiledTrip(trip.with_settings(start="Paris"))
    assert left_out(trip, itinerary) == {4: "far from any street"}
    assert [warning.rpartition(": ")[2] for warning in itinerary.warnings] == ["Paris.", "Boat."]
    assert itinerary.tours[0].path


def test_a_place_is_named_even_if_the_radius_cannot_be_lifted():
    def answer(path, _):
        number = path.rpartition("/")[2].split(";").index("2.350000,48.850000")
        message = f"Could not find a matching segment for coordinate {number}"
        return 400, {"code": "NoSegment", "message": message}

    with stand_in(answer) as (address, _), pytest.raises(ServiceError, match="street near Paris"):
        CompiledTrip(monaco_trip(address, Place("Paris", (48.85, 2.35))))


class Streets:
    """A stand-in on which every way takes as long."""

    seconds, data_version = 60, "monday"

    def __call__(self, _, query):
        rows, columns = (len(query[key][0].split(";")) for key in ("sources", "destinations"))
        return 200, {
            "code": "Ok",
            "data_version": self.data_version,
            "durations": [[self.seconds] * columns] * rows,
            "sources": [{"distance": 3}] * rows,
        }


def test_checking_takes_one_request_and_sees_a_new_data_version(tmp_path):
    streets, counts = Streets(), []
    with stand_in(streets) as (address, seen):
        for streets.data_version in ("monday", "monday", "tuesday", "tuesday"):
            seen.clear()
            Router(address, tmp_path).table(in_monaco(150), lambda *_: None)
            counts.append(len(seen))
    assert counts == [4, 1, 1 + 4, 1]


def test_a_change_is_seen_by_a_trip_with_no_cached_place(tmp_path):
    streets, points = Streets(), in_monaco(90)
    with stand_in(streets) as (address, _):
        Router(address, tmp_path).table(points[1:3], lambda *_: None)
        streets.seconds = 120
        Router(address, tmp_path).table([points[0], *points[3:]], lambda *_: None)
    # With the server gone, the cache would answer if it still held the first trip.
    with pytest.raises(ServiceError, match="cannot be reached"):
        Router(address, tmp_path).table(points[1:3], lambda *_: None)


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
    assert itinerary.warnings[1] == "No street leads to these places and back: P11."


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
        pytest.raises(ServiceError, match=f"{cause}.*estimated times"),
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
