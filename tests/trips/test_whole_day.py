"""Meals, evenings, times of day, limits on a day and running late, as a traveller meets them."""

import csv
import datetime as dt
import io
import itertools
from dataclasses import replace

import icalendar
import pytest
from helpers import scattered
from land import map_of
from town import at, town_feed, town_trip

from toplanner import (
    Evening,
    InputError,
    Lunch,
    Now,
    Place,
    Places,
    Settings,
    Status,
    Trip,
    compare_alternatives,
    export,
    read_gtfs,
    read_map,
    read_trip,
    solve,
)
from toplanner.travel.straight import length_km
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.explanation.reasons import left_out
from toplanner.trips.planning.diagnosis import diagnose

SATURDAY = dt.date(2027, 5, 8)
HOTEL = (50.775, 6.083)


def near(name, metres, score=10, visit=60, **more):
    """A place that lies so many metres north of the hotel."""
    return Place(name, (HOTEL[0] + metres / 111_200, HOTEL[1]), score, visit, **more)


def trip_of(*places, **settings):
    usual = {"start": HOTEL, "date": SATURDAY, "lunch": Lunch(), "meals": True}
    return Trip(Places(places), Settings(**usual | settings))


def stops_of(trip, itinerary=None):
    """By name: the day from 1, the minutes after midnight of the begin and the end, and the meal."""
    return {
        stop.name: (
            day + 1,
            trip.departure(day) + stop.begin,
            trip.departure(day) + stop.leave,
            stop.meal,
        )
        for day, tour in enumerate((itinerary or solve(trip)).tours)
        for stop in tour.stops
    }


def test_a_trip_without_these_rules_has_none_of_them_in_its_problem():
    problem = CompiledTrip(scattered(20, tours=2, lunch=Lunch(), meals=True)).problem
    assert problem.fingerprint == CompiledTrip(scattered(20, tours=2, lunch=Lunch())).fingerprint
    assert (problem.resources, len(problem.shifts), problem.shifts[0].pause.hosts) == ((), 2, set())


@pytest.mark.parametrize("meals", [False, True])
def test_lunch_falls_inside_a_day_in_a_park_or_a_long_visit_booked_for_noon(meals):
    for place in (
        near("Park", 900, visit=420),
        near("Tour", 900, visit=150, booked_at=dt.time(12)),
    ):
        (tour,) = solve(trip_of(place, meals=meals)).tours
        (stop,) = tour.stops
        assert stop.begin <= tour.pause.begin < tour.pause.end <= stop.leave
        assert "have lunch during this visit" in stop.notes


def test_lunch_moves_for_a_short_ticket_and_the_plan_says_so():
    itinerary = solve(
        trip_of(
            near("Tour", 900, visit=100, booked_at=dt.time(12)),
            near("B", 9, visit=150),
            near("C", 9),
        )
    )
    assert len(itinerary.visited) == 3
    assert any("lunch may begin as late as 13:40" in warning for warning in itinerary.warnings)


def test_restaurants_are_one_lunch_and_one_dinner_and_sights_stay_out_of_the_evening():
    def restaurant(name, score, hours):
        return near(name, 300, score, None, category="Restaurant", hours=hours)

    trip = trip_of(
        restaurant("Noon", 9, "11:30-15:00"),
        restaurant("Night", 8, "18:00-23:00"),
        restaurant("Third", 7, "11:00-23:00"),
        *(near(f"Church {k}", 100 * k, visit=120) for k in range(6)),
        near("Jazz club", 200, hours="20:00-02:00"),
        evening=Evening(),
    )
    itinerary = solve(trip)
    stops, (tour,) = stops_of(trip, itinerary), itinerary.tours
    assert (stops["Noon"][3], stops["Night"][3], tour.pause) == ("lunch", "dinner", None)
    assert [stop.name for stop in tour.outings[1]] == ["Night", "Jazz club"]
    assert tour.rest.begin <= 480 < 570 <= tour.rest.end
    assert left_out(trip, itinerary)[2] == "the meals are elsewhere"


@pytest.mark.parametrize(
    ("date", "sunset"), [(SATURDAY, "21:04"), (dt.date(2027, 12, 11), "16:30")]
)
def test_a_visit_at_sunset_includes_the_sunset(date, sunset):
    trip = trip_of(near("Hill", 900, visit=30, when="sunset"), evening=Evening(), date=date)
    _, begin, leave, _ = stops_of(trip)["Hill"]
    assert begin + 3 < 60 * int(sunset[:2]) + int(sunset[3:]) < leave - 3


def test_a_list_can_give_times_of_day_and_groups():
    text = "name,lat,lon,when,group\nForum,41.892,12.485,,Ancient\nHill,41.891,12.461,At sunset,\n"
    places = read_trip(f"{text}Colosseum,41.890,12.492,morning,ancient".encode()).places
    assert [place.when for place in places] == ["", "sunset", "morning"]
    assert Trip(places, Settings(start=(41.9, 12.5))).groups == ((0, 2),)
    kinds = read_trip(
        b"name,lat,lon,group\nA,41,12,Museum\nB,41,12.1,Church\nC,41.1,12,Museum"
    ).places
    assert (kinds[0].category, kinds[0].group) == ("Museum", "")


def test_a_limit_on_distance_counts_the_streets_and_the_evening():
    trip = town_trip({"Across": (5, 4), "Near": (3, 0), "Inn": (0, 3)}, start=(4, 4), max_km=3.5)
    itinerary = solve(trip)  # Across lies 200 m away, but the only bridge makes that 1.8 km.
    assert left_out(trip, itinerary)[0] == "beyond the limit on distance"
    (tour,) = itinerary.tours
    assert tour.km == pytest.approx(length_km(tour.path), abs=0.02)
    late = replace(trip, places=trip.places.with_change(2, when="evening"))
    assert len(solve(late.with_settings(evening=Evening())).visited) == 1
    assert (
        len(solve(late.with_settings(evening=Evening(), max_km=4.1, start=at(3, 4))).visited) == 2
    )


def test_by_public_transport_only_the_way_on_foot_is_limited():
    by_bus = {"mode": "transit", "gtfs": (read_gtfs(town_feed()),), "date": dt.date(2023, 6, 5)}
    trip = town_trip({"East": (10, 1), "North": (2, 4)}, max_km=1, **by_bus)
    (tour,) = solve(trip).tours
    assert ([stop.name for stop in tour.stops], len(tour.rides)) == (["East"], 2)
    assert tour.walk_km == pytest.approx(0.4, abs=0.03)
    assert tour.km > 4


def test_with_a_limit_on_walking_a_slower_bus_is_worth_the_wait():
    feed = read_gtfs(town_feed(minutes=range(6 * 60 + 35, 22 * 60, 60)))
    trip = town_trip({"East": (10, 0)}, mode="transit", gtfs=(feed,), date=dt.date(2023, 6, 5))
    assert not solve(trip).tours[0].rides
    assert len(solve(trip.with_settings(max_km=1)).tours[0].rides) == 2


def test_limits_can_be_compared():
    found = compare_alternatives(scattered(10), max_kms=[3, 8, None])
    plans = [next(iter(grid.results.values())) for grid in found.grids]
    assert plans[0].score < plans[1].score < plans[2].score
    in_miles = compare_alternatives(scattered(3), max_kms=[6, 4 * 1.609344])
    names = [in_miles.name(grid, grid.cells[0]) for grid in in_miles.grids]
    assert names == ["With up to 6 km a day", "With up to 4 mi a day"]
    assert plans[0].tours[0].km <= 3 < plans[1].tours[0].km <= 8


def test_a_must_see_beyond_the_limit_is_explained_and_the_limit_that_would_do_is_offered():
    trip = trip_of(near("Castle", 3000, role="must"), max_km=6, detour=1.1)
    assert "Castle (beyond the limit on distance)" in solve(trip).warnings[0]
    assert diagnose(trip, 600).remedies[0].text == "Allow 7 km a day"


def test_days_that_would_be_mostly_empty_are_kept_free_or_said_to_be_too_many():
    trip = trip_of(*(near(f"P{k}", 400 * k) for k in range(8)), tours=5, spread=True)
    for free_days, busy in ((False, 5), (True, 2)):
        itinerary = solve(trip.with_settings(free_days=free_days))
        assert (len(itinerary.visited), sum(map(bool, itinerary.indices))) == (8, busy)
        assert "The days have much time to spare: this plan fits in 2 days." in itinerary.warnings


def test_close_neighbours_share_a_day_where_that_costs_nothing():
    def split():
        count = 0
        for seed in range(12):
            spots = scattered(6, seed).places
            twins = [
                replace(
                    p,
                    name=f"{p.name}{k}",
                    id="",
                    position=(p.position[0] + k / 2000, p.position[1]),
                )
                for p, k in itertools.product(spots, range(2))
            ]
            trip = Trip(Places(twins), Settings(3, 400, spots[0].position, spread=True))
            itinerary = solve(trip, threads=1)
            assert len(itinerary.visited) == 12
            count += sum(i ^ 1 not in stops for stops in itinerary.indices for i in stops) // 2
        return count

    together = split()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("toplanner.trips.planning.neighbours.CLOSE_METRES", 0)
        assert together < split()


@pytest.fixture(scope="module")
def late():
    trip = trip_of(
        near("Treasury", 200, booked_at=dt.time(10), day=1, cost=10, done=True, done_at=(1, 600.0)),
        near("Tour", 400, booked_at=dt.time(15), day=1, cost=10),
        near("Dear", 500, 50, cost=15),
        near("Missed", 300, booked_at=dt.time(11, 30), day=1, visit=120),
        near("Inn", 100, category="Restaurant", when="dinner"),
        tours=2,
        budget=30,
        evening=Evening(),
        now=Now(1, dt.time(14, 10)),
    )
    return trip, solve(trip)


def test_running_late_keeps_later_bookings_and_counts_what_is_spent(late):
    trip, itinerary = late
    stops = stops_of(trip, itinerary)
    assert (itinerary.status, itinerary.tours[0].start.name) == (Status.OPTIMAL, "Treasury")
    assert (stops["Tour"][:2], stops["Missed"][0]) == ((1, 15 * 60), 2)
    assert left_out(trip, itinerary) == {2: "over the budget"}
    assert any("Missed. Check that a ticket is still valid." in w for w in itinerary.warnings)


def test_exports_have_the_morning_the_rest_and_the_dinner(late):
    rows = list(csv.DictReader(io.StringIO(export(*late, "csv").decode("utf-8-sig"))))
    assert (rows[0]["kind"], rows[0]["name"], rows[0]["begin"]) == ("done", "Treasury", "10:00")
    assert (rows[1]["kind"], rows[1]["leave"]) == ("start", "14:10")
    rest = next(number for number, row in enumerate(rows) if row["kind"] == "rest")
    assert (rows[rest + 1]["name"], rows[rest + 1]["notes"]) == ("Inn", "Dinner.")
    events = icalendar.Calendar.from_ical(export(*late, "ics")).events
    begins = {str(event["summary"]): f"{event.start:%H:%M}" for event in events}
    assert (begins["Treasury"], begins["Tour"]) == ("10:00", "15:00")
    assert begins["Dinner: Inn"] >= "18:30"
    assert all(export(*late, kind) for kind in ("html", "xlsx", "gpx", "kml", "geojson", "txt"))
    again = read_trip(export(*late, "json"))
    assert (again.settings, again.places.rows) == (late[0].settings, late[0].places.rows)


@pytest.mark.parametrize("time", [dt.time(16, 59), dt.time(17, 30), dt.time(20), dt.time(23, 50)])
@pytest.mark.parametrize("evening", [None, Evening()])
def test_however_late_and_far_it_is_there_is_a_way_home(time, evening):
    now = Now(1, time, near("Far", 5000).position)
    trip = trip_of(near("A", 100), tours=2, max_km=3, evening=evening, now=now)
    itinerary = solve(trip)
    assert (itinerary.indices, itinerary.is_broken) == (((), (0,)), False)


def test_late_in_the_evening_a_second_dinner_is_not_planned_and_open_sights_are_not_called_closed():
    inns = (
        near(name, 100, category="Restaurant", done=name == "First") for name in ("First", "Second")
    )
    trip = trip_of(*inns, near("Square", 200), evening=Evening(), now=Now(1, dt.time(20, 30)))
    itinerary = solve(trip)
    assert (itinerary.visited, left_out(trip, itinerary)[2]) == (set(), "out of reach")


def test_after_midnight_it_is_still_the_evening_and_an_early_start_is_no_longer_day():
    places = near("Bar", 100, visit=20, when="evening"), *(near(f"P{k}", 100) for k in range(12))
    late = trip_of(
        *places, evening=Evening(dt.time(19), dt.time(1, 30)), now=Now(1, dt.time(0, 30))
    )
    assert list(stops_of(late)) == ["Bar"]
    assert solve(trip_of(*places, now=Now(1, dt.time(6)))).tours[0].duration <= 480


def test_open_restaurants_of_the_map_are_named_at_the_break():
    def restaurant(name, hours):
        return {"amenity": "restaurant", "name": name, "opening_hours": hours}

    points = {
        (1, 0.1): restaurant("Open Door", "Mo-Su 11:00-22:00"),
        (1.1, 0.1): restaurant("Weekdays Only", "Mo-Fr 11:00-22:00"),
        (9, 0.1): restaurant("Far Away", "24/7"),
    }
    street = [(column, 0) for column in range(11)], {"highway": "residential"}
    places = [Place(name, at(1, 0), 1, 170) for name in "AB"]
    trip = trip_of(*places, start=at(0, 0), map=read_map(map_of(points, [street], at)))
    assert "Open nearby: Open Door." in export(trip, solve(trip), "csv").decode()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Settings(max_km=-1), "The limit on distance"),
        (lambda: Settings(evening="late"), "must be a toplanner.Evening"),
        (lambda: Evening(dt.time(20), dt.time(19)), "must end after it starts"),
        (lambda: Now(0, dt.time(9)), "The present day"),
        (lambda: Settings(now=Now(1, dt.time(9)), parties=True), "for one party"),
        (lambda: near("A", 0, when="teatime"), "not 'teatime'"),
        (lambda: solve(trip_of(near("A", 0), tours=30, evening=Evening())), "up to 25 days"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
