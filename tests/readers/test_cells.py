"""Visit times, prices, hours and notes, as people and programs write them."""

import pytest
from helpers import CASES

from toplanner import Settings, Trip, read_places, readers
from toplanner.messages import reading as notes
from toplanner.readers.durations import visit_minutes
from toplanner.trips.model.visit_times import kind_of
from toplanner.trips.rules.hours_notes import reading_of


def read(titles, *rows):
    lines = [f"P{n}\t48.2{n}\t16.3\t{row}" for n, row in enumerate(rows)]
    return read_places("\n".join([f"name\tlat\tlon\t{titles}", *lines]).encode())


def test_ranges_and_words_for_visit_times():
    places = read_places(CASES / "visit-ranges.csv")
    assert [place.visit for place in places] == [90, 150, 37.5, 240, 45, 90, 120, 90, 50]
    assert notes.ROUGH_VISITS.find_in(places.warnings).data["count"] == 8


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        ("1 to 2 hrs", 90),
        ("30 min - 1 hour", 45),
        ("45-1h", 52.5),
        ("1h-1h30", 75),
        ("1-1h30", 75),
        ("1,5 bis 2 Std.", 105),
        ("between 1 and 2 hours", 90),
        ("1:00-1:30", 75),
        ("1～2時間", 90),
        ("約1時間半", 90),
        ("2-3个小时", 150),
        ("ca. 2 Stunden", 120),
        ("approx. 40 minutes (with the tower)", 40),
        ("More than 3 hours", 180),
        ("< 1 hour", 45),
        ("½ day", 240),
        ("Half-day", 240),
        ("half an hour", 30),
        ("1 1/2 hours", 90),
        ("two hours", 120),
        ("a couple of hours", 120),
        ("Full day", 420),
        ("20-30", 25),
        ("09:00-17:00", None),
        ("2 days", None),
        ("11 days", None),
        ("-5", None),
        ("long", None),
    ],
)
def test_other_visit_times(cell, minutes):
    assert visit_minutes(cell) == minutes


@pytest.mark.parametrize(
    ("cell", "visit", "hours"),
    [
        ("1-2", 90, ""),
        ("2-3 h", 150, ""),
        *((cell, None, cell) for cell in ("9-17", "10-18 h", "9h-17h", "9-5", "All day")),
    ],
)
def test_a_range_under_hours_is_a_visit_only_if_it_is_no_time_of_day(cell, visit, hours):
    (place,) = read("hours", cell)
    assert (place.visit, place.hours) == (visit, hours)


@pytest.mark.parametrize(
    ("name", "costs", "currency"),
    [
        ("price-words.csv", [10, 15, 9, 14, 20], "€"),
        ("price-dropped.csv", [0, 50, 180, 90], "元"),
        ("header-dutch.csv", [12.5, 6, 0], "€"),
        ("header-japanese.csv", [500, 0, 1200], "円"),
    ],
)
def test_prices(name, costs, currency):
    places = read_places(CASES / name)
    assert ([place.cost for place in places], places.currency) == (costs, currency)


@pytest.mark.parametrize(
    ("cell", "cost"),
    [
        ("Children £4, adults £9.50", 9.5),
        ("€15 adults €7 children", 15),
        ("Erwachsene 12,50 €, Kinder 6 €", 12.5),
        ("大人1,200円 小人600円", 1200),
        ("12 EUR per person", 12),
        ("€10 kids free", 10),
        ("€10,€5 reduced", 10),
        ("€12, family ticket €30", 12),
        ("€8 (€14 with the tower)", 8),
        ("Adults 15, children 7", 15),
        ("15 (students 7)", 15),
        ("from 9", 9),
        ("Free (tower €5)", 0),
        ("Free (donations welcome)", 0),
        ("Free (under 18), €10", 10),
        ("Free on Sundays, otherwise €10", 10),
        ("Free for under 18", None),
        ("Children €7", None),
        ("$$", None),
    ],
)
def test_the_price_is_an_adults(cell, cost):
    assert read("cost", cell)[0].cost == cost


def test_a_plain_rating_comes_before_the_score_of_one_aspect():
    assert readers.read(CASES / "rating-and-subscores.csv")[1].roles["score"] == "rating"
    assert read("food_rating\tGoogle rating", "2\t4")[0].score == 4
    assert read("rating\ttotal score", "2\t4")[0].score == 4


def test_places_that_have_closed_down_are_never_open():
    places = read_places(CASES / "apify.json")
    assert [reading_of(place.hours) == "closed" for place in places] == [False, True, True]
    assert notes.CLOSED_DOWN.find_in(places.warnings).data["count"] == 2


@pytest.mark.parametrize(
    ("title", "shut", "running"),
    [
        ("business_status", "CLOSED_TEMPORARILY", "OPERATIONAL"),
        ("Status", "Permanently closed", "Open"),
        ("is_closed", "true", "false"),
        ("Closed permanently", "yes", ""),
    ],
)
def test_other_marks_of_closing_down(title, shut, running):
    places = read(f"hours\t{title}", f"9:00-17:00\t{shut}", f"9:00-17:00\t{running}")
    assert [reading_of(place.hours) for place in places] == ["closed", "daily 09:00-17:00"]


def test_headers_that_a_shapefile_has_cut_short():
    assert read_places(CASES / "short-headers.geojson")[0].hours == "We-Su 12:00-20:00"
    (place,) = read("DESCRIPTIO\trating\treview_cou", "Old\t4\t120")
    assert (place.note, place.reviews) == ("Old", 120)


def test_days_and_times_in_columns_of_their_own():
    places = read_places(CASES / "header-japanese.csv")
    assert reading_of(places[0].hours) == "Tue-Sun 09:00-17:00, closed Mon"
    assert [note.code for note in places.warnings] == ["no-score-column"]
    for days in ("Tue-Sun", "火曜日～日曜日"):
        (place,) = read("days open\topen\tclose", f"{days}\t9:00\t17:00")
        assert reading_of(place.hours) == reading_of(places[0].hours)


def test_notes_under_a_chinese_header():
    assert read_places(CASES / "note-header.csv")[0].note == "需要預約"


@pytest.mark.parametrize(
    ("role", "cell"),
    [("hours", "09:00-17:00"), ("cost", "12 €"), ("note", "Ring twice and wait for the keeper")],
)
def test_a_column_with_an_unknown_title_is_offered_by_its_values(role, cell):
    offer = notes.VAGUE_COLUMNS.find_in(read("Muuta", cell).warnings)
    assert offer.data == {"role": role, "columns": ["Muuta"]}


def test_hours_under_a_title_for_notes_are_offered():
    offer = notes.VAGUE_COLUMNS.find_in(read_places(CASES / "name-flag.json").warnings)
    assert offer.data == {"role": "hours", "columns": ["MEMO_TIME"]}


def test_the_head_of_a_name_decides_the_visit_time():
    trip = Trip(read_places(CASES / "kinds.csv"), Settings(visit="auto"))
    kinds = ["Park or garden", "Park or garden", "Tower", "Market or shops"]
    assert [kind_of(place.category, place.name) for place in trip.places] == kinds
    assert [trip.visit(index) for index in range(4)] == [45] * 4


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("Tower Bridge", "Bridge"),
        ("Castle Street", "Square or street"),
        ("Museum of the Old Bridge", "Museum"),
        ("Garden of the Wex Museum", "Park or garden"),
        ("Statue of Wex Museum", "Museum"),
        ("Wex Castle and Gardens", "Castle or palace"),
        ("Owl Tower (near the market)", "Tower"),
        ("Piazza Fontana", "Square or street"),
        ("Parco della Torre", "Park or garden"),
        ("Palazzo Alto Gardens", "Park or garden"),
        ("Museum Taman Wex", "Museum"),
        ("Museum Island", "Nature or beach"),
        ("Wex Shopping Street", "Market or shops"),
        ("Cafe Lake View", "Cafe or bar"),
        ("Wex National Park", "Nature or beach"),
        ("amusement_park", "Theme park"),
        ("Zoological Garden", "Zoo"),
        ("Cathedral Church of St Wex", "Cathedral"),
        ("place_of_worship", "Church or temple"),
        ("park, museum", "Museum"),
    ],
)
def test_the_heads_of_other_names(name, kind):
    assert kind_of("", name) == kind
