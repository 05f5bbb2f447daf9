import json

import pytest
from helpers import CASES, names_by_row, zipped

from toplanner import InputError, read_places, readers
from toplanner.readers.draft import Draft
from toplanner.trips.rules.hours_notes import reading_of


def read(source):
    trip, reading = readers.read(source if isinstance(source, bytes) else CASES / source)
    return trip.places, reading.roles


def as_json(value):
    return json.dumps(value).encode()


def named(places):
    return {place.name: place.position for place in places}


def test_overpass():
    places, roles = read("overpass-center.json")
    assert [p.category for p in places] == ["artwork", "hotel", "gallery", "museum", "attraction"]
    assert places[3].position == (48.199, 16.373)
    assert (roles["category"], {"score", "visit"} & set(roles)) == ("tourism", set())


def test_overpass_with_the_nodes_of_its_ways():
    corners = [(0, 0), (0, 2), (2, 2), (2, 0)]
    elements = [
        {
            "type": "relation",
            "id": 1,
            "members": [{"type": "way", "ref": 1}],
            "tags": {"name": "Zoo"},
        },
        {
            "type": "way",
            "id": 1,
            "nodes": [0, 1, 2, 3, 0],
            "tags": {"name": "Park", "leisure": "park"},
        },
        {
            "type": "way",
            "id": 2,
            "nodes": [0, 1],
            "tags": {"name": "High St", "highway": "primary"},
        },
        {"type": "way", "id": 3, "nodes": [8, 9], "tags": {"name": "Fort", "historic": "yes"}},
        *({"type": "node", "id": n, "lat": a, "lon": b} for n, (a, b) in enumerate(corners)),
    ]
    places = read(as_json({"elements": elements}))[0]
    assert [(place.name, place.category) for place in places] == [("Zoo", ""), ("Park", "park")]
    assert places[1].position == (1, 1)
    assert all(
        word in " ".join(places.warnings) for word in ("Passed over 1", "out center", "Fort")
    )


def test_osm_xml():
    places = read("osm-xml.osm")[0]
    assert named(places)["Reed Garden"] == (48.199, 16.373)
    assert [place.hours for place in places] == ["", "Tu-Su 10:00-17:00", ""]


def test_another_export_of_osm_keeps_what_the_user_has_added():
    head = "@id,name,@lat,@lon,tourism,stars"
    assert "score" not in read(f"{head}\n1,Inn,48.2,16.3,hotel,4".encode())[1]
    assert read(f"{head},my rating\n1,Inn,48.2,16.3,hotel,4,2".encode())[0][0].score == 2


def test_the_new_places_api():
    places, roles = read("places-api-new.json")
    assert list(named(places)) == ["Glass Tower", "Kite Gallery", "Reed Garden"]
    assert "visit" not in roles
    assert reading_of(places[0].hours) == "Tue-Sun 10:00-17:00, closed Mon"
    assert read("single-place.json")[0].rows == places.rows[:1]


def test_the_old_places_api():
    def result(name, **more):
        location = {"lat": 48.2, "lng": 16.3}
        geometry = {"viewport": {"northeast": {"lat": 49, "lng": 17}}, "location": location}
        return {"geometry": geometry, "name": name, "rating": 4.5, "utc_offset": 60, **more}

    first = result("A", user_ratings_total=120, types=["point_of_interest", "museum"])
    second = result("B", opening_hours={"open_now": True})
    gone = result("C", business_status="CLOSED_PERMANENTLY")
    places = read(as_json([{"results": [first, second]}, {"result": gone}]))[0]
    assert places[0].position == (48.2, 16.3)
    assert (places[0].reviews, places[0].category, places[0].visit) == (120, "museum", None)
    assert [reading_of(place.hours) for place in places] == ["", "", "closed"]


@pytest.mark.parametrize(
    "document",
    [
        {"Tower": {"lat": 48.2, "lon": 16.3}, "Hall": {"lat": 48.3, "lon": 16.4}},
        {"sights": {"Tower": [48.2, 16.3], "Hall": [48.3, 16.4]}, "version": 2},
        {
            "a1": {"name": "Tower", "lat": 48.2, "lng": 16.3},
            "b2": {"name": "Hall", "lat": 48.3, "lng": 16.4},
        },
        {
            "tags": [{"id": 1}],
            "data": {
                "items": [
                    {"name": "Tower", "lat": 48.2, "lon": 16.3},
                    {"name": "Hall", "lat": 48.3, "lon": 16.4},
                ]
            },
        },
        {
            "Old town": [{"name": "Tower", "lat": 48.2, "lon": 16.3}],
            "North": [{"name": "Hall", "lat": 48.3, "lon": 16.4}],
        },
        {"name": ["Tower", "Hall"], "lat": [48.2, 48.3], "lon": [16.3, 16.4]},
        {
            "places": [
                {"name": "Tower", "lat": 48.2, "lon": 16.3},
                {"name": "Hall", "lat": 48.3, "lon": 16.4},
            ],
            "route": [{"lat": 48.25, "lon": 16.35}] * 3,
        },
        [["name", "lat", "lon"], ["Tower", 48.2, 16.3], ["Hall", 48.3, 16.4]],
    ],
)
def test_other_json(document):
    assert named(read_places(as_json(document))) == {"Tower": (48.2, 16.3), "Hall": (48.3, 16.4)}


def test_one_record_with_hours_by_weekday_and_a_record_on_each_line():
    hours = {"monday": "closed", "tuesday": ["09:00-12:00", "14:00-18:00"]}
    record = {"name": "Tower", "location": {"lat": 48.2, "lng": 16.3}, "hours": hours}
    record["photos"] = [{"width": 1}, {"width": 2}]
    (place,) = read_places(as_json(record))
    assert reading_of(place.hours) == "Tue 09:00-12:00, 14:00-18:00, closed Wed-Mon"
    assert len(read_places(as_json(record) + b"\n" + as_json(record | {"name": "Hall"}))) == 2


def test_json_that_was_copied_from_a_chat():
    assert read_places(b'```json\n[{"name": "A", "lat": 1.5, "lon": 2}]\n```\n')[0].name == "A"


def test_takeout_names_a_dropped_pin_by_its_link():
    draft = Draft((CASES / "takeout-date-as-name.json").read_bytes(), "saved")
    assert [row.name for row in draft.reading.dropped] == ["Elm Row 4, Exampleton"]
    assert names_by_row(draft) == {1: "Elm Row 4, Exampleton"}


def test_takeout_in_another_language_gives_the_saved_places_and_not_the_reviews():
    saved = (CASES / "takeout-date-as-name.json").read_text()
    reviews = saved.replace('"date"', '"five_star_rating_published": 1, "date"').replace(
        "Glass", "Bad"
    )
    archive = zipped({"Takeout/Maps/Bewertungen.json": reviews, "Takeout/Maps/Orte.json": saved})
    assert read_places(archive)[0].name == "Glass Tower"
    listed = "Titel,Notiz,URL\nCafé,,https://www.google.com/maps/place/Caf%C3%A9/data=!4m2"
    archive = zipped({"Takeout/Maps/Bewertungen.json": reviews, "Takeout/Wien.csv": listed})
    assert names_by_row(Draft(archive, "takeout")) == {2: "Café"}


def test_a_saved_list_with_a_few_positions_among_its_links():
    rows = [f"{name},,https://www.google.com/maps/place/{name}/data=!4m2" for name in "ABC"]
    rows.append('Gesetzte Markierung,,"https://www.google.com/maps/search/48.2,16.3"')
    draft = Draft("\n".join(["Titel,Notiz,URL", *rows]).encode(), "list")
    assert [place.position for place in draft.trip.places] == [(48.2, 16.3)]
    assert names_by_row(draft) == {2: "A", 3: "B", 4: "C"}


def test_links_give_the_last_pin_and_the_end_of_directions():
    positions = [place.position for place in read("link-with-two-pins.csv")[0]]
    assert positions == [(48.202, 16.372), (48.203, 16.368), (48.199, 16.373)]
    with pytest.raises(InputError, match="No position"):
        read_places(b'name,link\nA,"https://www.google.com/maps/dir/Here/There/@48.1,16.3,13z"')


def test_a_kmz_with_several_lists():
    places = read("kmz-several-lists.kmz")[0]
    assert [place.category for place in places] == ["Towers", "Towers", "Gardens", "Gardens"]
    assert len(read_places(CASES / "kmz-several-lists.kmz", sheet="files/Gardens.kml")) == 2


@pytest.mark.parametrize(
    "source",
    [
        "kml-route-line.kml",
        b'WKT,name\nPOINT (16 48),Glass Tower\n"LINESTRING (16 48, 17 49)",Day 1 route',
        as_json(
            [
                {
                    "type": "Feature",
                    "properties": {"name": name},
                    "geometry": {"type": kind, "coordinates": at},
                }
                for name, kind, at in [
                    ("Day 1 route", "LineString", [[16, 48], [17, 49]]),
                    ("Glass Tower", "Point", [16, 48]),
                ]
            ]
        ),
    ],
    ids=["kml", "wkt", "geojson"],
)
def test_a_drawn_route_is_no_stop(source):
    places = read(source)[0]
    assert places[0].name == "Glass Tower"
    assert "Day 1 route" not in named(places)
    assert "is not a stop: Day 1 route" in places.warnings[0]
