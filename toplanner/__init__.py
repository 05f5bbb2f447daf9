"""Plans the tours that collect the most score in the time there is, and proves how good they are."""

from toplanner.api import (
    compare,
    compare_alternatives,
    estimate_scores,
    export,
    export_comparison,
    read_gtfs,
    read_map,
    read_matrix,
    read_places,
    read_sights,
    read_trip,
    solve,
)
from toplanner.errors import InputError, ToplannerError
from toplanner.plan import Plan, Status
from toplanner.problem import Break, Problem, Row, Shift
from toplanner.scenarios.alternatives import Alternatives
from toplanner.scenarios.comparison import Comparison
from toplanner.trips.model.itinerary import Itinerary
from toplanner.trips.model.places import Place, Places
from toplanner.trips.model.settings import Day, Lunch, Settings
from toplanner.trips.model.trip import Trip
from toplanner.version import VERSION

__version__ = VERSION

__all__ = [
    "Alternatives",
    "Break",
    "Comparison",
    "Day",
    "InputError",
    "Itinerary",
    "Lunch",
    "Place",
    "Places",
    "Plan",
    "Problem",
    "Row",
    "Settings",
    "Shift",
    "Status",
    "ToplannerError",
    "Trip",
    "compare",
    "compare_alternatives",
    "estimate_scores",
    "export",
    "export_comparison",
    "read_gtfs",
    "read_map",
    "read_matrix",
    "read_places",
    "read_sights",
    "read_trip",
    "solve",
]
