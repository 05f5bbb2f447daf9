import datetime as dt
import heapq
import itertools
import json
import math
import random
from dataclasses import replace

import numpy as np
import pytest
import real_osrm
from helpers import eventually
from town import BLOCK, at, town_map, town_trip

from toplanner import InputError, Place, Places, compare, export, read_map, solve
from toplanner.exports import background
from toplanner.maps import prepared_map
from toplanner.travel.graph import Graph
from toplanner.travel.network import Network, Snaps
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.explanation.reasons import left_out


def blocks(origin, destination, mode):
    compiled = CompiledTrip(town_trip({"A": origin, "B": destination}, mode=mode, speed=6))
    return compiled.problem.times[compiled.node_of[0], compiled.node_of[1]] * 100 / BLOCK


@pytest.mark.parametrize(
    ("origin", "destination", "mode", "expected"),
    [
        ((4, 3), (5, 3), "walk", 7),
        ((0, 0), (1, 1), "walk", math.sqrt(2)),
        ((0, 0), (1, 1), "drive", 2),
        ((1.25, 4), (1.75, 4), "drive", 0.5),
        ((1.75, 4), (1.25, 4), "drive", 3.5),
        ((1.75, 4), (1.25, 4), "cycle", 3.5),
        ((1.75, 4), (1.25, 4), "walk", 0.5),
    ],
)
def test_ways_heed_the_river_the_footpath_and_the_one_way_street(
    origin, destination, mode, expected
):
    assert blocks(origin, destination, mode) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("seed", range(40))
def test_costs_between_snaps_equal_those_of_a_plain_search(seed):
    rng = random.Random(seed)
    ends = []
    for _ in range(rng.randint(2, 6)):
        way = rng.sample(range(9), rng.randint(2, 5))
        ends += itertools.pairwise(way)
    tails, heads = np.array(ends).T
    costs = np.array([10 * rng.randint(1, 9) for _ in ends])
    forward, backward = (np.array([rng.random() < 0.8 for _ in ends]) for _ in range(2))
    on = dict.fromkeys((rng.randrange(len(ends)), rng.randint(1, 9)) for _ in range(5))
    segments, tenths = np.array(list(on)).T
    network = Network(np.zeros((9, 2)), tails, heads, costs, forward, backward)
    graph = Graph(network, Snaps(segments, tenths / 10, np.zeros(len(on))))

    arcs = []
    for k, (tail, head) in enumerate(ends):
        chain = [(-1, tail), *((k, tenth) for tenth in range(1, 10)), (-1, head)]
        for a, b in itertools.pairwise(chain):
            arcs += [(a, b, costs[k] / 10)] * int(forward[k]) + [(b, a, costs[k] / 10)] * int(
                backward[k]
            )

    def search(source):
        best, heap = {}, [(0, source)]
        while heap:
            cost, node = heapq.heappop(heap)
            if node not in best:
                best[node] = cost
                for a, b, length in arcs:
                    if a == node:
                        heapq.heappush(heap, (cost + length, b))
        return [best.get(target, math.inf) for target in on]

    expected, everyone = list(map(search, on)), np.arange(len(on))
    assert graph.costs_from(everyone, lambda _: None).tolist() == expected
    assert graph.costs_to(everyone, lambda _: None).tolist() == expected


def test_a_plan_follows_the_streets_and_names_what_it_cannot_reach():
    spots = {
        "Over": (5, 3),
        "Field": (9, 6),
        "Moor": (10.5, 9.5),
        "Island": (2, 8),
        "Abroad": (900, 0),
    }
    trip = town_trip(spots, start=(4, 3))
    plan = solve(trip)
    assert plan.visited == {0, 1}
    assert {at(4, 0), at(5, 0)} <= set(plan.tours[0].path)
    notes = " ".join(plan.warnings)
    assert "outside the map, and so are left out: Abroad." in notes
    assert "some way from a street, so allow extra time: Field" in notes
    assert "No street leads to these places and back: Island." in notes
    assert "far from any street on the map, and so are left out: Moor." in notes
    assert left_out(trip, plan)[4] == "outside the map"


def test_a_start_or_a_trip_off_the_map_is_refused():
    with pytest.raises(InputError, match=r"No tour can start or end at .* outside the map"):
        solve(town_trip({"A": (1, 1)}, start=(900, 0)))
    with pytest.raises(InputError, match=r"None of the places lies on .*, which has Gridley"):
        solve(town_trip({"A": (901, 1)}, start=(900, 0)))


def test_a_further_place_leaves_the_other_times_as_they_were():
    trip = town_trip({"A": (1.3, 4), "B": (6, 2.7), "C": (2.5, 0)}, mode="cycle")
    more = Places([*trip.places, Place("D", at(1.6, 4))])
    before, after = CompiledTrip(trip), CompiledTrip(replace(trip, places=more))
    nodes = [[compiled.node_of[index] for index in range(3)] for compiled in (before, after)]
    assert np.array_equal(
        *(x.problem.times[np.ix_(n, n)] for x, n in zip((before, after), nodes, strict=True))
    )


def test_a_large_map_is_cut_once_and_gives_the_same_times(monkeypatch, tmp_path):
    spots = {"A": (4, 3), "B": (5, 3)}
    whole = CompiledTrip(town_trip(spots)).problem.times
    monkeypatch.setenv("TOPLANNER_HOME", str(tmp_path))
    monkeypatch.setattr(prepared_map, "SMALL_BYTES", 0)
    monkeypatch.setattr(prepared_map, "EXCESS_WORTH_CUTTING", 0)
    steps, later = [], []
    assert np.array_equal(CompiledTrip(town_trip(spots), on_wait=steps.append).problem.times, whole)
    CompiledTrip(town_trip(spots | {"C": (6, 1)}), on_wait=later.append)
    assert "Cutting out the trip's area" in steps
    assert all(step.startswith("Working out") for step in later)


def test_a_large_map_that_a_trip_mostly_covers_is_not_cut_and_its_background_follows(
    monkeypatch, tmp_path
):
    monkeypatch.setenv("TOPLANNER_HOME", str(tmp_path))
    monkeypatch.setattr(prepared_map, "SMALL_BYTES", 0)
    steps, trip = [], town_trip({"A": (4, 3)})
    assert CompiledTrip(trip, on_wait=steps.append).problem.times.max() > 0
    assert not {"Cutting out the trip's area", "Reading the map"} & set(steps)
    assert background.as_file(trip, has_plan=False) is None
    eventually(lambda: background.as_file(trip, has_plan=True))


def test_a_comparison_runs_on_the_streets():
    found = compare(town_trip({"Over": (5, 3)}, start=(4, 3)), [1], [30, 60], time_limit=5)
    assert [found[1, tmax].score for tmax in (30, 60)] == [0, 10]
    assert found[1, 60].tours[0].km == pytest.approx(2.8, rel=0.005)


@pytest.mark.parametrize(
    "extension", ["html", "csv", "gpx", "kml", "geojson", "txt", "ics", "json"]
)
def test_every_export_credits_openstreetmap(extension):
    trip = town_trip({"A": (2, 2)}, date=dt.date(2023, 6, 14))
    assert b"OpenStreetMap contributors" in export(trip, solve(trip), extension).replace(
        b"\r\n ", b""
    )


def test_the_command_takes_a_map_and_a_mode(run, tmp_path):
    (tmp_path / "town.osm.pbf").write_bytes(town_map())
    (tmp_path / "a.csv").write_text(
        "name,lat,lon\nHere,{},{}\nOver,{},{}".format(*at(4, 3), *at(5, 3))
    )
    common = ("a.csv", "--map", "town.osm.pbf", "--start", "Here", "--json")
    plan = json.loads(run("solve", *common, "--mode", "cycle").stdout)
    assert plan["tours"][0]["travel"] == pytest.approx(60 * 2.8 / 15, rel=0.005)
    assert "OpenStreetMap" in plan["credit"]
    assert "either --osrm or --map" in run("solve", *common, "--osrm", "http://127.0.0.1:1").stderr
    assert "walk, cycle, drive or transit" in run("solve", *common, "--mode", "fly").stderr
    assert read_map(tmp_path / "town.osm.pbf").fingerprint == read_map(town_map()).fingerprint


@pytest.mark.parametrize("city", ["monaco", "aachen"])
def test_walking_distances_are_those_of_real_osrm(city, data, tmp_path):
    off = real_osrm.deviations(data / f"streets/{city}.osm.pbf", "walk", tmp_path)
    assert len(off) > 2000
    assert np.median(abs(off)) < 0.03
