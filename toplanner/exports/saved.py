"""A plan as a trip file, which the dashboard and the command line open."""

from toplanner.storage.document import dump
from toplanner.storage.notebook import Notebook
from toplanner.trips.itinerary import Solved


def to_saved_trip(solved: Solved) -> bytes:
    return dump(Notebook(solved.trip, shown=solved))
