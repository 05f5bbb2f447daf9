"""Two invented maps, each of whose corners tempts a router into one kind of fault."""

import datetime as dt
import io
import zipfile

import pytest
from feed_check import FeedCheck
from helpers import SAMPLES, zipped

from toplanner import InputError, read_gtfs, read_map, read_sights, read_trip, solve
from toplanner.maps import transit
from toplanner.trips.explanation.reasons import left_out
from toplanner.trips.sources.transit import covered_date

WEDNESDAY = dt.date(2027, 6, 9)


def trip_of(case, feed=None, **settings):
    folder, name = case.split("/")
    if feed:
        source = feed if isinstance(feed, bytes) else SAMPLES / folder / f"gtfs-{feed}.zip"
        settings = {"mode": "transit", "gtfs": [read_gtfs(source)], "date": WEDNESDAY, **settings}
    file = read_map(SAMPLES / folder / f"{folder}.osm.pbf")
    return read_trip(SAMPLES / folder / f"{name}.csv", map=file, **settings)


def rides_of(trip):
    return solve(trip, iterations=200).tours[0].rides


@pytest.mark.parametrize(
    ("case", "mode", "km"),
    [
        ("town/locked-gate", "walk", 3.2),
        ("town/customers", "walk", 3.2),
        ("vale/via-ferrata", "walk", 3.2),
        ("vale/via-ferrata", "cycle", 3.2),
        ("vale/alpine-path", "walk", 3.2),
        ("vale/motorroad", "walk", 3.2),
        ("vale/motorroad", "cycle", 3.2),
        ("vale/foot-no-gate", "walk", 3.2),
        ("vale/bollard", "drive", 3.2),
        ("vale/bollard", "walk", 0.4),
        ("vale/opposite-lane", "cycle", 0.4),
    ],
)
def test_a_short_cut_is_taken_only_where_it_is_allowed_and_safe(case, mode, km):
    assert solve(trip_of(case, mode=mode)).tours[0].km == pytest.approx(km, abs=0.05)


def test_a_place_does_not_join_the_tunnel_below_it():
    assert solve(trip_of("town/tunnel")).tours[0].travel / 2 < 6


@pytest.mark.parametrize("case", ["town/island-near", "town/island-far"])
def test_nobody_walks_over_the_sea(case):
    trip = trip_of(case)
    assert left_out(trip, solve(trip)) == {1: "no way there and back"}


def test_a_ferry_reaches_its_own_island_and_no_other():
    there, back = rides_of(trip_of("town/island-far", "ferry"))
    assert (there.vehicle, there.line, there.depart, back.depart) == ("Ferry", "F", 5, 35)
    assert not solve(trip_of("town/island-near", "ferry"), iterations=200).visited


def test_what_is_closed_or_not_built_is_no_sight():
    names = {place.name for place in read_sights(SAMPLES / "town/town.osm.pbf")}
    assert names == {"Open Museum", "Former Mill Museum"}


def test_the_default_start_is_on_the_map():
    assert trip_of("town/central-off-map").start.name in ("Mill", "Quay")


def test_a_change_that_the_feed_forbids_is_not_made():
    plan = solve(trip_of("town/ride", "no-transfer"), iterations=200)
    rides = plan.tours[0].rides
    assert (plan.score, len({ride.leg for ride in rides})) == (10, len(rides))


def test_a_change_gets_the_time_that_the_feed_asks_for():
    trip = trip_of("vale/ride", "change-time")
    plan = solve(trip, iterations=200)
    assert [(ride.board, ride.depart) for ride in plan.tours[0].rides[:2]] == [
        ("Stop A", 5),
        ("Stop B", 48),
    ]
    check = FeedCheck(SAMPLES / "vale/gtfs-change-time.zip")
    positions = [place.position for place in trip.places]
    assert check.check(plan.to_json(), WEDNESDAY, positions) >= 2
    hasty = plan.to_json()
    hasty["tours"][0]["rides"][1]["depart"] = 18
    with pytest.raises(AssertionError, match="Stop B"):
        check._check_change(*hasty["tours"][0]["rides"][:2])


def test_rides_are_on_the_local_clock():
    first = rides_of(trip_of("town/ride", "time-zone", tmax=240))[0]
    assert (first.trip_id, first.depart) == ("t0", 5)
    night = {"date": dt.date(2027, 3, 28), "day_start": dt.time(0, 15), "tmax": 180}
    assert rides_of(trip_of("town/ride", "clock-change", **night))[0].depart == 10


def test_a_zip_with_too_many_feeds_is_refused_rather_than_read_in_part():
    with pytest.raises(InputError, match="holds 21 timetables"):
        trip_of("town/ride", zipped({f"gtfs{k}.zip": b"" for k in range(21)}))


def test_a_large_feed_in_a_zip_with_flexible_rows_and_signs_by_stop_is_read(monkeypatch):
    monkeypatch.setattr(transit, "LARGE_FEED_BYTES", 0)
    with zipfile.ZipFile(SAMPLES / "town/gtfs-nested.zip") as outer:
        inner = zipfile.ZipFile(io.BytesIO(outer.read("1/google_transit.zip")))
    tables = {name: inner.read(name).decode() for name in inner.namelist()}
    head, *rows = tables["stop_times.txt"].splitlines()
    flexible = [f"t0,,,,{number}," for number in (8, 9)]
    tables["stop_times.txt"] = "\n".join(
        [f"{head},stop_headsign", *(f"{r},Zoo" for r in rows), *flexible]
    )
    trip = trip_of("town/ride", zipped({"1/google_transit.zip": zipped(tables)}))
    assert rides_of(trip)[0].headsign == "Zoo"
    assert covered_date(trip) is None
    offered = covered_date(trip.with_settings(date=dt.date(2035, 1, 3)))
    assert (offered.weekday(), offered.year < 2035) == (2, True)
