import datetime as dt
import io
import zipfile
from dataclasses import replace

import pytest
from feed_check import FeedCheck
from town import at, town_feed, town_trip

from toplanner import (
    InputError,
    Lunch,
    Place,
    Places,
    Settings,
    Status,
    Trip,
    compare,
    export,
    read_gtfs,
    read_map,
    read_trip,
    solve,
)
from toplanner.exports.links import directions
from toplanner.messages.plans import REPAIRED

WEDNESDAY = dt.date(2023, 6, 14)
#: The buses stop before anyone could be back at the East End's stop.
EARLY_BUSES = range(6 * 60, 10 * 60 + 11, 5)


def by_bus(feed=None, visit=60, **settings):
    settings = {"date": WEDNESDAY, "tmax": 100, **settings}
    feeds = [read_gtfs(feed or town_feed())]
    return town_trip({"East": (10, 0.5)}, visit=visit, mode="transit", gtfs=feeds, **settings)


def test_the_bus_reaches_what_a_walk_cannot_and_every_export_shows_it():
    trip = by_bus()
    assert solve(trip.with_settings(mode="walk")).score == 0
    plan = solve(trip)
    assert plan.verdict == "Best possible plan, on typical times"
    assert plan.to_json()["proof_for"] == "typical times"
    there, back = plan.tours[0].rides
    assert (there.line, there.board, there.depart, there.arrive, back.depart) == (
        "7",
        "West End",
        10,
        14,
        80,
    )
    assert FeedCheck(io.BytesIO(town_feed())).check(plan.to_json(), WEDNESDAY, [at(10, 0.5)]) == 2
    for extension in ("html", "csv", "ics", "gpx", "kml", "geojson"):
        assert b"Bus 7 towards West End" in export(trip, plan, extension), extension
    assert b"<i>End" not in export(trip, plan, "html")
    assert all("travelmode=transit" in link.url for link in directions(trip, plan.tours[0]))


def test_a_plan_that_misses_the_last_bus_is_repaired_or_says_so():
    trip = by_bus(town_feed(EARLY_BUSES), visit=70)
    plan = solve(trip, iterations=200)
    assert (plan.status, plan.score, plan.is_broken) == (Status.FEASIBLE, 0, False)
    assert REPAIRED() in plan.warnings
    insisted = solve(replace(trip, places=trip.places.with_change(0, role="must")))
    assert (insisted.verdict, insisted.bound) == ("Breaks a rule", None)


def test_dates_outside_the_feed_name_its_range():
    for settings in (
        {"date": dt.date(2024, 1, 1)},
        {"date": None},
        {"date": dt.date(2023, 6, 30), "tours": 2},
    ):
        with pytest.raises(InputError, match="covers 2023-06-03 to 2023-06-30"):
            solve(by_bus(**settings))


def test_a_day_with_no_bus_is_walked_and_says_so():
    plan = solve(by_bus(date=dt.date(2023, 6, 17), tmax=200))
    assert (plan.score, plan.tours[0].rides) == (10, ())
    assert "Nothing in the timetable runs on 2023-06-17." in plan.warnings


def test_a_quiet_day_does_not_take_the_bus_from_the_others():
    for date, day in ((dt.date(2023, 6, 16), 0), (dt.date(2023, 6, 18), 1)):
        trip = by_bus(date=date, tours=2)
        places = Places([*trip.places, Place("Near", at(1, 0), 3, 60)])
        plan = solve(replace(trip, places=places), iterations=300)
        assert (plan.indices[day], plan.indices[1 - day], plan.is_broken) == ((0,), (1,), False)
        assert plan.status is Status.OPTIMAL


def test_a_day_without_buses_is_planned_again_on_foot():
    trip = by_bus(date=dt.date(2023, 6, 16), tours=2)
    more = [Place("Far too", at(10, 0.4), 9, 60), Place("Near", at(1, 0), 3, 60)]
    trip = replace(trip, places=Places([*trip.places, *more]))
    plan = solve(trip, iterations=300)
    assert (plan.indices[1], plan.status, plan.bound) == ((2,), Status.FEASIBLE, 19)
    assert "would still fit" not in plan.obstacles.values()


def test_nobody_boards_a_run_that_only_sets_down():
    feed = town_feed(set_down_only=["WE550"])
    plan = solve(by_bus(feed, tmax=120))
    assert plan.tours[0].rides[0].depart == 20
    assert FeedCheck(io.BytesIO(feed)).check(plan.to_json(), WEDNESDAY, [at(10, 0.5)]) == 2


def test_feeds_that_serve_other_days_or_places_or_have_a_bad_time_are_named():
    july = ["service_id,date,exception_type", "S,20230701,1"]
    elsewhere = ["stop_id,stop_name,stop_lat,stop_lon", "W,W,10,10", "E,E,10,10.01"]
    calls = zipfile.ZipFile(io.BytesIO(town_feed())).read("stop_times.txt").decode()
    feeds = [
        town_feed(stops=elsewhere),
        town_feed(stop_times=[calls.replace("21:00:00", "9pm")]),
        town_feed(calendar=None, calendar_dates=july),
    ]
    plan = solve(by_bus(date=dt.date(2023, 7, 1)).with_settings(gtfs=list(map(read_gtfs, feeds))))
    assert len(plan.tours[0].rides) == 2
    for words in ("another city's", "none of it runs on 2023-07-01", "'9pm' is no arrival_time"):
        assert words in " ".join(plan.warnings)


def test_a_comparison_has_rides():
    found = compare(by_bus(), [1], [60, 100], time_limit=5)
    assert [len(found[1, tmax].tours[0].rides) for tmax in (60, 100)] == [0, 2]


@pytest.mark.parametrize(
    ("feed", "cause"),
    [
        (town_feed()[:900], "not a whole zip archive"),
        (town_feed(stops=None), "it has no stops.txt"),
        (town_feed(stop_times=["trip_id,stop_id", "a,b"]), "stop_times.txt has no column stop_seq"),
        (town_feed(calendar=["service_id,start_date,end_date", "S,soon,20230630"]), "date 'soon'"),
        (b"<html>", "a web page, not a GTFS feed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_feed_is_told_by_its_cause(feed, cause):
    with pytest.raises(InputError, match=cause):
        read_gtfs(feed)


def test_every_ride_in_newport_is_in_the_feed(data):
    feed = data / "streets/newport-gtfs.zip"
    trip = read_trip(data / "streets/newport.osm.pbf", mode="transit", gtfs=[read_gtfs(feed)])
    trip = trip.with_settings(date=WEDNESDAY, tours=2, favour="highlights")
    # A plan of the central sights alone may do with a single ride. These lie far apart.
    for name in ("Tredegar House", "Fourteen Locks", "Beechwood Park", "Pools Park"):
        trip = replace(
            trip, places=trip.places.with_change(trip.places.index_of(name), role="must")
        )
    check, positions = FeedCheck(feed), [place.position for place in trip.places]
    for settings in ({}, {"pace": "steady", "lunch": Lunch()}):
        plan = solve(trip.with_settings(**settings), method="search", iterations=2000)
        assert not plan.is_broken
        assert max(tour.duration for tour in plan.tours) <= 480
        assert check.check(plan.to_json(), WEDNESDAY, positions) >= 3


def test_lines_that_run_by_frequency(data):
    feed, monday = data / "streets/sao-paulo-gtfs.zip", dt.date(2019, 5, 13)
    positions = [(-23.5614, -46.6559), (-23.5347, -46.6353), (-23.5503, -46.6339)]
    places = Places([Place(f"P{k}", position) for k, position in enumerate(positions)])
    own = {"map": read_map(data / "streets/sao-paulo.osm.pbf"), "gtfs": [read_gtfs(feed)]}
    plan = solve(trip := Trip(places, Settings(mode="transit", date=monday, **own)))
    assert FeedCheck(feed).check(plan.to_json(), monday, positions) >= 1
    assert all(ride.headway for ride in plan.tours[0].rides)
    assert b"It runs about every " in export(trip, plan, "html")
