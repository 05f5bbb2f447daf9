"""Why a place is not in the plan."""

from __future__ import annotations

from dataclasses import replace

from toplanner.solvers.reach import kinds_of, reachable
from toplanner.trips.itinerary import Itinerary
from toplanner.trips.layout import Layout
from toplanner.trips.travel_times import FAR_FROM_STREETS, NOT_IN_MATRIX
from toplanner.trips.trip import Trip

SKIPPED, CLOSED, OUT_OF_REACH, NO_SCORE, NO_ROOM = (
    "skipped",
    "closed",
    "out of reach",
    "no score",
    "no room",
)
NO_SUCH_DAY = "fixed to a day beyond the trip"
EXPLANATIONS = {
    NOT_IN_MATRIX: "The matrix has no times for this name.",
    FAR_FROM_STREETS: "The routing server knows no street within a kilometre.",
    NO_SUCH_DAY: "The trip has fewer days than that.",
    SKIPPED: "You chose to skip it.",
    CLOSED: "It is not open for a whole visit at any time that a tour could be there.",
    OUT_OF_REACH: "Getting there, visiting and getting back takes longer than any tour has.",
    NO_SCORE: "It would add nothing to the score.",
    NO_ROOM: "It does not fit beside the places that were chosen.",
}


def find_obstacles(layout: Layout) -> dict[int, str]:
    """The reasons that hold whatever the plan is, by the place's index."""
    trip, problem = layout.trip, layout.problem
    possible = in_reach = set(reachable(kinds_of(problem)).tolist())
    if any(shift.windows for shift in problem.shifts):
        always_open = tuple(replace(shift, windows={}) for shift in problem.shifts)
        in_reach = set(reachable(kinds_of(replace(problem, shifts=always_open))).tolist())
    obstacles = {}
    for index in trip.sights:
        node = layout.node_of.get(index)
        if node is None:
            obstacles[index] = SKIPPED
        elif (trip.places[index].day or 0) > trip.settings.tours:
            obstacles[index] = NO_SUCH_DAY
        elif node in layout.cut_off:
            obstacles[index] = layout.cut_off[node]
        elif node not in possible:
            obstacles[index] = CLOSED if node in in_reach else OUT_OF_REACH
        elif trip.score(index) <= 0 and not trip.places[index].required:
            obstacles[index] = NO_SCORE
    return obstacles


def left_out(trip: Trip, itinerary: Itinerary) -> dict[int, str]:
    """The reason for each place that is left out, highest score first."""
    visited = itinerary.visited
    missing = sorted((i for i in trip.sights if i not in visited), key=lambda i: -trip.score(i))
    return {index: itinerary.obstacles.get(index, NO_ROOM) for index in missing}
