"""Times of day, groups and planning from now, as edits of a trip."""

import datetime as dt

import pytest
from dashboard import as_csv
from editing import Hands, days, place, settle, told, wish
from helpers import scattered

from toplanner import InputError, Now, Place
from toplanner.readers.draft import Draft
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


def test_only_what_is_out_of_reach_is_given_up_and_that_is_said(tab):
    tab.edit(edits.setting("tours", 1))
    here, *others = days(tab)[0]
    tab.edit(wish(tab, here, "must"))
    tab.edit(place_edits.booking(place(tab, others[-1]), dt.time(15), 1))
    settle(tab)
    tab.edit(plan_from(Now(1, dt.time(14, 59), here), set()))
    assert "no longer time" in told(tab)
    assert f"This removed the booking of {others[-1]}" in told(tab)
    assert (place(tab, here).role, here in days(tab)[0]) == ("must", True)


def test_a_ticket_that_can_just_be_reached_is_kept(tab):
    there = place(tab, "P0")  # From here, the hotel is still in reach after a visit at 15:00.
    tab.edit(place_edits.booking(there, dt.time(15), 1))
    assert settle(tab).trip == tab.space.trip
    away = there.position[0] + 0.0098, there.position[1]  # It is just under 19 minutes on foot.
    tab.edit(plan_from(Now(1, dt.time(14, 40), away), set()))
    assert (days(tab)[0][0], place(tab, there.name).booked_at) == (there.name, dt.time(15))


def test_a_lock_stays_while_its_day_can_be_kept(tab):
    today = days(tab)[0]
    Hands(tab).lock(0, True)
    tab.edit(plan_from(Now(1, dt.time(9, 5)), set()))
    assert (days(tab)[0], settle(tab).itinerary.tours[0].locked) == (today, True)


def test_a_new_version_of_the_list_keeps_the_order_of_a_group(tab):
    group(tab, "P4", "P1", "P2")
    tab.open_file(Draft(as_csv(scattered(7)), "Munich"))
    trip = tab.space.trip
    assert (len(trip.places), [trip.places[i].name for i in trip.groups[0]]) == (
        7,
        ["P4", "P1", "P2"],
    )
