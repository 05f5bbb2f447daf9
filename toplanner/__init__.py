"""Plans the tours that collect the most score in the time there is, and proves how good they are."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from toplanner.version import VERSION

if TYPE_CHECKING:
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
    from toplanner.benchmarks.instances import read_instance
    from toplanner.errors import InputError, ToplannerError
    from toplanner.formulation import Formulation, formulate
    from toplanner.plan import Plan, Status
    from toplanner.problem import Break, Problem, Row, Shift
    from toplanner.scenarios.alternatives import Alternatives
    from toplanner.scenarios.comparison import Comparison
    from toplanner.trips.model.itinerary import Itinerary
    from toplanner.trips.model.places import Place, Places
    from toplanner.trips.model.settings import Day, Evening, Lunch, Now, Settings
    from toplanner.trips.model.trip import Trip

__version__ = VERSION

__all__ = [
    "Alternatives",
    "Break",
    "Comparison",
    "Day",
    "Evening",
    "Formulation",
    "InputError",
    "Itinerary",
    "Lunch",
    "Now",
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
    "formulate",
    "read_gtfs",
    "read_instance",
    "read_map",
    "read_matrix",
    "read_places",
    "read_sights",
    "read_trip",
    "solve",
]

#: The modules that define those names.
_MODULES = (
    "errors",
    "plan",
    "problem",
    "trips.model.places",
    "trips.model.settings",
    "trips.model.trip",
    "trips.model.itinerary",
    "api",
    "formulation",
    "benchmarks.instances",
)


def __getattr__(name: str) -> Any:
    """Load a name when it is first used, as each helper process imports this package and needs little."""
    if name in __all__:
        modules = (import_module(f"{__name__}.{module}") for module in _MODULES)
        globals()[name] = next(getattr(m, name) for m in modules if hasattr(m, name))
    elif not name.startswith("_") and find_spec(f"{__name__}.{name}"):
        return import_module(f"{__name__}.{name}")
    else:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
