"""Each export is read back by a library other than the one that wrote it."""

import datetime as dt
import io
import re
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import openpyxl
import pandas as pd
import pyogrio.raw
import pytest
import shapely
import vobject
from helpers import CASES, awkward_trip

from toplanner import InputError, Lunch, Place, Places, Trip, export, read_trip, solve
from toplanner.exports.links import directions
from toplanner.exports.map import map_data
from toplanner.travel.matrix import Matrix

TRIP = awkward_trip(
    date=dt.date(2027, 5, 3), tours=2, tmax=170, lunch=Lunch(15, dt.time(10), dt.time(11))
)


@pytest.fixture(scope="module")
def itinerary():
    found = solve(TRIP)
    assert len(found.visited) == 8
    return found


def stops_of(itinerary):
    return [stop for tour in itinerary.tours for stop in tour.stops]


@pytest.mark.parametrize("extension", ["gpx", "kml", "geojson"])
def test_gdal_reads_names_and_positions(itinerary, tmp_path, extension):
    path = tmp_path / f"plan.{extension}"
    path.write_bytes(export(TRIP, itinerary, extension))
    points, lines = set(), 0
    for layer, _ in pyogrio.list_layers(path):
        meta, _, shapes, fields = pyogrio.raw.read(path, layer=layer)
        names = fields[[name.lower() for name in meta["fields"]].index("name")]
        for name, shape in zip(names, shapely.from_wkb(shapes), strict=True):
            lines += shape.geom_type == "LineString"
            points.add((name, round(shape.centroid.y, 6), round(shape.centroid.x, 6)))
    assert points >= {
        (s.name, *(round(value, 6) for value in s.position)) for s in stops_of(itinerary)
    }
    assert lines == 2


def test_calendar(itinerary):
    events = vobject.readOne(export(TRIP, itinerary, "ics").decode()).vevent_list
    assert [event.summary.value for event in events] == [stop.name for stop in stops_of(itinerary)]
    assert {event.dtend.value - event.dtstart.value for event in events} == {
        dt.timedelta(minutes=20)
    }
    assert (events[0].dtstart.value.hour, events[-1].dtstart.value.day) == (9, 4)


def test_xlsx_has_no_formulas(itinerary):
    sheet = openpyxl.load_workbook(io.BytesIO(export(TRIP, itinerary, "xlsx")))["Timetable"]
    names = [row[4] for row in sheet.iter_rows() if row[3].value == "visit"]
    assert [(cell.value, cell.data_type) for cell in names] == [
        (s.name, "s") for s in stops_of(itinerary)
    ]


def test_csv_has_no_formulas(itinerary):
    table = pd.read_csv(io.BytesIO(export(TRIP, itinerary, "csv")))
    expected = [stop.name.replace("=1+1", "'=1+1") for stop in stops_of(itinerary)]
    assert table[table.kind == "visit"].name.tolist() == expected
    assert "break" in set(table.kind)


def test_links_join_up_and_respect_the_limits():
    trip = awkward_trip()
    tour = solve(trip).tours[0]
    points = []
    for link in directions(trip, tour):
        query = parse_qs(urlsplit(link.url).query)
        between = query["waypoints"][0].split("|") if "waypoints" in query else []
        assert len(between) <= 3
        assert points[-1:] in ([], query["origin"])
        points[-1:] = [*query["origin"], *between, *query["destination"]]
    assert points == [f"{lat:.6f},{lon:.6f}" for lat, lon in tour.points]


@pytest.mark.parametrize(
    ("speed", "setting", "mode"),
    [(4.5, 35, ["walking"]), (13, None, None), (30, None, ["driving"])],
)
def test_links_take_the_way_of_travelling_from_a_matrix(speed, setting, mode):
    kilometres = {"A": 0, "B": 2, "C": 5}
    minutes = [[60 * abs(a - b) / speed for b in kilometres.values()] for a in kilometres.values()]
    places = Places([Place(name, (45 + km / 111, 7)) for name, km in kilometres.items()])
    trip = Trip(places, matrix=Matrix(tuple(kilometres), minutes))
    trip = trip.with_settings(start="A", speed=setting)
    (link,) = directions(trip, solve(trip).tours[0])
    assert parse_qs(urlsplit(link.url).query).get("travelmode") == mode


def along_streets(itinerary):
    tours = tuple(replace(tour, path=tuple(tour.points)) for tour in itinerary.tours)
    return replace(itinerary, tours=tours)


@pytest.mark.parametrize("extension", ["gpx", "kml", "geojson"])
def test_street_lines_carry_their_credit(itinerary, tmp_path, extension):
    assert b"OpenStreetMap" not in export(TRIP, itinerary, extension)
    path = tmp_path / f"plan.{extension}"
    path.write_bytes(export(TRIP, along_streets(itinerary), extension))
    layer = {"gpx": "tracks"}.get(extension, 0)
    first_line = [str(field[0]) for field in pyogrio.raw.read(path, layer=layer)[3]]
    assert any("© OpenStreetMap contributors" in value for value in first_line)


def test_the_map_and_the_page_credit_street_lines(itinerary):
    assert map_data(TRIP, itinerary)["credit"] is None
    assert "OpenStreetMap" in map_data(TRIP, along_streets(itinerary))["credit"]
    for plan, due in ((itinerary, False), (along_streets(itinerary), True)):
        assert ("© OpenStreetMap contributors" in export(TRIP, plan, "html").decode()) is due
        assert ("© OpenStreetMap contributors" in export(TRIP, plan, "json").decode()) is due


@pytest.mark.parametrize(
    ("extension", "cause"), [("gpx", "needs lat and lon"), ("ics", "needs the date")]
)
def test_what_cannot_be_exported_says_why(extension, cause):
    trip = Trip(Places([Place("A", (0, 0))], planar=True))
    with pytest.raises(InputError, match=cause):
        export(trip, solve(trip), extension)


@pytest.mark.parametrize("extension", ["ics", "kml", "gpx"])
def test_no_exponent_is_written_near_the_meridian(extension):
    trip = read_trip(CASES / "near-meridian.csv", date=dt.date(2027, 5, 3))
    text = export(trip, solve(trip), extension).decode()
    assert "-0.00004" in text
    assert not re.search(r"\de-0\d\b", text)


def test_a_calendar_with_no_visit_still_has_an_event():
    trip = read_trip(CASES / "near-meridian.csv", date=dt.date(2027, 5, 3), tmax=1)
    calendar = vobject.readOne(export(trip, solve(trip), "ics").decode())
    assert "no visit is planned" in calendar.vevent.summary.value
