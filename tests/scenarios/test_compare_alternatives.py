"""The public function, with workers of its own. The scores are worked out by hand."""

import datetime as dt

import pytest
from cli.plan_cases import LINE

from toplanner import InputError, Status, compare_alternatives, read_trip

TRIP = read_trip(LINE.encode(), tmax=10)


def test_every_combination_is_solved_and_named():
    reports = []
    found = compare_alternatives(
        TRIP, starts=["Home", (-5, 0)], budgets=iter([2, None]), on_progress=reports.append
    )
    assert {name: solved.itinerary.score for name, solved in found.scenarios.items()} == {
        "From Home, with a budget of 2": 7,
        "From Home, with no budget": 29,
        "From -5, 0, with a budget of 2": 0,
        "From -5, 0, with no budget": 12,
    }
    assert {solved.itinerary.status for solved in found.scenarios.values()} == {Status.OPTIMAL}
    assert reports[-1].topics == found.topics == ("start", "budget")


def test_each_alternative_gets_the_grid_of_m_and_tmax():
    monday = dt.date(2027, 5, 3)
    found = compare_alternatives(TRIP, dates=[monday], paces=["relaxed"], tours=[1, 2], tmax=[3, 9])
    scores = {(row["m"], row["tmax"]): row["score"] for row in found.rows()}
    assert scores == {(1, 3): 10, (1, 9): 17, (2, 3): 10, (2, 9): 29}


def test_a_stop_returns_no_claim():
    found = compare_alternatives(TRIP, paces=["packed", "steady"], should_stop=lambda: True)
    assert [solved.itinerary.status for solved in found.scenarios.values()] == [Status.UNKNOWN] * 2


@pytest.mark.parametrize(
    ("settings", "choices", "cause"),
    [
        ({}, {}, "Give starts, dates, paces, budgets, max_kms"),
        ({}, {"starts": ["Nowhere"]}, "No place is called 'Nowhere'"),
        ({}, {"paces": ["brisk"]}, "not 'brisk'"),
        ({}, {"budgets": range(1001)}, "not 1,001"),
        ({"plain": True}, {"budgets": [1, 2]}, "the budget makes no difference"),
    ],
)
def test_bad_choices_are_refused(settings, choices, cause):
    with pytest.raises(InputError, match=cause):
        compare_alternatives(TRIP.with_settings(**settings), **choices)
