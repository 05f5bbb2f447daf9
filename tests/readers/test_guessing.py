import pytest
from helpers import CASES

from toplanner import read_places, readers
from toplanner.readers.draft import Draft
from toplanner.trips.rules.hours_notes import reading_of


def read(titles, *rows):
    lines = [f"P{n},48.2{n},16.3{n},{row}" for n, row in enumerate(rows)]
    trip, reading = readers.read("\n".join([f"name,lat,lon,{titles}", *lines]).encode())
    return trip.places, reading.roles


def test_a_histogram_of_ratings():
    places = read_places(CASES / "rating-histogram.csv")
    assert [(place.score, place.reviews) for place in places] == [(5, 440), (3, 260), (4.5, 190)]


def test_a_column_called_rate():
    assert [place.score for place in read_places(CASES / "rate-column.csv")] == [4.9, 1.2, 4.4]


def test_scores_that_are_all_zero():
    places = read_places(CASES / "all-scores-zero.csv")
    assert {place.score for place in places} == {1}
    assert "every place scores 1" in places.warnings[0]


def test_the_header_of_a_file_with_no_positions():
    draft = Draft((CASES / "header-lost.csv").read_bytes(), "lost")
    assert draft.table.header == ["id", "name", "kind", "address", "notes"]
    assert len(draft.lines) == 3


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("min_height", ["4", "12"]),
        ("min_age", ["12", "18"]),
        ("utcOffsetMinutes", ["120", "120"]),
        ("minutes_from_hotel", ["10", "25"]),
        ("time", ["09:30", "14:00"]),
        ("duration", ["1", "1.5"]),
        ("visit_count", ["10", "25"]),
        ("hourly_rate", ["4", "5"]),
        ("rate", ["120", "85"]),
        ("rating_5", ["3", "4"]),
        ("5 star ratings", ["3", "4"]),
        ("property_value", ["300", "400"]),
        ("points of interest", ["3", "4"]),
        ("opening_hours_open_now", ["true", "false"]),
        ("queue_duration", ["10", "25"]),
        ("difficulty_rating", ["3", "4"]),
        ("type", ["node", "way"]),
    ],
)
def test_a_column_that_only_looks_the_part_is_not_taken(title, cells):
    assert set(read(title, *cells)[1]) == {"name", "lat", "lon"}


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("user_ratings_total", "1200"),
        ("Reviews", "1.2K"),
        ("ratings", '"1,200"'),
        ("Anzahl Bewertungen", "1.200"),
    ],
)
def test_a_count_of_reviews_is_kept_beside_the_rating(title, cell):
    (place,) = read(f"{title},rating", f"{cell},4.5")[0]
    assert (place.score, place.reviews) == (4.5, 1200)


def test_with_no_rating_the_count_is_the_score_and_that_is_said():
    places = read("review_count", "120")[0]
    assert (places[0].score, places[0].reviews) == (120, 120)
    assert "scores its count of reviews" in places.warnings[0]
    assert read("rating", '"4.5 (1,200)"')[0][0].reviews == 1200


def test_rivals_are_named():
    warnings = read("rating,popularity,duration,time spent", "4,70,30,45")[0].warnings
    assert "from 'rating'; 'popularity' could also be used" in warnings[0]
    assert "from 'duration'; 'time spent' could also be used" in warnings[1]


def test_identifiers_are_no_names():
    text = b"name,title,lat,lon\nplaces/Zz0abc,Tower,48.2,16.3"
    assert read_places(text)[0].name == "Tower"


def test_a_column_for_each_weekday():
    (place,) = read("Mo,Di,Mi,Do,Fr,Sa,So", "geschlossen,9-17,9-17,9-21,9-17,,")[0]
    assert reading_of(place.hours) == "Tue, Wed, Fri 09:00-17:00, Thu 09:00-21:00, closed Sat-Mon"


def test_two_columns_for_each_weekday():
    titles = ",".join(f"{day}_open,{day}_close" for day in ("mon", "tue", "wed", "thu", "fri"))
    (place,) = read(titles, ",,9:00,17:00,9:00,17:00,9:00,21:00,9:00,17:00")[0]
    assert reading_of(place.hours) == "Tue, Wed, Fri 09:00-17:00, Thu 09:00-21:00, closed Sat-Mon"


def test_a_column_of_closed_days():
    places = read("Hours of operation,Weekly Off", "10-18,Monday", "10-18,None")[0]
    assert [reading_of(place.hours)[:7] for place in places] == ["Tue-Sun", "daily 1"]


def test_a_column_that_might_be_the_visit_time_is_named():
    places, roles = read("time until sunset", "30")
    assert "visit" not in roles
    assert "not used unless you choose it: 'time until sunset'" in places.warnings[0]
