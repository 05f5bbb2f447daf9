import datetime as dt
import io
import json

import openpyxl
import pytest
from helpers import zipped

from toplanner import InputError, read_places

KML = """<?xml version="1.0" encoding="windows-1252"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><name>Food</name>
<Placemark><name>Café</name><ExtendedData><Data name="rating"><value>4</value></Data></ExtendedData>
<Point><coordinates>12.5,41.9,0</coordinates></Point></Placemark>
<Placemark><name>Park</name><Polygon><outerBoundaryIs><LinearRing>
<coordinates>12,41 14,41 14,43 12,43 12,41</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>
</Folder></Document></kml>""".encode("cp1252")
ODS = """<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" xmlns:text="t"><office:body>
<office:spreadsheet><table:table table:name="S"><table:table-row>{}</table:table-row>
<table:table-row table:number-rows-repeated="{}">{}</table:table-row></table:table></office:spreadsheet>
</office:body></office:document-content>"""


def ods(repeats):
    head = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{t}</text:p></table:table-cell>'
        for t in "xy"
    )
    cells = '<table:table-cell office:value-type="float" office:value="7" table:number-columns-repeated="2"/>'
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(
        {
            "mimetype": kind,
            "META-INF/manifest.xml": "<m/>",
            "content.xml": ODS.format(head, repeats, cells),
        }
    )


def workbook(fill):
    book, data = openpyxl.Workbook(), io.BytesIO()
    fill(book)
    book.save(data)
    return data.getvalue()


def collection(*features, **more):
    listed = [
        {"geometry": {"type": kind, "coordinates": at}, "properties": p} for kind, at, p in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed, **more}).encode()


def summary(data, **choices):
    return [(place.name, place.position) for place in read_places(data, **choices)]


@pytest.mark.parametrize("data", [KML, zipped({"doc.kml": KML})], ids=["kml", "kmz"])
def test_kml(data):
    assert summary(data) == [("Café", (41.9, 12.5)), ("Park", (42, 13))]
    assert (read_places(data)[0].score, read_places(data)[0].category) == (4, "Food")


def test_gpx():
    data = b'<gpx xmlns="http://www.topografix.com/GPX/1/1">'
    data += b'<wpt lat="61" lon="9"><name>Hut</name></wpt><wpt/></gpx>'
    assert summary(data) == [("Hut", (61, 9))]


def test_geojson_lines_count_as_their_centre_also_across_the_date_line():
    data = collection(("LineString", [[179, 1], [-177, 1]], {"name": "Ferry"}), ("Point", [], {}))
    assert summary(data) == [("Ferry", (1, -179))]


def test_projected_geojson_is_converted_or_refused():
    point = ("Point", [1113194.9, 0], {})
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    assert read_places(collection(point, crs=crs))[0].position == pytest.approx((0, 10))
    with pytest.raises(InputError, match="not degrees"):
        read_places(collection(point))


def test_takeout():
    saved = collection(
        (
            "Point",
            [2.29, 48.86],
            {"google_maps_url": "http://maps.google.com/?cid=1", "location": {"name": "Tower"}},
        ),
        ("Point", [0, 0], {"google_maps_url": "http://maps.google.com/?q=48.85,2.35"}),
    )
    archive = zipped({"Takeout/Maps/Reviews.json": "{}", "Takeout/Maps/Saved Places.json": saved})
    assert summary(archive) == [("Tower", (48.86, 2.29)), ("Place 2", (48.85, 2.35))]


def test_the_first_sheet_with_places_is_read_unless_another_is_chosen():
    def fill(book):
        book.active.append(["Notes on our trip"])
        for title, name in [("Rome", "Forum"), ("Oslo", "Fram")]:
            sheet = book.create_sheet(title)
            sheet.append(["name", "lat", "lon", "score", "visit"])
            sheet.append([name, 41.891, "12,5", 1.234, dt.time(1, 30)])

    place = read_places(workbook(fill))[0]
    assert (place.name, place.position, place.score, place.visit) == (
        "Forum",
        (41.891, 12.5),
        1.234,
        90,
    )
    assert read_places(workbook(fill), sheet="oslo")[0].name == "Fram"


def test_ods():
    assert [place.position for place in read_places(ods(2))] == [(7, 7), (7, 7)]


def far_cell(book):
    book.active["A1"] = book.active["XFD1048576"] = 1


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: zipped({"doc.kml": b" " * 210 * 2**20}), "unpacks to more than"),
        (lambda: b'<?xml version="1.0"?><!DOCTYPE k [<!ENTITY a "aa">]><kml>&a;</kml>', "entities"),
        (lambda: workbook(far_cell), "stray cells"),
        (lambda: ods(900_000_000), "stray cells"),
        (lambda: zipped({"doc.kml": KML})[:80], "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be opened"),
        (lambda: b'{"features": [', "damaged in line 1"),
        (lambda: b"[" * 100_000, "nested"),
        (lambda: b"<kml><NetworkLink/></kml>", "links to a map online"),
        (lambda: b"n 3\nm 1\ntmax 4\n0 0 0\n1 1 1\n", "3 nodes, but it lists 2"),
        (lambda: b"", "empty"),
    ],
)
def test_refusals_name_their_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        read_places(make())
