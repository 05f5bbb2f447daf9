"""Works out which places one tour could visit, and what prevents it. All are tried at once.

A tour either still owes its break or has rested. With no break, it counts as rested from the start.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.checker import schedule, used_by
from toplanner.problem import CAPACITY_TOLERANCE, Floats, Problem, Shift, Window

Mask = NDArray[np.bool_]
Nodes = NDArray[np.intp]
EVERY = slice(None)
ENDLESS = 1e300


class Access(IntEnum):
    """How near a tour comes to visiting a place. All below NOT_ALONE prove that it cannot."""

    NO_WAY = 0
    TOO_FAR = 1
    WAY_CLOSED = 2
    CLOSED = 3
    BREAK = 4
    NOT_ALONE = 5
    FITS = 6


class _Times(NamedTuple):
    """Times for a tour that still owes its break, and for one that has rested."""

    owing: Floats
    rested: Floats


class _Sweep(NamedTuple):
    """A time for each node, and the neighbour that gives it: -1 for the start or the end."""

    times: Floats
    via: Nodes


def _table(
    size: int, windows: Mapping[int, tuple[Window, ...]], always_open: list[int]
) -> tuple[Floats, Floats]:
    """Return when each node's windows open and close, in a row for each node."""
    shape = size, max([1, *map(len, windows.values())])
    opens, closes = np.full(shape, np.inf), np.full(shape, -np.inf)
    opens[always_open, 0], closes[always_open, 0] = 0, np.inf
    for node, own in windows.items():
        for column, window in enumerate(own):
            opens[node, column], closes[node, column] = window
    return opens, closes


class _Rules:
    """A shift's hours and break as functions of time, forwards and backwards."""

    def __init__(self, problem: Problem, shift: Shift) -> None:
        self.problem, self.shift, self.slack = problem, shift, problem.tolerance
        always_open = [node for node in problem.places if node not in shift.windows]
        hosts = {node: shift.windows_of(node) for node in shift.pause.hosts} if shift.pause else {}
        apart, hosting = dict(shift.windows), {}
        for node, windows in hosts.items():
            assert shift.pause
            apart[node] = shift.pause.apart(node, windows)
            hosting[node] = shift.pause.hosting(node, float(problem.visits[node]), windows)
        #: The windows of ordinary visits, and of those that take the place of the break.
        self._ordinary = _table(problem.size, apart, [n for n in always_open if n not in hosts])
        self._hosting = _table(problem.size, hosting, [])
        never, pause = np.full(1, np.inf), shift.pause
        owing = np.zeros(1) if pause else never
        self.departure = _Times(owing, self.after_break(owing) if pause else np.zeros(1))
        back = np.full(1, min(shift.limit, pause.latest)) if pause else -never
        self.due = _Times(back, np.full(1, float(shift.limit)))

    def leave(self, arrive: Floats, nodes: slice = EVERY, as_break: bool = False) -> Floats:
        """Return the earliest end of a visit after each arrival."""
        (opens, closes), clock = self._hosting if as_break else self._ordinary, arrive[:, None]
        begin = np.where(
            clock <= closes[nodes] + self.slack, np.maximum(clock, opens[nodes]), np.inf
        )
        return np.asarray(begin.min(axis=1) + self.problem.visits[nodes])

    def arrive_by(self, leave: Floats, nodes: slice = EVERY, as_break: bool = False) -> Floats:
        """Return the latest arrival for a visit that ends by `leave`."""
        opens, closes = self._hosting if as_break else self._ordinary
        clock = (leave - self.problem.visits[nodes])[:, None]
        latest = np.where(
            opens[nodes] <= clock + self.slack, np.minimum(clock, closes[nodes]), -np.inf
        )
        return np.asarray(latest.max(axis=1))

    def after_break(self, ready: Floats) -> Floats:
        if (pause := self.shift.pause) is None:
            return np.full_like(ready, np.inf)
        in_time = ready <= pause.latest + self.slack
        return np.where(in_time, np.maximum(ready, pause.earliest) + pause.length, np.inf)

    def before_break(self, leave: Floats) -> Floats:
        if (pause := self.shift.pause) is None:
            return np.full_like(leave, -np.inf)
        in_time = pause.earliest + pause.length <= leave + self.slack
        return np.where(in_time, np.minimum(leave - pause.length, pause.latest), -np.inf)

    def onward(self, before: _Times, legs: Floats, nodes: slice = EVERY) -> _Times:
        """Return the earliest leaving of the next node, given that of the one before."""
        owing, rested = (self.leave(time + legs, nodes) for time in before)
        hosted = self.leave(before.owing + legs, nodes, as_break=True)
        return _Times(owing, np.minimum(np.minimum(rested, hosted), self.after_break(owing)))

    def due_at(self, by: _Times, nodes: slice) -> _Times:
        """Return the latest arrival at a node, given the latest leaving of it."""
        owing, rested = (self.arrive_by(time, nodes) for time in by)
        return _Times(np.maximum(owing, self.arrive_by(by.rested, nodes, as_break=True)), rested)

    def leave_by(self, due: _Times, legs: Floats) -> _Times:
        """Return the latest leaving of a node, given the latest arrival at the next."""
        owing, rested = (time - legs for time in due)
        return _Times(np.maximum(owing, self.before_break(rested)), rested)

    def in_time(self, leave: _Times, by: _Times) -> Mask:
        return (leave.owing <= by.owing + self.slack) | (leave.rested <= by.rested + self.slack)


def still_fit(problem: Problem, shift: Shift, stops: Sequence[int]) -> Mask:
    """Return which places could be put in somewhere, with the stops kept in their order."""
    rules, times = _Rules(problem, shift), problem.times
    path = [shift.start, *stops, shift.end]
    due = [rules.due]
    for at in range(len(stops), 0, -1):
        node = slice(path[at], path[at] + 1)
        by = rules.leave_by(due[-1], times[node, path[at + 1]])
        due.append(rules.due_at(by, node))
    slacks = CAPACITY_TOLERANCE * problem.capacity_scales
    limits = zip(shift.capacities, slacks, used_by(problem, shift, stops), strict=False)
    room = [most + slack - used for most, slack, used in limits]
    fits, leave = np.zeros(problem.size, bool), rules.departure
    for at, arrival in enumerate(reversed(due)):
        here, node = path[at], slice(path[at + 1], path[at + 1] + 1)
        by = rules.leave_by(arrival, times[:, path[at + 1]])
        fits_here = rules.in_time(rules.onward(leave, times[here]), by)
        for amounts, left in zip(problem.resources, room, strict=False):
            fits_here &= (
                amounts[here] + amounts[:, path[at + 1]] - amounts[here, path[at + 1]] <= left
            )
        fits |= fits_here
        leave = rules.onward(leave, times[here, node], node)
    return fits


def access_of(problem: Problem, shift: Shift) -> Nodes:
    """Return each place's Access. The rules are added one by one, to find the first that bars it.

    A way by other stops counts, as it may be quicker than the direct one, or allow the break.
    """
    access = np.where(still_fit(problem, shift, ()), Access.FITS, Access.NO_WAY)
    undecided = access < Access.FITS
    undecided[list(problem.depots)] = False
    # The sweeps below are slow on a large trip, and a near place that never opens needs none.
    is_near = (
        problem.times[shift.start] + problem.visits + problem.times[:, shift.end] <= shift.limit
    )
    closed = [
        n for n, windows in shift.windows.items() if not windows and undecided[n] & is_near[n]
    ]
    access[closed], undecided[closed] = Access.CLOSED, False

    def advance(passing: Mask, to: Access) -> bool:
        undecided[~passing] = False
        access[undecided] = to
        return bool(undecided.any())

    def reach(limit: float, windows: Mapping[int, tuple[Window, ...]]) -> _Reach:
        return _Reach(_Rules(problem, Shift(shift.start, shift.end, limit, windows)))

    connected = np.isfinite(problem.times[shift.start] + problem.times[:, shift.end])
    if not connected[undecided].all():
        connected = reach(ENDLESS, {}).visitable
    if not advance(connected, Access.TOO_FAR):
        return access
    ways = reach(shift.limit, {})
    if not advance(ways.visitable, Access.WAY_CLOSED):
        return access
    ways = reach(shift.limit, shift.windows) if shift.windows else ways
    advance(ways.visitable_if_open, Access.CLOSED)
    if advance(ways.visitable, Access.BREAK) and shift.pause:
        advance(_visitable_with_break(_Rules(problem, shift)), Access.NOT_ALONE)
    for node in np.flatnonzero(undecided).tolist():
        stops = ways.tour_through(node)
        fits = len(set(stops)) == len(stops) and schedule(problem, shift, stops)
        access[node] = Access.FITS if fits else Access.NOT_ALONE
    return access


class _Reach:
    """The quickest ways there and back, with no break. The two may share a stop."""

    def __init__(self, rules: _Rules) -> None:
        self._there = _forwards(rules, rules.departure.rested, rules.leave)
        self._back = _backwards(rules, rules.due.rested, rules.arrive_by)
        arrive, leave_by = self._there.times, self._back.times + rules.slack
        self.visitable: Mask = rules.leave(arrive) <= leave_by
        self.visitable_if_open: Mask = arrive + rules.problem.visits <= leave_by

    def tour_through(self, node: int) -> list[int]:
        there, back = [node], [node]
        for way, via in ((there, self._there.via), (back, self._back.via)):
            while via[way[-1]] >= 0 and len(way) <= len(via):
                way.append(int(via[way[-1]]))
        return [*reversed(there), *back[1:]]


def _visitable_with_break(rules: _Rules) -> Mask:
    arrive_owing = _forwards(rules, rules.departure.owing, rules.leave).times
    owing = rules.leave(arrive_owing)
    just_rested = np.minimum(rules.after_break(owing), rules.leave(arrive_owing, as_break=True))

    def leave_rested(arrive: Floats) -> Floats:
        return np.minimum(rules.leave(arrive), just_rested)

    rested = leave_rested(_forwards(rules, rules.departure.rested, leave_rested).times)
    rested_by = _backwards(rules, rules.due.rested, rules.arrive_by).times
    break_by, host_by = rules.before_break(rested_by), rules.arrive_by(rested_by, as_break=True)

    def arrive_owing_by(leave: Floats) -> Floats:
        return np.maximum(rules.arrive_by(np.maximum(leave, break_by)), host_by)

    owing_by = _backwards(rules, rules.due.owing, arrive_owing_by).times
    return rules.in_time(_Times(owing, rested), _Times(owing_by, rested_by))


def _forwards(rules: _Rules, departure: Floats, leave: Callable[[Floats], Floats]) -> _Sweep:
    """Return the earliest arrival at each node."""
    times, shift = rules.problem.times, rules.shift
    return _sweep(times, departure + times[shift.start], leave, shift.limit + rules.slack)


def _backwards(rules: _Rules, due: Floats, arrive_by: Callable[[Floats], Floats]) -> _Sweep:
    """Return the latest leaving of each node, by a sweep with the ways and the clock reversed."""
    # Rows are much quicker to read than columns.
    times = rules.problem.times if rules.problem.is_symmetric else rules.problem.times.T
    found = _sweep(times, times[rules.shift.end] - due, lambda t: -arrive_by(-t), rules.slack)
    return _Sweep(-found.times, found.via)


def _sweep(
    times: Floats, arrive: Floats, leave_after: Callable[[Floats], Floats], horizon: float
) -> _Sweep:
    """Run Bellman-Ford, which needs one pass where no detour is quicker than the direct way."""
    via, leave = np.full(len(arrive), -1), np.full(len(arrive), np.inf)
    while True:
        known, leave = leave, leave_after(arrive)
        improved = np.flatnonzero((leave < known) & (leave <= horizon))
        if not len(improved):
            return _Sweep(arrive, via)
        for node in improved:
            onward = leave[node] + times[node]
            if (sooner := onward < arrive).any():
                arrive[sooner], via[sooner] = onward[sooner], node
