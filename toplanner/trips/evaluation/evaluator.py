"""Evaluates a tour of a compiled trip on the Problem's travel times."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

from toplanner.hours.schedule import DAY
from toplanner.plan import Tours
from toplanner.problem import Shift, Window
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.timing import Evaluation, TourRules, evaluate
from toplanner.trips.model.itinerary import Violation, ViolationKind
from toplanner.trips.rules.groups import apart_from_group
from toplanner.trips.rules.outings import Outing
from toplanner.trips.rules.windows import visit_windows

#: How far beyond a tour's limit the opening hours are looked up.
OVERTIME = 2 * DAY
_KINDS = {"max_km": ViolationKind.DISTANCE, "max_travel": ViolationKind.TRAVEL}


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


def with_day_violations(
    compiled: CompiledTrip,
    tour: int,
    stops: Sequence[int],
    found: Evaluation,
    used: Mapping[str, float],
) -> Evaluation:
    """Add the violations that need no clock: those of groups, and of the day's limits.

    `used` has what the whole day uses, by the name of each limit.
    """
    if not found.has_way:
        return found
    day, limit = compiled.outings[tour].day, compiled.outings[tour].limit
    more = [
        Violation(ViolationKind.GROUP, compiled.indices[node], limit + 1)
        for node in apart_from_group(stops, compiled.groups)
    ]
    excess = found.excess + sum(violation.amount for violation in more)
    for rule in compiled.day_limits:
        if amount := rule.excess(day, used[rule.name]):
            more.append(Violation(_KINDS[rule.name], amount=amount))
            excess += amount * (compiled.trip.time_per_distance if rule.name == "max_km" else 1)
    return found._replace(violations=(*found.violations, *more), excess=excess)


def used_on(compiled: CompiledTrip, tour: int, stops: Sequence[int]) -> dict[str, float]:
    """Return what the tour uses of each of the day's limits, by their names."""
    shift = compiled.problem.shifts[tour]
    legs = list(pairwise([shift.start, *stops, shift.end]))
    return {rule.name: math.fsum(map(rule.amounts.item, legs)) for rule in compiled.day_limits}


def partner_of(compiled: CompiledTrip, tour: int) -> int | None:
    """Return the other tour of the same day, if it has two."""
    return next((k for k in compiled.tours_on(compiled.outings[tour].day + 1) if k != tour), None)


class RouteEvaluator:
    """Times any order of stops on one tour of a compiled trip, even if it violates rules.

    `tours` is the plan that it is part of. The day's other outing there counts towards its limits.
    """

    def __init__(self, compiled: CompiledTrip, tour: int, tours: Tours = ()) -> None:
        self._compiled, self._tour, self._times = compiled, tour, compiled.travel.times
        partner = partner_of(compiled, tour)
        self._beside = (
            used_on(compiled, partner, tours[partner]) if tours and partner is not None else {}
        )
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
        own = used_on(self._compiled, self._tour, stops)
        used = {name: amount + self._beside.get(name, 0.0) for name, amount in own.items()}
        return with_day_violations(self._compiled, self._tour, stops, self._timing(stops), used)

    def _timing(self, stops: Sequence[int]) -> Evaluation:
        for rules in self._rules_to_keep:
            if (found := evaluate(rules, stops, self._leg_time)).excess:
                # The Problem's windows decide what is valid, but would call a late stop closed.
                further = evaluate(self._overtime_rules, stops, self._leg_time)
                return further if further.excess else found
        return found

    def _leg_time(self, origin: int, destination: int, _clock: float) -> float:
        return self._times.item(origin, destination)
