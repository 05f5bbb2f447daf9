"""A plan as a trip file, which the dashboard and the command line open."""

from toplanner.storage.document import dump
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.itinerary import Solved


def to_saved_trip(solved: Solved) -> bytes:
    return dump(TripState(solved.trip, shown=solved))
