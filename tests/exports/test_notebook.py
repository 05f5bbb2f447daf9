"""Results as pandas tables and in a notebook, and the types of the public functions."""

import inspect
from dataclasses import fields
from typing import Any, get_type_hints

import html5lib
import numpy as np
from helpers import AWKWARD_NAMES, awkward_trip, case_a, scattered

import toplanner
from toplanner import Settings, compare, compare_alternatives, read_instance, read_trip, solve
from toplanner.trips.model.setting_keywords import SettingKeywords


def parsed(result):
    return html5lib.parseFragment(result._repr_html_(), namespaceHTMLElements=False)


def test_an_itinerary_has_a_row_for_each_stop_and_its_names_stay_text():
    plan = solve(awkward_trip(tours=2))
    table, page = plan.to_frame(), parsed(plan)
    assert sorted(table["name"]) == sorted(AWKWARD_NAMES)
    assert (table["score"].sum(), table["time"][0][:2]) == (plan.score, "09")
    assert all(name in "".join(page.itertext()) for name in AWKWARD_NAMES)
    assert (len(page.findall(".//iframe")), page.findall(".//script")) == (1, [])


def test_a_plan_has_a_map_if_its_problem_has_positions():
    bare, located = solve(case_a(1)), solve(read_instance("p5.2.d"))
    assert (sorted(bare.to_frame()["node"]), parsed(bare).find(".//iframe")) == ([1, 2], None)
    assert "drawPlan" in parsed(located).find(".//iframe").get("srcdoc")
    assert {"name", "x", "y"} < set(located.to_frame())


def test_a_result_with_no_plan_has_an_empty_table():
    plan = solve(read_instance("p6.2.a"))
    assert (len(plan.to_frame()), "name" in plan.to_frame()) == (0, True)
    assert "No plan is possible" in plan._repr_html_()


def test_a_comparison_has_a_row_for_each_scenario():
    grid = compare(scattered(4), [1, 2], [60, 90], threads=1)
    assert list(grid.to_frame()["score"]) == [grid[cell].score for cell in grid.cells]
    assert all(grid[cell].proved_by in ("bound", "bp", "bc") for cell in grid.cells)
    assert len(parsed(grid[1, 90]).findall(".//iframe")) == 1
    paces = compare_alternatives(scattered(4), paces=["packed", "relaxed"], threads=1)
    assert list(paces.to_frame()["pace"]) == ["packed", "relaxed"]


def test_an_instance_has_its_files_numbers(data):
    for name in ("p1.2.h.txt", "c101.txt", "att48-gen2-50.oplib"):
        path = next(data.rglob(name))
        problem, trip = read_instance(path), read_trip(path)
        assert problem.positions == tuple(place.position for place in trip.places)
        assert problem.shifts[0].start == trip.start.index
        assert solve(problem).score + trip.start_score == solve(trip).score
    assert np.array_equal(read_instance("p1.2.h", data=data).times[0, :2] > 0, [False, True])
    assert read_instance("100-30-1-2", data=data).moves_on


def test_the_public_functions_have_typed_and_documented_arguments():
    functions = [
        f for name in toplanner.__all__ if inspect.isfunction(f := getattr(toplanner, name))
    ]
    for function in functions:
        hints = get_type_hints(function)
        for name in inspect.signature(function).parameters:
            assert hints[name] is not Any
            assert name in function.__doc__.partition("Args:")[2], (function.__name__, name)
    assert list(SettingKeywords.__annotations__) == [part.name for part in fields(Settings)]
