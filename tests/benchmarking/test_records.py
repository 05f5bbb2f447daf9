"""A score above the best known is first a suspected bug. This check uses none of toplanner's code
to read or time the tours, and counts in whole numbers."""

import itertools
import math
from decimal import Decimal

from toplanner.benchmarks import reports
from toplanner.benchmarks.catalogue import catalogue
from toplanner.benchmarks.results import recorded


def toptw_score(path, decimals, tours):
    rows = [line.split() for line in path.read_text().splitlines() if line.strip()][2:]
    nodes = [[int(1000 * Decimal(cell)) for cell in (*row[1:5], *row[-2:])] for row in rows]
    step = 1000 // 10**decimals
    for tour in tours:
        clock = 0
        for a, b in itertools.pairwise(nodes[node] for node in (0, *tour, 0)):
            leg = math.isqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) // step * step
            clock = max(clock + a[2] + leg, b[4])
            assert clock <= b[5]
    return score_of(nodes, tours, 3) / 1000


def dang_score(path, tours):
    """In millionths, with each leg rounded up."""
    _, _, (_, tmax), *rows = (line.split(";") for line in path.read_text().split())
    nodes = [[int(10**6 * Decimal(cell)) for cell in row] for row in rows]
    for tour in tours:
        legs = itertools.pairwise(nodes[node] for node in (0, *tour, -1))
        length = sum(math.isqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) + 1 for a, b in legs)
        assert length <= 10**6 * Decimal(tmax)
    return score_of(nodes, tours, 2) / 10**6


def score_of(nodes, tours, column):
    stops = [node for tour in tours for node in tour]
    assert len(set(stops)) == len(stops)
    return sum(nodes[node][column] for node in stops)


def test_scores_above_the_best_known_hold(data):
    results = [result for log in recorded().values() for result in log.results]
    for result in results:
        if "above" in (reports.suspicion(result) or ""):
            entry = catalogue()[result.instance]
            path = data / entry.set / entry.file_name
            assert len(result.tours) == entry.m
            if entry.set == "dang":
                assert dang_score(path, result.tours) == result.score
            else:
                assert toptw_score(path, entry.truncate, result.tours) == result.score


def test_the_recorded_plans_with_hotels_hold_for_the_files(data):
    results = recorded()["ophs-auto"].results
    paths = {path.stem: path for path in (data / "ophs").rglob("*.ophs")}
    assert len(paths.keys() & {result.instance for result in results}) == 405
    for result in (result for result in results if result.instance in paths):
        lines = [line.split() for line in paths[result.instance].read_text().splitlines()]
        (_, hotels, _), _, limits, *rows = (line for line in lines if line and line[0].strip("-"))
        nodes = [[float(cell) for cell in row] for row in rows]
        ends = itertools.pairwise([0, *result.hotels, 1])
        for (start, end), tour, limit in zip(ends, result.tours, limits, strict=True):
            assert end < int(hotels) + 2 <= min(tour, default=math.inf)
            points = [nodes[node][:2] for node in (start, *tour, end)]
            assert sum(map(math.dist, points, points[1:])) <= float(limit) + 0.003 + 1e-9
        assert score_of(nodes, result.tours, 2) == result.score


def test_with_hotels_only_six_recorded_bounds_are_below_that_of_the_long_tour():
    """Listing all of their days and solving the set packing gave these optima too."""
    results = (r for r in recorded()["ophs-auto"].results if catalogue()[r.instance].best_known)
    lower = {r.instance: r.bound for r in results if r.bound < catalogue()[r.instance].best_known}
    assert lower == {
        f"100-50-{hotels}-{days}": best
        for hotels in (10, 12, 15)
        for days, best in ((4, 408), (5, 393))
    }
