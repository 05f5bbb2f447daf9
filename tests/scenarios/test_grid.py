import itertools
import random

import pytest
from brute_force import best_score
from helpers import scattered

from toplanner import InputError, Place, Places, Settings, Status, Trip
from toplanner.checker import check
from toplanner.scenarios.grid import Grid
from toplanner.scenarios.ranges import parse_hours, parse_tmax, parse_tours
from toplanner.solvers.options import Options
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.model.settings import Day

STAR = Trip(
    Places(
        [
            Place(n, at, s)
            for n, at, s in [("N", (0, 5), 60), ("S", (0, -5), 30), ("E", (5, 0), 10)]
        ],
        True,
    ),
    Settings(start=(0, 0), tmax=10),
)


class Counting:
    def __init__(self, pool):
        self.pool, self.slots, self.cells = pool, pool.slots, set()

    def submit(self, job):
        settings = job.task.args[0].settings
        self.cells.add((settings.tours, settings.tmax))
        return self.pool.submit(job)


class InOrder(Counting):
    """Notes the hours of each full solve."""

    def __init__(self, pool, slots):
        super().__init__(pool)
        self.slots, self.hours = slots, []

    def submit(self, job):
        trip, options = job.task.args[:2]
        if options.method == "auto":
            self.hours.append(trip.settings.tmax / 60)
        return super().submit(job)


def assert_monotone(comparison):
    for small, large in itertools.combinations(comparison.cells, 2):
        if small[1] <= large[1] and comparison[small].tours:
            assert comparison[large].score >= comparison[small].score


@pytest.mark.parametrize("seed", range(4))
def test_scores_never_fall_at_any_moment_even_with_a_feeble_search(pool, seed):
    grid = Grid(scattered(60, seed), [1, 2, 3], [200, 203, 206, 209])
    final = grid.run(pool, Options("search", iterations=1, seed=seed), assert_monotone)
    assert len(final.planned) == 12
    for cell, itinerary in final.planned.items():
        compiled = CompiledTrip(final.trip_for(cell))
        assert check(compiled.problem, compiled.nodes(itinerary.indices))[0] == itinerary.score


@pytest.mark.parametrize("seed", range(6))
def test_cells_equal_brute_force_also_where_an_idle_tour_does_not_fit(pool, seed):
    rng = random.Random(seed)
    rows = [
        Place(str(i), (rng.uniform(0, 6), rng.uniform(0, 6)), rng.randint(1, 9)) for i in range(5)
    ]
    settings = Settings(start=(0, 0), end=(3, 0), days=(Day(), Day(), Day(end=(10, 0))))
    final = Grid(Trip(Places(rows, True), settings), [1, 2, 3], [2, 9, 12]).run(pool, Options())
    assert final[2, 9].status is Status.OPTIMAL
    assert final[3, 9].status is final[1, 2].status is Status.INFEASIBLE
    for cell in final.cells:
        expected = best_score(CompiledTrip(final.trip_for(cell)).problem)
        assert (final[cell].score if final[cell].tours else None) == expected


@pytest.mark.parametrize(("slots", "hours"), [(1, [3, 4, 5, 6, 7]), (2, [3, 4, 7, 5, 6])])
def test_with_several_workers_the_largest_cell_is_not_left_until_last(pool, slots, hours):
    executor = InOrder(pool, slots)
    grid = Grid(scattered(20), [1], [180, 240, 300, 360, 420])
    final = grid.run(executor, Options(time_limit=300))
    assert executor.hours == hours
    assert all(final[cell].status is Status.OPTIMAL for cell in final.cells)


def test_nothing_proven_is_solved_again(pool):
    first = Grid(STAR, [1, 2], [10, 20]).run(pool, Options())
    counting = Counting(pool)
    second = Grid(STAR, [1, 2, 3], [10, 20], first).run(counting, Options())
    assert counting.cells <= {(3, 10), (3, 20)}
    assert all(second[cell].status is Status.OPTIMAL for cell in second.cells)


def test_a_plan_from_below_and_a_bound_from_above_prove_the_cell_between(pool):
    corners = Grid(STAR, [1], [10, 12]).run(pool, Options())
    assert Grid(STAR, [1], [11], corners).comparison[1, 11].status is Status.OPTIMAL


def test_results_for_other_settings_are_not_reused(pool):
    first = Grid(STAR, [1], [10]).run(pool, Options())
    assert not Grid(STAR.with_settings(speed=0.5), [1], [10], first).comparison.results


def test_ranges():
    assert parse_tours("1-3, 5") == [1, 2, 3, 5]
    assert parse_tmax("4h-8h by 2h, 90", planar=False) == [90, 240, 360, 480]
    assert parse_hours("4-6, 6h30, 400min, 36h") == [240, 300, 360, 390, 400, 2160]
    with pytest.raises(InputError, match="upwards"):
        parse_tours("4-1")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("six", "not a number of hours. Write it as 6,"),
        ("6, 360", "360 hours is longer than a day"),
    ],
)
def test_the_hours_field_speaks_of_hours(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_hours(text)
