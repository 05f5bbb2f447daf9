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
    stops = [node for tour in tours for node in tour]
    assert len(set(stops)) == len(stops)
    return sum(nodes[node][3] for node in stops) / 1000


def test_scores_above_the_best_known_hold(data):
    results = [result for log in recorded().values() for result in log.results]
    for result in results:
        if "above" in (reports.suspicion(result) or ""):
            entry = catalogue()[result.instance]
            assert (entry.set, len(result.tours)) == ("toptw", entry.m)
            assert (
                toptw_score(data / "toptw" / entry.file_name, entry.truncate, result.tours)
                == result.score
            )
