"""The rules that are named do clash, none of them is spare, and each remedy has a valid plan."""

import datetime as dt
import random
from dataclasses import replace

import pytest
from brute_force import best_score
from helpers import scattered

from toplanner import (
    Day,
    Lunch,
    Places,
    Settings,
    Status,
    Trip,
    read_matrix,
    read_places,
    read_trip,
    solve,
)
from toplanner.stopping import never
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.planning.conflicts import RuleKind, find_conflict, rules_of, without_rules
from toplanner.trips.planning.diagnosis import diagnose
from toplanner.trips.planning.feasibility import FeasibilityCheck
from toplanner.trips.planning.solving import from_stops


def has_plan(trip):
    return best_score(CompiledTrip(trip).problem) is not None


def impossible_trip(seed):
    rng = random.Random(seed)
    while True:
        trip = scattered(
            4,
            rng.randrange(10**6),
            tours=rng.randint(1, 2),
            tmax=rng.choice([240, 360, 480]),
            pace=rng.choice(["packed", "relaxed"]),
            lunch=rng.choice([None, Lunch()]),
            budget=rng.choice([None, None, 12]),
        )
        rows = (
            replace(
                place,
                cost=rng.choice([0, 5, 9]),
                role=rng.choice(["", "must"]),
                day=rng.choice([None, None, 1]),
                hours=rng.choice(["", "", "09:00-12:00"]),
                booked_at=rng.choice([None, None, dt.time(rng.randint(10, 14))]),
            )
            for place in trip.places
        )
        if not has_plan(trip := replace(trip, places=Places(tuple(rows)))):
            return trip


@pytest.mark.parametrize("seed", range(12))
def test_the_clash_is_real_and_minimal_and_each_remedy_has_a_plan(seed, monkeypatch):
    monkeypatch.setattr("toplanner.trips.planning.feasibility.TRIAL_SECONDS", 60)
    trip = impossible_trip(seed)
    conflict = find_conflict(trip, FeasibilityCheck(600, never))
    others = set(rules_of(trip)).difference(conflict)
    assert not has_plan(without_rules(trip, others))
    for rule in conflict:
        assert has_plan(without_rules(trip, {*others, rule})), rule
    remedies = diagnose(trip, 600).remedies
    assert remedies
    for remedy in remedies:
        assert not from_stops(remedy.trip, remedy.plan).is_broken


def noon_at_the_colosseum():
    trip = read_trip("example", tours=2, pace="steady", lunch=Lunch())
    index = trip.places.index_of("Colosseum")
    return replace(trip, places=trip.places.with_change(index, day=1, booked_at=dt.time(12)))


def test_a_booking_over_lunch_blames_lunch_and_not_the_length_of_the_day():
    trip = noon_at_the_colosseum()
    kinds = {rule.kind for rule in find_conflict(trip, FeasibilityCheck(600, never))}
    assert kinds == {RuleKind.VISIT, RuleKind.BOOKING, RuleKind.BREAK, RuleKind.PACE}
    offered = [remedy.text for remedy in diagnose(trip, 600).remedies]
    assert offered[0] == "Let lunch end as late as 15:00"
    assert not [text for text in offered if "longer" in text]


def test_callers_and_the_command_are_told_the_clash_and_the_remedies(run):
    itinerary = solve(noon_at_the_colosseum(), time_limit=600, diagnose=True)
    assert itinerary.status is Status.INFEASIBLE
    done = run(
        *("solve", "example", "--book", "Colosseum=1@12:00", "--break", "60", "--pace", "steady")
    )
    assert done.returncode == 1
    for said in (" ".join(itinerary.warnings), done.stderr):
        assert "Lunch takes 1 h, between 12:00 and 14:30" in said
        assert "Let lunch end as late as 15:00" in said
        assert "longer" not in said


def booking(trip, name, day, hour):
    index = trip.places.index_of(name)
    return replace(trip, places=trip.places.with_change(index, day=day, booked_at=dt.time(hour)))


def test_two_clashes_are_both_named_and_mended_in_one_step_that_keeps_the_bookings():
    found = diagnose(booking(noon_at_the_colosseum(), "Pantheon", 2, 17), 600)
    assert {clash[0].split()[0] for clash in found.clashes} == {"Colosseum", "Pantheon"}
    best = found.remedies[0]
    assert sum(place.booked_at is not None for place in best.trip.places) == 2
    assert not from_stops(best.trip, best.plan).is_broken


def test_a_booking_that_a_locked_day_forgives_is_not_blamed():
    locked = Day(stops=("Pantheon", "Colosseum"), anyway=True)
    trip = booking(read_trip("example", tours=2, days=(locked,)), "Colosseum", 1, 18)
    (clash,) = diagnose(booking(trip, "Borghese Gallery", 2, 16), 600).clashes
    assert "Borghese Gallery is booked" in clash[0]
    assert "Colosseum" not in " ".join(clash)


def test_a_remedy_may_go_by_way_of_optional_stops_where_a_matrix_has_no_direct_way():
    places = read_places(
        b"name,lat,lon,visit,role\nInn,50,10,0,start\nOut,50,10.1,0,\nIsle,50,10.2,0,must\nBack,50,10.3,0,"
    )
    times = read_matrix(b",Inn,Out,Isle,Back\nInn,0,40,,\nOut,,0,40,\nIsle,,,0,40\nBack,40,,,0")
    found = diagnose(Trip(places, Settings(tmax=120), matrix=times), 600)
    assert found.remedies[0].text == "Make the day longer by 1 h"


def test_a_late_booking_gets_an_evening_or_lengthens_only_its_own_day():
    trip = booking(read_trip("example", tours=2), "Trevi Fountain", 2, 20)
    evening, remedy = diagnose(trip, 600).remedies[:2]
    assert evening.text == "Add an evening outing"
    assert remedy.text == "Make day 2 longer by 3 h 30"
    assert list(map(remedy.trip.settings.limit, range(2))) == [480, 690]
