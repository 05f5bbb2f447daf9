"""Results pass between the scenarios of a road trip only where they hold."""

import pytest
from helpers import round_the_lake
from road_trip_oracle import best_score, cases

from toplanner import Status, compare, compare_alternatives, solve


def assert_true(comparison):
    for cell, result in comparison.results.items():
        best = best_score(comparison.trip_for(cell))
        expected = (Status.INFEASIBLE, 0) if best is None else (Status.OPTIMAL, best)
        assert (result.status, result.score) == expected


def test_a_further_day_may_score_less_as_its_night_must_be_paid():
    trip = round_the_lake(budget=190)
    grid = compare(trip, [2, 3, 4, 5], [360], threads=1, time_limit=120)
    alone = [solve(trip.with_settings(tours=days), time_limit=120) for days in grid.tours]
    assert [grid[cell].score for cell in grid.cells] == [plan.score for plan in alone]
    assert [grid[cell].status for cell in grid.cells] == [*[Status.OPTIMAL] * 3, Status.INFEASIBLE]
    assert alone[2].score < alone[1].score


@pytest.mark.parametrize("first", [0, 10, 20])
def test_each_cell_of_a_grid_is_the_best_over_all_hotels(first):
    trips = (trip for _, trip in cases(first, 10) if not trip.settings.now)
    for trip in [trip for trip in trips if trip.settings.tours < 4][:3]:
        days = [trip.settings.tours, trip.settings.tours + 1]
        assert_true(compare(trip, days, [360, 480], threads=1, time_limit=120))


def test_each_length_of_stay_is_the_best_over_all_hotels():
    trips = [
        trip for _, trip in cases(40, 20) if trip.settings.tours == 4 and not trip.settings.now
    ]
    for trip in trips[:3]:
        for grid in compare_alternatives(trip, stays=[1, 2, "base"], time_limit=120).grids:
            assert_true(grid)
