"""What the user has arranged outlasts later changes, and an impossible trip keeps its last plan."""

import datetime as dt

import pytest
from editing import Hands, days, place, settle, told, wish

from toplanner import Status
from toplanner.readers.draft import Draft
from toplanner.workspace.comparer import Comparer
from toplanner.workspace.editing import edits, place_edits

#: Six stops fill two tours, and the best order of each is far from the one that the tests make.
SQUARE = (
    b"name,x,y,score,visit,role\nHome,0,0,0,0,start\n"
    b"A,1,0,9,10,\nB,2,0,8,10,\nC,3,0,7,10,\nD,-1,0,6,10,\nE,-2,0,5,10,\nF,-3,0,4,10,\nG,0,1,1,10,\n"
)


@pytest.fixture
def hands(tab):
    tab.open_file(Draft(SQUARE, "square"))
    tab.edit(edits.setting("tours", 2))
    tab.edit(edits.setting("tmax", 43.0))
    tab.edit(edits.day(0, stops=("C", "A", "B")))
    tab.edit(edits.day(1, stops=("F", "D", "E")))
    settle(tab)
    tab.edit(edits.day(0, stops=None))
    tab.edit(edits.day(1, stops=None))
    editor = Hands(tab)
    editor.move("A", 1, "D")
    editor.move("E", 0)
    assert days(tab) == [list("CBE"), list("FAD")]
    return editor


def test_a_place_that_needs_room_moves_no_stop_back_and_keeps_the_order(tab, hands):
    hands.bring_in("G")
    first, second = days(tab)
    assert (first, [name for name in second if name != "G"]) == (list("CBE"), list("AD"))
    assert "G" in second
    assert not tab.space.shown.itinerary.is_broken


def test_shorter_days_lose_optional_stops_and_longer_ones_gain_some_in_the_same_order(tab, hands):
    tab.edit(edits.setting("tmax", 32.0))
    assert days(tab) == [list("BE"), list("AD")]
    tab.edit(edits.setting("tmax", 200.0))
    first, second = days(tab)
    assert {*first, *second} == set("ABCDEFG")
    assert (first.index("B") < first.index("E"), second.index("A") < second.index("D")) == (
        True,
        True,
    )


def test_a_further_day_is_planned_around_the_arranged_ones(tab, hands, open_again):
    later = open_again(tab)
    later.edit(edits.setting("tours", 3))
    assert days(later) == [list("CBE"), list("FAD"), ["G"]]


def test_a_new_plan_gives_up_the_order_and_keeps_a_stop_on_its_day_until_its_mark_goes(tab, hands):
    tab.edit(edits.day(1, tmax=12.0))
    tab.edit(edits.day(0, tmax=200.0))
    settle(tab)
    tab.plan()
    assert days(tab)[1] == ["A"]
    assert tab.space.shown.itinerary.status is Status.OPTIMAL
    hands.remove_mark("A")
    tab.edit(edits.day(1, tmax=0.0))
    assert "A" in days(tab)[0]


def test_a_mark_asks_nothing_of_a_shorter_trip_and_counts_again_in_a_longer_one(tab, hands):
    Comparer(tab).compare([1, 2], [43.0])
    tab.space.comparison_runner.activity.wait()
    grid = tab.space.comparison
    assert [grid[cell].status for cell in grid.cells] == [Status.OPTIMAL] * 2
    assert "A" in [stop.name for stop in grid[2, 43].tours[1].stops]
    tab.edit(edits.setting("tours", 1))
    assert not settle(tab).itinerary.is_broken
    tab.edit(edits.setting("tours", 2))
    assert "A" in days(tab)[1]


def test_a_day_that_the_user_overfilled_is_left_so_by_other_changes(tab, hands):
    hands.move("G", 0)
    tab.edit(wish(tab, "D", "must"))
    assert days(tab) == [list("CBEG"), list("FAD")]
    assert tab.space.shown.itinerary.is_broken


def test_a_repair_that_has_to_drop_a_moved_stop_says_so(tab, hands):
    for name in "CBG":
        hands.move(name, 0)
    hands.repair(0)
    assert "This removed the mark that kept E on tour 1" in told(tab)
    assert not settle(tab).itinerary.is_broken


def test_the_plan_that_answers_what_a_place_would_cost_keeps_the_order(tab, hands):
    tab.space.planner.ask(tab.space.shown, tab.space.trip.places.index_of("G"))
    tab.space.planner.question.job.wait()
    tab.take_answer(tab.space.planner.question)
    assert days(tab)[0] == list("CBE")
    assert all(tour.arranged for tour in tab.space.shown.itinerary.tours)


def test_taking_away_an_arranged_day_is_told(tab, hands):
    tab.edit(edits.setting("tours", 1))
    assert "This removed the order that you gave tour 2" in told(tab)


def diagnosis(tab):
    settle(tab)
    job = tab.space.planner.diagnosis()
    job.wait()
    return job.latest


@pytest.mark.parametrize("is_arranged", [False, True])
def test_an_impossible_change_keeps_the_last_plan_and_every_remedy_works(
    tab, open_again, is_arranged
):
    tab.edit(edits.visit_time("Anything else", 30))
    tab.edit(edits.setting("meals", False))  # Otherwise lunch would give way to the booking.
    before = days(tab)
    if is_arranged:
        Hands(tab).move(before[0][-1], 0, before[0][0])
        before = days(tab)
    places = tab.space.trip.places
    tab.edit(place_edits.table(places, places.with_change(2, visit=90)))
    tab.edit(place_edits.booking(place(tab, "P2"), dt.time(12), 1))
    tab = open_again(tab)
    found, impossible = diagnosis(tab), tab.space.trip
    assert (days(tab), tab.space.planner.failure.status) == (before, Status.INFEASIBLE)
    assert [sentence.split()[0] for sentence in found.clashes[0]] == ["P2", "Lunch", "The"]
    assert len(found.remedies) > 3
    for remedy in found.remedies:
        tab.take_remedy(impossible, remedy)
        assert not settle(tab).itinerary.is_broken
        assert (tab.space.stale, tab.space.planner.failure) == (False, None)
        tab.undo()
