import json

import pytest
from town import AWKWARD, at, town_map

from toplanner import (
    InputError,
    Place,
    Places,
    estimate_scores,
    read_places,
    read_sights,
    read_trip,
)
from toplanner.messages.reading import ESTIMATED_SCORES
from toplanner.trips.model.credit import OF_SIGHTS


def test_each_real_sight_is_listed_once_with_what_the_map_knows():
    sights = read_sights(town_map())
    by_name = {place.name: place for place in sights}
    assert list(by_name) == ["Old Minster", "Clock Museum", "East Castle", AWKWARD, "Green Park"]
    museum = by_name["Clock Museum"]
    assert (museum.category, museum.hours) == ("Museum", "Mo-Su 10:00-17:00")
    assert (museum.cost, sights.currency, museum.link) == (6.5, "€", "https://museum.example")
    assert (by_name[AWKWARD].cost, by_name["East Castle"].note) == (0, "Entry fee")
    assert sights[0].link == "https://en.wikipedia.org/wiki/Old_Minster"
    assert ESTIMATED_SCORES.find_in(sights.warnings)


def test_sights_near_a_position():
    near = read_sights(town_map(), near=at(9.5, 0), radius=0.3)
    assert [place.name for place in near] == ["East Castle", AWKWARD]
    with pytest.raises(InputError, match="is not on"):
        read_sights(town_map(), near=(11, 48))
    with pytest.raises(InputError, match="radius must be more than 0"):
        read_sights(town_map(), near=at(0, 0), radius=-1)


def test_a_map_alone_is_a_trip():
    trip = read_trip(town_map())
    assert (trip.name, trip.uses_map, trip.visit(1)) == ("Gridley", True, 90)


def test_the_command_writes_a_table_that_reads_back(run, tmp_path):
    (tmp_path / "town.osm.pbf").write_bytes(town_map())
    listed = json.loads(run("sights", "town.osm.pbf", "--json", "-o", "sights.csv").stdout)
    checked = json.loads(run("check", "sights.csv", "--json").stdout)
    assert listed["places"] == checked["places"]
    assert all(place.is_map_sight for place in read_places(tmp_path / "sights.csv"))
    assert listed["credit"] == checked["credit"]
    assert run("sights", "town.osm.pbf", "--near", "here").returncode == 2


def test_a_table_of_sights_from_an_earlier_release_is_planned_as_it_was():
    table = f'name,lat,lon,score,credit\nA,48,11,60,"{OF_SIGHTS}"\nB,48.01,11,20,"{OF_SIGHTS}"'
    assert [place.is_map_sight for place in read_places(table.encode())] == [False, False]


def test_a_list_without_scores_gets_those_of_the_same_sights():
    spots = {"Minster": (1, 1), "The clocks": (3, 3.1), "Aunt Mary": (6, 3), "green park": (7, 2)}
    scored = estimate_scores(Places([Place(n, at(*s)) for n, s in spots.items()]), town_map())
    known = {place.name: place.score for place in read_sights(town_map())}
    expected = ["Old Minster", "Clock Museum", "Clock Museum", "Green Park"]
    assert [place.score for place in scored] == [known[name] for name in expected]
    assert "average score" in scored.warnings[1]
    assert "Aunt Mary" in scored.warnings[1]


def test_a_files_own_tags_give_the_same_estimate(run, tmp_path):
    tags = [
        {"name": "Hut", "amenity": "shelter"},
        {"name": "East Castle", "historic": "castle", "fee": "yes"},
    ]
    nodes = [
        {"type": "node", "id": k, "lat": 48, "lon": 11 + k / 99, "tags": t}
        for k, t in enumerate(tags)
    ]
    (tmp_path / "a.json").write_text(json.dumps({"elements": nodes}))
    assert [place.score for place in read_places(tmp_path / "a.json")] == [1, 1]
    places = json.loads(run("check", "a.json", "--estimate", "--json").stdout)["places"]
    assert [place["score"] for place in places] == [1, read_sights(town_map())[2].score]
    assert "--estimate needs --map" in run("check", "example", "--estimate").stderr


def test_aachen_has_its_cathedral_first_and_once(data):
    names = [place.name for place in read_sights(data / "streets/aachen.osm.pbf")]
    assert names[:2] == ["Aachener Dom", "Aachener Rathaus"]
    assert len(names) == len(set(names)) > 100
