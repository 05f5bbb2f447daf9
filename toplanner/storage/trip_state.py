"""The state of one trip: everything that is saved, and that Undo brings back."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from toplanner.errors import ToplannerError
from toplanner.plan import Status
from toplanner.scenarios.alternatives import Alternatives
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.scenario import NO_COSTS, StayCosts
from toplanner.solvers.options import Options
from toplanner.trips.model.itinerary import Itinerary, Solved
from toplanner.trips.model.list_lines import ListLine, Whereabouts
from toplanner.trips.model.places import Place
from toplanner.trips.model.reading_choices import Choices
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.proofs import despite_hours


@dataclass(frozen=True)
class TripState:
    """A trip with its solver options, its results, and what is remembered of its file."""

    trip: Trip
    options: Options = field(default_factory=Options)
    shown: Solved | None = None
    pins: dict[str, Solved] = field(default_factory=dict)
    comparison: Comparison | None = None
    #: The trip as its file had it. Whatever differs from that is the user's own work.
    origin: Trip | None = None
    #: The hotels, first days, paces and budgets that were compared, at most one of each.
    alternatives: tuple[Alternatives, ...] = ()
    #: How the user chose to read that file.
    choices: Choices = field(default_factory=Choices)
    #: The file's rows that came with no position, whether or not they have been found since.
    lines: tuple[ListLine, ...] = ()
    #: Whether the user has seen what those were taken for.
    is_reviewed: bool = False
    #: Where the user has said that the trip goes.
    whereabouts: Whereabouts | None = None
    #: Rows that the user deleted and that the file no longer has either. They stay out if they return.
    deleted: tuple[Place, ...] = ()
    #: For each of the `pins` that follows the trip, the names of the settings in which it differs.
    pin_changes: dict[str, tuple[str, ...]] = field(default_factory=dict)
    costs: StayCosts = NO_COSTS

    def with_alternatives(self, found: Alternatives) -> TripState:
        """Return the state with those alternatives, in place of any earlier ones on their topics."""
        by_topics = {old.topics: old for old in self.alternatives} | {found.topics: found}
        return replace(self, alternatives=tuple(by_topics.values()))

    @property
    def grids(self) -> list[Comparison]:
        """The comparison and the grids of the alternatives."""
        others = (grid for found in self.alternatives for grid in found.grids)
        return [*filter(None, [self.comparison]), *others]

    @property
    def plans(self) -> list[Solved]:
        """Every plan that the state holds: pinned, on show or compared."""
        compared = (grid.solved(cell) for grid in self.grids for cell in grid.results)
        return [*self.pins.values(), *filter(None, [self.shown]), *compared]


def distrusted(state: TripState) -> tuple[TripState, list[str]]:
    """Return an uploaded state with its plans checked again, and a sentence on each that failed.

    Only the order of the stops is kept, with the marks of arranged days. All else is worked out
    again.
    """
    faults = []

    def check(what: str, solved: Solved | None) -> Solved | None:
        if solved is None or not solved.itinerary.tours:
            return None
        try:
            return Solved(solved.trip, _arranged_like(solved.itinerary, despite_hours(solved)))
        except ToplannerError as error:
            faults.append(f"{what} was left out. {error}")
            return None

    def check_grid(grid: Comparison) -> Comparison:
        cells = {cell: check("A compared plan", grid.solved(cell)) for cell in grid.results}
        results = {cell: solved.itinerary for cell, solved in cells.items() if solved}
        return replace(grid, results=results, warnings=(), unfinished=False)

    shown = check("The plan", state.shown)
    pins = {name: check(f"The kept plan '{name}'", pin) for name, pin in state.pins.items()}
    # A named scenario is a set of changes, so it stays even with no plan.
    kept = {
        name: pin or Solved(state.pins[name].trip, Itinerary(Status.UNKNOWN))
        for name, pin in pins.items()
        if pin or name in state.pin_changes
    }
    grid = state.comparison
    checked = replace(
        state,
        options=replace(state.options, solver="highs"),
        shown=shown,
        pins=kept,
        comparison=grid and check_grid(grid),
        alternatives=tuple(a.with_grids(map(check_grid, a.grids)) for a in state.alternatives),
    )
    return checked, list(dict.fromkeys(faults))


def _arranged_like(saved: Itinerary, checked: Itinerary) -> Itinerary:
    """Return the checked plan with the marks of the days that the user arranged."""
    arranged = {number for number, tour in enumerate(saved.tours) if tour.arranged}
    tours = (replace(tour, arranged=k in arranged) for k, tour in enumerate(checked.tours))
    return replace(checked, tours=tuple(tours))
