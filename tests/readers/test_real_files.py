import pytest

from toplanner import readers
from toplanner.travel.straight import far_outliers
from toplanner.trips.model.reading_choices import Choices


@pytest.mark.parametrize(
    ("name", "count", "near", "roles"),
    [
        ("melbourne.csv", 88, (-37.8, 145), {"name": "poiName", "score": "poiPopularity"}),
        ("melbourne.kmz", 88, (-37.8, 145), {"name": "name", "visit": "medianDuration(sec)"}),
        (
            "indonesia.csv",
            437,
            (-6.2, 106.8),
            {"name": "Place_Name", "score": "Rating", "lon": "Long", "visit": "Time_Minutes"},
        ),
        ("toronto.csv", 29, (43.6, -79.4), {"name": None, "score": None}),
        ("tokyo.csv", 64, (35.7, 139.7), {"name": "title", "score": "totalScore", "visit": None}),
        ("madrid.csv", 66, (40.4, -3.7), {"name": "NOMBRE", "lat": "LATITUD", "score": None}),
        (
            "solo.xlsx",
            14,
            (-7.6, 110.8),
            {
                "name": "Tempat Wisata",
                "lat": "Koordinat x",
                "visit": "Min Time (in Minutes)",
                "close": "Closed Time",
            },
        ),
        (
            "copenhagen.geojson",
            63,
            (55.7, 12.6),
            {"name": "name", "hours": "opening_hours", "score": None},
        ),
        ("norway.gpx", 1393, (61.9, 10), {"name": "name", "score": None, "visit": None}),
        ("mymaps.csv", 3, (52.2, 5.3), {"name": "name", "position": "WKT"}),
    ],
)
def test_read_with_no_options(data, name, count, near, roles):
    trip, reading = readers.read(data / "places" / name)
    assert len(trip.places) == count
    assert trip.places[0].position == pytest.approx(near, abs=0.1)
    assert {role: reading.roles.get(role) for role in roles} == roles


def test_what_is_odd_is_said(data):
    def warnings(name):
        return " ".join(readers.read(data / "places" / name)[0].places.warnings)

    assert "Left out 1 row" in warnings("madrid.csv")
    assert "Western" in warnings("madrid.csv")
    assert "blank for 232 places" in warnings("indonesia.csv")
    assert "share a name" in warnings("tokyo.csv")
    assert "could also be used" in warnings("melbourne.kmz")


def test_one_city_of_five(data):
    places = readers.read(data / "places/indonesia.csv", Choices(keep={"city": ["jakarta"]}))[
        0
    ].places
    assert len(places) == 84
    assert any(places[index].position[0] > 0 for index in far_outliers(places.positions, False))
