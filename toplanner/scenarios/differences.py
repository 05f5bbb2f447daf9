"""Which places are in which plans. The plans may come from different lists of places."""

from __future__ import annotations

from collections.abc import Sequence

from toplanner.travel.position import Position
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.trip import Trip

#: A place's label and position.
Identity = tuple[str, Position]


def identity(trip: Trip, index: int) -> Identity:
    """Return what a place is known by in another list."""
    return trip.places.labels[index], trip.places[index].position


def index_in(other: Trip, trip: Trip, index: int) -> int | None:
    """Return the index that the trip's place has in the other trip, or None if it is not there."""
    if other.places is trip.places:
        return index
    found = other.places.find(trip.places.labels[index])
    return found if found is not None and identity(other, found) == identity(trip, index) else None


def tour_numbers(solved: Solved) -> dict[Identity, int]:
    """Return the tour, counted from 1, on which each place is visited."""
    return {
        identity(solved.trip, stop.index): number
        for number, tour in enumerate(solved.itinerary.tours, 1)
        for stop in tour.stops
    }


def only_in(solved: Solved, other: Solved) -> list[int]:
    """Return the indices of the places that the other plan does not visit, the best first."""
    trip, theirs = solved.trip, tour_numbers(other)
    own = (index for index in solved.itinerary.visited if identity(trip, index) not in theirs)
    return sorted(own, key=lambda index: (-trip.objective_score(index), index))


def have_one_scale(first: Solved, second: Solved) -> bool:
    """Return whether the two trips give the same points to the places that their plans visit."""
    if (first.itinerary.favour, first.trip.planar) != (second.itinerary.favour, second.trip.planar):
        return False
    for solved, other in ((first, second.trip), (second, first.trip)):
        for index in solved.itinerary.visited:
            there = index_in(other, solved.trip, index)
            points = solved.trip.objective_score(index)
            if there is not None and other.objective_score(there) != points:
                return False
    return True


def membership(plans: Sequence[Solved]) -> list[tuple[str, list[int | None]]]:
    """Return each place that is visited anywhere, with its tour in each plan. The surest come first."""
    numbers = list(map(tour_numbers, plans))
    places = dict.fromkeys(place for visited in numbers for place in visited)
    rows = [(place[0], [visited.get(place) for visited in numbers]) for place in places]
    return sorted(rows, key=lambda row: row[1].count(None))
