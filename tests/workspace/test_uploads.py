import datetime as dt
from dataclasses import replace

import pytest
from dashboard import as_csv
from editing import Hands, place, told, wish
from helpers import scattered

from toplanner import Place, Places, Settings, Trip
from toplanner.maps.search.matches import Match
from toplanner.readers.draft import Draft
from toplanner.travel.matrix import Matrix
from toplanner.workspace.editing import edits, list_edits, place_edits

MATRIX = Matrix(tuple(f"P{i}" for i in range(6)), ((5.0,) * 6,) * 6)
LISBON = b"name,lat,lon\nCastle,38.71,-9.13\nTower,38.69,-9.21\nP1,38.7,-9.15\n"


def work_on(tab):
    old = tab.space.trip.places
    new = Places([*old.with_change(1, score=500, role="must").rows[:5], Place("Own", (48.1, 11.5))])
    for edit in (
        place_edits.table(old, new),
        edits.matrix(MATRIX),
        edits.name("With Anna"),
        edits.setting("start", "P0"),
        edits.day(1, end="P2", tmax=100),
        edits.weight("Art", 2),
    ):
        tab.edit(edit)
    return tab.space.trip


def test_a_corrected_file_keeps_everything_that_the_user_did(tab, open_again):
    before = work_on(tab)
    tab = open_again(tab)
    corrected = scattered(7).places.with_change(1, visit=3).with_change(3, score=9)
    tab.open_file(Draft(as_csv(Trip(corrected)), "Munich v2"))
    trip = tab.space.trip
    assert (trip.name, trip.matrix, trip.settings) == ("With Anna", MATRIX, before.settings)
    assert trip.places.labels == ("P0", "P1", "P2", "P3", "P4", "P6", "Own")
    assert trip.places[1] == replace(corrected[1], score=500, role="must")
    assert trip.places[3].score == 9


def test_another_city_is_a_new_trip_and_the_old_one_stays_whole(tab):
    tab.edit(edits.setting("date", dt.date(2027, 5, 3)))
    tab.edit(edits.setting("tours", 3))
    before, old_id = work_on(tab), tab.trip_id
    tab.open_file(Draft(LISBON, "Lisbon"))
    trip, settings = tab.space.trip, tab.space.trip.settings
    assert (trip.matrix, settings.start, settings.date, settings.days) == (None, None, None, ())
    assert (settings.tours, settings.weights) == (3, {"Art": 2})
    assert [place.role for place in trip.places] == [""] * 3
    assert "With Anna is under My trips" in told(tab)
    assert [entry.name for entry in tab.registry.trips_of(tab.browser)] == ["Lisbon", "With Anna"]
    tab.open(old_id)
    assert tab.space.trip == before


def test_after_new_trip_even_the_same_list_starts_afresh(tab):
    before, old_id = work_on(tab), tab.trip_id
    tab.new_trip()
    assert tab.is_starting
    tab.open_file(Draft(as_csv(scattered(6)), "Again"))
    assert (tab.is_starting, tab.space.trip.places) == (False, scattered(6).places)
    tab.open(old_id)
    assert tab.space.trip == before


def listing(*rows):
    return Draft("\n".join(["name,lat,lon,score", *rows]).encode(), "list")


STEADY = ("Zoo,48.20,11.60,1", "Opera,48.21,11.60,1", "Park,48.22,11.60,1", "Hall,48.23,11.60,1")


@pytest.mark.parametrize(
    "corrected",
    [
        "Colosseum,48.10,11.50,5",
        "Colosseum,48.102,11.501,5",
        "KOLLOSEUM,48.15,11.55,5",
        "Flavian Amphitheatre,48.10001,11.50,5",
    ],
)
def test_a_corrected_place_keeps_its_booking_and_its_id(tab, corrected):
    tab.open_file(listing("Kolloseum,48.10,11.50,5", *STEADY))
    old = place(tab, "Kolloseum")
    tab.edit(place_edits.booking(old, dt.time(10), 1))
    tab.open_file(listing(*STEADY, corrected))
    new = tab.space.trip.places[-1]
    assert (new.id, new.booked_at, len(tab.space.trip.places)) == (old.id, dt.time(10), 5)
    assert f"Kolloseum is now {corrected.split(',')[0]}" in told(tab)


def test_a_neighbour_with_another_number_does_not_inherit_a_booking(tab):
    tab.open_file(listing("Harbour Pier 17,48.10,11.50,5", *STEADY))
    tab.edit(place_edits.booking(place(tab, "Harbour Pier 17"), dt.time(10), 1))
    tab.open_file(listing("Harbour Pier 19,48.102,11.50,5", *STEADY))
    assert not place(tab, "Harbour Pier 19").required
    assert "This removed the booking of Harbour Pier 17 at 10:00 on day 1" in told(tab)


def test_a_deleted_row_stays_out_when_it_is_respelled_or_goes_and_returns(tab, open_again):
    tab.open_file(listing("Old Mnit,48.10,11.50,5", *STEADY))
    places = tab.space.trip.places
    tab.edit(place_edits.table(places, Places(places.rows[1:])))
    for version in (["Old Mint,48.10,11.50,5"], [], ["Old Mint,48.10,11.50,6"]):
        tab = open_again(tab)
        tab.open_file(listing(*version, *STEADY))
        assert len(tab.space.trip.places) == 4


@pytest.mark.parametrize(
    ("name", "count", "said"),
    [
        ("Little Old Mint", 4, "Little Old Mint (taken for Old Mint)"),
        ("Casino", 5, "Casino (where Old Mint was)"),
    ],
)
def test_a_doubt_about_a_deleted_row_is_told(tab, name, count, said):
    tab.open_file(listing("Old Mint,48.10,11.50,5", *STEADY))
    places = tab.space.trip.places
    tab.edit(place_edits.table(places, Places(places.rows[1:])))
    tab.open_file(listing(f"{name},48.10,11.50,5", *STEADY))
    assert (len(tab.space.trip.places), said in told(tab)) == (count, True)


def test_two_rows_that_share_one_with_a_long_list_are_another_trip(tab):
    tab.open_file(Draft(as_csv(scattered(20)), "Long"))
    long = tab.trip_id
    tab.open_file(Draft(as_csv(scattered(1)) + b"\nOpera,-33.85,151.21,1,30", "Two"))
    assert tab.trip_id != long


def test_a_place_that_was_added_by_hand_is_there_once_when_the_list_gains_it(tab):
    tab.open_file(listing(*STEADY))
    Hands(tab).add_place(Place("the old mint", (48.2151, 11.6002), note="Ring twice"))
    tab.open_file(listing("The Old Mint,48.215,11.60,9", *STEADY))
    mint = tab.space.trip.places[0]
    assert (len(tab.space.trip.places), mint.name) == (5, "The Old Mint")
    assert (mint.role, mint.note, mint.score) == ("must", "Ring twice", 9)


def test_the_filter_and_the_columns_are_remembered_or_their_loss_is_told(tab, open_again):
    def towns(header):
        rows = [f"S{n},{38 + n % 2},{n / 100},1,{n + 2},{'AB'[n % 2]}" for n in range(8)]
        return Draft("\n".join([header, *rows]).encode(), "towns")

    tab.open_file(towns("name,lat,lon,rating,fun,town"))
    tab.read_again(tab.space.draft, keep={"town": ["A"]}, columns={"score": "fun"})
    tab = open_again(tab)
    tab.open_file(towns("name,lat,lon,rating,Fun,Town"))
    assert [place.score for place in tab.space.trip.places] == [2, 4, 6, 8]
    assert "with the filter on town (A)" in told(tab)
    tab.open_file(towns("name,lat,lon,rating,joy,where"))
    assert len(tab.space.trip.places) == 8
    assert "could not be read with the filter on town (A) or the column 'Fun'" in told(tab)


def test_positions_that_were_confirmed_by_address_are_remembered(tab, open_again):
    tab.open_file(listing("Bakery,,,3", *STEADY))
    tab.edit(list_edits.choose(tab.space.history.state.lines[0], Match("", (48.205, 11.6))))
    tab = open_again(tab)
    tab.open_file(listing(*STEADY, "Bakery,,,4"))
    assert (place(tab, "Bakery").position, place(tab, "Bakery").score) == ((48.205, 11.6), 4)


def test_namesakes_have_labels_of_their_own_and_an_edit_hits_one(tab):
    tab.open_file(listing("Cafe,50.301,10.5,3", "Cafe,50.305,10.5,4", "Cafe (2),50.303,10.5,5"))
    assert tab.space.trip.places.labels == ("Cafe", "Cafe (3)", "Cafe (2)")
    tab.edit(wish(tab, "Cafe (2)", "skip"))
    assert [place.role for place in tab.space.trip.places] == ["", "", "skip"]


def test_if_it_fits_says_that_it_removes_a_booking(tab):
    tab.edit(place_edits.booking(place(tab, "P1"), dt.time(10), 1))
    assert not told(tab)
    tab.edit(wish(tab, "P1", ""))
    assert told(tab) == "This removed the booking of P1 at 10:00 on day 1. Undo brings it back."


def test_a_hotel_near_the_new_places_stays_the_start(tab):
    tab.edit(edits.setting("start", "P0"))
    tab.open_file(Draft(b"name,lat,lon\nZoo,48.1,11.55\nPark,48.16,11.6\n", "More"))
    assert tab.space.trip.settings.start == scattered(6).places[0].position
    assert tab.space.trip.name == "More"


def test_a_file_whose_columns_must_be_chosen_does_not_inherit_the_start(tab):
    tab.edit(edits.setting("start", "P0"))
    tab.open_file(Draft(b"name,u,v\nCastle,38,-9\nTower,39,-9\n", "Lisbon"))
    assert not tab.space.trip.places
    tab.read_again(tab.space.draft, columns={"lat": "u", "lon": "v"})
    tab.space.planner.job.wait()
    assert (tab.space.planner.job.error, tab.space.trip.name) == ("", "Lisbon")
    assert tab.space.shown.itinerary.tours


def test_choosing_another_column_keeps_edits_also_after_a_choice_that_failed(tab):
    tab.open_file(Draft(b"name,lat,lon,rating,fun\nA,41.9,12.5,1,7\nB,41.901,12.5,2,8\n", "Two"))
    tab.edit(wish(tab, "B", "must"))
    tab.read_again(tab.space.draft, columns={"lat": "name"})
    assert tab.space.draft.error
    tab.read_again(tab.space.draft, columns={"score": "fun"})
    assert [(p.score, p.role) for p in tab.space.trip.places] == [(7, ""), (8, "must")]


def test_after_opening_an_older_pin_the_newer_file_is_read_whole(tab):
    tab.pin("First")
    newer = Trip(scattered(7).places.with_change(0, score=77))
    tab.open_file(Draft(as_csv(newer), "Newer"))
    tab.open_plan("First", tab.space.pins["First"])
    tab.open_file(Draft(as_csv(newer), "Newer"))
    assert tab.space.trip.places == newer.places
    assert "but not places that you added" in told(tab)


def test_edits_of_places_that_a_filter_drops_are_named(tab):
    tab.edit(wish(tab, "P1", "must"))
    tab.read_again(tab.space.draft, keep={"name": ["P0", "P2"]})
    assert "This removed the must-see mark of P1" in told(tab)


def test_a_new_place_on_the_spot_of_a_removed_one_stays(tab):
    old = tab.space.trip.places
    tab.edit(place_edits.table(old, Places(old.rows[1:])))
    tab.open_file(Draft(as_csv(Trip(old.with_change(0, name="Museum"))), "Newer"))
    assert tab.space.trip.places[0].name == "Museum"


def test_a_new_trip_is_steady_and_favours_highlights_only_for_star_ratings(tab):
    settings = tab.space.trip.settings
    assert (settings.pace, settings.visit, settings.favour) == ("steady", "auto", "score")
    assert settings.lunch
    assert settings.spread
    tab.edit(edits.limit("at_least", "Zoo", 1))
    tab.open_file(Draft(b"name,lat,lon,stars\nA,38.7,-9.1,5\nB,38.71,-9.1,4\n", "Stars"))
    assert (tab.space.trip.settings.favour, tab.space.trip.settings.at_least) == ("highlights", {})
    tab.open_file(Draft(b"name,x,y,rating\nA,0,0,4.5\nB,1,1,4.2\n", "Plane"))
    assert tab.space.trip.settings == Settings()
    tab.open_file(Draft(LISBON, "Lisbon"))
    assert tab.space.trip.settings.pace == "steady"
