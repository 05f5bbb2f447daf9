import csv
import io

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from toplanner import InputError, read_places, readers
from toplanner.readers.coordinates import parse_position
from toplanner.readers.table import MAX_BYTES, MAX_ROWS

NAMES = {
    "cp1252": ["Trinità dei Monti", "Caffè Greco", "Schloß Köpenick", "Plaza de España"],
    "cp1250": ["Łazienki Królewskie", "Świętokrzyski", "Pražský hrad", "Karlův most"],
    "cp1254": ["Topkapı Sarayı", "Kapalıçarşı", "Dolmabahçe", "İstiklal"],
    "cp1251": ["Красная площадь", "Эрмитаж", "Кремль"],
    "koi8-r": ["Красная площадь", "Эрмитаж", "Кремль"],
    "cp932": ["東京タワー", "浅草寺", "明治神宮"],
    "gbk": ["故宫博物院", "天安门广场", "颐和园"],
    "big5": ["國立故宮博物院", "龍山寺", "中正紀念堂"],
    "cp949": ["경복궁", "남산타워", "명동"],
}
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]


def read(text, **choices):
    return read_places(text.encode(), **choices)


@st.composite
def saved_tables(draw):
    page = draw(st.sampled_from(list(NAMES)))
    extra = st.text("abc XYZ,;|\"'.-1", max_size=8).map(lambda text: " ".join(f"No {text}".split()))
    names = NAMES[page] + draw(st.lists(extra, max_size=4))
    rows = [
        {
            "name": name,
            "lat": draw(st.integers(-59_00000, 79_00000)) / 1e5,
            "lon": draw(st.integers(-179_00000, 179_00000)) / 1e5,
            "score": draw(st.integers(0, 50_000)) / 10,
            "visit": draw(st.integers(0, 240)),
        }
        for name in names
    ]
    order = draw(st.permutations(list(rows[0])))
    mark = draw(st.sampled_from(".,"))
    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=draw(st.sampled_from(",;\t|")),
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    )
    writer.writerows(draw(st.sampled_from([[], [[], []], [["Our trip, May 2027"], []]])))
    writer.writerow(map(draw(st.sampled_from([str, str.upper, str.title])), order))
    for row in rows:
        writer.writerow(
            row[key] if key == "name" else str(row[key]).replace(".", mark) for key in order
        )
        writer.writerows(draw(st.sampled_from([[], [], [[""] * 5]])))
    return rows, text.getvalue().encode(draw(st.sampled_from([page, page, *UNICODE])))


@settings(max_examples=150)
@given(saved_tables())
def test_tables_survive_encodings_and_dialects(case):
    assume(any(row["score"] for row in case[0]))  # Otherwise each scores 1.
    rows, data = case
    found = [(p.name, *p.position, p.score, p.visit) for p in read_places(data)]
    assert found == [tuple(row.values()) for row in rows]


@given(
    st.binary(max_size=200) | st.text('latonxy,;"\n.0123456789{}[]<>', max_size=80).map(str.encode)
)
def test_garbage_is_read_or_refused_but_never_crashes(data):
    try:
        places = read_places(data)
    except InputError:
        return
    assert len(places) > 0


@pytest.mark.parametrize(
    "header",
    [
        "Bezeichnung;Breitengrad;Längengrad;Bewertung;Dauer (Min.)",
        "NOMBRE;LATITUD;LONGITUD;Puntuación;Duración",
        "Название;Широта;Долгота;Рейтинг;Длительность",
        "名称;緯度;経度;評価;所要時間",
        "Adı;Enlem;Boylam;Puan;Süre",
        "이름;위도;경도;평점;소요시간",
        "poi_name;geoLat;geoLng;avg_rating;visitDuration",
    ],
)
def test_headers_in_many_languages(header):
    place = read(f"{header}\nA;41,9;12,5;4,5;90")[0]
    assert (place.name, place.position, place.score, place.visit) == ("A", (41.9, 12.5), 4.5, 90)


@pytest.mark.parametrize(
    "cell",
    [
        "-33.5, 151.25",
        "(-33,5; 151,25)",
        "−33.5 151.25",
        "POINT (151.25 -33.5)",
        "LINESTRING (151 -33, 151.5 -34)",
        "33°30'0\"S 151°15'0\"E",
        "E 151° 15′, S 33° 30′",
        "https://www.google.com/maps/place/X/@-30,150,17z/data=!3d-33.5!4d151.25",
        "https://maps.google.com/?q=-33.5%2C151.25",
        "{'lng': 151.25, 'lat': -33.5}",
    ],
)
def test_a_position_in_one_cell(cell):
    assert parse_position(cell) == pytest.approx((-33.5, 151.25))


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("visit", "1:30"),
        ("visit", "1.5 h"),
        ("visit", "90 min"),
        ("duration (s)", "5400"),
        ("hours", "1,5"),
    ],
)
def test_visit_times(title, cell):
    assert read(f"lat;lon;{title}\n1;2;{cell}")[0].visit == 90


@pytest.mark.parametrize(
    ("cells", "scores"),
    [
        (["4.5/5", "4,5", "★★★"], [4.5, 4.5, 3]),
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1,234.5", "1,234"], [1234.5, 1234]),
        (["1 234", "1'234", "0,125"], [1234, 1234, 0.125]),
    ],
)
def test_scores(cells, scores):
    places = read("lat;lon;score\n" + "\n".join(f"1;2;{cell}" for cell in cells))
    assert [place.score for place in places] == scores


def test_an_ambiguous_number_is_pointed_out_and_can_be_settled():
    text = "x;y;score\n1;2;1.234"
    assert "1.234 was read as 1234" in " ".join(read(text).warnings)
    assert read(text, decimal=".")[0].score == 1.234


def test_the_example_without_its_header():
    original = readers.packaged("rome.csv")
    places = read_places(original.split(b"\n", 1)[1])
    assert places == read_places(original)
    assert "no header" in " ".join(places.warnings)


def test_bad_rows_are_listed_and_the_rest_go_on():
    trip, reading = readers.read(b'name,lat,lon\nA,1,2\nB,,\nC,north,2\n"D,3,4\nE,95,200\nF,5,6')
    assert [place.name for place in trip.places] == ["A", '"D', "F"]
    assert [(row.row, row.name) for row in reading.dropped] == [(3, "B"), (4, "C"), (6, "E")]
    assert "'north' is not a coordinate" in reading.dropped[1].cause


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("Z,12.5,41.9,1", "swapped for: Z"),
        ("Z,0,0,1", "are at 0, 0"),
        ("Z,50,30,1", "far from all"),
        ("Z,41.91,12.5,1", "share a position"),
        ("Z,41.9,12.51,-2", "negative scores"),
        ("Z,41.9,12.51,", "is blank"),
        ("Z,41.9,12.51,good", "not understood"),
        ("Z,41.9,12.51,4,5", "more cells"),
    ],
)
def test_warnings(row, warning):
    usual = "".join(f"P{i},41.9{i},12.5,1\n" for i in range(9))
    assert warning in " ".join(read(f"name,lat,lon,score\n{usual}{row}").warnings)


def test_swapped_columns_are_put_right_and_said():
    places = read("lat,lon\n139.7,35.6")
    assert places[0].position == (35.6, 139.7)
    assert "swapped" in places.warnings[0]


def test_projected_coordinates_are_never_degrees():
    assert read("easting,northing\n440300.125,4474200.5").planar
    with pytest.raises(InputError, match="not degrees"):
        read("lat,lon\n4474200,440300")


def test_choosing_columns_and_rows():
    text = "a,b,rating,fun,city\n1,2,3,4,Rome\n5,6,7,8,Oslo"
    places = read(text, columns={"x": "A", "y": "2", "score": "fun"}, keep={"city": ["oslo"]})
    assert [(place.position, place.score) for place in places] == [((5, 6), 8)]


def test_limits():
    assert len(read("x,y\n" + "1,2\n" * 50_000)) == 50_000
    with pytest.raises(InputError, match="rows"):
        read("x,y\n" + "1,2\n" * (MAX_ROWS + 1))
    with pytest.raises(InputError, match="larger than"):
        read_places(b" " * (MAX_BYTES + 1))


@pytest.mark.parametrize(
    ("titles", "cells", "hours"),
    [
        ("opening_year,permanently_closed", "1930,0", ""),
        ("Close to hotel (km),Day", "1.5,2", ""),
        ("open,close", "9,5", "09:00-17:00"),
        ("Opening hours,Closing hours", "10:00,17:00", "10:00-17:00"),
    ],
)
def test_only_opening_times_become_rules(titles, cells, hours):
    place = read(f"lat,lon,{titles}\n1,2,{cells}")[0]
    assert (place.hours, place.required) == (hours, False)


@pytest.mark.parametrize(
    "text",
    [
        "Trip,2024,5\nname,lat,lon\nA,-33.5,-70.5",
        "lat,NS,lon,EW\n33.5,S,70.5,W",
        "Latitude (°S),Longitude (°W)\n33.5,70.5",
        'name,geometry\nA,"c(-70.5, -33.5)"',
        "широта;долгота\n33°30′ ю. ш.;70°30′ з. д.",
        '[{"name": "\\ud83d", "location": {"type": "Point", "coordinates": [-70.5, -33.5]}}]',
    ],
)
def test_more_ways_to_give_a_position(text):
    assert [(*place.position, bool(place.name.encode())) for place in read(text)] == [
        (-33.5, -70.5, True)
    ]
