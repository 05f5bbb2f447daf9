"""Tables with no positions are split and headed rightly, and the names come from the right column."""

import json

import pytest
from helpers import CASES, names_by_row

from toplanner import readers
from toplanner.readers.draft import Draft


def draft_of(source):
    data = (CASES / source).read_bytes() if "\n" not in source else source.encode()
    return Draft(data, "list")


@pytest.mark.parametrize(
    ("name", "header", "rows"),
    [
        ("list-split-at-spaces.csv", ["name", "area", "type", "duration"], 4),
        ("list-header-lost.csv", ["Cidade", "Dias", "Notas"], 4),
        ("takeout-list.csv", ["Title", "Note", "URL", "Comment"], 2),
    ],
)
def test_a_list_with_no_positions_keeps_its_header_and_rows(name, header, rows):
    draft = draft_of(name)
    assert (draft.table.header, len(draft.table.rows)) == (header, rows)
    assert draft.roles["name"] == header[0]
    assert f"No position was found. The file has {rows} rows with names" in draft.reading.lack


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("title", ["", "Our trip\n\n", '"Places, May"\n'])
@pytest.mark.parametrize(
    "rows",
    [
        [
            ["name", "address"],
            ["Owl Tower", "Via Alta, 4, 00100"],
            ["Kiln", "Via Bassa, 12, 00100"],
        ],
        [["Sight", "Why"], ["Owl Tower", "Views, bells, a cafe"], ["Kiln", "Warm, dry, free"]],
        [["Day", "Time", "What"], ["Day 1", "9:00", "Owl Tower"], ["Day 2", "10:00", "Kiln"]],
        [["Notes", "Kohde"], ["Go early", "Owl Tower"], ["Cash only", "Kiln"]],
        [["Kohde", "Hinta"], ["Owl Tower", "5 €"], ["Kiln", "12 €"]],
        [["Kohde", "Kesto"], ["Owl Tower", "1 h"], ["Kiln", "2 h"]],
        [["name", "rating", "visit"], ["Owl Tower", "", ""], ["Kiln", "4", "30"]],
    ],
)
def test_the_separator_the_header_and_the_names_need_no_numbers(separator, title, rows):
    lines = (separator.join(f'"{c}"' if separator in c else c for c in row) for row in rows)
    draft = draft_of(title + "\n".join(lines))
    assert draft.table.header == rows[0]
    assert draft.table.column(draft.roles["name"]) == ["Owl Tower", "Kiln"]


@pytest.mark.parametrize(
    ("text", "queries"),
    [
        ("Owl Tower\nPier 39 2\nKiln, Old Town", ["Owl Tower", "Pier 39 2", "Kiln"]),
        ("Places\nOwl Tower\nKiln, Old Town", ["Owl Tower", "Kiln"]),
        ("address\n4 Elm Row, Wex\n9 Ash Way, Wex", ["4 Elm Row, Wex", "9 Ash Way, Wex"]),
        (
            "address\nVia Alta, 4, 00100\nVia Po, 7, 00100",
            ["Via Alta, 4, 00100", "Via Po, 7, 00100"],
        ),
        ("Ring 4, 52062 Wex\nMarkt 9, 52062 Wex", ["Ring 4, 52062 Wex", "Markt 9, 52062 Wex"]),
        ("Ring 4 52062 Wex\nMarkt 9 52062 Wex", ["Ring 4 52062 Wex", "Markt 9 52062 Wex"]),
        ("Owl Tower,Landmark\nKite Place,Park\nKiln,Cafe", ["Owl Tower", "Kite Place", "Kiln"]),
        ("Owl Tower;4 Elm Row, Wex\nKiln;9 Ash Way, Wex", ["4 Elm Row, Wex", "9 Ash Way, Wex"]),
        ("```csv\nname,area\nOwl Tower,Hill\n```", ["Owl Tower"]),
        ("| Place | Area |\n|---|---|\n| Owl Tower | Hill |", ["Owl Tower"]),
        ("name,must,booked\nOwl Tower,x,y\nKiln,,", ["Owl Tower", "Kiln"]),
        (
            "Kiln,Cafe,Old Town\nFern Walk,Park,Hill\nOwl,Landmark,City",
            ["Kiln", "Fern Walk", "Owl"],
        ),
    ],
)
def test_every_name_or_address_can_be_looked_up(text, queries):
    draft = draft_of(text)
    assert list(names_by_row(draft).values()) == queries
    assert draft.reading.lack.startswith("No position was found")


@pytest.mark.parametrize(
    "text", ["name x y\nA 1 2\nB 3 4", "A 1 2 park\nB 3 4 zoo", "1 2\n3 4", "A, 1, 2\nB, 3, 4"]
)
def test_spaces_still_separate_positions(text):
    assert [place.position for place in draft_of(text).trip.places] == [(1, 2), (3, 4)]


def test_decimal_commas_with_no_header_and_no_names():
    assert draft_of("48,006;11,002\n48,017;11,003").trip.places[0].position == (48.006, 11.002)


def test_days_of_names_in_json_are_one_list():
    days = [{"day": 1, "stops": [{"name": "A"}]}, {"day": 2, "stops": [{"name": "B"}, "C"]}]
    assert names_by_row(Draft(json.dumps({"days": days}).encode(), "")) == {1: "A", 2: "B", 3: "C"}


@pytest.mark.parametrize(
    ("name", "title"), [("name-column.csv", "Activity"), ("name-flag.json", "stitle")]
)
def test_names_come_from_the_column_that_tells_places_apart(name, title):
    assert readers.read(CASES / name)[1].roles["name"] == title


@pytest.mark.parametrize(
    ("titles", "rows"),
    [
        ("Location,Kohde", ["Centre,Owl Tower", "Centre,Kiln Museum", "Centre,Well"]),
        ("Location,Activity", ["Centre,Owl Tower", "North,Kiln Museum", "Docks,Well"]),
        ("Activity,Location", ["Climb,Owl Tower", "Look,Kiln Museum", "Drink,Well"]),
        ("has_name,Kohde", ["yes,Owl Tower", "no,Kiln Museum", "yes,Well"]),
        ("area name,title", ["Centre,Owl Tower", "Centre,Kiln Museum", "Centre,Well"]),
    ],
)
def test_other_columns_that_only_look_like_names(titles, rows):
    lines = [f"{row},48.2{n},16.3" for n, row in enumerate(rows)]
    places = draft_of("\n".join([f"{titles},lat,lon", *lines])).trip.places
    assert [place.name for place in places] == ["Owl Tower", "Kiln Museum", "Well"]
