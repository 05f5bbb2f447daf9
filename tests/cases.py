"""Seeded problems of 10 to 14 places that mix all rules, and are hard enough to need a tree."""

import itertools
import math
import random
from dataclasses import astuple, replace

import numpy as np

from toplanner import Break, Problem, Row, Shift
from toplanner.hotel_problem import HotelProblem, Night, Stay


def mixed_problem(seed, *, places=None, clock=None, rows=None, tours=None, symmetric=False):
    """Whatever is not given is drawn. The last two nodes are the start and the end."""
    rng = random.Random(seed)
    count = places or rng.randint(10, 14)
    clock = rng.random() < 0.5 if clock is None else clock
    times = _times(rng, count + 2)
    if symmetric:
        times = np.minimum(times, times.T)
    visits = np.array([rng.choice([0, 0.5, 1, 2]) for _ in range(count)] + [0, 0])
    visits *= rng.random() < 0.6
    draw = rng.choice(
        [
            lambda: rng.randint(1, 25),
            lambda: rng.randint(7, 10),
            lambda: rng.randint(7, 10),
            lambda: round(rng.uniform(1, 5), 1),
            lambda: rng.uniform(0.5, 1),
            lambda: rng.randint(-3, 12),
        ]
    )
    scores = np.array([*(draw() for _ in range(count)), 0, 0], float)
    tours = tours or rng.choice([1, 2, 2, 3, 3, 4])
    limit = rng.uniform(7, 11) + visits.mean() * 3 + (8 if tours == 1 else 0)
    shifts = [_shift(rng, count, limit, clock)]
    while len(shifts) < tours:
        differs = clock and rng.random() < 0.4
        shifts.append(
            _shift(rng, count, limit + rng.choice([0, 2]), clock) if differs else shifts[-1]
        )
    required = frozenset(node for node in range(count) if rng.random() < 0.4 / count)
    if seed % 13 == 12:  # a tour with no time, beside others that have a great deal
        shifts.append(Shift(count, count, 0.0))
    problem = Problem(times, scores, visits, tuple(shifts), required)
    if rng.random() < 0.4 if rows is None else rows:
        problem = with_rows(problem, rng)
    return _scaled(problem, 3e7 if seed % 26 == 12 else rng.choice([1, 1, 1, 1e-3, 60, 1e4]))


def whole_day_problem(seed, places=None):
    """A mixed problem that also has some of: meals, breaks inside visits, groups and capacities.

    Its resources may or may not go with time, and two of its tours may share their capacities.
    """
    rng = random.Random(f"whole day {seed}")
    problem = mixed_problem(seed, places=places or rng.randint(8, 11), clock=rng.random() < 0.7)
    unit = max(shift.limit for shift in problem.shifts) / 12
    nodes, times, visits = list(problem.places), problem.times.copy(), problem.visits.copy()
    resources = [_amounts(rng, times, unit) for _ in range(rng.choice([0, 1, 1, 1, 1, 2]))]
    for _ in range(rng.choice([0, 0, 1, 2])):
        group = [nodes.pop(rng.randrange(len(nodes))) for _ in range(rng.choice([2, 2, 3]))]
        for one, other in itertools.pairwise(group):
            leg, times[one], times[:, other] = min(times[one, other], unit), np.inf, np.inf
            times[one, other] = leg
    np.fill_diagonal(times, 0)
    hosts = rng.sample(problem.places, rng.choice([0, 2, 4, 6]))
    inside, meals = hosts[: len(hosts) // 3], hosts[len(hosts) // 3 :]
    visits[inside] += rng.choice([0, 2, 3]) * unit

    def changed(shift):
        pause = shift.pause
        if hosts and not pause and rng.random() < 0.4:  # No break is owed, as in an evening.
            pause = Break(0, shift.limit, unit)
        pause = pause and replace(pause, inside=frozenset(inside), meals=frozenset(meals))
        most = [rng.choice([rng.uniform(4, 11), rng.randint(4, 11)]) for _ in resources]
        return replace(shift, pause=pause, capacities=most if rng.random() < 0.95 else ())

    known = {id(shift): changed(shift) for shift in problem.shifts}
    shifts = [known[id(shift)] for shift in problem.shifts]
    for first in range(0, len(shifts) - 1, 2) if resources and rng.random() < 0.45 else ():
        shared = [1.5 * most for most in shifts[first].capacities]
        for tour in (first, first + 1):
            shifts[tour] = replace(shifts[tour], capacities=shared, pool=first)
    return replace(problem, times=times, visits=visits, shifts=tuple(shifts), resources=resources)


def hotel_problem(seed, is_plain=False):
    """Two to four days between up to three hotels, with prices, shortest stays and the other rules.

    The nodes are the places, the start, the end, the hotels and then the nights.
    """
    rng = random.Random(f"hotels {seed}")
    count, days, hotels = rng.randint(4, 7), rng.choice([2, 3, 3, 4]), rng.choice([2, 3, 3])
    first_night = count + 2 + hotels
    size, clock = first_night + days - 1, not is_plain and rng.random() < 0.6
    times, padding = _times(rng, size), [0] * (size - count)
    visits = [rng.choice([0.5, 1, 2, 3]) for _ in range(count)]
    choices = [
        *range(count + 2, first_night),
        *rng.sample([count, count + 1], rng.choice([0, 0, 1])),
    ]
    nights = [
        Night(node, tuple(rng.sample(choices, rng.choice([1, 2, *[len(choices)] * 4]))))
        for node in range(first_night, size)
    ]
    resources = [
        _amounts(rng, times, 1) for _ in range(0 if is_plain else rng.choice([0, 0, 1, 1, 2]))
    ]
    ends, shifts = [count, *range(first_night, size), count + 1], []
    has_evenings = not is_plain and rng.random() < 0.25
    for day, (start, end) in enumerate(itertools.pairwise(ends)):
        shift = replace(_shift(rng, count, rng.uniform(5, 9), clock), start=start, end=end)
        if shift.pause and rng.random() < 0.4:
            shift = replace(shift, pause=replace(shift.pause, meals={0}, inside={1}))
        most = [rng.uniform(4, 9) for _ in resources]
        shifts.append(replace(shift, capacities=most, pool=day if has_evenings and most else None))
    if has_evenings:
        closed = dict.fromkeys(range(2, count), ())
        shifts += [replace(s, start=s.end, limit=4.0, windows=closed, pause=None) for s in shifts]
    rows = [_row(rng, list(range(count)))] if rng.random() < 0.2 else []
    if rng.random() < 0.4:
        prices = {node: rng.choice([0, 1, 2.5, 4]) for node in (*range(count), *choices)}
        rows.append(Row(prices, high=rng.choice([2, 3, 4]) * days))
    problem = Problem(
        times,
        [rng.randint(1, 12) for _ in range(count)] + padding,
        visits + padding,
        tuple(shifts),
        frozenset(node for node in range(count) if rng.random() < 0.07),
        rows,
        resources,
        frozenset(range(count, size)),
    )
    so_far = Stay(rng.choice(choices), rng.randint(1, 2)) if rng.random() < 0.2 else None
    return HotelProblem(problem, tuple(nights), min(rng.choice([1, 1, 2, 2, 3]), days - 1), so_far)


def _amounts(rng, times, unit):
    amounts = np.where(np.isfinite(times), times / unit, 5.0)
    if rng.random() < 0.6:
        factors = np.array([[rng.choice([0, 0.5, 1, 1, 1.5, 2]) for _ in times] for _ in times])
        amounts *= np.minimum(factors, factors.T) if rng.random() < 0.5 else factors
    return amounts.round() if rng.random() < 0.3 else amounts


def with_rows(problem, rng):
    return replace(
        problem, rows=[_row(rng, problem.places) for _ in range(rng.choice([1, 1, 2, 3]))]
    )


def _times(rng, size):
    on_grid = rng.random() < 0.3
    points = [
        [rng.randint(0, 6) if on_grid else rng.uniform(0, 6) for _ in "xy"] for _ in range(size)
    ]
    points[-2:] = [[3, 3], rng.choice([[3, 3], [4, 3]])]
    if rng.random() < 0.3:
        points[0] = points[1]
    times = np.array([[math.dist(a, b) for b in points] for a in points])
    if rng.random() < 0.5:  # neither symmetric nor metric, and with ways missing
        factors = [0.2, 0.5, 1, 1, 1, 1, 2.5]
        times *= np.array([[rng.choice(factors) for _ in points] for _ in points])
        missing = rng.choice([0, 0.1, 0.3])
        times[np.array([[rng.random() < missing for _ in points] for _ in points])] = np.inf
        np.fill_diagonal(times, 0)
    return times


def _shift(rng, count, limit, clock):
    if not clock:
        return Shift(count, count + 1, limit)
    windows = {}
    for node in range(count):
        if rng.random() < 0.5:
            edges = sorted(rng.sample(range(int(limit) + 4), 2 * rng.choice([0, 1, 1, 1, 2, 2, 3])))
            windows[node] = tuple(zip(edges[::2], edges[1::2], strict=True))
    earliest = rng.randint(0, int(limit) - 1)
    pause = Break(earliest, earliest + rng.choice([0, 1, 3]), rng.choice([0.5, 1, 2]))
    start, end = rng.choice([(count, count + 1), (count + 1, count), (count, count)])
    return Shift(start, end, limit, windows, pause if rng.random() < 0.5 else None)


def _row(rng, places):
    some = rng.sample(places, rng.randint(1, max(len(places) // 2, 1)))
    ones, count = dict.fromkeys(some, 1), rng.randint(0, min(len(some), 3))
    prices = {node: round(rng.uniform(0, 20), 1) for node in places}
    real = {node: rng.uniform(0, 1) for node in places}
    signed = {node: rng.randint(-4, 4) for node in places}
    return rng.choice(
        [
            Row(
                prices, high=sum(prices[node] for node in some)
            ),  # a budget that can be met exactly
            Row(real, high=sum(real.values()) * rng.uniform(0.2, 0.6)),
            Row(real, low=sum(real.values()) * rng.uniform(0.2, 0.6)),
            Row(ones, high=count),
            Row(ones, low=count),
            Row(ones, count, count),
            Row({places[0]: 1, places[-1]: -1}, 0, 0),  # both or neither
            Row(signed, rng.randint(-3, 1), rng.randint(1, 3)),
            Row(signed, low=0),
        ]
    )


def _scaled(problem, factor):
    def scaled(shift):
        windows = {
            node: tuple((a * factor, b * factor) for a, b in spans)
            for node, spans in shift.windows.items()
        }
        pause = shift.pause and Break(*(time * factor for time in astuple(shift.pause)[:3]))
        return Shift(shift.start, shift.end, shift.limit * factor, windows, pause)

    shifts = {id(shift): scaled(shift) for shift in problem.shifts}
    return replace(
        problem,
        times=problem.times * factor,
        visits=problem.visits * factor,
        shifts=tuple(shifts[id(shift)] for shift in problem.shifts),
    )
