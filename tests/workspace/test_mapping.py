import datetime as dt

import pytest
from dashboard import as_csv
from editing import Hands
from helpers import eventually, scattered
from land import land
from town import at, town_feed, town_map, town_trip

from toplanner import InputError, export, solve
from toplanner.jobs.pool import Pool
from toplanner.maps.search.matches import Match
from toplanner.readers.draft import Draft
from toplanner.workspace.editing import edits, map_edits
from toplanner.workspace.map_importer import MapImporter
from toplanner.workspace.registry import Registry
from toplanner.workspace.session import BrowserSession


def finish(tab):
    tab.space.map_work.activity.wait()
    MapImporter(tab).settle()
    return tab.space.trip


def take(tab, kind="map"):
    MapImporter(tab).take(kind, town_map() if kind == "map" else town_feed(), kind)
    return finish(tab)


def planned(tab):
    tab.space.planner.keep_up()
    eventually(lambda: not tab.space.planner.solving)
    return tab.space.shown.itinerary


@pytest.fixture
def in_town(start_server):
    """On a list of two places with no scores."""
    tab = BrowserSession(start_server(), "browser")
    rows = "name,lat,lon\nOld Minster,{},{}\nEast Castle,{},{}".format(*at(1, 1), *at(9, 0))
    tab.open_file(Draft(rows.encode(), "Mine"))
    tab.edit(edits.setting("tours", 1))
    return tab


def test_a_region_is_planned_by_car_and_the_next_town_on_foot_again(start_server):
    tab = BrowserSession(start_server(), "browser")
    MapImporter(tab).take("map", land(towns=3), "land.osm.pbf")
    assert finish(tab).settings.mode == "drive"
    tab.language = "fr"
    town = take(tab)
    assert (town.settings.mode, town.places[0].name) == ("walk", "Vieille cathédrale")
    MapImporter(tab).add_sights(at(2, 2), 5)
    with pytest.raises(InputError, match="has all the sights there already"):
        finish(tab)


def test_a_map_of_the_trips_places_keeps_them_and_their_way_of_travel(in_town):
    in_town.edit(edits.setting("speed", 15.0))
    places = in_town.space.trip.places
    trip = take(in_town)
    assert (trip.places, trip.settings.mode, trip.settings.speed) == (places, "cycle", None)
    assert planned(in_town).tours[0].path
    in_town.open_file(Draft(as_csv(scattered(4)), "Munich"))
    assert in_town.space.trip.settings.map is None


def test_a_map_of_elsewhere_opens_as_a_new_trip(tab, open_again):
    before = open_again(tab)
    assert take(tab).name == "Gridley"
    assert tab.trip_id != before.trip_id
    assert before.look().trip.name == "Munich"


def test_scores_are_estimated_and_further_sights_are_added_once(in_town):
    map_importer = MapImporter(in_town)
    assert not map_importer.can_estimate
    take(in_town)
    assert map_importer.can_estimate
    map_importer.estimate()
    minster, castle = finish(in_town).places
    assert minster.score > castle.score > 1
    map_importer.add_sights(at(5, 2), 8)
    assert len(finish(in_town).places) == 5
    map_importer.add_sights(at(5, 2), 8)
    with pytest.raises(InputError, match="has all the sights there already"):
        finish(in_town)


def test_a_timetable_brings_a_date_and_a_move_by_hand_is_timed_on_it(in_town):
    with pytest.raises(InputError, match="map first"):
        take(in_town, "timetable")
    take(in_town)
    with pytest.raises(InputError, match="needs the city's timetable"):
        in_town.edit(map_edits.mode("transit"))
    in_town.edit(map_edits.stay_at(Match("Hotel", at(0, 0)), ["start"]))
    assert take(in_town, "timetable").settings.date == dt.date(2023, 6, 5)
    assert planned(in_town).tours[0].rides
    Hands(in_town).take_out("Old Minster")
    assert [ride.leg for ride in in_town.space.shown.itinerary.tours[0].rides] == [0, 1]


def test_a_saved_plan_shows_without_its_map_and_is_checked_once_that_is_back(tmp_path, monkeypatch):
    trip = town_trip({"A": (2, 2)})
    saved = export(trip, solve(trip), "json")
    monkeypatch.setenv("TOPLANNER_HOME", str(tmp_path))
    tab = BrowserSession(registry := Registry(tmp_path, Pool(1)), "browser")
    try:
        tab.open_file(Draft(saved, "saved"))
        checks = tab.space.rechecks
        assert "is not here" in eventually(lambda: checks.check_plan() or checks.plan_error)
        assert tab.space.shown.itinerary.tours[0].path
        assert take(tab).settings == trip.settings
        eventually(lambda: checks.check_plan() or not checks.checking_plan)
        assert not checks.plan_error
        assert tab.space.shown.itinerary.visited == {0}
    finally:
        registry.close()
