"""Tracks which results are known to hold for the travel times as they are now.

A result from the store was proven on the times of its day. Until it is checked, it is shown with no
claim of a proof or a bound.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar
from weakref import WeakValueDictionary

from toplanner.scenarios.alternatives import Alternatives
from toplanner.scenarios.comparison import Comparison
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.planning.proofs import unproven

AnyResult = Solved | Comparison | Alternatives
Result = TypeVar("Result", bound=AnyResult)


class VerifiedResults:
    """The results that have been checked.

    They are told apart by identity, because an equal result from the store has still to be checked.
    """

    def __init__(self) -> None:
        self._trusted: WeakValueDictionary[int, AnyResult] = WeakValueDictionary()
        self._tried: WeakValueDictionary[int, AnyResult] = WeakValueDictionary()

    def trust(self, result: Result) -> Result:
        """Record that the result holds, and return it."""
        self._trusted[id(result)] = result
        return result

    def holds(self, result: AnyResult) -> bool:
        """Return whether the result is known to hold."""
        return id(result) in self._trusted

    def take_for_check(self, result: AnyResult) -> bool:
        """Return whether to check the result. That is true just once for each one that is not trusted."""
        if self.holds(result) or id(result) in self._tried:
            return False
        self._tried[id(result)] = result
        return True

    def doubt_all(self) -> None:
        """Forget every check, so that all results are checked again."""
        self._trusted.clear()
        self._tried.clear()

    def plan(self, solved: Solved) -> Solved:
        """Return the plan, without its claims unless it has been checked."""
        return solved if self.holds(solved) else Solved(solved.trip, unproven(solved.itinerary))

    def comparison(self, grid: Comparison) -> Comparison:
        """Return the comparison, without its claims unless it has been checked."""
        if self.holds(grid):
            return grid
        return replace(grid, results={cell: unproven(r) for cell, r in grid.results.items()})

    def alternatives(self, found: Alternatives) -> Alternatives:
        """Return the alternatives, without their claims unless they have been checked."""
        return found if self.holds(found) else found.with_grids(map(self.comparison, found.grids))
