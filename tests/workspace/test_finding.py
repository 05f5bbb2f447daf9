"""A list of names becomes a trip, and what the user says about its lines lasts."""

import threading

import pytest
from editing import place, settle, told, wish
from helpers import eventually
from servers import photon, stand_in
from town import at, town_map

from toplanner import InputError
from toplanner.maps.destinations import Destination
from toplanner.maps.search.matches import Match
from toplanner.readers.draft import Draft
from toplanner.travel.geocoding import PhotonGeocoder
from toplanner.workspace.editing import list_edits, map_edits, place_edits
from toplanner.workspace.list_finder import ListFinder
from toplanner.workspace.map_importer import MapImporter
from toplanner.workspace.session import BrowserSession

NOTE = """Gridley weekend

Must do:
- Old Minster at 11
- Clock Musem, 2h
Others:
- East Castle, 21:00
- Bean There
- Atlantis - ask Sam
"""
GRIDLEY = Destination("Gridley", "city", "", "DE", "Germany", at(2, 2), 0.0, at(2, 2))


def finish(tab):
    if tab.space.map_work:
        tab.space.map_work.activity.wait()
        MapImporter(tab).settle()


def paste(tab, text):
    ListFinder(tab).open_file(Draft(text.encode(), "Pasted places"))
    finish(tab)


def line(tab, name):
    return next(line for line in tab.space.history.state.lines if line.name == name)


def statuses(tab):
    return [line.status for line in tab.space.history.state.lines]


@pytest.fixture
def pasted(start_server):
    tab = BrowserSession(start_server(), "browser")
    paste(tab, NOTE)
    return tab


@pytest.fixture
def found(pasted):
    MapImporter(pasted).take("map", town_map(), "town.osm.pbf")
    finish(pasted)
    return pasted


def test_a_note_is_a_trip_before_anything_is_found(pasted, open_again):
    tab = open_again(pasted)
    assert (tab.space.trip.name, tab.space.trip.settings.tours) == ("Gridley weekend", 2)
    assert (len(tab.space.trip.places), statuses(tab)) == (0, ["new"] * 5)


def test_the_plan_starts_from_the_sure_ones_and_the_rest_stay_with_the_trip(found, open_again):
    tab = open_again(found)
    assert statuses(tab) == ["found", "found", "found", "open", "open"]
    assert len(settle(tab).itinerary.visited) == 3
    assert (place(tab, "Old Minster").booked_at.hour, place(tab, "Clock Musem").visit) == (11, 120)
    assert line(tab, "East Castle").suggestions[0].status == "unfit"
    assert "Bean There; Atlantis" in " ".join(tab.space.trip.places.warnings)
    tab.undo()
    assert (statuses(tab), tab.space.trip.settings.map) == (["new"] * 5, None)


def test_answers_place_move_and_leave_lines(found):
    cafe = line(found, "Bean There")
    found.edit(list_edits.choose(cafe, cafe.candidates[0]))
    found.edit(place_edits.priority(place(found, "Bean There"), "high"))
    found.edit(list_edits.choose(cafe, cafe.candidates[1]))
    moved = place(found, "Bean There")
    assert (moved.position, moved.score) == (cafe.candidates[1].position, 100)
    found.edit(list_edits.choose(line(found, "Atlantis"), Match("", at(4, 4))))
    assert place(found, "Atlantis").note == "ask Sam"
    found.edit(list_edits.leave([line(found, "Old Minster")]))
    assert "Old Minster" not in found.space.trip.places.labels
    found.edit(list_edits.choose(line(found, "Old Minster"), Match("", at(1, 1))))
    assert place(found, "Old Minster").booked_at.hour == 11


def test_a_corrected_note_keeps_every_answer(found, open_again):
    cafe, minster = line(found, "Bean There"), line(found, "Old Minster")
    found.edit(list_edits.choose(cafe, cafe.candidates[1]))
    found.edit(list_edits.leave([line(found, "Atlantis")]))
    found.edit(list_edits.answer_suggestions([(minster, minster.suggestions[1])], False))
    found.edit(place_edits.priority(place(found, "Clock Musem"), "low"))
    found.edit(wish(found, "East Castle", "skip"))
    tab = open_again(found)
    paste(tab, NOTE.replace("Musem, 2h", "Museum") + "- Green Park, 1h")
    assert tab.trip_id == found.trip_id
    assert statuses(tab) == ["found"] * 4 + ["left", "found"]
    assert place(tab, "Bean There").position == cafe.candidates[1].position
    assert (place(tab, "Old Minster").booked_at, place(tab, "Old Minster").role) == (None, "must")
    assert (place(tab, "Clock Museum").score < 20, place(tab, "Clock Museum").visit) == (True, None)
    assert (place(tab, "East Castle").role, place(tab, "Green Park").visit) == ("skip", 60)
    paste(tab, NOTE.replace("Musem, 2h", "Museum") + "- Green Park, 1h")
    assert "changes nothing" in told(tab)


def test_a_corrected_note_needs_no_second_search(found):
    found.edit(map_edits.remove_map())
    paste(found, NOTE.replace("Musem", "Museum") + "- Green Park")
    assert statuses(found) == ["found"] * 3 + ["open", "open", "new"]


def test_the_map_in_hand_serves_only_a_list_that_is_for_it(found):
    first = found.trip_id
    found.new_trip()
    paste(found, "Green Park\nHotel du Pont\nNowhere Inn")
    assert found.trip_id != first
    assert (found.space.trip.start.name, found.space.trip.uses_map) == ("Hotel du Pont", True)
    paste(found, "the cathedral\nthe castle\nColosseum\nPantheon")
    assert (statuses(found), found.space.trip.settings.map) == (["new"] * 4, None)


def test_a_map_of_another_town_changes_nothing(pasted):
    paste(pasted, "Colosseum\nPantheon")
    MapImporter(pasted).take("map", town_map(), "town.osm.pbf")
    with pytest.raises(InputError, match=r"None of your places.*Gridley"):
        finish(pasted)
    assert statuses(pasted) == ["new", "new"]


def test_a_second_files_names_join_and_outlast_a_new_version(found):
    ListFinder(found).add_file(Draft(b"Green Park\nMoon", "more"))
    finish(found)
    paste(found, NOTE + "- Moat")
    assert "Green Park" in found.space.trip.places.labels
    assert line(found, "Moon").status == "open"


def test_a_priority_is_one_click_also_where_all_scored_1(tab):
    with pytest.raises(InputError, match="scores of their own"):
        tab.edit(place_edits.priority(place(tab, "P1"), "high"))
    tab.open_file(Draft(b"name,lat,lon\nA,50,10\nB,50.01,10", "plain"))
    tab.edit(place_edits.priority(place(tab, "B"), "high"))
    assert [p.score for p in tab.space.trip.places] == [1, 3]


KNOWN = [
    {
        "name": name,
        "osm_key": "tourism",
        "osm_value": "museum",
        "lat": at(k, 0)[0],
        "lon": at(k, 0)[1],
    }
    for k, name in enumerate(["Old Minster", "Clock Museum", "East Castle"])
]


def search_online(tab, address, folder):
    tab.registry.geocoder = PhotonGeocoder(address, folder, 0)
    finder = ListFinder(tab)
    finder.set_destination(GRIDLEY)
    finder.search_online()
    return finder


def test_nothing_is_sent_before_the_destination_is_known(pasted, tmp_path):
    with stand_in(photon(KNOWN)) as (address, seen):
        pasted.registry.geocoder = PhotonGeocoder(address, tmp_path, 0)
        with pytest.raises(InputError, match="where you are going"):
            ListFinder(pasted).search_online()
    assert not seen


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((429, b"", ("Retry-After", "0")), "too many requests"),
        ((500, b""), "cannot be"),
        (None, "cannot be reached"),
    ],
)
def test_what_was_found_before_a_failure_is_kept_and_not_asked_for_again(
    pasted, tmp_path, reply, cause
):
    replies = iter([reply])

    def answer(path, query):
        usual = photon(KNOWN)(path, query)
        return next(replies, usual) if query["q"] == ["East Castle"] else usual

    with stand_in(answer) as (address, seen):
        for expected in (["found"] * 2 + ["new"] * 3, ["found"] * 3 + ["open"] * 2):
            finder = search_online(pasted, address, tmp_path)
            pasted.space.online_lookup.activity.wait()
            finder.settle()
            assert statuses(pasted) == expected
    assert cause in told(pasted)
    assert sum("Minster" in request.path for request in seen) == 1
    assert not any("Sam" in request.path for request in seen)
    assert pasted.space.trip.places.from_osm


def test_stop_does_not_wait_for_a_server_that_hangs(pasted, tmp_path):
    released = threading.Event()

    def answer(path, query):
        if query["q"] != ["Old Minster"]:
            released.wait(120)
        return photon(KNOWN)(path, query)

    with stand_in(answer) as (address, seen):
        finder = search_online(pasted, address, tmp_path)
        lookup = pasted.space.online_lookup
        eventually(lambda: len(seen) == 2)
        finder.settle(stop=True)
        assert statuses(pasted) == ["found"] + ["new"] * 4
        released.set()
        lookup.activity.wait()
    assert len(seen) == 2


def test_a_corrected_note_keeps_the_answers_for_namesakes_and_addresses(found):
    note = NOTE + "- Bean There\n- Moat House, 18 Mill Lane\n"
    paste(found, note)
    cafes = [line for line in found.space.history.state.lines if line.name == "Bean There"]
    for cafe, match in zip(cafes, cafes[0].candidates, strict=True):
        found.edit(list_edits.choose(cafe, match))
    found.edit(list_edits.choose(line(found, "Moat House"), Match("", at(0, 9))))
    answers = [line.match for line in found.space.history.state.lines]
    paste(found, note + "- Green Park")
    assert [line.match for line in found.space.history.state.lines][:-1] == answers
