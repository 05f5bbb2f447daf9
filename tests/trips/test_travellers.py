import datetime as dt
import itertools
import random
from dataclasses import replace

import pytest
from helpers import scattered

from toplanner import InputError, Lunch, Place, Places, Settings, Status, Trip, read_places, solve
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.explanation.free_days import free_day
from toplanner.trips.explanation.reasons import left_out
from toplanner.trips.explanation.summary import tour_facts
from toplanner.trips.explanation.timetable import lines_of
from toplanner.trips.model.highlights import are_ratings, highlight_points
from toplanner.trips.model.itinerary import Solved
from toplanner.workspace.registry import example_trip


def street(*places, **settings):
    """Places along a line, a minute's way for each unit."""
    rows = [Place(name, (x, 0), score, 30, **more) for name, x, score, more in places]
    return Trip(Places(rows, planar=True), Settings(start=(0, 0), **settings))


def names(itinerary):
    return {stop.name for tour in itinerary.tours for stop in tour.stops}


def test_the_example_opens_with_romes_highlights_lunch_and_time_in_hand():
    trip = example_trip()
    itinerary = solve(trip, time_limit=120)
    assert {"Colosseum", "St Peter's Basilica", "Vatican Museums", "Pantheon"} <= names(itinerary)
    assert itinerary.verdict == "Best possible plan for highlights"
    assert all(tour.pause and tour.on_time > 0.8 and tour.km > 1 for tour in itinerary.tours)


@pytest.mark.parametrize("seed", range(5))
def test_paced_times_are_round_and_leave_time_for_every_leg(seed):
    trip = scattered(12, seed, tours=2, tmax=330, pace="steady", lunch=Lunch())
    itinerary, compiled = (
        solve(trip, time_limit=120),
        CompiledTrip(trip.with_settings(pace="packed")),
    )
    for tour in itinerary.tours:
        assert all(stop.begin % 5 == 0 for stop in tour.stops)
        assert tour.duration <= 330
        assert sum(tour.in_hand) > 0.1 * tour.visiting
        visits = [line for line in lines_of(tour) if line.stop]
        for before, line in itertools.pairwise(visits):
            way = compiled.problem.times[before.stop.index, line.stop.index]
            assert line.travel == pytest.approx(way)
            assert line.begin >= before.leave + way


def test_the_chance_of_ending_on_time_follows_the_stated_model():
    trip = street(("A", 10, 1, {}), tmax=59, pace="steady")
    tour, rng = solve(trip).tours[0], random.Random(0)
    days = [sum(t * rng.lognormvariate(0, 0.25) for t in (10, 30, 10)) for _ in range(20_000)]
    assert tour.on_time == pytest.approx(sum(day <= 59 for day in days) / len(days), abs=0.025)
    assert tour_facts(trip, tour) == ["80% likely to end on time"]


@pytest.mark.parametrize(
    ("scores", "reviews"),
    [
        ([100, 40, 40, 40, 40], [None] * 5),
        ([90_000, 3_000, 2_500, 2_000, 700], [None] * 5),
        ([4.8, 4.4, 4.4, 4.3, 4.3], [None] * 5),
        ([4.6, 5.0, 4.7, 4.7, 4.5], [150_000, 3, 900, 400, 2_000]),
    ],
)
def test_a_highlight_beats_several_small_stops(scores, reviews):
    rows = [
        Place(f"P{i}", (0, 0), score, 30 if i else 120, reviews=count)
        for i, (score, count) in enumerate(zip(scores, reviews, strict=True))
    ]
    trip = Trip(Places(rows, planar=True), Settings(tmax=120, favour="highlights"))
    itinerary = solve(trip)
    assert names(itinerary) == {"P0"}
    assert itinerary.total == scores[0]
    assert are_ratings(rows) == (max(scores) <= 5)


def test_highlight_points_keep_the_order_of_the_scores_at_any_scale():
    rows = [Place(str(score), (0, 0), score) for score in (-3, 0, 5, 20, 50, 90)]
    points = highlight_points(rows, [30] * 6)
    assert points == sorted(points)
    assert points[:2] == [-3, 0]
    assert points[2] > 0
    scaled = [replace(place, score=1000 * place.score) for place in rows]
    assert highlight_points(scaled, [30] * 6)[2:] == points[2:]


def test_visit_times_go_by_category_and_then_by_name():
    kinds = [("A", "museum", None), ("B", "Fountain", None), ("C", "museum", 5)]
    kinds += [("Nationalmuseet", "attraction", None), ("D", "spa", None), ("E", "", None)]
    rows = [Place(name, (0, 0), 1, visit, category=kind) for name, kind, visit in kinds]
    trip = Trip(Places(rows), Settings(visit="auto"))
    assert [trip.visit(i) for i in range(6)] == [90, 10, 5, 90, 30, 30]
    edited = trip.with_settings(visit_times={"Museum": 120, "spa": 180})
    assert [edited.visit(i) for i in range(6)] == [120, 10, 5, 120, 180, 30]


def test_days_are_even_at_the_same_score_and_a_free_day_says_why():
    trip = scattered(16, tours=4, tmax=600)
    packed, even = solve(trip), solve(trip.with_settings(spread=True))
    assert (even.score, even.status) == (packed.score, Status.OPTIMAL)
    durations = [tour.duration for tour in even.tours]
    assert max(durations) - min(durations) < 90
    few = scattered(2, tours=3, spread=True)
    itinerary = solve(few)
    idle = next(k for k, tour in enumerate(itinerary.tours) if not tour.stops)
    assert free_day(Solved(few, itinerary), idle).startswith("A free day, as every place")


def test_each_rule_names_itself_when_it_keeps_a_place_out():
    trip = street(
        ("Dear", 1, 5, {"cost": 20}),
        ("Cheap", 2, 9, {"cost": 8}),
        ("Church", 3, 7, {"category": "Church"}),
        ("Chapel", 4, 6, {"category": "Church"}),
        ("Far", 80, 1, {}),
        tmax=200,
        pace="steady",
        budget=25,
        at_most={"Church": 1},
    )
    itinerary = solve(trip)
    reasons = {trip.places[i].name: why for i, why in left_out(trip, itinerary).items()}
    assert reasons == {
        "Dear": "over the budget",
        "Chapel": "enough of its category",
        "Far": "too tight at this pace",
    }
    assert itinerary.cost == itinerary.tours[0].cost == 8


def booked(hour, minute=0, **more):
    return {"day": 1, "booked_at": dt.time(hour, minute), **more}


@pytest.mark.parametrize(
    ("places", "settings", "cause"),
    [
        ([("A", 1, 1, booked(20))], {}, "A is booked on day 1 at 20:00, but the day runs from"),
        ([("A", 1, 1, booked(10, hours="12:00-18:00"))], {}, "not open for the whole visit"),
        ([("A", 40, 1, booked(9, 30))], {}, "no time to get there"),
        (
            [("A", 28, 1, booked(9, 30))],
            {"pace": "steady"},
            "no time to get there at the steady pace",
        ),
        ([("A", 1, 1, booked(10)), ("B", 2, 1, booked(10, 15))], {}, "A at 10:00 and B at 10:15"),
        ([("A", 1, 1, {"role": "must", "cost": 9})], {"budget": 5}, "beyond the budget of 5: A"),
        ([("A", 1, 1, {"category": "Zoo"})], {"at_least": {"Zoo": 2}}, "only 1 can be visited"),
        (
            [("A", 1, 1, {"category": "Zoo", "cost": 9})],
            {"at_least": {"Zoo": 1}, "budget": 5},
            "At least 1 of Zoo is not possible together with the budget",
        ),
    ],
)
def test_each_rule_names_itself_when_it_makes_the_trip_impossible(places, settings, cause):
    itinerary = solve(street(*places, **settings))
    assert itinerary.status is Status.INFEASIBLE
    assert cause in itinerary.warnings[0]


def test_the_plain_problem_has_no_rule_but_time():
    trip = example_trip().with_settings(budget=1, at_most={"Museum": 0}, plain=True)
    bare = Places([replace(place, hours="") for place in trip.places])
    plain = CompiledTrip(Trip(bare, Settings(tours=2))).problem
    assert CompiledTrip(trip).problem.fingerprint == plain.fingerprint


def test_costs_and_bookings_are_read():
    places = read_places(
        "name;lat;lon;cost;fixed day;booked at\nA;41.9;12.5;€12;2;10:30\n"
        "B;41.91;12.5;12,50;;\nC;41.92;12.5;free;;\nD;41.93;12.5;;;\n".encode()
    )
    assert [place.cost for place in places] == [12, 12.5, 0, None]
    assert (places.currency, places[0].day, places[0].booked_at) == ("€", 2, dt.time(10, 30))


@pytest.mark.parametrize(
    "wrong", [{"pace": "slow"}, {"favour": "x"}, {"budget": -1}, {"at_most": {"A": 1.5}}]
)
def test_bad_settings_are_refused(wrong):
    with pytest.raises(InputError):
        Settings(**wrong)


def test_a_column_of_times_is_no_cost_and_a_party_size_no_booking():
    text = "name,lat,lon,admission hours,time cost,booked for\nA,41.9,12.4,14-17,120,2\n"
    place = read_places(text.encode())[0]
    assert (place.hours, place.visit, place.cost, place.required) == ("14-17", 120, None, False)


def test_more_bookings_at_once_than_days_are_named():
    at_ten = {"booked_at": dt.time(10)}
    found = solve(street(*((name, 1, 1, at_ten) for name in "ABC"), tours=2))
    assert found.warnings[0].startswith("At 10:00, 3 visits are booked, and the trip has only 2")


def test_rules_that_can_have_no_effect_are_pointed_out():
    trip = street(("A", 1, 1, {"booked_at": dt.time(10)}), ("B", 2, 1, {}), at_most={"Zoo": 0})
    warnings = " ".join(solve(trip.with_settings(start="A")).warnings)
    assert "A is a start or an end, so its booking does not count" in warnings
    assert "No place has the category 'zoo'" in warnings


def test_usual_hours_are_assumed_only_where_nothing_better_is_known():
    rows = [
        Place("Toy Museum", (50.001, 20)),
        Place("Night Museum", (50.002, 20), hours="18:00-23:00"),
        Place("Lock Museum", (50.003, 20), role="must", booked_at=dt.time(20)),
        Place("Town Park", (50.004, 20)),
    ]
    trip = Trip(Places(rows), Settings(start=(50, 20), day_start=dt.time(18), usual_hours=True))
    assert solve(trip).visited == {1, 2, 3}
    plan = solve(trip.with_settings(kind_hours={"museum": "17-22"}))
    notes = {stop.name: stop.notes for stop in plan.tours[0].stops if stop.notes}
    assert notes == {"Toy Museum": ("its hours are not known, so 17:00-22:00 is assumed",)}


def test_a_car_is_parked_at_each_stop_but_not_at_the_end():
    rows = [Place(f"P{k}", (50 + k / 100, 20)) for k in (1, 2)]
    trip = Trip(Places(rows), Settings(start=(50, 20), mode="drive"))
    travel = [solve(t).tours[0].travel for t in (trip, trip.with_settings(parking=10))]
    assert travel[1] - travel[0] == pytest.approx(20)
    assert trip.with_settings(mode="walk", parking=10).parking == 0
