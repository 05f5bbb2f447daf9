from dataclasses import replace

from dashboard import as_csv
from editing import told, wish
from helpers import scattered

from toplanner import Place, Places, Settings, Trip
from toplanner.readers.draft import Draft
from toplanner.travel.matrix import Matrix
from toplanner.workspace.editing import edits, place_edits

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


def test_another_city_says_what_no_longer_applies_and_undo_brings_it_back(tab):
    before = work_on(tab)
    tab.open_file(Draft(LISBON, "Lisbon"))
    trip, notice = tab.space.trip, tab.notices.to_show()[-1].text
    assert (trip.matrix, trip.settings.start, trip.settings.days[1].end) == (None, None, None)
    assert (trip.settings.days[1].tmax, trip.settings.weights) == (100, {"Art": 2})
    assert [place.role for place in trip.places] == [""] * 3
    assert all(word in notice for word in ("edits", "starts", "matrix", "Undo"))
    tab.undo()
    assert tab.space.trip == before
    assert tab.space.draft is None


def test_a_hotel_near_the_new_places_stays_the_start(tab):
    tab.edit(edits.setting("start", "P0"))
    tab.open_file(Draft(b"name,lat,lon\nZoo,48.1,11.55\nPark,48.16,11.6\n", "More"))
    assert tab.space.trip.settings.start == scattered(6).places[0].position
    assert tab.space.trip.name == "More"


def test_a_file_whose_columns_must_be_chosen_does_not_inherit_the_start(tab):
    tab.edit(edits.setting("start", "P0"))
    before = tab.space.trip
    tab.open_file(Draft(b"name,u,v\nCastle,38,-9\nTower,39,-9\n", "Lisbon"))
    assert tab.space.draft.error
    assert tab.space.trip == before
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
    assert "but not any changes that you made" in told(tab)


def test_edits_of_places_that_a_filter_drops_are_named(tab):
    tab.edit(wish(tab, "P1", "must"))
    tab.read_again(tab.space.draft, keep={"name": ["P0", "P2"]})
    assert "but not your edits of P1" in told(tab)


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
