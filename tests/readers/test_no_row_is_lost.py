"""Whatever holds a place is either read or listed as dropped."""

import json

import pytest
from helpers import CASES

from toplanner import readers
from toplanner.readers.coordinates import parse_position


def read(source):
    """Return the names of the places, and those of the dropped rows."""
    if not isinstance(source, str):
        source = json.dumps(source) + "\n"
    trip, reading = readers.read(source.encode() if "\n" in source else CASES / source)
    return [place.name for place in trip.places], [row.name for row in reading.dropped]


def at(name):
    return {"name": name, "lat": 48 + ord(name[0]) / 1000, "lon": 11.5}


def test_a_day_that_begins_with_no_position():
    places, dropped = read("days-lost.json")
    assert places == ["Glass Museum", "Clock Tower", "Salt Mine", "Old Mint"]
    assert dropped == ["Lunch", "Breakfast", "Train", "Coffee", "Market", "Dinner"]


def test_days_with_a_hotel():
    places, dropped = read("days-with-hotel.json")
    assert places == [
        "Mill Inn",
        "Reed Museum",
        "Kiln Cafe",
        "Owl Tower",
        "Fern Walk",
        "Well House",
    ]
    assert dropped == ["Mill Inn"]


@pytest.mark.parametrize(
    ("document", "places", "dropped"),
    [
        ([{"stops": [{"name": "X"}]}, {"stops": [at("A"), "Y"]}], "A", "XY"),
        ({"Mon": [at("A")], "Tue": [{"name": "X"}], "tags": [{"name": "T"}]}, "A", "X"),
        ({"hotel": at("H"), "days": [{"stops": [at("A")]}]}, "HA", ""),
        ({"hotel": at("H"), "lunch": at("L"), "stops": [at("A"), at("B")]}, "HLAB", ""),
        ([{"day": 1, "morning": at("A"), "evening": at("B")}, {"morning": at("C")}], "ABC", ""),
        ({"day1": {"inn": at("H"), "stops": [at("A")]}, "day2": {"stops": [at("B")]}}, "HAB", ""),
        ([{"stops": [{"time": 9, "place": at("A")}, {"place": at("B")}]}], "AB", ""),
        ([{"parts": [{"stops": [{"name": "X"}, at("A")]}]}], "A", "X"),
        ([{**at("C"), "sights": [at("A"), at("B")]}], "AB", "C"),
        ({**at("C"), "sights": [at("A"), at("B")]}, "AB", "C"),
        ({"city": at("C"), "sights": [at("A")]}, "A", "C"),
        ([{**at("A"), "highlights": [at("B")]}, at("C")], "ABC", ""),
        ({"sights": [at("A")], "nearby": [at("N")]}, "A", "N"),
        ([{"lunch": {"name": "X"}, "stops": [at("A")]}], "A", "X"),
        ([{"inn": at("H"), "stops": [{"title": "A", "geo": {"lat": 48, "lng": 11}}]}], "HA", ""),
        ({"days": [[at("A")], [at("B")]]}, "AB", ""),
        ([[at("A")], [at("B")]], "AB", ""),
        ([{"name": "X"}] * 30 + [at("A")], "A", "X" * 30),
        ({"a": at("A"), "b": at("B"), "c": {"name": "X"}}, "AB", "X"),
        ([{**at("A"), "reviews": [{"name": "R"}]}], "A", ""),
    ],
)
def test_however_json_groups_its_places(document, places, dropped):
    assert read(document) == (list(places), list(dropped))


def test_waypoints_and_a_route():
    assert read("waypoints-and-route.gpx")[0] == [
        "Reed Museum",
        "Kiln Cafe",
        "Owl Tower",
        "Fern Walk",
    ]


def test_points_that_only_shape_a_route_or_repeat_a_waypoint_are_no_places():
    names = ["Hut", "RPT001", "", "Turn left onto Elm Row", "Well"]
    route = "".join(f'<rtept lat="61" lon="9"><name>{name}</name></rtept>' for name in names)
    text = f'<gpx><wpt lat="61.0" lon="9"><name>Hut</name></wpt><rte>{route}</rte></gpx>\n'
    assert read(text) == (["Hut", "Well"], [])


@pytest.mark.parametrize(
    ("text", "dropped"),
    [
        ("Inn,48.1,11.5\nname,lat,lon\nA,48.201,11.501", "Inn"),
        ("Lunch,,,\nA,48.201,11.501,x and y", "Lunch"),
        ("Lunch,,\nA,48.201,11.501", "Lunch"),
        ("Lunch,Cafe,Old Town,,\nA,Park,Hill,48.201,11.501", "Lunch"),
        ("Lunch,unknown,unknown\n" + "A,48.201,11.501\n" * 3, "Lunch"),
    ],
)
def test_the_first_rows_of_a_table(text, dropped):
    places, lost = read(text)
    assert (places, lost[0]) == (["A"], dropped)


def test_map_links():
    trip, reading = readers.read(CASES / "map-links.csv")
    positions = [(49.701, 9.401), (49.702, 9.402), (49.703, 9.403), (49.704, 9.404)]
    assert [place.position for place in trip.places] == positions
    assert [(row.name, row.cause.code) for row in reading.dropped] == [
        ("Well House", "link-without-position")
    ]


@pytest.mark.parametrize(
    "link",
    [
        "geo:0,0?q=49.7,9.4(Well)",
        "Well House https://maps.google.com/?q=49.7,9.4",
        "https://example.org/well or geo:49.7,9.4;u=30",
        "https://www.bing.com/maps?cp=49.7~9.4&lvl=16",
        "https://www.bing.com/maps?rtp=pos.49.1_9.1~pos.49.7_9.4_Well",
        "https://www.waze.com/live-map/directions?to=ll.49.7%2C9.4",
        "https://osmand.net/map?pin=49.7,9.4#15/49.1/9.1",
        "https://share.here.com/l/49.7,9.4,Well",
        "https://mapy.cz/zakladni?x=9.4&y=49.7&z=15",
        "https://yandex.ru/maps/?ll=9.1,49.1&whatshere%5Bpoint%5D=9.4%2C49.7",
        "https://www.openstreetmap.org/?lat=49.7&lon=9.4",
    ],
)
def test_other_links(link):
    assert parse_position(link) == (49.7, 9.4)


@pytest.mark.parametrize(("name", "repeats"), [("wikidata.csv", 2), ("twice.csv", 1)])
def test_a_repeated_row_is_one_place(name, repeats):
    trip, reading = readers.read(CASES / name)
    assert len(trip.places) == 3
    assert [row.cause for row in reading.dropped] == ["it repeats row 2"] * repeats
    assert "rows-merged" in [note.code for note in trip.places.warnings]


def test_a_repeat_fills_the_blanks_of_the_first_row():
    text = b"name,lat,lon,score,visit,role\nMill,48,11,3,,\nmill,48.0,11,5,40,must"
    (place,) = readers.read(text)[0].places
    assert (place.name, place.score, place.visit, place.role) == ("Mill", 3, 40, "must")


@pytest.mark.parametrize(
    ("title", "cells"),
    [("role", ("start", "end")), ("fixed day", "12"), ("score,category", ("4,hotel", "3,bar"))],
)
def test_rows_that_repeat_on_purpose_stay(title, cells):
    text = f"name,lat,lon,{title}\nInn,48,11,{cells[0]}\nInn,48,11,{cells[1]}"
    assert read(text) == (["Inn", "Inn"], [])
