import datetime as dt
import json
import random
from dataclasses import replace

import pytest
from helpers import scattered
from traveller_oracle import best_worth, day_fits, keeps_limits, random_trip

from toplanner import Day, InputError, Lunch, Place, Places, Settings, Status, Trip, compare, solve
from toplanner.solvers.options import Options
from toplanner.travel.matrix import Matrix
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.explanation.reasons import left_out
from toplanner.trips.planning.by_hand import by_hand
from toplanner.trips.planning.repairs import repaired
from toplanner.trips.planning.solving import plan_trip

MONDAY = dt.date(2027, 5, 3)


def locking(trip, tour, names, anyway=False):
    day = replace(trip.settings.day(tour), stops=names, anyway=anyway)
    return trip.with_settings(days=trip.settings.days_with(tour, day))


def fits(trip, tour, stops):
    return day_fits(trip.settings, tour + 1, [trip.places[index] for index in stops])


@pytest.mark.parametrize("seed", range(40))
def test_the_rest_around_a_lock_is_the_best_that_there_is(seed):
    trip, rng = random_trip(seed, 6), random.Random(seed)
    tour, stops = rng.randrange(trip.settings.tours), tuple(rng.sample(range(6), rng.randint(0, 3)))
    trip = locking(trip, tour, [f"P{index}" for index in stops])
    best, found = best_worth(trip), solve(trip, threads=1, time_limit=120)
    if best is None:
        assert found.status is Status.INFEASIBLE
    else:
        assert (found.status, found.score, found.bound) == (Status.OPTIMAL, best, best)
        assert found.indices[tour] == stops
        assert all(fits(trip, *pair) for pair in enumerate(found.indices))
        assert keeps_limits(trip, found.visited)


@pytest.mark.parametrize("seed", range(150))
def test_a_day_breaks_a_rule_just_if_it_does_not_fit_and_its_repair_fits(seed):
    trip, rng = random_trip(seed, 8), random.Random(seed)
    chosen, count = rng.sample(range(8), rng.randint(1, 8)), trip.settings.tours
    compiled, visits = CompiledTrip(trip), tuple(tuple(chosen[day::count]) for day in range(count))
    found = by_hand(compiled, visits)
    assert found.indices == visits
    assert [not tour.breaches for tour in found.tours] == [
        fits(trip, *p) for p in enumerate(visits)
    ]
    assert (not found.breaches) == keeps_limits(trip, set(chosen))
    mended = compiled.visits(repaired(compiled, compiled.nodes(visits), 0))
    assert fits(trip, 0, mended[0])
    assert all(
        new == old or fits(trip, k, new)
        for k, (old, new) in enumerate(zip(visits, mended, strict=True))
    )


@pytest.mark.parametrize(
    ("place", "settings", "sentence"),
    [
        ({"hours": "09:00-10:10"}, {}, "On day 1, B closes 20 min before you leave."),
        ({"hours": "08:00-09:45"}, {}, "On day 1, B closes 15 min before you arrive."),
        ({"hours": "Tu-Su 09:00-18:00"}, {}, "On day 1, B is closed for the whole of this day."),
        ({"hours": "19:00-22:00"}, {}, "On day 1, B opens 9 h after you arrive."),
        (
            {"booked_at": dt.time(9, 50)},
            {},
            "On day 1, B is booked at 09:50, 10 min before you arrive.",
        ),
        ({"day": 2}, {}, "On day 1, B is fixed to day 2."),
        ({}, {"tmax": 65}, "Day 1 ends 25 min late."),
        ({}, {"tmax": 65, "pace": "steady"}, "Day 1 ends 40 min late."),
        ({"cost": 12}, {"budget": 5}, "The plan is 7 over the budget of 5."),
        (
            {"category": "Zoo"},
            {"at_most": {"Zoo": 0}},
            "The plan is 1 over the limit of at most 0 of Zoo.",
        ),
    ],
)
def test_a_breach_says_which_rule_and_by_how_much(place, settings, sentence):
    here = (41.9, 12.5)
    rows = [Place("A", here, 1, 60, cost=0), Place("B", here, 1, 30, **{"cost": 0, **place})]
    trip = Trip(Places(rows), Settings(2, start=here, date=MONDAY, **settings))
    found = by_hand(CompiledTrip(trip), [(0, 1), ()])
    assert found.warnings == (sentence,)
    assert (found.status, found.bound, found.verdict) == (Status.FEASIBLE, None, "Breaks a rule")


def test_a_lock_that_breaks_a_rule_leaves_no_plan_unless_it_is_wanted_anyway():
    trip, names = scattered(8, tours=2, tmax=120), ("P0", "P1", "P2", "P3")
    refused, kept = (solve(locking(trip, 0, names, anyway)) for anyway in (False, True))
    assert (refused.status, refused.tours) == (Status.INFEASIBLE, ())
    assert refused.warnings[0] == f"The locked stops do not fit. {kept.warnings[0]}"
    assert (kept.status, kept.bound, kept.indices[0]) == (Status.FEASIBLE, None, (0, 1, 2, 3))
    assert kept.tours[1].stops


@pytest.mark.parametrize(
    ("names", "settings", "cause"),
    [
        (["P0", "p0"], {}, "twice"),
        (["P9"], {}, "No place is called"),
        (["P0"], {"start": "P0"}, "a start"),
    ],
)
def test_impossible_locks_are_named(names, settings, cause):
    with pytest.raises(InputError, match=cause):
        solve(locking(scattered(3, **settings), 0, names))


def test_a_missing_way_and_a_place_that_fits_only_on_a_locked_day_are_explained():
    rows = [Place("H", (0, 0), role="start"), Place("A", (1, 0)), Place("B", (2, 0))]
    matrix = Matrix(("H", "A", "B"), ((0, 1, 5), (1, 0, None), (5, 1, 0)))
    trip = Trip(
        Places(rows, planar=True), Settings(2, 20, days=(Day(), Day(tmax=2))), matrix=matrix
    )
    assert "no way from A to B" in solve(locking(trip, 0, ["A", "B"], anyway=True)).warnings[0]
    trip = locking(trip, 0, ["A"])
    assert left_out(trip, solve(trip)) == {2: "only on a locked day"}


def test_every_scenario_keeps_the_locked_day_and_scores_what_it_does_alone():
    trip = locking(scattered(9), 1, ["P3", "P1"], anyway=True)
    grid = compare(trip, [1, 2, 3], [60, 200, 260], time_limit=120)
    for cell in grid.cells:
        alone = solve(grid.trip_for(cell), time_limit=120)
        assert (grid[cell].score, grid[cell].verdict) == (alone.score, alone.verdict)
        assert cell[0] == 1 or grid[cell].indices[1] == (3, 1)
    assert grid[2, 60].is_broken


@pytest.mark.parametrize("seed", range(8))
def test_days_neither_swap_nor_reshuffle_without_a_gain(seed):
    trip = scattered(14, seed, tours=3, tmax=200, spread=seed % 2 == 1, lunch=Lunch())
    first = solve(trip, time_limit=120).indices
    before, seen = (first[2], first[0], first[1]), []

    def again(trip):
        options = Options(time_limit=120, seed=seed + 1)
        return plan_trip(trip, options, [before], on_progress=seen.append, like=before).indices

    assert again(trip) == before
    assert {report.indices for report in seen if report.tours} == {before}
    longer = again(trip.with_settings(tmax=215))
    shared = [[len(set(old) & set(new)) for new in longer] for old in before]
    assert all(
        shared[a][a] + shared[b][b] >= shared[a][b] + shared[b][a]
        for a in range(3)
        for b in range(3)
    )


def test_the_command_locks_a_day(run):
    command = [
        "solve",
        "example",
        "--tmax",
        "3h",
        "--stop",
        "2=Pantheon",
        "--stop",
        "2=trevi fountain",
    ]
    found = json.loads(run(*command, "-m", 2, "--json").stdout)
    assert [stop["name"] for stop in found["tours"][1]["stops"]] == ["Pantheon", "Trevi Fountain"]
    assert (found["status"], [tour["locked"] for tour in found["tours"]]) == (
        "optimal",
        [False, True],
    )
    assert "Best possible plan for the rest" in run(*command, "-m", 2).stdout
    too_few = run(*command)
    assert (too_few.returncode, "the trip has only 1" in too_few.stderr) == (2, True)
