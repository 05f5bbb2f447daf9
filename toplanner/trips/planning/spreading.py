"""Shares a plan's places among its tours, so that none is much fuller than another.

A local search lowers the sum of each tour's load to the fourth power, which also counts against
detours. Its move exchanges two runs of stops between two tours. Moves are ranked with no regard to
opening hours, and then the checker decides.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.checker import own_share, schedule
from toplanner.plan import Tours
from toplanner.problem import Floats, Problem, Shift
from toplanner.stopping import ShouldStop

Stops = tuple[int, ...]
#: Tours whose free shares differ by less are even enough.
EVEN = 0.1
LONGEST_RUN = 8
MOVES_TRIED = 40
#: Stands in for no way, so that sums stay numbers.
FAR = 1e30


class _Runs(NamedTuple):
    """Every run of a tour's stops, empty ones too: from `begin` up to `end`."""

    begin: NDArray[np.intp]
    end: NDArray[np.intp]
    #: The nodes before it, at its two ends, and after it.
    before: NDArray[np.intp]
    first: NDArray[np.intp]
    last: NDArray[np.intp]
    after: NDArray[np.intp]
    #: The time of the run itself, and of the tour without it and its two legs.
    inside: Floats
    outside: Floats


def spread(
    problem: Problem, tours: Tours, should_stop: ShouldStop, among: Sequence[int] | None = None
) -> Tours:
    """Return valid tours with the same places, shared more evenly if that is possible.

    Only those `among` them change, by default all. No two of those may share their capacities.
    """
    shifts, result = [own_share(problem, k, tours) for k in range(len(tours))], list(tours)
    usable = [k for k in (range(len(tours)) if among is None else among) if shifts[k].limit > 0]

    def share(k: int) -> float:
        return (_load(problem, shifts[k], result[k]) or 0) / shifts[k].limit

    shares = {k: share(k) for k in usable}
    if not shares or max(shares.values()) - min(shares.values()) < EVEN:
        return tours
    pending = set(combinations(usable, 2))
    while pending and not should_stop():
        a, b = pair = max(sorted(pending), key=lambda p: abs(shares[p[0]] - shares[p[1]]))
        pending.remove(pair)
        if better := _exchanged(problem, (shifts[a], shifts[b]), (result[a], result[b])):
            for k, stops in zip(pair, better, strict=True):
                result[k] = _shortened(problem, shifts[k], stops, should_stop)
                shares[k] = share(k)
            pending |= {other for other in combinations(usable, 2) if {a, b} & set(other)}
    return tuple(result)


def _load(problem: Problem, shift: Shift, stops: Stops) -> float | None:
    """Return the tour's time less its break, or None if it violates a rule."""
    timetable = schedule(problem, shift, stops)
    if timetable is None:
        return None
    is_taken = shift.pause and timetable.pause and shift.pause.inside.isdisjoint(stops)
    return timetable.duration - (shift.pause.length if shift.pause and is_taken else 0)


def _cost(load: Floats | float, is_idle: NDArray[np.bool_] | bool, shift: Shift) -> Floats:
    """Return what the search minimises for a tour. An idle one costs more than any full one."""
    return np.asarray(shift.limit * ((load / shift.limit) ** 4 + 2 * is_idle))


def _exchanged(
    problem: Problem, shifts: tuple[Shift, Shift], tours: tuple[Stops, Stops]
) -> tuple[Stops, Stops] | None:
    def cost(pair: tuple[Stops, Stops]) -> float:
        total = 0.0
        for shift, stops in zip(shifts, pair, strict=True):
            if (load := _load(problem, shift, stops)) is None:
                return np.inf
            total += float(_cost(load, not stops, shift))
        return total

    to_beat = cost(tours) * (1 - 1e-6)
    return next(
        (pair for pair in _moves(problem, shifts, tours, to_beat) if cost(pair) < to_beat), None
    )


def _moves(
    problem: Problem, shifts: tuple[Shift, Shift], tours: tuple[Stops, Stops], to_beat: float
) -> Iterator[tuple[Stops, Stops]]:
    runs = [_runs(problem, shift, stops) for shift, stops in zip(shifts, tours, strict=True)]
    costs, reversals = [], []
    for side, (own, other) in enumerate((runs, runs[::-1])):
        load, is_reversed = _loads_with(problem, own, other)
        is_idle = (own.end - own.begin == len(tours[side]))[:, None] & (other.end == other.begin)
        costs.append(
            np.where(load <= shifts[side].limit, _cost(load, is_idle, shifts[side]), np.inf)
        )
        reversals.append(is_reversed)
    total = costs[0] + costs[1].T
    for flat in np.argsort(total, axis=None, kind="stable")[:MOVES_TRIED].tolist():
        chosen = divmod(flat, total.shape[1])
        if total[chosen] >= to_beat:
            return
        cuts = [slice(run.begin[at], run.end[at]) for run, at in zip(runs, chosen, strict=True)]
        steps = [-1 if reversals[0][chosen] else 1, -1 if reversals[1][chosen[::-1]] else 1]
        one, two = (
            tours[k][: cuts[k].start]
            + tours[1 - k][cuts[1 - k]][:: steps[k]]
            + tours[k][cuts[k].stop :]
            for k in (0, 1)
        )
        yield one, two


def _legs(problem: Problem, origins: NDArray[np.intp], ends: NDArray[np.intp]) -> Floats:
    return np.asarray(np.minimum(problem.times[origins, ends], FAR))


def _runs(problem: Problem, shift: Shift, stops: Stops) -> _Runs:
    path, count = np.array([shift.start, *stops, shift.end]), len(stops)
    arrive = np.concatenate(
        [[0], np.cumsum(problem.visits[path[:-1]] + _legs(problem, path[:-1], path[1:]))]
    )
    leave = arrive + problem.visits[path]
    pairs = [
        (begin, end)
        for begin in range(count + 1)
        for end in range(begin, count + 1)
        if end - begin <= LONGEST_RUN or begin == 0 or end == count
    ]
    begin, end = np.array(pairs).T
    inside, outside = leave[end] - arrive[begin + 1], leave[begin] + arrive[-1] - arrive[end + 1]
    return _Runs(
        begin, end, path[begin], path[begin + 1], path[end], path[end + 1], inside, outside
    )


def _loads_with(problem: Problem, own: _Runs, other: _Runs) -> tuple[Floats, NDArray[np.bool_]]:
    """Return a tour's load with each of its runs replaced by each run of another tour.

    The second array says where the new run is quicker in reverse.
    """
    before, after = own.before[:, None], own.after[:, None]
    forwards, backwards = (
        _legs(problem, before, first) + other.inside + _legs(problem, last, after)
        for first, last in ((other.first, other.last), (other.last, other.first))
    )
    is_empty = other.end == other.begin
    middle = np.where(is_empty, _legs(problem, before, after), np.minimum(forwards, backwards))
    return own.outside[:, None] + middle, backwards < forwards


def _shortened(problem: Problem, shift: Shift, stops: Stops, should_stop: ShouldStop) -> Stops:
    """Return the stops after reversing runs or moving single stops for as long as that saves time."""

    def travel(order: Stops) -> float:
        return float(sum(problem.times[leg] for leg in pairwise((shift.start, *order, shift.end))))

    def orders(order: Stops) -> Iterator[Stops]:
        for i, j in combinations(range(len(order) + 1), 2):
            if 1 < j - i <= 2 * LONGEST_RUN:
                head, run, tail = order[:i], order[i:j], order[j:]
                for new in (run[::-1], run[1:] + run[:1], run[-1:] + run[:-1]):
                    yield head + new + tail

    while not should_stop():
        way, load = travel(stops), _load(problem, shift, stops) or 0
        has_waits = load > way + problem.visits[list(stops)].sum() + 1e-6
        likely = sorted(
            (t, order)
            for order in orders(stops)
            if (t := travel(order)) < (load if has_waits else way) - 1e-6
        )
        fitting = (
            order
            for _, order in likely[:MOVES_TRIED]
            if (_load(problem, shift, order) or np.inf) < load - 1e-6
        )
        if (better := next(fitting, None)) is None:
            break
        stops = better
    return stops
