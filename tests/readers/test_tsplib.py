import csv

import pytest
from helpers import CASES

from toplanner import InputError, Status, compare, export, read_trip, solve
from toplanner.trips.compiled_trip import CompiledTrip

TINY = (CASES / "oplib.oplib").read_text()


def test_an_oplib_file_is_an_instance():
    trip = read_trip(TINY.encode())
    assert (len(trip.places), trip.settings.tours, trip.settings.tmax) == (4, 1, 20)
    assert solve(trip).score == 12


def test_the_depots_own_score_counts_also_in_bounds_and_saved_trips():
    trip = read_trip(TINY.replace("1 0\n2 7", "1 100\n2 7").encode())
    itinerary = solve(trip)
    assert (itinerary.score, itinerary.bound, itinerary.visited) == (112, 112, {1, 2})
    assert read_trip(export(trip, itinerary, "json")) == trip
    grid = compare(trip, [1], [5, 10, 12, 20], threads=1)
    assert [(grid[c].score, grid[c].status) for c in grid.cells] == [
        (score, Status.OPTIMAL) for score in (100, 107, 107, 112)
    ]


@pytest.mark.parametrize(
    ("kind", "point", "distance"),
    [
        ("EUC_2D", "1.5 2", 3),
        ("CEIL_2D", "1 1", 2),
        ("MAN_2D", "1.2 2", 3),
        ("ATT", "10 0", 4),
        ("GEO", "0.30 0", 56),
        ("GEO", "-1.30 0", 167),
    ],
)
def test_tsplibs_distances(kind, point, distance):
    text = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 0 0\n2 {point}\nEOF"
    assert CompiledTrip(read_trip(text.encode())).problem.times[0, 1] == distance


@pytest.mark.parametrize(
    ("form", "numbers"),
    [
        ("FULL_MATRIX", "0 3 4 3 0 5 4 5 0"),
        ("UPPER_ROW", "3 4\n5"),
        ("LOWER_DIAG_ROW", "0 3 0 4 5 0"),
        ("LOWER_COL", "3 4 5"),
        ("UPPER_DIAG_COL", "0 3 0 4 5 0"),
    ],
)
def test_explicit_weights(form, numbers):
    head = f"DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {form}\n"
    trip = read_trip(f"{head}EDGE_WEIGHT_SECTION\n{numbers}\nEOF".encode())
    assert trip.matrix.minutes == ((0, 3, 4), (3, 0, 5), (4, 5, 0))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("DIMENSION : 4", "DIMENSION : 5", "nodes 1 to 5"),
        ("EUC_2D", "XRAY1", "XRAY1"),
        ("2 3 4", "2 3 x", "holds 'x'"),
        ("SECTION\n1\n-1", "SECTION\n9\n-1", "The depot, 9"),
    ],
)
def test_a_damaged_file_names_the_cause(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_trip(TINY.replace(old, new).encode())


@pytest.mark.parametrize("name", ["att48-gen2-50", "gr48-gen2-50", "eil51-gen2-50", "gr96-gen1-50"])
def test_the_search_reaches_the_published_optimum_and_no_more(data, name):
    with open(data / "oplib_published.csv", newline="") as file:
        best = next(row for row in csv.DictReader(file) if row["instance"] == name)
    trip = read_trip(data / "oplib" / f"{name}.oplib")
    assert solve(trip, method="search", iterations=40_000).score == float(best["bc_score"])
