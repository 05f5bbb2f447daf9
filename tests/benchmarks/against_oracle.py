"""Every exact method against the oracle. Run as `make benchmark-against_oracle`; it is not a test.

Branch-and-cut and the formulations are slow to prove several tours of even 14 places. Their time is
short: what counts is that no bound or plan on the way disagrees.
"""

import sys
from collections import Counter, defaultdict

import oracle
from cases import mixed_problem
from trials import UNTIMED, try_way

from toplanner.errors import SolverError

SHORT_SECONDS = 0.3
PRICED = ("tree", "bp", "auto on one thread", "auto on two threads")


def ways_for(seed, problem):
    yield "tree"
    yield PRICED[1 + seed % 3]
    yield ["cutting tree", "arc tree", "bc"][seed // 3 % 3]
    if seed % 4 == 0:
        yield "abf" if problem.timed else ["abf", *UNTIMED][seed // 4 % 4]


def main(first, count):
    runs, proofs, cases, disagreements = Counter(), Counter(), Counter(), 0
    means = defaultdict(Counter)
    for seed in range(first, first + count):
        problem = mixed_problem(seed)
        best = oracle.best_score(problem)
        cases.update([*map(str, problem.rules), *["no plan"] * (best is None)])
        for way in ways_for(seed, problem):
            runs[way] += 1
            seconds = 60 if way in PRICED else SHORT_SECONDS
            try:
                plan = try_way(way, problem, best, seed, seconds)
            except (AssertionError, SolverError) as error:
                disagreements += 1
                print(f"seed {seed}, {way}: {error!r}", flush=True)
                continue
            proofs[way] += plan.status.proven
            if way in PRICED and not plan.status.proven:
                print(f"seed {seed}, {way}: not proved", flush=True)
            means[way].update(key for key, amount in plan.statistics.items() if amount)
    print(f"{count} cases, {disagreements} disagreements. Cases with: {dict(cases)}")
    for way, total in runs.items():
        used = f", with {dict(means[way])}" * way.endswith("tree")
        print(f"{way}: {total} runs, {proofs[way]} proved{used}")
    return disagreements > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:] or (0, 5_000))))
