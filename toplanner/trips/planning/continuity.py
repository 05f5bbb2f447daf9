"""Keeps a new plan like the one before it, wherever that costs no score and little travel."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from toplanner.checker import broken_pools, is_valid, own_share, schedule
from toplanner.plan import Tours
from toplanner.problem import Problem, Shift

#: A new arrangement of an equal score must save this share of the travel.
WORTHWHILE = 0.05
#: With more new places than this, the old days would hardly be recognised anyway.
MOST_NEWCOMERS = 12
#: In each tour, so many positions are tried for a new place.
PLACES_TRIED = 8


def like_before(problem: Problem, before: Tours, found: Tours) -> Tours | None:
    """Return the earlier tours with only the changes that `found`'s score needs.

    Return None if they do not fit, or if there are too many new places.
    """
    if is_valid(problem, before) and _score(problem, before) >= _score(problem, found):
        return before
    wanted = {node for tour in found for node in tour}
    tours = [tuple(node for node in tour if node in wanted) for tour in before]
    newcomers = wanted.difference(*tours)
    if len(newcomers) > MOST_NEWCOMERS:
        return None
    for node in sorted(newcomers, key=lambda node: (-problem.visits[node], node)):
        if not insert_run(problem, tours, (node,), range(len(tours))):
            return None
    return tuple(tours) if is_valid(problem, tours) else None


def saves_travel(problem: Problem, new: Tours, old: Tours) -> bool:
    """Return whether the new tours save enough travel to be worth a different arrangement."""

    def travel(tours: Tours) -> float:
        return sum(_travel(problem, *pair) for pair in zip(problem.shifts, tours, strict=True))

    return travel(new) < (1 - WORTHWHILE) * travel(old)


def aligned(problem: Problem, before: Tours, found: Tours) -> Tours:
    """Return the tours found, each in the position and direction most like the earlier plan's."""
    from scipy.optimize import linear_sum_assignment

    merit = np.full((len(found), len(found)), -np.inf)
    for tour, shift in enumerate(problem.shifts):
        for k, stops in enumerate(found):
            own = problem.shifts[k]
            same_ends = (own.start, own.end) == (shift.start, shift.end)
            if own == shift or (same_ends and schedule(problem, shift, stops)):
                merit[tour, k] = len(set(stops) & set(before[tour])) + (1e-3 if tour == k else 0)
    chosen = linear_sum_assignment(merit, maximize=True)[1]
    matches = zip(problem.shifts, before, chosen.tolist(), strict=True)
    tours = tuple(_same_way_round(problem, shift, old, found[k]) for shift, old, k in matches)
    return found if broken_pools(problem, tours) else tours


def _same_way_round(
    problem: Problem, shift: Shift, old: tuple[int, ...], stops: tuple[int, ...]
) -> tuple[int, ...]:
    ranks = [old.index(node) for node in stops if node in old]
    if sum(1 if a < b else -1 for a, b in pairwise(ranks)) >= 0:
        return stops
    forwards, backwards = (schedule(problem, shift, order) for order in (stops, stops[::-1]))
    is_as_quick = forwards and backwards and backwards.duration <= forwards.duration * 1.01
    return stops[::-1] if is_as_quick else stops


def insert_run(
    problem: Problem, tours: list[tuple[int, ...]], run: tuple[int, ...], among: Iterable[int]
) -> bool:
    """Put the nodes where they make the shortest valid detour. Return whether there is one."""
    times, shifts = problem.times, problem.shifts
    detours = (
        (way - min(times[a, b], way), k, at)
        for k in among
        if all(map(shifts[k].windows_of, run))
        for at, (a, b) in enumerate(pairwise([shifts[k].start, *tours[k], shifts[k].end]))
        if math.isfinite(way := times[a, run[0]] + times[run[-1], b])
    )
    tried = Counter[int]()
    for _, k, at in sorted(detours):
        tried[k] += 1
        stops = (*tours[k][:at], *run, *tours[k][at:])
        if tried[k] <= PLACES_TRIED and schedule(problem, own_share(problem, k, tours), stops):
            tours[k] = stops
            return True
    return False


def _score(problem: Problem, tours: Tours) -> float:
    return math.fsum(problem.scores[[node for tour in tours for node in tour]])


def _travel(problem: Problem, shift: Shift, stops: tuple[int, ...]) -> float:
    return float(sum(problem.times[leg] for leg in pairwise([shift.start, *stops, shift.end])))
