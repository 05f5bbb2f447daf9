"""Each export is read back by a library other than the one that wrote it."""

import datetime as dt
import io
from urllib.parse import parse_qs, urlsplit

import openpyxl
import pandas as pd
import pyogrio.raw
import pytest
import shapely
import vobject
from helpers import awkward_trip

from toplanner import InputError, Lunch, Place, Places, Trip, export, solve
from toplanner.exports.links import directions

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
    ("extension", "cause"), [("gpx", "needs lat and lon"), ("ics", "needs the date")]
)
def test_what_cannot_be_exported_says_why(extension, cause):
    trip = Trip(Places([Place("A", (0, 0))], planar=True))
    with pytest.raises(InputError, match=cause):
        export(trip, solve(trip), extension)
