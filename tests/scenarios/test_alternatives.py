import datetime as dt
import json
import re
from dataclasses import replace

import pytest
from helpers import scattered

from toplanner import Day, Lunch, Place, Places, Settings, Status, Trip, solve
from toplanner.scenarios.alternatives import admits
from toplanner.scenarios.alternatives_grid import AlternativesGrid
from toplanner.scenarios.study import question_of
from toplanner.solvers.options import Options
from toplanner.storage import document
from toplanner.storage.trip_state import TripState, distrusted

MONDAY = dt.date(2027, 5, 3)
CHOICES = {
    "start": ["P0", "P1", (48.2, 11.5)],
    "date": [MONDAY, MONDAY + dt.timedelta(days=2)],
    "pace": ["packed", "steady", "relaxed"],
    "budget": [0, 15, None],
}


def town(seed=0, **settings):
    trip = scattered(10, seed, **{"tours": 2, "tmax": 240, "lunch": Lunch(), **settings})
    hours = ["", "We-Su 09:00-18:00", "10:00-12:00"]
    rows = [replace(p, cost=3 * (i % 4), hours=hours[i % 3]) for i, p in enumerate(trip.places)]
    return replace(trip, places=Places(rows))


def weigh(pool, trip, choices):
    rivals = AlternativesGrid(trip, choices, [trip.settings.tours], [trip.settings.tmax])
    return rivals.run(pool, Options(time_limit=120))


@pytest.mark.parametrize("topics", [["start"], ["date"], ["pace", "budget"]])
def test_every_alternative_scores_what_it_does_alone(pool, topics):
    found = weigh(pool, town(), {topic: CHOICES[topic] for topic in topics})
    assert len({solved.itinerary.score for solved in found.scenarios.values()}) > 1
    for solved in found.scenarios.values():
        alone = solve(solved.trip, time_limit=120)
        assert (solved.itinerary.status, solved.itinerary.score) == (Status.OPTIMAL, alone.score)


def test_bounds_pass_only_to_a_slower_pace_or_a_smaller_budget():
    trip = town(pace="steady", budget=20)
    for tighter in ({"pace": "relaxed"}, {"budget": 5}):
        assert admits(trip, trip.with_settings(**tighter))
        assert not admits(trip.with_settings(**tighter), trip)
    for other in ({"start": "P1"}, {"date": MONDAY}, {"pace": "packed", "budget": 5}):
        assert not admits(trip, trip.with_settings(**other))
        assert not admits(trip.with_settings(**other), trip)


def test_a_first_day_loses_by_what_is_closed_on_it(pool):
    answer = question_of(weigh(pool, town(), {"date": CHOICES["date"]})).recommendation
    assert answer.headline == "Recommended: Starting Wed 5 May 2027"
    assert re.fullmatch(
        r"“Starting Mon 3 May 2027” scores \d+% less, and loses P.*\. "
        r"There, P.* closed on Mondays and Tuesdays\.",
        answer.reasons[-1],
    )


@pytest.mark.parametrize("end_row", [(0, 0), (0, 0.01)])
def test_a_rival_hotel_also_replaces_an_end_row_and_a_days_own_start(pool, end_row):
    rows = [Place("Inn", (0, 0), 0, role="start"), Place("Inn", end_row, 0, role="end")]
    places = Places([*rows, Place("Rival", (9, 0), 0), Place("Station", (5, 0), 0)], planar=True)
    trip = Trip(places, Settings(tours=2, tmax=20, days=(Day(start="Station"), Day(start="Inn"))))
    found = weigh(pool, trip, {"start": ["Inn", "Rival"]})
    rival = found.scenarios["From Rival"]
    assert [(t.start.name, t.end.name) for t in rival.itinerary.tours] == [
        ("Station", "Rival"),
        ("Rival", "Rival"),
    ]
    assert all(found.matches(s.to_adopt().trip) for s in question_of(found).scenarios)
    assert not found.matches(trip.with_settings(tmax=21))


def test_alternatives_are_stored_and_an_uploaded_claim_is_not_believed(pool):
    state = TripState(town(), alternatives=(weigh(pool, town(), {"start": CHOICES["start"]}),))
    loaded = document.load(document.dump(state))
    assert loaded == state
    uploaded = distrusted(loaded)[0].alternatives[0].scenarios.values()
    assert [solved.itinerary.status for solved in uploaded] == [Status.FEASIBLE] * 3


def test_the_command_compares_hotels_and_dates_with_the_new_rules(run):
    result = run(
        *("compare", "example", "--tours", "2", "--tmax", "2h", "--json", "--spread"),
        *("--starts", "Pantheon", "--starts", "41.9,12.5", "--dates", "2027-05-03,2027-05-04"),
        *("--pace", "steady", "--favour", "highlights", "--book", "Trevi Fountain=2@10:00"),
    )
    scenarios = json.loads(result.stdout)["scenarios"]
    assert [(s["start"], s["date"][-1]) for s in scenarios] == [
        (start, day) for start in ("Pantheon", "41.9, 12.5") for day in "34"
    ]
    for scenario in scenarios:
        begins = {stop["name"]: stop["begin"] for stop in scenario["tours"][1]["stops"]}
        assert begins["Trevi Fountain"] == 60
        assert scenario["total"] != scenario["score"]


def test_no_hotel_wins_by_a_visit_to_its_rival(pool):
    rows = [Place("Good", (0, 0), 49), Place("Poor", (3, 0), 1), Place("Sight", (-2, 0), 5)]
    trip = Trip(Places(rows, planar=True), Settings(tmax=6))
    found = weigh(pool, trip, {"start": ["Good", "Poor"]}).scenarios
    assert {name: s.itinerary.score for name, s in found.items()} == {
        "From Good": 5,
        "From Poor": 0,
    }
