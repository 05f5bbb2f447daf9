"""What each cell's results must rest on, from the travel times as they are now."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from toplanner.plan import Status
from toplanner.stopping import OnWait
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.explanation.exclusions import ExclusionReasons, KnownAccess, find_exclusions
from toplanner.trips.model.itinerary import Itinerary, Tour
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.solving import idle_tours

#: m and Tmax.
Cell = tuple[int, float]


@dataclass(frozen=True)
class Ground:
    """The little that is kept of a cell's Problem. Cells of one `family` have the same times."""

    cell: Cell
    fingerprint: str
    family: int
    obstacles: ExclusionReasons
    #: Each tour with no stops, or None where that breaks a rule.
    idle: tuple[Tour | None, ...]

    @property
    def blank(self) -> Itinerary:
        return Itinerary(Status.UNKNOWN, obstacles=self.obstacles, fingerprint=self.fingerprint)

    def padding(self, large: Ground) -> list[Tour] | None:
        """The idle tours that turn any plan for this cell into one for `large`, if there are any."""
        (tours, tmax), (more_tours, more_time) = self.cell, large.cell
        if self.family != large.family or tours > more_tours or tmax > more_time:
            return None
        added = [tour for tour in large.idle[tours:] if tour]
        return added if tours + len(added) == more_tours else None


def survey(
    trip: Trip, cells: Iterable[Cell], on_wait: OnWait
) -> Iterator[tuple[Ground, CompiledTrip]]:
    """One cell after another, as their matrices would not all fit in memory."""
    last: CompiledTrip | None = None
    known: KnownAccess = []
    family = 0
    for cell in sorted(cells):
        compiled = CompiledTrip(
            trip.with_settings(tours=cell[0], tmax=cell[1]), None, on_wait, last
        )
        if last and trip.moves_on:
            # A further day needs a further night, which may be too dear, or have nowhere to be spent.
            is_same = cell[0] == last.trip.settings.tours and last.measured is compiled.measured
            family, known = family + (not is_same), []
        elif last and last.travel is not compiled.travel:
            # A further day's start or end adds nodes, and may move a projection's centre.
            # Typical times by public transport depend on the days and their hours.
            size, known = last.problem.size, []
            is_same = np.array_equal(last.problem.times, compiled.problem.times[:size, :size])
            family += not is_same or last.source.scope != compiled.source.scope
        # Today's tour is adapted to what is left of the day, so a longer day need not admit its plans.
        family += trip.settings.now is not None
        obstacles, last = find_exclusions(compiled, known), compiled
        yield (
            Ground(cell, compiled.fingerprint, family, obstacles, idle_tours(compiled)),
            compiled,
        )
