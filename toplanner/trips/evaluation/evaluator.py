"""Evaluates a tour of a compiled trip on the Problem's travel times."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from toplanner.hours.schedule import DAY
from toplanner.problem import Shift, Window
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.timing import Evaluation, TourRules, evaluate
from toplanner.trips.rules.outings import Outing
from toplanner.trips.rules.windows import visit_windows

#: How far beyond a tour's limit the opening hours are looked up.
OVERTIME = 2 * DAY


def with_overtime(outing: Outing) -> Outing:
    """Return the outing made long enough to show the opening hours of stops that run late."""
    return replace(outing, limit=outing.limit + OVERTIME)


def overtime_rules(compiled: CompiledTrip, tour: int) -> TourRules:
    """Return the tour's rules with windows that go on beyond its limit, where the Problem's stop."""
    problem, longer = compiled.problem, with_overtime(compiled.outings[tour])

    @cache
    def windows(node: int) -> tuple[Window, ...] | None:
        return visit_windows(compiled.trip, compiled.indices[node], longer)

    shift = problem.shifts[tour]
    return TourRules(shift, windows, problem.visits, compiled.indices, problem.tolerance)


class RouteEvaluator:
    """Times any order of stops on one tour of a compiled trip, even if it violates rules."""

    def __init__(self, compiled: CompiledTrip, tour: int) -> None:
        self._times = compiled.problem.times
        self._overtime_rules = overtime_rules(compiled, tour)
        shift = compiled.problem.shifts[tour]
        rules = replace(self._overtime_rules, windows=shift.windows.get)
        self._rules_to_keep = [rules]
        if shift.pause:  # A break only delays, so one quick timing without it finds most faults.
            self._rules_to_keep.insert(
                0, replace(rules, shift=Shift(shift.start, shift.end, shift.limit))
            )

    def evaluate(self, stops: Sequence[int]) -> Evaluation:
        """Return the timing of the nodes that ends earliest, or else the one with least excess."""
        for rules in self._rules_to_keep:
            if (found := evaluate(rules, stops, self._leg_time)).excess:
                # The Problem's windows decide what is valid, but would call a late stop closed.
                further = evaluate(self._overtime_rules, stops, self._leg_time)
                return further if further.excess else found
        return found

    def _leg_time(self, origin: int, destination: int, _clock: float) -> float:
        return self._times.item(origin, destination)
