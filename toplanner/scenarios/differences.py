"""Which places are in which plans. The plans may come from different lists of places."""

from __future__ import annotations

from collections.abc import Sequence

from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.trip import Trip


def index_in(other: Trip, trip: Trip, index: int) -> int | None:
    """Return the index that the trip's place has in the other trip, or None if it is not there."""
    return other.places.index_by_id.get(trip.places[index].id)


def tour_numbers(solved: Solved) -> dict[str, int]:
    """Return the tour, counted from 1, on which each place is visited, by the place's id."""
    return {
        solved.trip.places[stop.index].id: number
        for number, tour in enumerate(solved.itinerary.tours, 1)
        for stop in tour.stops
    }


def only_in(solved: Solved, other: Solved) -> list[int]:
    """Return the indices of the places that the other plan does not visit, the best first."""
    trip, theirs = solved.trip, tour_numbers(other)
    own = (index for index in solved.itinerary.visited if trip.places[index].id not in theirs)
    return sorted(own, key=lambda index: (-trip.objective_score(index), index))


def have_one_scale(first: Solved, second: Solved) -> bool:
    """Return whether the two trips give the same points to the places that their plans visit."""
    if (first.itinerary.favour, first.trip.planar) != (second.itinerary.favour, second.trip.planar):
        return False
    if first.trip.places.index_by_id.keys().isdisjoint(second.trip.places.index_by_id):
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
    labels = {
        plan.trip.places[index].id: plan.trip.places.labels[index]
        for plan in plans
        for tour in plan.itinerary.indices
        for index in tour
    }
    rows = [(label, [visited.get(key) for visited in numbers]) for key, label in labels.items()]
    return sorted(rows, key=lambda row: row[1].count(None))
