"""How often days end late, and what the pace costs. Run as `make benchmark-lateness`."""

import itertools
import random
import statistics
from collections import defaultdict

from toplanner import Lunch, solve
from toplanner.benchmarks.catalogue import select
from toplanner.benchmarks.library import Library
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.model.settings import IN_HAND

DRAWS, SIGMA, SECONDS = 2_000, 0.25, 1.0


def share_late(trip, itinerary, rng):
    """For each day with stops. It uses the true times, and nothing of the product's delay model."""
    compiled = CompiledTrip(trip.with_settings(pace="packed"))
    problem = compiled.problem
    for shift, tour, nodes in zip(
        problem.shifts, itinerary.tours, compiled.nodes(itinerary.indices), strict=True
    ):
        late = 0
        for _ in range(DRAWS * bool(nodes)):
            clock = 0.0
            for made, leg in enumerate(itertools.pairwise([shift.start, *nodes, shift.end])):
                if tour.pause and tour.pause.after == made:
                    clock = max(clock, shift.pause.earliest) + shift.pause.length
                clock += problem.times[leg] * rng.lognormvariate(0, SIGMA)
                if made < len(nodes):
                    begin, windows = tour.stops[made].begin, shift.windows.get(leg[1], [(0, 0)])
                    clock = max(clock, max(opens for opens, _ in windows if opens <= begin + 1e-6))
                    clock += problem.visits[leg[1]] * rng.lognormvariate(0, SIGMA)
            late += clock > shift.limit
        if nodes:
            yield late / DRAWS


def measure(title, trips):
    late, kept, rng = defaultdict(list), defaultdict(list), random.Random(0)
    for name, trip in trips.items():
        scores = {}
        for pace in IN_HAND:
            paced = trip.with_settings(pace=pace)
            itinerary = solve(paced, time_limit=SECONDS, method="search", iterations=30_000)
            scores[pace], key = itinerary.score, (name.partition("_")[0], pace)
            late[key] += share_late(paced, itinerary, rng)
            kept[key].append(scores[pace] / scores["packed"])
    for key in late:
        print(
            f"{title}, {', '.join(key)}: {statistics.fmean(late[key]):.1%} of days late, "
            f"{statistics.fmean(kept[key]):.1%} of the packed score, at least {min(kept[key]):.1%}"
        )


if __name__ == "__main__":
    library = Library()
    cases = {entry.name: library.trip(entry) for entry in select(["city"])}
    measure("As in the benchmark", cases)
    style = {"lunch": Lunch(), "visit": "auto", "spread": True}
    measure("As a new trip", {name: trip.with_settings(**style) for name, trip in cases.items()})
