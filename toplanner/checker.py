"""Recomputes times and score from the Problem alone. It uses nothing of the solvers.

A `leeway` widens the tolerances, by that share of the longest tour or of a row's largest weight.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from toplanner.errors import ToplannerError
from toplanner.problem import Problem, Shift


class BrokenPlanError(ToplannerError):
    """Tours break a rule of their problem."""


class Visit(NamedTuple):
    node: int
    arrive: float
    begin: float
    leave: float


class Pause(NamedTuple):
    """A break, taken once `after` stops have been made."""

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
    """The timetable that ends earliest, or None if no timetable keeps the rules."""
    choices: list[int | None] = [None]
    if shift.pause:
        choices += range(len(stops) + 1)
    slack = problem.tolerance
    if leeway:
        slack += leeway * (max(other.limit for other in problem.shifts) or 1)
    walks = (_walk(problem, shift, stops, pause_after, slack) for pause_after in choices)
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
            raise BrokenPlanError(f"Tour {number} does not fit its time, hours or break.")
        schedules.append(timetable)
    return math.fsum(problem.scores[stops]), schedules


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


def _walk(
    problem: Problem, shift: Shift, stops: Sequence[int], pause_after: int | None, slack: float
) -> Schedule | None:
    clock = travel = 0.0
    visits = []
    pause = None
    for made, (origin, node) in enumerate(pairwise([shift.start, *stops, shift.end])):
        if shift.pause and made == pause_after:
            if clock > shift.pause.latest + slack:
                return None
            begin = max(clock, shift.pause.earliest)
            clock = begin + shift.pause.length
            pause = Pause(made, begin, clock)
        leg = float(problem.times[origin, node])
        travel += leg
        clock += leg
        if made < len(stops):
            windows = shift.windows.get(node, ((0.0, math.inf),))
            begins = [max(clock, opens) for opens, closes in windows if clock <= closes + slack]
            if not begins:
                return None
            visits.append(Visit(node, clock, begins[0], begins[0] + float(problem.visits[node])))
            clock = visits[-1].leave
    owes_pause = shift.pause and not pause and clock > shift.pause.latest + slack
    if owes_pause or clock > shift.limit + slack:
        return None
    return Schedule(tuple(visits), pause, travel, clock)
