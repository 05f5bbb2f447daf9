"""Times of day, groups and planning from now, as edits of a trip."""

import datetime as dt

import pytest
from editing import Hands, days, place, settle, told, wish

from toplanner import InputError, Now, Place
from toplanner.trips.explanation.reasons import left_out
from toplanner.workspace.editing import edits, place_edits
from toplanner.workspace.editing.on_the_day import plan_from, whole_trip


@pytest.fixture
def tab(tab):
    tab.edit(edits.setting("tours", 2))
    tab.edit(edits.setting("free_days", False))
    tab.edit(edits.setting("date", dt.date(2027, 5, 8)))
    return tab


def group(tab, *labels):
    tab.edit(place_edits.group(place(tab, labels[0]), [place(tab, label) for label in labels]))


def test_a_sunset_brings_its_evening_and_undo_takes_both_back(tab):
    name = days(tab)[0][0]
    tab.edit(place_edits.time_of_day(place(tab, name), "sunset"))
    assert "Each day now has an evening outing" in told(tab)
    assert [s.name for tour in settle(tab).itinerary.tours for s in tour.outings[1]] == [name]
    tab.undo()
    assert (tab.space.trip.settings.evening, place(tab, name).when) == (None, "")


def test_a_restaurant_that_opens_only_for_dinner_brings_an_evening_and_is_planned(tab):
    position = tab.space.trip.start.position
    Hands(tab).add_place(Place("Inn", position, category="Restaurant", hours="17:30-23:00"))
    meals = [stop.meal for tour in settle(tab).itinerary.tours for stop in tour.outings[1]]
    assert (meals, place(tab, "Inn").role) == (["dinner"], "must")
    tab.edit(wish(tab, "Inn", ""))
    tab.edit(edits.setting("evening", None))
    shown = settle(tab)
    assert list(left_out(shown.trip, shown.itinerary).values()) == ["needs an evening outing"]


def test_a_group_has_the_order_that_it_was_given_and_moves_as_one(tab):
    first, second = days(tab)[1][-1], days(tab)[0][0]
    group(tab, first, second)
    day = next(number for number, stops in enumerate(days(tab)) if first in stops)
    Hands(tab).move(second, 1 - day)
    assert days(tab)[1 - day][-2:] == [first, second]
    with pytest.raises(InputError, match="is in a group"):
        Hands(tab).move(second, 1 - day, first)
    Hands(tab).take_out(first)
    assert second in days(tab)[1 - day]
    assert not settle(tab).itinerary.is_broken


def test_planning_from_now_is_kept_and_can_be_undone(tab, open_again):
    before = days(tab)
    done = place(tab, before[0][0])
    tab.edit(place_edits.booking(done, dt.time(10), 1))
    before = days(tab)
    tab.edit(plan_from(Now(1, dt.time(14, 10)), {done.id}))
    after = days(tab)
    assert done.name not in after[0] + after[1]
    assert settle(tab).itinerary.tours[0].start.name == done.name
    assert place(tab, done.name).done_at == (1, 600)
    assert days(open_again(tab)) == after
    tab.edit(whole_trip())
    assert done.name in days(tab)[0]
    tab.undo()
    assert days(tab) == after
    tab.undo()
    assert days(tab) == before


def test_a_day_that_is_locked_or_has_must_sees_can_still_run_late(tab):
    today = days(tab)[0]
    for name in today:
        tab.edit(place_edits.fixed_day(place(tab, name), 1))
    settle(tab)
    Hands(tab).lock(0, True)
    tab.edit(plan_from(Now(1, dt.time(16, 55)), set()))
    assert days(tab)[0] == []
    assert set(days(tab)[1]) >= set(today)
    assert tab.space.planner.failure is None


def test_nothing_is_planned_or_moved_to_a_day_that_is_over(tab):
    name = days(tab)[0][0]
    tab.edit(wish(tab, name, "must"))
    tab.edit(plan_from(Now(2, dt.time(9)), set()))
    assert (days(tab)[0], name in days(tab)[1]) == ([], True)
    with pytest.raises(InputError, match="Day 1 is over"):
        Hands(tab).move(name, 0)
