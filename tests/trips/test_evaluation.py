import datetime as dt
import json
import math
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from cases import mixed_problem, whole_day_problem
from traveller_oracle import random_trip

from toplanner import Break, Lunch, Place, Places, Problem, Settings, Shift, Trip
from toplanner.checker import schedule
from toplanner.messages import evaluation, is_about, message_for
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.evaluator import RouteEvaluator
from toplanner.trips.evaluation.timing import TourRules, evaluate
from toplanner.trips.model.itinerary import Violation, ViolationKind
from toplanner.trips.planning.by_hand import by_hand

HERE = (41.9, 12.5)


def evaluated(problem, shift, stops):
    day = TourRules(shift, shift.windows.get, problem.visits, range(99), problem.tolerance)
    return evaluate(day, stops, lambda a, b, _: float(problem.times[a, b]))


def assert_agrees(found, checked):
    assert (found.excess == 0) == (not found.violations) == (checked is not None)
    if checked:
        times = tuple((step.node, step.arrive, step.begin, step.leave) for step in found.visits)
        assert (times, found.pause) == (checked.visits, checked.pause)
        assert (found.travel, found.duration) == (pytest.approx(checked.travel), checked.duration)


def problem_with_ties(rng):
    """All times are a few tenths, so that limits are met exactly, but for rounding."""

    def tenths(least, most):
        return rng.randint(least, most) / 10

    times = [
        [math.inf if rng.random() < 0.04 else tenths(0, 3) for _ in range(8)] for _ in range(8)
    ]
    windows = {}
    for node in rng.sample(range(6), 3):
        edges = sorted(tenths(0, 16) for _ in range(2 * rng.choice([0, 1, 1, 1, 2, 2])))
        windows[node] = tuple(zip(edges[::2], edges[1::2], strict=True))
    pause = Break(*sorted([tenths(0, 9), tenths(0, 9)]), tenths(1, 3))
    shift = Shift(6, 7, tenths(4, 20), windows, rng.choice([None, pause, pause]))
    visits = [*(tenths(0, 3) for _ in range(6)), 0, 0]
    return Problem(np.array(times), np.ones(8), np.array(visits), (shift,))


def test_the_evaluator_agrees_with_the_checker_on_random_days():
    seen = Counter()
    for seed in range(1200):
        rng = random.Random(seed)
        problem = problem_with_ties(rng) if seed % 2 else mixed_problem(seed, clock=True)
        for _ in range(25):
            shift, stops = rng.choice(problem.shifts), rng.sample(problem.places, rng.randint(0, 5))
            found = evaluated(problem, shift, stops)
            assert_agrees(found, schedule(problem, shift, stops))
            seen.update(violation.kind for violation in found.violations)
            for step in () if found.excess else found.steps:
                seen["valid", step.kind] += 1
                seen["tie", step.kind] += step.arrive == step.window[1]
                seen["tie but for rounding", step.kind] += step.arrive > step.window[1]
    assert len(seen) == 4 + 9  # Four kinds of violation have to do with the clock.
    assert min(seen.values()) >= 10, seen


def test_the_evaluator_agrees_with_the_checker_on_breaks_inside_visits():
    hosted = 0
    for seed in range(300):
        rng, problem = random.Random(seed), whole_day_problem(seed)
        for _ in range(40):
            shift = replace(rng.choice(problem.shifts), capacities=())
            stops = rng.sample(problem.places, rng.randint(0, 4))
            found, checked = evaluated(problem, shift, stops), schedule(problem, shift, stops)
            assert (found.excess == 0) == (checked is not None), (seed, stops)
            if checked:
                assert found.duration == pytest.approx(checked.duration)
                hosted += any(step.is_host for step in found.steps)
    assert hosted > 100


@pytest.mark.parametrize("seed", range(40))
def test_the_evaluator_agrees_with_the_checker_on_a_travellers_days(seed):
    compiled, rng = CompiledTrip(random_trip(seed, 8)), random.Random(seed)
    for tour, shift in enumerate(compiled.problem.shifts):
        evaluator = RouteEvaluator(compiled, tour)
        for _ in range(20):
            stops = rng.sample(range(8), rng.randint(0, 4))
            assert_agrees(evaluator.evaluate(stops), schedule(compiled.problem, shift, stops))


def test_each_violation_has_its_kind_place_and_amount():
    shift = Shift(0, 0, 60, {1: ((0, 4),)})
    day = TourRules(shift, shift.windows.get, [0, 30, 20], [70, 71, 72], 0)
    found = evaluate(day, [1, 2], lambda *_: 10)
    assert found.violations == (
        Violation(ViolationKind.WINDOW, 71, 6),
        Violation(ViolationKind.OVERTIME, None, 20),
    )
    assert (found.excess, found.duration) == (26, 80)
    cut = evaluate(day, [1, 2], lambda _a, b, _clock: math.inf if b == 2 else 10)
    assert (cut.violations, len(cut.steps)) == ((Violation(ViolationKind.NO_WAY),), 1)


def test_a_leg_may_depend_on_when_it_begins():
    def half_hourly_bus(_origin, _destination, clock):
        return -clock % 30 + 5

    shift = Shift(0, 0, 200, pause=Break(20, 50, 10))
    day = TourRules(shift, shift.windows.get, [0, 10, 10], range(3), 0)
    found = evaluate(day, [1, 2], half_hourly_bus)
    assert [(step.kind, step.begin) for step in found.steps] == [
        ("visit", 5),
        ("break", 20),  # It fills the wait for the bus.
        ("visit", 35),
        ("end", 65),
    ]


def one_day(*places, **settings):
    trip = Trip(Places(places), Settings(**{"start": HERE, "tours": 1, **settings}))
    visits = [tuple(range(len(places))), *[()] * (trip.settings.tours - 1)]
    return by_hand(CompiledTrip(trip), visits)


@pytest.mark.parametrize(
    ("visit", "pace", "amount", "sentence"),
    [
        (290, "packed", 20, "Day 1 has its break 20 min too late."),
        (240, "steady", 10.8, "Day 1 has its break 10 min too late."),
        (232, "steady", 1.44, "Day 1 needs 1 min more spare time before its break, at this pace."),
    ],
)
def test_a_late_break_is_named_with_its_amount(visit, pace, amount, sentence):
    # The break must begin by 13:30, and is too long to be part of the visit. Taking it before the
    # visit would miss the booking by hours.
    opera = Place("Opera", HERE, 1, visit, booked_at=dt.time(9))
    found = one_day(opera, lunch=Lunch(180, dt.time(12), dt.time(16, 30)), pace=pace, tmax=600)
    (violation,) = found.tours[0].breaches
    assert (violation.kind, violation.index) == (ViolationKind.LATE_BREAK, None)
    assert (violation.amount, violation.overrun) == (pytest.approx(amount), 0)
    assert (found.warnings, found.tours[0].pause.after) == ((sentence,), 1)


@pytest.mark.parametrize(
    ("place", "sentence"),
    [
        ({"kept_on": 2}, "On day 1, A is kept on day 2."),
        ({"kept_on": 2, "booked_at": dt.time(10)}, "On day 1, A is kept on day 2."),
        ({"kept_on": 1, "day": 2}, "On day 1, A is fixed to day 2."),
        ({"day": 2, "booked_at": dt.time(10)}, "On day 1, A is booked for day 2."),
    ],
)
def test_a_stop_on_the_wrong_day_says_what_ties_it_to_another(place, sentence):
    assert one_day(Place("A", HERE, **place), tours=2).warnings == (sentence,)


def test_a_violation_has_its_facts_as_data():
    found = one_day(Place("A", HERE, 1, 60), Place("B", HERE, booked_at=dt.time(9, 50)))
    message = found.tours[0].breaches[0].text
    assert evaluation.BOOKED_BEFORE_ARRIVAL.matches(message)
    assert message.data == {"minute": 590, "amount": 10, "planar": False}


@pytest.mark.parametrize("seed", range(30))
def test_all_that_is_said_of_a_plan_can_be_worded_again_from_plain_data(seed):
    trip = random_trip(seed, 8)
    hours = ["Sa,Su 10:00-18:00", "whenever", "Apr-Oct 09:00-10:00"][seed % 3]
    trip = replace(trip, places=trip.places.with_change(0, hours=hours))
    count = trip.settings.tours
    found = by_hand(CompiledTrip(trip), [tuple(range(8))[day::count] for day in range(count)])
    texts = [violation.text for tour in found.tours for violation in tour.breaches]
    notes = [note for tour in found.tours for stop in tour.stops for note in stop.notes]
    for message in (*found.warnings, *found.breaches, *texts, *notes):
        data = json.loads(json.dumps(message.data, allow_nan=False))
        assert message_for(message.code, data) == message
    violations = [warning for warning in found.warnings if is_about(warning, "violation")]
    assert len(violations) == len(texts) + len(found.breaches)
