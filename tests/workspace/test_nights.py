"""The nights of a road trip, as edits of a tab's trip."""

import datetime as dt

import pytest
from editing import Hands, days, place, settle
from helpers import round_the_lake

from toplanner import InputError, Now, Status, export, solve
from toplanner.maps.search.matches import Match
from toplanner.readers.draft import Draft
from toplanner.workspace.editing import edits, night_edits
from toplanner.workspace.editing.on_the_day import plan_from, whole_trip


@pytest.fixture
def tab(tab):
    trip = round_the_lake()
    tab.open_file(Draft(export(trip, solve(trip, time_limit=120), "json"), "lake.json"))
    return tab


def nights(tab):
    return [site.name for site in settle(tab).itinerary.nights]


def test_a_night_is_changed_by_hand_and_the_rest_is_planned_around_it(tab, open_again):
    before = nights(tab)
    tab.edit(night_edits.night(2, "H0"))
    after = nights(tab)
    assert (after[1], settle(tab).itinerary.status) == ("H0", Status.OPTIMAL)
    assert nights(open_again(tab)) == after != before
    tab.undo()
    assert (nights(tab), tab.space.trip.settings.nights) == (before, {})


def test_a_locked_day_keeps_its_stops_and_the_nights_on_both_sides(tab):
    stops, beds = days(tab)[1], nights(tab)[:2]
    Hands(tab).lock(1, True)
    tab.edit(edits.setting("tmax", 720))
    assert (days(tab)[1], nights(tab)[:2]) == (stops, beds)
    Hands(tab).lock(1, False)
    assert not tab.space.trip.settings.nights
    assert tab.space.trip.settings.day(1).between == (None, None)


def test_moving_a_stop_moves_no_night(tab):
    before, stop = nights(tab), days(tab)[0][0]
    Hands(tab).move(stop, 2)
    assert (nights(tab), stop in days(tab)[2]) == (before, True)
    with pytest.raises(InputError, match="is a hotel"):
        Hands(tab).bring_in("H1")


def test_planning_from_the_middle_of_a_day_keeps_the_nights_so_far(tab):
    before = nights(tab)
    tab.edit(plan_from(Now(3, dt.time(11)), set()))
    assert nights(tab)[:2] == before[:2]
    assert settle(tab).itinerary.tours[2].start.name == before[1]
    tab.edit(whole_trip())
    assert not tab.space.trip.settings.nights


def test_a_hotel_is_added_by_a_click_and_gets_a_price(tab):
    lat, lon = place(tab, "P5").position
    tab.edit(night_edits.add_hotel(Match("", (lat + 0.001, lon))))
    tab.edit(night_edits.price(place(tab, "Hotel near P5").id, 5))
    tab.edit(edits.setting("budget", 15))
    assert (nights(tab), settle(tab).itinerary.cost) == (["Hotel near P5"] * 3, 15)


def test_without_moving_on_every_day_is_back_at_the_start(tab):
    tab.edit(night_edits.moving_on(False))
    assert {tour.end.name for tour in settle(tab).itinerary.tours} == {"Airport"}
    tab.edit(night_edits.moving_on(True))
    assert len(set(nights(tab))) > 1
