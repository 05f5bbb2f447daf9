"""Easier problems whose bounds also hold for the real one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from toplanner.problem import Problem, Shift
from toplanner.solvers.reach import earliest_begins
from toplanner.stopping import ShouldStop, never


def working_time(shift: Shift) -> float:
    if shift.pause is None or shift.pause.hosts:
        return shift.limit
    return min(shift.limit, max(shift.limit - shift.pause.length, shift.pause.latest))


def required_only(problem: Problem, should_stop: ShouldStop = never) -> Problem | None:
    """The required places alone, joined by their shortest ways through any others.

    Where this has no plan, neither has the problem. Rows and capacities are dropped, as other
    places count in them.
    """
    kept = sorted(problem.depots | problem.required)
    number = {node: new for new, node in enumerate(kept)}
    horizon = max(shift.limit for shift in problem.shifts)
    times = problem.times[np.ix_(kept, kept)]
    for row, node in enumerate(kept):
        if should_stop():
            return None
        leave = earliest_begins(problem, Shift(node, node, horizon))[0] + problem.visits
        np.minimum(
            times[row], (leave[:, None] + problem.times[:, kept]).min(axis=0), out=times[row]
        )
    shifts = tuple(
        replace(
            shift,
            start=number[shift.start],
            end=number[shift.end],
            windows={number[i]: shift.windows[i] for i in problem.required if i in shift.windows},
            # A break might be taken at a place that is left out here, so only its length counts.
            limit=working_time(shift) if not shift.windows else shift.limit,
            pause=None,
            capacities=(),
        )
        for shift in problem.shifts
    )
    required = frozenset(number[node] for node in problem.required)
    return Problem(times, np.zeros(len(kept)), problem.visits[kept], shifts, required)
