"""The report, the workbook and the table of a comparison."""

import csv
import io
import re
from dataclasses import replace
from html import unescape

import openpyxl
import pytest

from toplanner import Day, InputError, Place, Places, Settings, Trip, export_comparison, solve
from toplanner.scenarios.comparison import Comparison

ODD = '=1+1 <script>alert("x")</script> & co'
ROWS = [
    Place(ODD, (48.0, 11.001), 50, 200, cost=10),
    Place("Tower", (48.001, 11.0), 30, 130, cost=5),
    Place("Weir", (48.002, 11.002), 2, 200),
]


def compared(tours, tmax, **settings):
    trip = Trip(Places(ROWS, currency="€"), Settings(start=(48, 11), **settings), name=ODD)
    grid = Comparison(trip, tours, tmax)
    return replace(grid, results={cell: solve(grid.trip_for(cell)) for cell in grid.cells})


def text_of(grid, **costs):
    page = export_comparison(grid, "html", **costs).decode()
    assert "<script" not in page
    assert not re.search(r"(src|href)=|url\(|@import", page)
    return unescape(re.sub(r"<[^>]+>", " ", page.partition("<body>")[2]))


def test_the_report_has_the_answer_the_grid_the_plans_and_what_they_leave_out():
    text = text_of(compared((1, 2, 3), (240.0,)), day_cost=20, night_cost=100)
    assert "Recommended: 2 days of 4 h" in text
    assert "It has 2 places, and costs €155 in all." in text
    assert (
        "Going from 2 to 3 days gives 1 more place and 2% more score. It costs €120 more." in text
    )
    assert "Only “2 days of 4 h” has Tower." in text
    assert re.search(r"What it leaves out\s+No time left:\s+Weir\.", text)
    assert text.count(ODD) > 2


def test_a_scenario_that_breaks_a_rule_is_neither_recommended_nor_feasible():
    grid = compared((1,), (180.0, 360.0), days=(Day(stops=(ODD, "Tower"), anyway=True),))
    text = text_of(grid)
    assert "Recommended: 1 day of 6 h" in text
    assert re.search(r"“1 day of 3 h” breaks a rule\. Day 1 ends 2 h \d\d late\.", text)
    rows = list(csv.DictReader(io.StringIO(export_comparison(grid, "csv").decode("utf-8-sig"))))
    assert list(rows[0])[:3] == ["m", "tmax", "score"]
    assert [(row["status"], row["recommended"]) for row in rows] == [
        ("breaks a rule", ""),
        ("optimal", "yes"),
    ]
    assert rows[1]["stops"] == f"'{ODD}; Tower"


def test_the_workbook_has_all_settings_and_stops_as_text():
    data = export_comparison(compared((1, 2), (240.0,), pace="packed"), "xlsx", night_cost=100)
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)

    def column(sheet, title):
        head, *rows = book[sheet].values
        return [row[head.index(title)] for row in rows]

    assert column("Answer", "answer")[0] == "Recommended: 2 days of 4 h"
    assert column("Scenarios", "trip_cost") == [10, 115]
    assert column("Settings", "pace") == ["packed", "packed"]
    assert column("Settings", "cost of a night") == [100, 100]
    assert column("Stops", "name").count(ODD) == 2
    assert column("Places by scenario", "place") == [ODD, "Tower"]
    assert column("Left out", "name") == ["Tower", "Weir", "Weir"]


@pytest.mark.parametrize(
    ("extension", "costs", "cause"),
    [
        ("pdf", {}, "cannot be written as '.pdf'"),
        ("html", {"day_cost": -1}, "zero or more, not -1"),
    ],
)
def test_bad_requests_are_refused(extension, costs, cause):
    with pytest.raises(InputError, match=cause):
        export_comparison(compared((1,), (60.0,)), extension, **costs)
