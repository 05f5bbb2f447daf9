"""Plans seeded road trips, and compares each result with a brute force over all hotels.

Arguments: the first seed, and the number of cases.
"""

import sys
from collections import Counter

from road_trip_oracle import cases, disagreement

from toplanner import solve

first, count = map(int, sys.argv[1:] or (0, 1_000))
outcomes = Counter()
for seed, trip in cases(first, count):
    plan = solve(trip, time_limit=60, threads=1)
    if fault := disagreement(trip, plan):
        print(f"Seed {seed}: {fault}", flush=True)
    outcomes["wrong" if fault else plan.status.value] += 1
    outcomes["with a change of hotel"] += len(set(plan.nights)) > 1
    outcomes["slower than 5 s"] += plan.seconds > 5
print(dict(outcomes))
sys.exit(bool(outcomes["wrong"]))
