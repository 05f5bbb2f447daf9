"""What the Instance page shows of one result."""

from __future__ import annotations

from toplanner.benchmarks.reports import Row
from toplanner.benchmarks.results import Result
from toplanner.trips.model.itinerary import Itinerary, json_number
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.solving import from_stops


def itinerary_for(trip: Trip, result: Result) -> Itinerary:
    """Return the result's tours, checked and timed on the instance."""
    return from_stops(trip, result.tours, [trip.hotels[node] for node in result.hotels])


def tour_rows(trip: Trip, itinerary: Itinerary) -> list[Row]:
    """Return a row for each tour, with its length, its score and its nodes from start to end."""
    return [
        {
            "Tour": number + 1,
            "Score": json_number(tour.score),
            "Length": round(tour.duration, 3),
            "Limit": json_number(trip.settings.limit(number)),
            "Stops": len(tour.stops),
            "Nodes": " → ".join(
                [tour.start.name, *(stop.name for stop in tour.stops), tour.end.name]
            ),
        }
        for number, tour in enumerate(itinerary.tours)
    ]


def why_nothing_scores(results: list[Result]) -> str:
    """Return a sentence if the results prove that no place can be visited, and else an empty string."""
    if any(result.status == "infeasible" for result in results):
        return "This instance has no plan: its end cannot be reached from its start within Tmax."
    if any(result.proven and not any(result.tours) for result in results):
        return (
            "No place can be reached within Tmax, so the best plan goes straight from start to end."
        )
    return ""
