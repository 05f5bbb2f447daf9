"""What the Compare page keeps, and what it does with it."""

import csv
import datetime as dt
import io
from dataclasses import replace

import pytest
from helpers import eventually

from toplanner import InputError, Status
from toplanner.exports.comparison_tables import to_csv
from toplanner.scenarios.setting_texts import setting_changes
from toplanner.scenarios.verdicts import verdict
from toplanner.storage import document
from toplanner.storage.trip_state import distrusted
from toplanner.units import METRIC
from toplanner.workspace.comparer import Comparer
from toplanner.workspace.editing import edits, named_scenarios
from toplanner.workspace.session import BrowserSession

DATES = [dt.date(2027, 5, 3), dt.date(2027, 5, 4)]


def finished(tab):
    space = tab.space
    eventually(lambda: not any(r.active for r in (space.named_runner, *space.runners.values())))
    return space.study


def statuses(study):
    rows = csv.DictReader(io.StringIO(to_csv(study).decode("utf-8-sig")))
    return {row["status"] for row in rows}


def test_each_question_keeps_its_answer_through_an_undo_and_a_restart(tab, start_server):
    Comparer(tab).compare_alternatives("start", ["P0", "P1"])
    tab.edit(named_scenarios.stay_cost("night", 90))
    Comparer(tab).compare_alternatives("date", DATES)
    finished(tab)
    tab.undo()
    tab.redo()
    later = BrowserSession(start_server(), "first browser")
    later.open(tab.trip_id)
    study = later.space.study
    assert [question.topic for question in study.questions] == ["start", "date"]
    assert all(question.recommendation.best for question in study.questions)
    assert study.costs.night == 90


def test_a_sight_that_was_tried_as_a_hotel_is_not_left_skipped(tab):
    places = tab.space.trip.places
    Comparer(tab).compare_alternatives("start", ["P0", "P1"])
    scenario = finished(tab).question("start").scenarios[1]
    assert 0 not in scenario.left_out()
    tab.open_plan("it", scenario.to_adopt())
    eventually(lambda: not tab.space.planner.solving)
    assert (tab.space.trip.start.name, tab.space.trip.places) == ("P1", places)
    assert tab.space.shown.itinerary.status is Status.OPTIMAL
    assert not tab.space.study.question("start").is_outdated


def test_a_named_scenario_is_planned_and_follows_the_trip(tab):
    before = tab.space.trip
    Comparer(tab).add_scenario(" Relaxed,  from P1", {"pace": "relaxed", "start": "P1"})
    (scenario,) = finished(tab).kept
    assert (scenario.name, scenario.plan.status) == ("Relaxed, from P1", Status.OPTIMAL)
    assert tab.space.trip == before
    assert setting_changes(scenario.trip, before, METRIC) == [
        f"start: P1 instead of {before.start.name}",
        f"pace: relaxed instead of {before.settings.pace}",
    ]

    Comparer(tab).compare([1], [100])
    finished(tab)
    tab.edit(edits.setting("speed", 9))
    assert statuses(tab.space.study) == {"out of date"}
    Comparer(tab).compare_again()
    study = finished(tab)
    assert statuses(study) == {"optimal"}
    assert (study.kept[0].trip.speed, study.kept[0].trip.settings.pace) == (9, "relaxed")

    tab.unpin(scenario.name)
    assert document.load(document.dump(tab.space.history.state)).pin_changes == {}


def test_a_named_scenario_with_no_plan_survives_an_upload(tab):
    Comparer(tab).add_scenario("Nowhere", {"tmax": 1, "end": (10.0, 10.0)})
    assert finished(tab).kept[0].plan.status is Status.INFEASIBLE
    uploaded, _ = distrusted(document.load(document.dump(tab.space.history.state)))
    assert uploaded.pins["Nowhere"].itinerary.status is Status.UNKNOWN


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [("", {"tours": 3}, "Give it a name"), ("Same", {}, "Change at least one setting")],
)
def test_a_scenario_needs_a_name_and_a_change(tab, name, changes, cause):
    with pytest.raises(InputError, match=cause):
        Comparer(tab).add_scenario(name, changes)


def test_a_run_is_stored_as_unfinished_until_it_ends(tab):
    with tab.space.history.lock:  # The run can store nothing further meanwhile.
        Comparer(tab).compare([1, 2], [100])
        cut_short = document.load(document.dump(tab.space.history.state))
    assert cut_short.comparison.unfinished
    assert not finished(tab).questions[0].found.unfinished
    tab.space.history.put_result("", lambda state: replace(state, comparison=cut_short.comparison))
    Comparer(tab).compare_again()
    assert statuses(finished(tab)) == {"optimal"}


def test_what_cannot_be_compared_again_is_named_and_holds_up_nothing_else(tab):
    Comparer(tab).add_scenario("Elsewhere", {"start": "P5"})
    Comparer(tab).compare_alternatives("start", ["P4", "P5"])
    Comparer(tab).compare_alternatives("date", DATES)
    finished(tab)
    fewer = replace(tab.space.trip.places, rows=tab.space.trip.places.rows[:5])
    tab.edit(edits.of_trip("Deleted P5", lambda trip: replace(trip, places=fewer)))
    assert verdict(*tab.space.study.question("date").scenarios).winner is None
    Comparer(tab).compare_again()
    study = finished(tab)
    assert [question.is_outdated for question in study.questions] == [True, False]
    assert study.kept[0].is_outdated
    told = " ".join(notice.text for notice in tab.notices.to_show())
    assert "“Elsewhere” cannot be planned again" in told
    assert "“Which hotel?” cannot be asked again" in told


def test_undo_keeps_the_plan_that_a_named_scenario_has_got_since(tab):
    with tab.space.history.lock:  # The step for Undo is then made before there is a plan.
        Comparer(tab).add_scenario("Longer", {"tours": 3})
        tab.edit(named_scenarios.stay_cost("day", 10))
    finished(tab)
    tab.undo()
    assert tab.space.study.kept[0].plan.status is Status.OPTIMAL
