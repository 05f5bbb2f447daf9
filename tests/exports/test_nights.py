"""Every export of a road trip has its nights."""

import csv
import datetime as dt
import io
from dataclasses import replace
from xml.dom import minidom

import html5lib
import openpyxl
import pytest
import vobject
from helpers import round_the_lake

from toplanner import export, read_trip, solve

NAME = '=Inn <b> & "Spa"'


@pytest.fixture(scope="module")
def solved():
    trip = round_the_lake()
    trip = replace(trip, places=trip.places.with_change(trip.places.index_of("H1"), name=NAME))
    trip = trip.with_settings(nights={1: NAME, 2: NAME, 3: "H5"})
    return trip, solve(trip, threads=1, time_limit=120)


def night_events(trip, plan):
    events = vobject.readOne(export(trip, plan, "ics").decode()).vevent_list
    return [event for event in events if event.summary.value.startswith("Night")]


def test_the_calendar_has_each_night_and_moves_it_with_the_hotel(solved):
    events = night_events(*solved)
    assert [(e.summary.value, e.dtstart.value, e.dtend.value.day) for e in events] == [
        (f"Night 1: {NAME}", dt.date(2027, 6, 9), 10),
        (f"Night 2: {NAME}", dt.date(2027, 6, 10), 11),
        ("Night 3: H5", dt.date(2027, 6, 11), 12),
    ]
    other = solved[0].with_settings(nights={1: "H0", 2: "H0", 3: "H0"})
    assert [e.uid.value for e in night_events(other, solve(other))] == [e.uid.value for e in events]


def test_the_workbook_lists_the_stays_with_their_dates_and_prices(solved):
    sheet = openpyxl.load_workbook(io.BytesIO(export(*solved, "xlsx")))["Nights"]
    assert [row[:7] for row in sheet.iter_rows(min_row=2, values_only=True)] == [
        (1, 2, NAME, "2027-06-09", "2027-06-11", 70, 140),
        (3, 1, "H5", "2027-06-11", "2027-06-12", 110, 110),
    ]
    assert sheet["C2"].data_type == "s"


def test_the_page_says_where_one_sleeps(solved):
    text = " ".join(html5lib.parse(export(*solved, "html")).itertext())
    table = text.partition("Where you sleep")[2]
    assert all(words in table for words in (NAME, "Nights 1 and 2", "€140", "Night 3"))


def test_the_table_the_text_and_the_gpx_have_the_nights(solved):
    rows = csv.DictReader(export(*solved, "csv").decode("utf-8-sig").splitlines())
    assert sum(float(row["cost"] or 0) for row in rows) == 250
    assert "Night 3" in export(*solved, "txt").decode()
    points = minidom.parseString(export(*solved, "gpx")).getElementsByTagName("wpt")
    names = [point.getElementsByTagName("name")[0].firstChild.data for point in points]
    assert [name for name in names if name.startswith("Night")][1:] == [
        f"Night 2: {NAME}",
        "Night 3: H5",
    ]


def test_the_trip_file_keeps_the_road_trip(solved, tmp_path):
    (path := tmp_path / "trip.json").write_bytes(export(*solved, "json"))
    trip = read_trip(path)
    assert (trip.places, trip.settings) == (solved[0].places, solved[0].settings)
