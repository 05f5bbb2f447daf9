"""A grid's results. No claim gets in unless it holds for its cell's Problem as that is now."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable
from dataclasses import replace

from toplanner.errors import ServiceError, SolverError
from toplanner.scenarios.comparison import Cell, Comparison, merged, shared
from toplanner.scenarios.grounds import Ground, survey
from toplanner.stopping import StoppedError, never
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.explanation.reasons import exclusions_of, is_small, undecided
from toplanner.trips.model.itinerary import Itinerary
from toplanner.trips.planning.proofs import unproven, valid_for
from toplanner.trips.planning.solving import evened, explained

#: Places times tours, over all cells, up to which a check is over in a moment.
QUICK_CHECK = 2_000
#: More borrowed plans than this would hold up Stop. Their reasons are derived when shown.
MOST_EXPLAINED = 40


class Ledger:
    """Until it is `checked`, `comparison` shows the earlier plans with no claim."""

    def __init__(self, grid: Comparison, earlier: Iterable[tuple[Cell, Itinerary]]) -> None:
        self.comparison = grid
        self._grounds: dict[Cell, Ground] = {}
        self._earlier: dict[Cell, list[Itinerary]] = {}
        self._rounded_elsewhere: set[str] = set()
        self._set_aside(earlier)

    @property
    def checked(self) -> bool:
        return bool(self._grounds)

    @property
    def is_quick_to_check(self) -> bool:
        trip, tours = self.comparison.trip, sum(m for m, _ in self._cells())
        return (
            is_small(trip)
            and not trip.uses_map
            and max(len(trip.places), 10) * tours <= QUICK_CHECK
        )

    def check(self, should_stop: Callable[[], bool]) -> None:
        """Builds every cell's Problem, and keeps what holds for it. Raises StoppedError."""
        if self.checked:
            self._set_aside(self.comparison.results.items())
        grid, cells, heed_stop = self.comparison, self._cells(), _stopping(should_stop)
        heed_stop()
        warnings = CompiledTrip(grid.trip_for(max(cells)), [], heed_stop).warnings
        grounds, kept = {}, []
        for ground, compiled in survey(grid.trip, cells, heed_stop):
            heed_stop()
            grounds[ground.cell] = ground
            for itinerary in self._earlier.get(ground.cell, ()):
                valid = valid_for(compiled, itinerary, ground.obstacles)
                if valid and (valid.tours or valid is itinerary):
                    kept.append((ground.cell, explained(compiled, valid, ground.obstacles)))
        results: dict[Cell, Itinerary] = {}
        for cell, itinerary in kept:
            results = _with(results, cell, itinerary, grounds)
        self.comparison = replace(grid, results=results, warnings=tuple(warnings))
        self._grounds, self._earlier = grounds, {}

    def take(self, cell: Cell, found: Itinerary, should_stop: Callable[[], bool]) -> bool:
        """Adds a worker's result. False if the travel times have changed: all is then checked anew."""
        ground = self._grounds[cell]
        if not found.fingerprint:
            return True  # It was stopped before it had a Problem.
        if found.fingerprint != ground.fingerprint:
            if found.fingerprint not in self._rounded_elsewhere:
                self.check(should_stop)
                changed = self._grounds[cell].fingerprint != ground.fingerprint
                if changed or self.comparison.trip.uses_server:
                    return False
                # The trip alone fixes the times, so the worker's machine only rounds otherwise.
                self._rounded_elsewhere.add(found.fingerprint)
            found = replace(found, obstacles=ground.obstacles, fingerprint=ground.fingerprint)
        try:
            results = _with(self.comparison.results, cell, found, self._grounds)
        except SolverError:
            # Any of the claims may be the false one.
            self._set_aside((c, unproven(known)) for c, known in self.comparison.results.items())
            raise
        self.comparison = replace(self.comparison, results=results)
        return True

    def take_bound(self, cell: Cell, bound: float, author: str) -> None:
        """Give the cell a bound that the caller vouches for, and the method that it came from."""
        self.take(cell, replace(self._grounds[cell].blank, bound=bound, bound_by=author), never)

    def make_even(self, should_stop: Callable[[], bool]) -> None:
        """A plan that is borrowed, or kept for its shorter travel, has not been spread."""
        grid = self.comparison
        if grid.trip.in_force.spread:
            with contextlib.suppress(ServiceError):  # The plans hold as they are.
                for cell, result in grid.planned.items():
                    if cell[0] > 1 and not should_stop():
                        even = {cell: evened(grid.trip_for(cell), result, should_stop)}
                        self.comparison = replace(grid, results=self.comparison.results | even)

    def is_current(self, should_stop: Callable[[], bool]) -> bool:
        """Asks the server once more, as a change after the last job began has shown nowhere."""
        grid, cell = self.comparison, max(self._grounds)
        if should_stop() or not grid.trip.uses_server:
            return True
        try:
            compiled = CompiledTrip(grid.trip_for(cell), None, _stopping(should_stop))
        except ServiceError:
            return True  # The results hold for the last times that are known.
        if compiled.fingerprint == self._grounds[cell].fingerprint:
            return True
        self.check(should_stop)
        return False

    def warn(self, warnings: Iterable[str]) -> None:
        self.comparison = replace(self.comparison, warnings=(*self.comparison.warnings, *warnings))

    def complete_reasons(self) -> None:
        """A borrowed plan has only its cell's obstacles, and some places may still fit in it."""
        grid, results, explained_so_far = self.comparison, dict(self.comparison.results), 0
        for cell, result in grid.planned.items():
            trip, known = grid.trip_for(cell), self._grounds[cell].obstacles
            is_slow = result.obstacles is known and not result.status.proven
            explained_so_far += is_slow
            if is_slow and explained_so_far > MOST_EXPLAINED:
                results[cell] = replace(result, obstacles=undecided(trip, result, known))
            else:
                results[cell] = replace(result, obstacles=exclusions_of(trip, result))
        self.comparison = replace(grid, results=results)

    def _cells(self) -> set[Cell]:
        return {*self.comparison.cells, *self._earlier}

    def _set_aside(self, results: Iterable[tuple[Cell, Itinerary]]) -> None:
        earlier: dict[Cell, list[Itinerary]] = {}
        for cell, itinerary in results:
            earlier.setdefault(cell, []).append(itinerary)
        best = {
            cell: unproven(max(found, key=lambda result: (bool(result.tours), result.score)))
            for cell, found in earlier.items()
        }
        self._earlier, self._grounds = earlier, {}
        self.comparison = replace(self.comparison, results=best)


def _with(
    results: dict[Cell, Itinerary], cell: Cell, found: Itinerary, grounds: dict[Cell, Ground]
) -> dict[Cell, Itinerary]:
    return shared({**results, cell: merged(results.get(cell), found)}, cell, grounds)


def _stopping(should_stop: Callable[[], bool]) -> Callable[..., None]:
    def heed_stop(*_: str) -> None:
        if should_stop():
            raise StoppedError

    return heed_stop
