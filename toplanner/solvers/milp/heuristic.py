"""Rounds a solution of ABF's relaxation to a plan, as a MILP solver's own heuristics would."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from toplanner.checker import schedule
from toplanner.plan import Tours
from toplanner.problem import Floats, Problem, Shift
from toplanner.solvers.milp.compiled import Compiled
from toplanner.solvers.milp.network import END, START, Network

#: An arc or a visit with less than this counts as unused.
UNUSED = 1e-3


def rounded(network: Network, model: Compiled, values: Floats) -> Tours:
    """Return tours that follow the heaviest arcs, with the other places of the solution put in.

    Each tour fits if its idle tour does. The plan may still lack a must-see place, or break a row.
    """
    problem, onward = network.problem, defaultdict(list)
    for (k, i, j), column in model.arcs.items():
        if values[column] > UNUSED and j != END:
            onward[k, i].append((-values[column], j))
    tours: list[tuple[int, ...]] = [()] * len(problem.shifts)
    taken: set[int] = set()
    for k, kind in enumerate(network.tour_types):
        for tour in kind.tours:
            last: int | None = START
            while last is not None:
                free = (j for _, j in sorted(onward[k, last]) if j not in taken)
                last = next(
                    (j for j in free if schedule(problem, kind.shift, (*tours[tour], j))), None
                )
                if last is not None:
                    tours[tour] += (last,)
                    taken.add(last)
    worth = {
        stop: values[column] * problem.scores[stop[1]] for stop, column in model.visits.items()
    }
    for k, place in sorted(worth, key=worth.__getitem__, reverse=True):
        if place not in taken and worth[k, place] > UNUSED:
            kind = network.tour_types[k]
            ways = ((*_inserted(problem, kind.shift, tours[t], place), t) for t in kind.tours)
            detour, stops, tour = min(ways)
            if math.isfinite(detour):
                tours[tour] = stops
                taken.add(place)
    return tuple(tours)


def _inserted(
    problem: Problem, shift: Shift, stops: tuple[int, ...], place: int
) -> tuple[float, tuple[int, ...]]:
    """Return the least detour and the stops with the place there. It is infinite if those do not fit."""
    before, after, times = [shift.start, *stops], [*stops, shift.end], problem.times
    with np.errstate(invalid="ignore"):
        detours = times[before, place] + times[place, after] - times[before, after]
    at = int(detours.argmin())
    longer = (*stops[:at], place, *stops[at:])
    return (float(detours[at]) if schedule(problem, shift, longer) else math.inf), longer
