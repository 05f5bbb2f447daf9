"""Recomputes times and score from the Problem alone. It uses nothing of the solvers.

A `leeway` widens the tolerances, by that share of the longest tour, of a row's largest weight
or of the largest capacity.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from toplanner.errors import ToplannerError
from toplanner.hotel_problem import HotelProblem
from toplanner.plan import Hotels
from toplanner.problem import CAPACITY_TOLERANCE, Problem, Shift


class BrokenPlanError(ToplannerError):
    """Tours break a rule of their problem."""


class Visit(NamedTuple):
    node: int
    arrive: float
    begin: float
    leave: float


class Pause(NamedTuple):
    """A break, taken once `after` stops have begun. It may lie inside the last of those."""

    after: int
    begin: float
    end: float


@dataclass(frozen=True)
class Schedule:
    visits: tuple[Visit, ...]
    pause: Pause | None
    travel: float
    duration: float


def schedule(
    problem: Problem, shift: Shift, stops: Sequence[int], leeway: float = 0.0
) -> Schedule | None:
    """The timetable that ends earliest, or None if no timetable keeps the rules.

    It takes the tour's capacities to be all its own. `broken_pools` checks those that it shares.
    """
    if shift.capacities and _exceeds(problem, shift, used_by(problem, shift, stops), leeway):
        return None
    choices: list[tuple[int | None, bool]] = [(None, False)]
    if shift.pause:
        hosts = shift.pause.hosts
        choices += ((made, True) for made, node in enumerate(stops) if node in hosts)
        choices += ((made, False) for made in range(len(stops) + 1))
    slack = problem.tolerance
    if leeway:
        slack += leeway * (max(other.limit for other in problem.shifts) or 1)
    walks = (_walk(problem, shift, stops, *choice, slack) for choice in choices)
    return min(filter(None, walks), key=lambda walk: walk.duration, default=None)


def check(
    problem: Problem, tours: Sequence[Sequence[int]], leeway: float = 0.0
) -> tuple[float, list[Schedule]]:
    """The score and timetables of valid tours. Raises BrokenPlanError for any others."""
    if len(tours) != len(problem.shifts):
        raise BrokenPlanError(f"There are {len(tours)} tours instead of {len(problem.shifts)}.")
    stops = [node for tour in tours for node in tour]
    if not set(stops) <= set(problem.places):
        raise BrokenPlanError("A stop is not one of the places.")
    if len(set(stops)) < len(stops):
        raise BrokenPlanError("A place is visited twice.")
    if not problem.required <= set(stops):
        raise BrokenPlanError("A must-see place is left out.")
    if broken := broken_rows(problem, stops, leeway):
        raise BrokenPlanError(f"The visits do not keep row {broken[0]}.")
    schedules = []
    for number, (shift, tour) in enumerate(zip(problem.shifts, tours, strict=True), 1):
        timetable = schedule(problem, shift, tour, leeway)
        if timetable is None:
            raise BrokenPlanError(f"Tour {number} does not fit its time, hours, break or limits.")
        schedules.append(timetable)
    if pools := broken_pools(problem, tours, leeway):
        raise BrokenPlanError(f"Tour {pools[0][0] + 1} and its partner exceed a shared limit.")
    return math.fsum(problem.scores[stops]), schedules


def check_with_hotels(
    problem: HotelProblem, tours: Sequence[Sequence[int]], hotels: Hotels
) -> tuple[float, list[Schedule]]:
    """The same as `check`, for tours that start and end at the hotels chosen for their nights."""
    if not problem.admits(hotels):
        raise BrokenPlanError("A night is not at one of its hotels, or a stay is too short.")
    return check(problem.at(hotels), tours)


def is_valid(problem: Problem, tours: Sequence[Sequence[int]], leeway: float = 0.0) -> bool:
    try:
        check(problem, tours, leeway)
    except BrokenPlanError:
        return False
    return True


def broken_rows(problem: Problem, stops: Sequence[int], leeway: float = 0.0) -> list[int]:
    """Their positions in `problem.rows`."""
    broken = []
    for number, row in enumerate(problem.rows):
        total = math.fsum(row.weights.get(node, 0.0) for node in stops)
        slack = row.tolerance + leeway * row.largest_weight
        if not row.low - slack <= total <= row.high + slack:
            broken.append(number)
    return broken


def used_by(problem: Problem, shift: Shift, stops: Sequence[int]) -> list[float]:
    """How much the tour uses of each resource."""
    legs = list(pairwise([shift.start, *stops, shift.end]))
    return [math.fsum(amounts[leg] for leg in legs) for amounts in problem.resources]


def own_share(
    problem: Problem, tour: int, tours: Sequence[Sequence[int]] | Mapping[int, Sequence[int]]
) -> Shift:
    """The tour's rules, with what its partner's stops leave of the capacities that they share."""
    shift, partner = problem.shifts[tour], problem.partners.get(tour)
    if partner is None:
        return shift
    used = used_by(problem, problem.shifts[partner], tours[partner])
    left = (max(most - amount, 0.0) for most, amount in zip(shift.capacities, used, strict=True))
    return replace(shift, capacities=tuple(left), pool=None)


def broken_pools(
    problem: Problem, tours: Sequence[Sequence[int]], leeway: float = 0.0
) -> list[list[int]]:
    """The pairs of tours that together exceed a capacity which they share."""
    broken = []
    for pool in (pool for pool in problem.pools if len(pool) > 1):
        each = (used_by(problem, problem.shifts[tour], tours[tour]) for tour in pool)
        totals = list(map(math.fsum, zip(*each, strict=True)))
        if _exceeds(problem, problem.shifts[pool[0]], totals, leeway):
            broken.append(pool)
    return broken


def _exceeds(problem: Problem, shift: Shift, used: Sequence[float], leeway: float) -> bool:
    slacks = (CAPACITY_TOLERANCE + leeway) * problem.capacity_scales
    limits = zip(used, shift.capacities, slacks, strict=True)
    return any(amount > capacity + slack for amount, capacity, slack in limits)


def _walk(
    problem: Problem,
    shift: Shift,
    stops: Sequence[int],
    pause_after: int | None,
    is_hosted: bool,
    slack: float,
) -> Schedule | None:
    """With `is_hosted`, the stop that follows the first `pause_after` takes the break's place."""
    clock = travel = 0.0
    visits = []
    rule, pause = shift.pause, None
    for made, (origin, node) in enumerate(pairwise([shift.start, *stops, shift.end])):
        if rule and made == pause_after and not is_hosted:
            if clock > rule.latest + slack:
                return None
            begin = max(clock, rule.earliest)
            clock = begin + rule.length
            pause = Pause(made, begin, clock)
        leg = float(problem.times[origin, node])
        travel += leg
        clock += leg
        if made < len(stops):
            windows, visit = shift.windows_of(node), float(problem.visits[node])
            hosts_here = is_hosted and made == pause_after
            if rule and hosts_here:
                windows = rule.hosting(node, visit, windows)
            elif rule and rule.meals:
                windows = rule.apart(node, windows)
            begins = [max(clock, opens) for opens, closes in windows if clock <= closes + slack]
            if not begins:
                return None
            visits.append(Visit(node, clock, begins[0], begins[0] + visit))
            clock = visits[-1].leave
            if rule and hosts_here:
                begin = max(begins[0], rule.earliest)
                pause = Pause(made + 1, begin, clock if node in rule.meals else begin + rule.length)
    owes_pause = shift.pause and not pause and clock > shift.pause.latest + slack
    if owes_pause or clock > shift.limit + slack:
        return None
    return Schedule(tuple(visits), pause, travel, clock)
