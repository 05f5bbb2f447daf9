"""An exact solver too simple to be wrong, and small random problems to try the real ones on."""

import itertools
import math
import random

import numpy as np

from toplanner.problem import Break, Problem, Shift


def tour_fits(problem, shift, stops):
    """Tracks every (clock, has rested) state that a tour can be in."""
    states = {(0.0, shift.pause is None)}
    path = [shift.start, *stops, shift.end]
    for step, (origin, node) in enumerate(itertools.pairwise(path)):
        for clock, rested in list(states):
            if not rested and clock <= shift.pause.latest + 1e-9:
                states.add((max(clock, shift.pause.earliest) + shift.pause.length, True))
        states = {(clock + problem.times[origin, node], rested) for clock, rested in states}
        if step < len(stops):
            states = {new for state in states for new in _after_visit(problem, shift, node, *state)}
    if not keeps_capacities(problem, [shift], [stops]):
        return False
    return any(
        clock <= shift.limit + 1e-9 and (rested or clock <= shift.pause.latest + 1e-9)
        for clock, rested in states
    )


def _after_visit(problem, shift, node, arrive, rested):
    pause, visit = shift.pause, problem.visits[node]
    is_meal = pause and node in pause.meals
    for opens, closes in shift.windows.get(node, [(0, math.inf)]):
        if arrive <= closes + 1e-9 and not (is_meal and opens <= pause.latest):
            yield max(arrive, opens) + visit, rested
        if not rested and (is_meal or (node in pause.inside and visit >= pause.length)):
            begin = max(arrive, opens, pause.earliest + (0 if is_meal else pause.length - visit))
            if begin <= min(closes, pause.latest) + 1e-9:
                yield begin + visit, True


def keeps_capacities(problem, shifts, tours):
    """Whether these tours together keep to the capacities of the first."""
    paths = [[shift.start, *stops, shift.end] for shift, stops in zip(shifts, tours, strict=True)]
    legs = [leg for path in paths for leg in itertools.pairwise(path)]
    limits = zip(problem.resources, shifts[0].capacities, strict=False)
    return all(sum(amounts[leg] for leg in legs) <= most * (1 + 1e-8) for amounts, most in limits)


def keeps_pools(problem, tours):
    pools = {shift.pool for shift in problem.shifts} - {None}
    groups = ([k for k, shift in enumerate(problem.shifts) if shift.pool == pool] for pool in pools)
    return all(
        keeps_capacities(problem, [problem.shifts[k] for k in group], [tours[k] for k in group])
        for group in groups
    )


def keeps_rows(problem, stops):
    sums = (sum(row.weights.get(node, 0) for node in stops) for row in problem.rows)
    return all(r.low - 1e-9 <= s <= r.high + 1e-9 for r, s in zip(problem.rows, sums, strict=True))


def best_score(problem):
    """None where there is no plan."""
    orders = [
        order
        for count in range(len(problem.places) + 1)
        for order in itertools.permutations(problem.places, count)
    ]
    covered, known, pools = {frozenset()}, {}, {}
    for number, shift in enumerate(problem.shifts):
        pools.setdefault(("own", number) if shift.pool is None else shift.pool, []).append(shift)
        if id(shift) not in known:
            known[id(shift)] = [order for order in orders if tour_fits(problem, shift, order)]
    for own in pools.values():
        sets = {
            frozenset(stops)
            for tours in itertools.product(*(known[id(shift)] for shift in own))
            if len(set(stops := sum(tours, ()))) == len(stops)
            and keeps_capacities(problem, own, tours)
        }
        covered = {done | more for done in covered for more in sets if not done & more}
    plans = (done for done in covered if problem.required <= done and keeps_rows(problem, done))
    return max((problem.scores[list(done)].sum() for done in plans), default=None)


def random_problem(seed, *, clock=False, matrix=False, places=None):
    """Mixes twins, ties, idle tours, must-see places and awkward scores."""
    rng = random.Random(seed)
    count = places or rng.randint(1, 6)
    n = count + 2
    on_grid = rng.random() < 0.5
    points = [[rng.randint(0, 4) if on_grid else rng.uniform(0, 5) for _ in "xy"] for _ in range(n)]
    for node in range(1, n):
        if rng.random() < 0.2:
            points[node] = points[rng.randrange(node)]
    times = np.array([[math.dist(a, b) for b in points] for a in points])
    if matrix:
        times *= np.array([[rng.choice([0.2, 1, 1, 1, 2.5]) for _ in range(n)] for _ in range(n)])
        times[np.array([[rng.random() < 0.15 for _ in range(n)] for _ in range(n)])] = np.inf
        np.fill_diagonal(times, 0)
    draw = rng.choice(
        [
            lambda: rng.randint(1, 20),
            lambda: 5 * rng.randint(0, 3),
            lambda: round(rng.uniform(0, 5), 1),
            lambda: rng.uniform(0, 1),
            lambda: rng.randint(-3, 9),
        ]
    )
    scores = [0, *(draw() for _ in range(count)), 0]
    stays = rng.random() < 0.5
    visits = [0, *(rng.choice([0, 0.5, 1, 2]) * stays for _ in range(count)), 0]
    required = [node for node in range(1, n - 1) if rng.random() < 0.7 / count]
    tours = rng.choice([1, 1, 2, 2, 3, 4])
    tmax = rng.randint(3, 14) if on_grid else rng.uniform(3, 14)
    if not clock:
        return Problem.plain(times, scores, tours, tmax, visits=visits, required=required)
    shifts = [_random_shift(rng, n, tmax)]
    while len(shifts) < tours:
        shifts.append(shifts[-1] if rng.random() < 0.4 else _random_shift(rng, n, tmax))
    return Problem(times, np.array(scores), np.array(visits), tuple(shifts), frozenset(required))


def _random_shift(rng, n, tmax):
    limit = tmax + rng.choice([0, 0, 2, 4])
    windows = {}
    for node in range(1, n - 1):
        if rng.random() < 0.6:
            edges = sorted(rng.sample(range(int(limit) + 4), 2 * rng.choice([0, 1, 1, 1, 2])))
            windows[node] = tuple(zip(edges[::2], edges[1::2], strict=True))
    earliest = rng.randint(0, int(limit) - 1)
    pause = Break(earliest, earliest + rng.choice([0, 1, 3]), rng.choice([0.5, 1, 2]))
    start, end = rng.choice([(0, n - 1), (0, n - 1), (n - 1, 0), (0, 0)])
    return Shift(start, end, limit, windows, pause if rng.random() < 0.5 else None)
