"""Turns a Problem into the search's arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from toplanner.checker import broken_pools, schedule
from toplanner.plan import Tours
from toplanner.problem import CAPACITY_TOLERANCE, Floats, Problem, Shift, Window
from toplanner.solvers.reach import TourType, earliest_begins, reachable
from toplanner.solvers.rows import Rows, rows_of
from toplanner.solvers.search.anneal import Walk
from toplanner.solvers.search.archive import Archive
from toplanner.solvers.search.candidates import Candidates
from toplanner.solvers.search.state import Instance, Ints, Nodes, Routes, Solution

NEIGHBOURS = 128
#: Places count as further apart by these shares of the time between their hours, and their middles.
BETWEEN, SHIFTED = 0.5, 0.1
ARCHIVE_SLOTS = 30_011
ARCHIVE_STOPS = 256


def build_instance(
    problem: Problem, tour_types: list[TourType], rows: Rows | None = None
) -> Instance:
    """Prizes are scaled so that the mean positive score is 1. `rows` default to those that can bind."""
    n, shifts = problem.size, problem.shifts
    # Half the checker's tolerance, so that summing in another order cannot fail the check.
    slack = problem.tolerance / 2
    places = reachable(tour_types).astype(np.uint32)
    times = problem.times
    # No way becomes a way too long to take, since infinity minus infinity is not a number,
    # and a huge time would swallow the small ones that it is added to.
    too_long = 2 * max(shift.limit for shift in shifts) + 1
    if times.max() > 1e6 * too_long:
        times = np.minimum(times, too_long)
    symmetric = problem.is_symmetric
    times_into = times if symmetric else np.ascontiguousarray(times.T)
    times.flags.writeable = times_into.flags.writeable = False

    prize, visit = np.zeros(n), np.zeros(n)
    prize[places], visit[places] = problem.scores[places], problem.visits[places]
    prize /= prize[prize > 0].mean() if (prize > 0).any() else 1.0
    log_prize = np.log(np.maximum(prize, 1e-9))
    rows = rows or rows_of(problem, places.astype(np.intp), exact=False)
    outweighs_scores = 2 * float(np.abs(prize).sum()) + 100
    # A required place is worth more than all that it could add to the penalty for broken rows.
    prize[list(problem.required)] += outweighs_scores * (1 + 2 * len(rows.low))
    log_prize[list(problem.required)] = 30

    type_of = np.zeros(len(shifts), np.int64)
    allowed = np.zeros((len(tour_types), n), np.bool_)
    for number, tour_type in enumerate(tour_types):
        type_of[list(tour_type.tours)] = number
        allowed[number, tour_type.places] = True
    timed = problem.timed or bool(problem.pools)
    amounts, capacity = _resources(problem)
    tied_to, tied_from = _ties(problem, places)
    pauses = [
        (p.earliest, p.latest + slack, p.length) if (p := shift.pause) else (0, 0, 0)
        for shift in shifts
    ]
    return Instance(
        times,
        times_into,
        prize,
        log_prize,
        visit,
        places,
        _neighbours(
            times, times_into, places, _hours(problem, tour_types) if problem.timed else None
        ),
        np.array([shift.limit + slack for shift in shifts]),
        type_of,
        allowed,
        *_window_tables(tour_types if timed else [], n, slack),
        np.array(pauses, np.float64),
        np.isin(np.arange(n), list(problem.required)),
        np.ascontiguousarray(rows.weights.T),
        rows.low,
        rows.high,
        _row_shares(rows) * sum(shift.limit for shift in shifts),
        outweighs_scores,
        amounts,
        capacity,
        np.array([problem.partners.get(tour, tour) for tour in range(len(shifts))], np.int64),
        tied_to,
        tied_from,
        timed,
        symmetric,
        any(shift.pause and shift.pause.hosts for shift in shifts),
        bool((tied_to >= 0).any()),
    )


def _window_tables(tour_types: list[TourType], n: int, slack: float) -> tuple[Ints, Floats, Floats]:
    """Returns `first_window`, `windows` and `hours`."""
    first_window = np.zeros((len(tour_types), 2 * n + 1), np.int64)
    hours, windows = np.zeros((len(tour_types), n, 2)), list[Window]()
    for number, tour_type in enumerate(tour_types):
        pause, visits = tour_type.shift.pause, tour_type.problem.visits
        own = list(map(tour_type.shift.windows_of, range(n)))
        hours[number] = [(given[0][0], given[-1][1] + slack) if given else (0, -1) for given in own]
        own += [()] * n
        for node in pause.hosts if pause else ():
            assert pause
            own[n + node] = pause.hosting(node, float(visits[node]), own[node])
            own[node] = pause.apart(node, own[node])
        first_window[number] = len(windows) + np.cumsum([0, *map(len, own)])
        windows += [(opens, closes + slack) for given in own for opens, closes in given]
    # A tour that can no longer be made arrives at infinity, and that must miss every window.
    return first_window, np.minimum(np.array(windows, np.float64).reshape(-1, 2), 1e300), hours


def _resources(problem: Problem) -> tuple[Floats, Floats]:
    """Returns `amounts` and `capacity`, as shares of each resource's largest capacity."""
    count = len(problem.resources) if problem.pools else 0
    amounts = np.empty((count, problem.size, problem.size))
    capacity = np.full((len(problem.shifts), count), np.inf)
    for resource, scale in enumerate(problem.capacity_scales[:count]):
        # A huge amount would swallow the small ones that it is added to.
        amounts[resource] = np.minimum(problem.resources[resource] / scale, 3.0)
        for tour, shift in enumerate(problem.shifts):
            if shift.capacities:
                capacity[tour, resource] = shift.capacities[resource] / scale
    return amounts, capacity + CAPACITY_TOLERANCE / 2


def _ties(problem: Problem, places: Nodes) -> tuple[Ints, Ints]:
    """Returns `tied_to` and `tied_from`. Places that a tour can reach form no ring of ties."""
    tied_to, tied_from = np.full((2, problem.size), -1, np.int64)
    if np.isinf(problem.times.max()):
        has_way = np.isfinite(problem.times)
        np.fill_diagonal(has_way, False)
        is_place = np.isin(np.arange(problem.size), places)
        has_one_way_in = is_place & (has_way.sum(axis=0) == 1)
        for node in np.flatnonzero(is_place & (has_way.sum(axis=1) == 1)):
            if has_one_way_in[following := has_way[node].argmax()]:
                tied_to[node], tied_from[following] = following, node
    return tied_to, tied_from


def _row_shares(rows: Rows) -> Floats:
    """By node: how much it takes of the room below each high and above each low, summed."""
    weights, room = np.vstack([rows.weights, -rows.weights]), np.append(rows.high, -rows.low)
    return np.asarray((weights.clip(min=0) / np.maximum(room, 1)[:, None]).sum(axis=0))


def _hours(problem: Problem, tour_types: list[TourType]) -> Floats:
    """[first | last, node]: when a visit may begin, on any tour."""
    hours = np.array([[np.inf], [-np.inf]]).repeat(problem.size, axis=1)
    for tour_type in tour_types:
        own = tour_type.places
        hours[0, own] = np.minimum(hours[0, own], tour_type.earliest[own])
        hours[1, own] = np.maximum(hours[1, own], tour_type.latest[own])
    return np.where(np.isfinite(hours), hours, 0.0)


def _neighbours(times: Floats, times_into: Floats, places: Nodes, hours: Floats | None) -> Nodes:
    count = min(NEIGHBOURS, len(places))
    near = np.zeros((len(times), count), np.uint32)
    if hours is not None:
        opens, closes = np.ascontiguousarray(hours[:, places])
        middles = opens + closes
    for node in places:
        apart = np.minimum(times[node], times_into[node])[places]
        if hours is not None:
            own_opens, own_closes = hours[:, node]
            apart += BETWEEN * np.maximum(opens - own_closes, own_opens - closes).clip(min=0)
            apart += SHIFTED * np.abs(middles - own_opens - own_closes) / 2
        closest = np.argpartition(apart, count - 1)[:count]
        near[node] = places[closest[np.argsort(apart[closest], kind="stable")]]
    return near


def new_walk(instance: Instance, random: np.random.Generator) -> Walk:
    m, n = len(instance.limit), len(instance.prize)

    def routes() -> Routes:
        # Twice the room, as swapping tails reads as far in one tour as the other is long.
        nodes = np.zeros((m, 2 * n + 2), np.uint32)
        return Routes(
            nodes, np.zeros(m, np.int64), np.zeros(m), np.zeros(m), np.zeros(m), np.zeros(1)
        )

    solution = Solution(
        *routes(),
        load=np.zeros((m, len(instance.row_low))),
        activity=np.zeros(len(instance.row_low)),
        busy=np.zeros(m),
        used=np.zeros((m, len(instance.amounts))),
        legs=np.zeros((m, n + 2)),
        leave=np.zeros((m, n + 2, 2)),
        due=np.zeros((m, n + 2, 2)),
        warp=np.zeros((m, n + 2, 2)),
        free=np.zeros((m, n + 2)),
        span=np.zeros((m, n + 2)),
        tour_of=np.full(n, -1, np.int64),
        position=np.zeros(n, np.uint32),
        touched=np.zeros(m, np.bool_),
        random=random.integers(1, 2**63, 1, np.uint64),
    )
    candidates = Candidates(
        nodes=np.zeros(n, np.uint32),
        length=np.zeros(1, np.int64),
        listed=np.zeros(n, np.int64),
        weight=np.zeros(n),
        worth=np.zeros(n),
        cost=np.zeros((m, n)),
        after=np.zeros((m, n), np.int64),
    )
    return Walk(solution, routes(), routes(), candidates, np.full(n, -1, np.int64))


def new_archive(instance: Instance, random: np.random.Generator) -> Archive:
    return Archive(
        salt=random.integers(1, 2**63, len(instance.prize) + len(instance.limit), np.uint64),
        key=np.zeros(ARCHIVE_SLOTS, np.uint64),
        stops=np.zeros((ARCHIVE_SLOTS, min(ARCHIVE_STOPS, len(instance.places))), np.uint32),
        size=np.zeros(ARCHIVE_SLOTS, np.int64),
        tour_type=np.zeros(ARCHIVE_SLOTS, np.int64),
        travel=np.zeros(ARCHIVE_SLOTS),
        merit=np.full(ARCHIVE_SLOTS, -np.inf),
    )


def start_from(walk: Walk, shifts: Sequence[Shift], tours: Sequence[Sequence[int]]) -> None:
    for tour, (shift, stops) in enumerate(zip(shifts, tours, strict=True)):
        walk.current.nodes[tour, : len(stops) + 2] = (shift.start, *stops, shift.end)
        walk.current.size[tour] = len(stops)


def shortest_tours(problem: Problem) -> Tours | None:
    """Tours to start from: idle, or by way of places where the direct leg does not fit."""
    tours: list[tuple[int, ...]] = []
    for shift in problem.shifts:
        stops: list[int] = []
        if schedule(problem, shift, stops) is None:
            taken = {node: () for tour in tours for node in tour}
            free = replace(shift, windows={**shift.windows, **taken})
            begin, before = earliest_begins(problem, free)
            node = int(np.argmin(begin + problem.visits + problem.times[:, shift.end]))
            while np.isfinite(begin[node]):
                stops.insert(0, node)
                node = int(before[node])
            if schedule(problem, shift, stops) is None:
                return None
        tours.append(tuple(stops))
    return None if broken_pools(problem, tours) else tuple(tours)
