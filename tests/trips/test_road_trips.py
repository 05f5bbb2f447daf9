"""Road trips: against a brute force over all hotels, and rule by rule."""

import datetime as dt
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from helpers import round_the_lake
from road_trip_oracle import cases, disagreement
from town import at, town_feed, town_map

from toplanner import (
    Day,
    InputError,
    Now,
    Place,
    Places,
    Settings,
    Status,
    Trip,
    compare_alternatives,
    read_gtfs,
    read_map,
    read_matrix,
    read_trip,
    solve,
)

OSLO, BERGEN = (59.911, 10.753), (60.39, 5.333)
SIGHTS = [
    Place("Stave church", (60.664, 8.833), 5, 60),
    Place("Waterfall", (60.427, 7.252), 5, 60),
    Place("Railway", (60.863, 7.114), 5, 120),
]
WESTWARDS = Trip(
    Places(SIGHTS), Settings(4, 360, OSLO, BERGEN, speed=60, road_trip=True, free_days=False)
)
#: The start, the end and one more hotel, and two places. Only a night at that hotel gives both.
OPHS = "4\t1\t2\n11\n5\t6\n\n0\t0\t0\n0\t1\t0\n5\t0\t0\n3\t0\t4\n5\t0.5\t6\n-----\n"


def planned(trip):
    return solve(trip, threads=1, time_limit=120)


def nights(plan):
    return [site.name for site in plan.nights]


@pytest.mark.parametrize("first", range(0, 80, 20))
def test_the_best_plan_over_all_hotels_is_found_and_proved(first):
    faults = {seed: disagreement(trip, planned(trip)) for seed, trip in cases(first, 15)}
    assert not {seed: fault for seed, fault in faults.items() if fault}


def test_each_day_begins_where_the_last_one_ended_and_no_hotel_is_a_stop():
    plan = planned(trip := round_the_lake())
    assert (plan.status, len(plan.visited)) == (Status.OPTIMAL, 12)
    assert plan.tours[0].start == plan.tours[-1].end == trip.start
    assert all(one.end == other.start for one, other in pairwise(plan.tours))
    assert plan.cost == sum(trip.places[site.index].cost for site in plan.nights)


def test_a_list_of_sights_alone_sleeps_in_towns_on_the_way():
    plan = planned(WESTWARDS)
    assert (plan.status, plan.score) == (Status.OPTIMAL, 15)
    assert all(site.index is None and site.name for site in plan.nights)
    assert all(60 < lat < 61.5 and 5 < lon < 11 for lat, lon in (s.position for s in plan.nights))
    assert any("Check that you can get a room" in warning for warning in plan.warnings)


def test_a_night_can_be_fixed_in_a_town_by_its_name():
    assert nights(planned(WESTWARDS.with_settings(nights={1: "geilo"})))[0] == "Geilo"
    with pytest.raises(InputError, match="Nowhereville"):
        planned(WESTWARDS.with_settings(nights={1: "Nowhereville"}))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"budget": 100}, "The nights alone cost at least €180"),
        ({"nights": {1: "H0", 2: "H1"}, "min_nights": 2}, "every stay last 2 nights"),
        ({"nights": {1: "H3"}, "max_km": 100}, "the night that you have fixed"),
    ],
)
def test_a_trip_with_no_plan_names_the_cause(settings, cause):
    plan = planned(round_the_lake(**settings))
    assert plan.status is Status.INFEASIBLE
    assert cause in " ".join(plan.warnings)


LINE = Trip(
    Places(
        [
            Place("Home", (0, 0), role="start"),
            Place("Far", (160, 0), role="end"),
            *(Place(n, (x, 0), role="hotel", cost=c) for n, x, c in [("A", 40, 99), ("B", 80, 50)]),
            Place("Art", (100, 0), 5, 10, cost=0),
        ],
        planar=True,
    ),
    Settings(3, 240, road_trip=True, now=Now(1, dt.time(20), "Home")),
)


@pytest.mark.parametrize(
    ("settings", "bed"), [({}, "A"), ({"budget": 120}, "B"), ({"tmax": 100, "min_nights": 2}, "B")]
)
def test_a_day_that_is_over_ends_at_the_nearest_bed_from_which_the_trip_can_go_on(settings, bed):
    plan = planned(LINE.with_settings(**settings))
    assert (nights(plan)[0], plan.score) == (bed, 5)
    assert f"the day ends at {bed}, the nearest one" in " ".join(plan.warnings)


def test_limits_are_compared_late_in_the_day_with_no_bound_passed_between_them():
    found = compare_alternatives(LINE.with_settings(tours=2), max_kms=[100, 130], time_limit=120)
    assert [[s.name for s in g[2, 240].nights] for g in found.grids] == [["B"], ["A"]]


def test_a_past_night_that_is_not_known_is_pointed_out_where_it_would_count():
    trip = LINE.with_settings(now=Now(2, dt.time(9), "A"), budget=200)
    assert "not known where night 1 was spent" in " ".join(planned(trip).warnings)


def test_a_night_at_a_days_own_end_can_become_a_longer_stay():
    trip = LINE.with_settings(now=None, min_nights=2, days=(Day(end=(60, 5)),))
    assert [site.position for site in planned(trip).nights] == [(60, 5)] * 2


def test_hotels_on_a_trip_that_does_not_move_on_are_named_as_unused():
    plan = planned(LINE.with_settings(now=None, road_trip=False, tours=1))
    assert "these are not used: A, B." in " ".join(plan.warnings)


def test_days_that_do_not_join_are_pointed_out_unless_the_trip_moves_on():
    trip = round_the_lake(road_trip=False, days=(Day(end="H1"),))
    assert "Day 1 ends at H1, but day 2 starts at Airport." in " ".join(planned(trip).warnings)
    plan = planned(trip.with_settings(road_trip=True))
    assert (plan.tours[1].start.name, "but day 2" in " ".join(plan.warnings)) == ("H1", False)


def test_a_matrix_of_times_decides_the_hotel(tmp_path):
    (tmp_path / "list.csv").write_text(
        "name,x,y,role\nHome,0,0,start\nNear,1,0,hotel\nFar,9,0,hotel\nArt,2,0,\n"
    )
    times = np.full((4, 4), 50) - 50 * np.eye(4, dtype=int)
    times[0, 3] = times[3, 2] = times[2, 0] = 4
    names = ["Home", "Near", "Far", "Art"]
    rows = [["", *names], *([name, *map(str, row)] for name, row in zip(names, times, strict=True))]
    (tmp_path / "times.csv").write_text("\n".join(map(",".join, rows)))
    trip = read_trip(tmp_path / "list.csv", tours=2, tmax=8, road_trip=True)
    trip = replace(trip, matrix=read_matrix(tmp_path / "times.csv"))
    assert (nights(plan := planned(trip)), plan.score) == (["Far"], 1)


def test_streets_and_buses_lead_from_hotel_to_hotel(tmp_path):
    (tmp_path / "town.osm.pbf").write_bytes(town_map())
    (tmp_path / "bus.zip").write_bytes(town_feed())
    rows = [("West", *at(0, 0), "start"), ("Inn", *at(10, 0), "hotel"), ("Art", *at(9, 0), "")]
    lines = (",".join(map(str, row)) for row in [("name", "lat", "lon", "role"), *rows])
    (tmp_path / "list.csv").write_text("\n".join(lines))
    files = {
        "mode": "transit",
        "map": read_map(tmp_path / "town.osm.pbf"),
        "gtfs": (read_gtfs(tmp_path / "bus.zip"),),
    }
    trip = read_trip(
        tmp_path / "list.csv", **files, tours=2, date=dt.date(2023, 6, 5), road_trip=True
    )
    plan = planned(trip)
    assert (nights(plan), plan.score) == (["Inn"], 1)
    assert plan.tours[0].rides


def test_an_ophs_file_is_a_road_trip_with_a_limit_for_each_day(tmp_path):
    (path := tmp_path / "small.ophs").write_text(OPHS)
    plan = planned(trip := read_trip(path))
    assert [trip.settings.limit(day) for day in (0, 1)] == [5.003, 6.003]
    assert (plan.status, plan.score, nights(plan)) == (Status.OPTIMAL, 10, ["2"])
    path.write_text(OPHS.replace("5\t6\n", "5\t6\t7\n"))
    with pytest.raises(InputError, match="2 days, but lists 3 limits"):
        read_trip(path)
    path.write_text("4 1 2\n" + "-" * 24)
    with pytest.raises(InputError, match="ends before its limits"):
        read_trip(path)


def test_a_road_trip_is_for_one_party():
    with pytest.raises(InputError, match="one party"):
        replace(WESTWARDS.settings, parties=True)
