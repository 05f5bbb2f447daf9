import datetime as dt
import itertools
import pickle
import random
import threading
from collections import Counter
from dataclasses import replace

import pytest
import whole_day_oracle
from brute_force import tour_fits
from helpers import eventually, free_port, scattered
from servers import stand_in

from toplanner import Day, Itinerary, Lunch, Place, Places, Settings, Status, Trip, export, solve
from toplanner.checker import BrokenPlanError
from toplanner.travel.matrix import Matrix
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.explanation import reasons
from toplanner.trips.explanation.exclusions import ONLY_LOCKED
from toplanner.trips.explanation.reasons import EXPLANATIONS, left_out
from toplanner.trips.planning.solving import from_stops


def line(*rows, **settings):
    return Trip(Places((*rows, Place("Home", (0, 0), role="start")), True), Settings(**settings))


def as_saved(itinerary, obstacles):
    return replace(itinerary, obstacles=obstacles, fingerprint="")


def random_trip(seed):
    """Four places with hours, fixed days, a break, and a matrix with gaps and short cuts."""
    rng = random.Random(seed)

    def place(name):
        opens = rng.randint(0, 200)
        return Place(
            name,
            (rng.randint(-9, 9) * 10, rng.randint(-9, 9) * 10),
            rng.choice([0, 1, 2, 3, 4]),
            rng.choice([0, 20, 60, 120]),
            window=(opens, opens + rng.choice([30, 120, 240])) if rng.random() < 0.4 else None,
            day=rng.randint(1, 2) if rng.random() < 0.1 else None,
        )

    lunch = Lunch(rng.choice([30, 60]), dt.time(11), dt.time(12)) if seed % 3 else None
    days = (Day(tmax=rng.choice([None, 100])),)
    tours, tmax = rng.randint(1, 2), rng.choice([200, 300, 400])
    trip = line(*map(place, "ABCD"), tours=tours, tmax=tmax, lunch=lunch, days=days)
    if seed % 2:
        return trip
    times = tuple(tuple(rng.choices([None, 10, 40, 150], k=5)) for _ in range(5))
    return replace(trip, matrix=Matrix(trip.places.labels, times))


def random_plan(trip, seed):
    rng = random.Random(seed)
    for _ in range(20):
        days = {i: rng.randint(-1, trip.settings.tours - 1) for i in rng.sample(range(4), 4)}
        tours = [[i for i in days if days[i] == k] for k in range(trip.settings.tours)]
        try:
            return from_stops(trip, tours)
        except BrokenPlanError:
            continue
    return Itinerary(Status.UNKNOWN)


def holds(reason, trip, itinerary, node):
    """Whether the reason's explanation is true, by trying every tour."""
    problem, day = CompiledTrip(trip).problem, trip.places[node].day
    orders = [o for k in range(1, 5) for o in itertools.permutations(range(4), k) if node in o]
    own = problem.shifts[day - 1 : day] if day else problem.shifts

    def possible(shifts=own, tours=orders, **rules):
        return any(tour_fits(problem, replace(s, **rules), o) for s in shifts for o in tours)

    inserted = any(
        tour_fits(problem, shift, (*tour[:at], node, *tour[at:]))
        for shift, tour in zip(problem.shifts, itinerary.indices, strict=False)
        for at in range(len(tour) + 1)
    )
    plain = {"windows": {}, "pause": None}
    return {
        "fixed to a day beyond the trip": lambda: day > trip.settings.tours,
        "no way there and back": lambda: not possible(limit=1e9, **plain),
        "out of reach": lambda: not possible(problem.shifts, **plain),
        "fixed to too short a day": lambda: day and not possible(**plain),
        "only by way of closed places": lambda: not possible(pause=None),
        "closed": lambda: trip.places[node].window and not possible(pause=None),
        "no time for the break": lambda: trip.settings.lunch and not possible(),
        "no score": lambda: trip.score(node) <= 0,
        "does not fit alone": lambda: not inserted and not possible(tours=[(node,)]),
        "no room": lambda: possible() and not inserted,
        "would still fit": lambda: inserted and trip.score(node) > 0,
        "not chosen": lambda: possible() and not itinerary.tours,
    }[reason]()


def test_every_reason_is_true_by_brute_force():
    seen = Counter()
    for seed in range(250):
        trip = random_trip(seed)
        itinerary = random_plan(trip, seed)
        for index, reason in left_out(trip, itinerary).items():
            assert holds(reason, trip, itinerary, index), (seed, index, reason)
            seen[reason] += 1
    by_rules = {"over the budget", "enough of its category", "too tight at this pace"}
    elsewhere = {ONLY_LOCKED, "skipped", "not in the matrix", "far from any street", *by_rules}
    elsewhere |= {"outside the map", *whole_day_oracle.REASONS}
    assert set(EXPLANATIONS) - set(seen) == elsewhere


def test_a_place_with_no_hours_on_too_short_a_day_is_not_called_closed():
    trip = line(Place("Park", (4, 0), day=1), tours=2, tmax=10, days=(Day(tmax=3),))
    assert "Park (fixed to too short a day)" in solve(trip).warnings[0]


def test_a_place_that_lunch_rules_out_does_not_blame_the_other_places():
    trip = line(Place("Zoo", (10, 0), 9, 200), tmax=400, lunch=Lunch(60, dt.time(12), dt.time(13)))
    itinerary = solve(trip)
    assert left_out(trip, itinerary) == itinerary.obstacles == {0: "no time for the break"}


def test_a_stop_on_the_way_can_make_time_for_the_break():
    lunch = Lunch(60, dt.time(12), dt.time(13))
    trip = line(Place("Inn", (180, 0), 0), Place("Peak", (200, 0)), tmax=460, lunch=lunch)
    assert left_out(trip, from_stops(trip, [[]]))[1] == "does not fit alone"
    assert left_out(trip, from_stops(trip, [[0]]))[1] == "would still fit"


def test_an_idle_day_does_not_claim_that_nothing_fits():
    trip = line(Place("Park", (1, 0)))
    idle = from_stops(trip, [[]])
    assert left_out(trip, idle) == {0: "would still fit"}
    assert "More places would fit" in export(trip, idle, "html").decode()


@pytest.mark.parametrize("stored", [{}, {0: "closed", 1: "closed", 2: "no score"}])
def test_stored_reasons_are_not_believed(stored):
    trip = line(
        Place("Far", (50, 0)), Place("Near", (1, 0)), Place("No", (1, 1), role="skip"), tmax=9
    )
    itinerary = replace(from_stops(trip, [[]]), obstacles=stored)
    assert left_out(trip, itinerary) == {0: "out of reach", 1: "would still fit", 2: "skipped"}


def test_reasons_for_another_trip_are_not_believed():
    trip = line(Place("Far", (50, 0)), tmax=9)
    assert left_out(trip.with_settings(tmax=100), solve(trip)) == {0: "would still fit"}


def test_a_large_trip_builds_no_problem_for_fresh_results_and_one_for_a_stored_plan(monkeypatch):
    trip, reports, built = scattered(300, tmax=100), [], []
    final = solve(trip, method="search", iterations=20, on_progress=reports.append)
    monkeypatch.setattr(
        reasons, "CompiledTrip", lambda trip: built.append(trip) or CompiledTrip(trip)
    )
    *progress, final = pickle.loads(pickle.dumps([*reports, final]))
    for report in progress:
        assert set(left_out(trip, report).values()) == {"not chosen", "out of reach"}
    expected = left_out(trip, final)
    assert (set(expected.values()), built) == ({"no room", "out of reach"}, [])
    assert [left_out(trip, as_saved(final, {})) for _ in range(3)] == [expected] * 3
    assert built == [trip]


def street_plan(server):
    trip = scattered(3, start=(48.12, 11.53))
    trip = replace(trip, places=trip.places.with_change(2, role="skip"))
    return replace(trip, osrm=server), as_saved(from_stops(trip, [[0]]), {1: "closed"})


def test_with_the_server_down_no_more_is_said_than_is_known():
    trip, itinerary = street_plan(f"http://127.0.0.1:{free_port()}")
    assert left_out(trip, itinerary) == {1: "not chosen", 2: "skipped"}


def test_a_server_that_does_not_answer_is_not_waited_for(monkeypatch):
    monkeypatch.setattr(reasons, "SERVER_PATIENCE_SECONDS", 0.01)
    released = threading.Event()
    with stand_in(lambda *_: (released.wait(), (503, b""))[1]) as (server, seen):
        try:
            trip, itinerary = street_plan(server)
            answers = [left_out(trip, itinerary) for _ in range(5)]
            assert len(eventually(lambda: seen)) == 1
        finally:
            released.set()
    assert answers == [{1: "not chosen", 2: "skipped"}] * 5
