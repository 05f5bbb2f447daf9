"""With --map, commands and Python callers look up the rows that have no position."""

import json

import pytest
from town import at, town_map

from toplanner import InputError, read_map, read_places, read_trip, solve

NOTE = """Gridley

Must do:
- the cathedral (tour at 11)
- Clock Musem, 1-2h
If there is time
- Green Park + the Minster
- Bean There
- Atlantis
"""


@pytest.fixture
def command(run, tmp_path):
    (tmp_path / "town.osm.pbf").write_bytes(town_map())

    def with_map(name, text, *more):
        (tmp_path / "list.txt").write_text(text, "utf-8")
        return run(name, "list.txt", "--map", "town.osm.pbf", "--json", *more)

    return with_map


def test_check_lists_the_sure_matches_and_the_candidates_of_the_rest(command):
    found = json.loads(command("check", NOTE).stdout)
    assert [(p["index"], p["name"], p["matched"]) for p in found["places"]] == [
        (0, "the cathedral", "Old Minster"),
        (1, "Clock Musem", "Clock Museum"),
        (2, "Green Park", "Green Park"),
    ]
    minster, museum, park = found["places"]
    assert (minster["role"], minster["booked_at"], minster["note"]) == (
        "must",
        "11:00",
        "tour at 11",
    )
    assert (museum["visit"], museum["hours"]) == (90, "Mo-Su 10:00-17:00")
    assert minster["score"] > museum["score"] > 3 * park["score"]
    dropped = {row["name"]: row for row in found["dropped"]}
    assert dropped["the Minster"]["cause"] == "it repeats row 4"
    assert [c["name"] for c in dropped["Bean There"]["candidates"]] == ["Bean There"] * 2
    assert (dropped["Atlantis"]["row"], dropped["Atlantis"]["candidates"]) == (9, [])
    assert "OpenStreetMap" in found["credit"]


def test_suggestions_never_cost_the_plan(command):
    short = command("solve", NOTE, "--tmax", "1h30", "--method", "search", "--iterations", "50")
    assert short.returncode == 0
    assert json.loads(short.stdout)["tours"][0]["stops"][0]["name"] == "the cathedral"
    assert "not taken" in short.stderr
    grid = command("compare", NOTE, "--tours", "1", "--tmax", "1h30,6h", "--threads", "1")
    assert [s["status"] for s in json.loads(grid.stdout)["scenarios"]] == ["optimal"] * 2


def test_a_list_with_nothing_sure_says_so(command):
    assert len(json.loads(command("check", "Bean There").stdout)["dropped"][0]["candidates"]) == 2
    for text, cause in (("Bean There", "for certain"), ("Atlantis", "None of the places")):
        with pytest.raises(InputError, match=cause):
            read_places(text.encode(), map=town_map())


@pytest.mark.parametrize(
    ("text", "spots"),
    [
        (
            "name,lat,lon\nEast Castle,,\nOwn,{},{}\nClock Museum,,".format(*at(1, 0)),
            [(9, 0.1), (1, 0), (3, 3.1)],
        ),
        ("name,address\nBean There,4 Mill Lane\nAunt May,18 Mill Lane", [(2, 2.9), (6, 1.1)]),
        ("address\n18 Mill Lane", [(6, 1.1)]),
        (
            "Title,Note,URL\n,,https://www.google.com/maps/place/East+Castle/data=!1s0x1:0x2",
            [(9, 0.1)],
        ),
    ],
    ids=["some positions", "names and addresses", "addresses", "Takeout"],
)
def test_tables_keep_their_order(text, spots):
    places = read_places(text.encode(), map=town_map())
    assert [place.position for place in places] == [at(*spot) for spot in spots]


def test_the_hotel_of_a_note_is_the_start_and_the_end():
    note = b"Hotel: Hotel du Pont\n- East Castle\n- Green Park"
    (tour,) = solve(read_trip(note, map=read_map(town_map()))).tours
    assert (tour.start.name, tour.end.name, len(tour.stops)) == ("Hotel du Pont",) * 2 + (2,)
