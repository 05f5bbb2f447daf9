import datetime as dt

import pytest
from opening_hours import OpeningHours

from toplanner import (
    Day,
    InputError,
    Lunch,
    Place,
    Places,
    Settings,
    Status,
    Trip,
    read_places,
    read_trip,
    solve,
)
from toplanner.solvers.options import Options
from toplanner.trips.explanation.reasons import left_out
from toplanner.trips.explanation.timetable import moment
from toplanner.trips.explanation.what_if import price_of, requiring
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.planning.solving import plan_trip
from toplanner.trips.rules.outings import first_outing
from toplanner.trips.rules.windows import visit_windows

MONDAY = dt.date(2027, 5, 3)


def trip_of(*rows, **settings):
    """On a plane, so that a unit of distance takes a minute."""
    return Trip(Places(rows, planar=True), Settings(**{"start": (0, 0), **settings}))


@pytest.mark.parametrize("text", ["ask at the door", '"on appointment"', "25:99-7"])
def test_unclear_hours_count_as_open_and_are_listed(text):
    itinerary = solve(trip_of(Place("Odd", (1, 0), hours=text)))
    assert itinerary.score == 1
    assert "not understood" in itinerary.warnings[0]
    assert "Odd" in itinerary.warnings[0]


@pytest.mark.parametrize(
    "cells", ["9:00,17:30", "9am,5:30 PM", "0.375,0.729166667", "900,1730", "9,17.5"]
)
def test_open_and_close_columns(cells):
    assert read_places(f"lat,lon,open,close\n1,2,{cells}".encode())[0].hours == "09:00-17:30"


@pytest.mark.parametrize(
    ("hours", "same"),
    [
        ("24/7", True),
        ("Mo-Su 22:00-02:00", True),
        ("Tu-Su 09:00-17:00", False),
        ("09:00-17:00; Dec 25 off", False),
    ],
)
def test_hours_that_vary_ask_for_a_date(hours, same):
    assert (
        "has no date" not in " ".join(solve(trip_of(Place("A", (1, 0), hours=hours))).warnings)
    ) is same


def test_hours_past_midnight_and_by_the_sun():
    bar = Place("Bar", (0, 0), hours="Mo 22:00-02:00")
    trip = trip_of(bar, date=MONDAY, day_start=dt.time(21))
    assert visit_windows(trip, 0, first_outing(trip, 0)) == ((60, 300),)
    park = Place("Park", (41.9, 12.5), hours="sunrise-sunset")
    trip = Trip(Places([park]), Settings(date=MONDAY, tmax=900, visit=0))
    ((_, closes),) = visit_windows(trip, 0, first_outing(trip, 0))
    assert closes == pytest.approx(11 * 60 + 10, abs=15)


def test_the_whole_visit_lies_within_the_hours_and_waiting_counts():
    tight = Place("Tight", (10, 0), 9, 61, hours="10:00-11:00")
    split = Place("Split", (10, 0), 1, 60, hours="09:00-10:00,14:00-15:00")
    trip = trip_of(tight, split)
    itinerary = solve(trip)
    stop = itinerary.tours[0].stops[0]
    assert (stop.arrive, stop.begin, stop.leave) == (10, 300, 360)
    assert left_out(trip, itinerary) == {0: "closed"}


def test_days_follow_each_other_unless_they_are_parties():
    trip = trip_of(Place("Museum", (1, 0), hours="Tu-Su 09:00-17:00"), date=MONDAY, tours=2)
    assert solve(trip).indices == ((), (0,))
    assert solve(trip.with_settings(parties=True)).score == 0
    assert solve(requiring(trip.with_settings(parties=True), 0)).status is Status.INFEASIBLE


def test_days_that_differ():
    rows = [
        Place("Station", (100, 0)),
        Place("Airport", (-100, 0)),
        Place("Evening", (50, 0), 5, 30, hours="15:00-20:00"),
    ]
    days = (Day(dt.time(14), 120, "Station"), Day(end="Airport"))
    itinerary = solve(trip_of(*rows, tours=2, tmax=100, days=days))
    assert itinerary.score == 0
    first, last = solve(
        trip_of(*rows, tours=2, tmax=100, days=(Day(dt.time(14), 140, "Station"), days[1]))
    ).tours
    assert (first.start.name, first.stops[0].begin, last.end.name) == ("Station", 60, "Airport")


def test_the_break_lies_within_its_window_between_stops():
    rows = [Place(str(i), (i, 1), 1, 100) for i in range(6)]
    tour = solve(trip_of(*rows, lunch=Lunch(60, dt.time(12), dt.time(14)))).tours[0]
    assert len(tour.stops) == 4
    assert 180 <= tour.pause.begin == tour.pause.end - 60 <= 240
    assert tour.stops[tour.pause.after - 1].leave <= tour.pause.begin


def test_a_day_that_starts_after_lunch_has_none():
    trip = trip_of(Place("A", (1, 0), 1, 400), lunch=Lunch(), day_start=dt.time(14))
    assert solve(trip).tours[0].pause is None


def test_a_place_fixed_to_a_day():
    trip = trip_of(Place("A", (1, 0), day=2), tours=3)
    for method in ("auto", "bp", "nbf", "vf"):
        assert solve(trip, method=method).indices == ((), (0,), ())
    assert "beyond the trip" in solve(trip.with_settings(tours=1)).warnings[0]


@pytest.mark.parametrize("method", ["nbf", "vf", "abf-paper"])
def test_a_method_refuses_a_rule_by_name(method):
    with pytest.raises(InputError, match="cannot model opening hours"):
        solve(trip_of(Place("A", (1, 0), hours="10:00-11:00")), method=method)


def test_what_a_place_would_cost():
    trip = trip_of(Place("East", (5, 0), 9), Place("West", (-5, 0), 4), tmax=12)
    before = solve(trip)
    after = plan_trip(requiring(trip, 1), Options(), [before.indices])
    assert (
        price_of(1, Solved(trip, before), after)
        == "With West, the score falls by 5, to 4. It pushes out East."
    )


def test_a_toptw_visit_need_only_begin_in_its_window():
    trip = read_trip(b"4 1 1 1\n0 200\n0 0 0 0 0 0 0 0 100\n1 3.09 0 50 7 1 1 1 0 3\n", truncate=1)
    assert solve(trip).score == 7


def test_copenhagen_on_a_monday_and_a_tuesday(data):
    trip = read_trip(data / "places/copenhagen.geojson", date=MONDAY, tours=2, visit=20, tmax=600)
    checked = 0
    for number, tour in enumerate(solve(trip, method="search", iterations=5000).tours):
        for stop in tour.stops:
            hours = trip.places[stop.index].hours
            if hours and not hours.startswith('"'):
                times = [moment(trip, number, stop.begin + minute) for minute in (0, 10, 19.9)]
                assert all(map(OpeningHours(hours).is_open, times)), stop.name
                checked += 1
    assert checked >= 3


def test_evening_sights_are_left_out_of_a_day_and_the_reason_is_given(data):
    trip = read_trip(data / "places/solo.xlsx")
    reasons = left_out(trip, solve(trip, method="search", iterations=2000))
    closed = {trip.places[index].name for index in reasons if reasons[index] == "closed"}
    assert closed == {"Wayang Orang Sriwedari", "Koridor Gatsu"}
