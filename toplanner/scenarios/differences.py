"""Which places are in which plans. The plans may come from different lists of places."""

from __future__ import annotations

from collections.abc import Mapping

from toplanner.travel.position import Position
from toplanner.trips.model.itinerary import Solved

#: A place's label and position.
Identity = tuple[str, Position]


def tour_numbers(solved: Solved) -> dict[Identity, int]:
    return {
        (solved.trip.places.labels[stop.index], stop.position): number
        for number, tour in enumerate(solved.itinerary.tours, 1)
        for stop in tour.stops
    }


def only_in(solved: Solved, other: Solved) -> list[str]:
    theirs = tour_numbers(other)
    return [place[0] for place in tour_numbers(solved) if place not in theirs]


def membership(plans: Mapping[str, Solved]) -> list[tuple[str, list[int | None]]]:
    """For each place visited anywhere, its tour in each plan. The surest places come first."""
    numbers = [tour_numbers(solved) for solved in plans.values()]
    places = dict.fromkeys(place for visited in numbers for place in visited)
    rows = [(place[0], [visited.get(place) for visited in numbers]) for place in places]
    return sorted(rows, key=lambda row: row[1].count(None))
