import pytest
from helpers import scattered

import toplanner
from toplanner import InputError, Place, Places, Settings, Status, Trip, solve
from toplanner.trips.explanation.reasons import left_out
from toplanner.wording import parse_duration


def line(*rows, **settings):
    home = Place("Home", (0, 0), role="start")
    return Trip(Places((home, *rows), planar=True), Settings(**settings))


def test_times_follow_speed_detour_and_visits():
    places = Places((Place("A", (0, 0)), Place("B", (0, 0.01))))
    tour = solve(Trip(places, Settings(start="A", speed=6, detour=2))).tours[0]
    leg = 1.1131949 * 2 / 6 * 60
    assert [stop.index for stop in tour.stops] == [1]
    assert (tour.stops[0].arrive, tour.duration) == pytest.approx((leg, 2 * leg + 30))


def test_without_a_start_the_central_place_is_used_and_is_still_a_stop():
    places = Places([Place(name, (x, 0)) for name, x in [("W", -1), ("C", 0), ("E", 1)]], True)
    itinerary = solve(Trip(places))
    assert itinerary.score == 3
    assert "most central place, C" in itinerary.warnings[0]


def test_each_place_left_out_has_its_reason():
    trip = line(
        Place("Best", (4, 0), 9),
        Place("Rival", (-4, 0), 5),
        Place("Far", (50, 0), 4),
        Place("Unwanted", (1, 0), 3, role="skip"),
        Place("Dull", (0, 1), 0),
        tmax=10,
    )
    reasons = left_out(trip, solve(trip))
    assert reasons == {2: "no room", 3: "out of reach", 4: "skipped", 5: "no score"}


def test_a_must_see_place_out_of_reach_is_named():
    itinerary = solve(
        line(Place("Near", (1, 0), role="must"), Place("Far", (9, 0), role="must"), tmax=5)
    )
    assert itinerary.status is Status.INFEASIBLE
    assert "Far" in itinerary.warnings[0]
    assert "Near" not in itinerary.warnings[0]


def test_must_see_places_that_exclude_each_other_are_named_in_a_large_trip():
    trip = scattered(400, tmax=200, start=(48.12, 11.53))
    rows = (
        Place("North", (48.16, 11.53), role="must"),
        Place("South", (48.08, 11.53), role="must"),
    )
    itinerary = solve(Trip(Places(trip.places.rows + rows), trip.settings))
    assert itinerary.status is Status.INFEASIBLE
    assert "North, South" in itinerary.warnings[0]


def test_a_misspelt_start_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'Colosseum'"):
        solve(toplanner.read_trip("example", start="Coloseum"))


@pytest.mark.parametrize("text", ["390", "6h30", "6.5h", "6:30", "390min", "6 h 30 min", "6,5 h"])
def test_durations(text):
    assert parse_duration(text, "Tmax") == 390


@pytest.mark.parametrize(
    "bad", [{"tours": 0}, {"tours": 51}, {"tmax": -1}, {"speed": 0}, {"tmax": float("nan")}]
)
def test_bad_settings_are_refused(bad):
    with pytest.raises(InputError, match="must be"):
        Settings(**bad)
