"""The table of settings, settings that have no effect, and the letter case of categories."""

import dataclasses

import pytest

from toplanner import Lunch, Place, Places, Settings, Trip, compare, solve
from toplanner.messages.settings import SET_ASIDE, UNKNOWN_WEIGHTS, VISIT_TIMES_OFF
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.categories import counted
from toplanner.trips.model.settings import label_of
from toplanner.workspace.editing import edits
from toplanner.workspace.editing.defaults import for_traveller

RULES = {
    "visit": "auto",
    "lunch": Lunch(),
    "pace": "steady",
    "favour": "highlights",
    "spread": True,
}
LIMITS = {"budget": 0, "at_most": {"spa": 0}, "at_least": {"spa": 1}}


def spas(**settings):
    rows = [Place(f"P{i}", (i, 0), 10, category=c) for i, c in enumerate(["Spa", "spa", "Other"])]
    return Trip(Places(rows, planar=True), Settings(start=(0, 0), **settings))


def test_the_fields_keep_the_order_that_programs_rely_on():
    released = (
        "tours tmax start end metric speed detour visit truncate weights date day_start parties days "
        "lunch streets edge_weight_type start_scores pace favour spread visit_times budget at_most "
        "at_least plain mode map gtfs"
    )
    assert " ".join(field.name for field in dataclasses.fields(Settings)).startswith(released)
    assert Settings().weights is not Settings().weights


def test_a_traveller_starts_with_the_usual_rules():
    usual = spas(**RULES, parking=10, usual_hours=True, meals=True, free_days=True)
    assert for_traveller(spas(), highlights=True) == usual
    assert for_traveller(spas(), highlights=False) == usual.with_settings(favour="score")


def test_labels_are_in_the_travellers_words():
    assert [label_of(name) for name in ("tmax", "time_limit")] == ["time per day", "time limit"]
    assert edits.setting("lunch", None).label == "Changed the break"


def test_the_plain_problem_names_all_that_it_sets_aside():
    trip = spas(plain=True, **RULES, **LIMITS)
    assert trip.in_force == spas(plain=True).settings
    for warnings in (solve(trip).warnings, compare(trip, [1], [10]).warnings):
        assert SET_ASIDE.find_in(warnings).data["settings"] == [*RULES, *LIMITS]


def test_the_plain_problem_keeps_a_visit_time_in_minutes():
    trip = spas(plain=True, visit=5)
    assert (trip.visit(0), solve(trip).warnings) == (5, ())


def test_weights_and_visit_times_that_do_not_count_are_named():
    warnings = solve(spas(weights={"SPA": 2, "Zoo": 2}, visit_times={"Spa": 5})).warnings
    assert UNKNOWN_WEIGHTS.find_in(warnings).data["categories"] == ["Zoo"]
    assert VISIT_TIMES_OFF.find_in(warnings).data["kinds"] == ["Spa"]


def test_weights_and_visit_times_ignore_letter_case():
    trip = spas(weights={"SPA": 0}, visit="auto", visit_times={"SPA": 5, "anything else": 7})
    assert [(trip.score(i), trip.visit(i)) for i in range(3)] == [(0, 5), (0, 5), (10, 7)]
    assert counted(["Spa", "", "spa", "Other"]) == {"Spa": 2, "Other": 1}


def test_a_trip_with_a_weight_for_each_spelling_keeps_its_scores():
    trip = spas(weights={"Spa": 2, "spa": 3})
    assert [trip.score(index) for index in range(3)] == [20, 30, 10]


@pytest.mark.parametrize(
    ("name", "edit", "expected"),
    [
        ("weights", edits.weight("Spa", 0.5), {"Spa": 0.5}),
        ("weights", edits.weight("Spa", 1), {}),
        ("visit_times", edits.visit_time("Spa", 9), {"Spa": 9}),
        ("at_most", edits.limit("at_most", "Spa", 0), {"Spa": 0}),
        ("at_least", edits.limit("at_least", "Spa", None), {}),
    ],
)
def test_an_edit_replaces_the_category_in_any_letter_case(name, edit, expected):
    state = TripState(spas(**{name: {"spa": 2, "SPA": 3}}))
    assert getattr(edit.apply(state).trip.settings, name) == expected
