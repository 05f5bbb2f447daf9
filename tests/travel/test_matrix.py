import pytest

from toplanner import InputError, Place, Places, Settings, Status, Trip, compare, read_matrix, solve
from toplanner.trips.explanation.reasons import left_out

PLACES = Places(
    [Place(name, (41.9, 12.5 + i / 100), i, 0) for i, name in enumerate(["Home", "A", "B", "C"])]
)
#: The only way round is Home, A, B, Home.
ONE_WAY = b",b,Home,A,Ghost\nHome,99,0,1,\nA,1.5,,0,\nb,0,2,,\n"


def trip(text=ONE_WAY, **settings):
    return Trip(
        PLACES, Settings(**{"start": "Home", "tmax": 5, **settings}), matrix=read_matrix(text)
    )


@pytest.mark.parametrize("method", ["auto", "search", "bp", "abf", "abf-paper", "nbf", "vf"])
def test_a_matrix_is_matched_by_name_and_followed(method):
    itinerary = solve(trip(), method=method)
    assert (itinerary.indices, itinerary.tours[0].duration) == (((1, 2),), 4.5)
    assert itinerary.warnings == (
        "These places are not in your table of travel times, and so are left out: C.",
        "These names are in your table of travel times, but not among the places: Ghost.",
    )
    assert left_out(trip(), itinerary) == {3: "not in the matrix"}


def test_semicolons_and_decimal_commas():
    assert read_matrix(ONE_WAY.replace(b",", b";").replace(b".", b",")) == read_matrix(ONE_WAY)


def test_a_second_tour_is_not_free_where_the_direct_leg_is_too_long():
    comparison = compare(trip(end="B"), [1, 2], [5])
    assert [comparison[cell].status for cell in comparison.cells] == [
        Status.OPTIMAL,
        Status.INFEASIBLE,
    ]


@pytest.mark.parametrize(
    ("text", "settings", "cause"),
    [
        (b",A,B\nA,0,soon\nB,1,0", {}, "row 2 of the matrix, 'soon' under 'B'"),
        (b",A,B\nA,0,-1\nB,1,0", {}, "not a time"),
        (b",X,Y\nX,0,1\nY,1,0", {}, "None of the names in the matrix"),
        (ONE_WAY, {"start": "C"}, "start or end at C: it is not in the matrix"),
    ],
)
def test_a_bad_matrix_is_explained(text, settings, cause):
    with pytest.raises(InputError, match=cause):
        solve(trip(text, **settings))
