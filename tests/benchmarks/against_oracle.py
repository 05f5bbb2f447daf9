"""Every exact method against the oracle. Run as `make benchmark-against_oracle`; it is not a test.

Branch-and-cut and the formulations are slow to prove several tours of even 14 places. Their time is
short: what counts is that no bound or plan on the way disagrees. With `DATA="0 5000 whole-day"`, the
cases also have meals, groups and limits on distance.
"""

import sys
from collections import Counter, defaultdict

import oracle
from cases import mixed_problem, whole_day_problem
from trials import UNTIMED, accepts, try_way

from toplanner.errors import SolverError

SHORT_SECONDS = 0.3
PRICED = ("tree", "bp", "auto on one thread", "auto on two threads")


def ways_for(seed, problem):
    yield "tree"
    yield PRICED[1 + seed % 3]
    yield ["cutting tree", "arc tree", "bc"][seed // 3 % 3]
    if seed % 4 == 0:
        yield "abf" if problem.timed or problem.pools else ["abf", *UNTIMED][seed // 4 % 4]
    if seed % 4 == 1:
        yield "search"


def main(first=0, count=5_000, family=""):
    runs, proofs, cases, disagreements = Counter(), Counter(), Counter(), 0
    means = defaultdict(Counter)
    for seed in range(int(first), int(first) + int(count)):
        problem = whole_day_problem(seed) if family else mixed_problem(seed)
        best = oracle.best_score(problem)
        cases.update([*map(str, problem.rules), *["no plan"] * (best is None)])
        cases.update(["a shared capacity"] if problem.partners else [])
        for way in (way for way in ways_for(seed, problem) if accepts(way, problem)):
            runs[way] += 1
            must_prove = way in PRICED and accepts("bp", problem)
            seconds = 60 if must_prove else SHORT_SECONDS
            try:
                plan = try_way(way, problem, best, seed, seconds)
            except (AssertionError, SolverError) as error:
                disagreements += 1
                print(f"seed {seed}, {way}: {error!r}", flush=True)
                continue
            proofs[way] += plan.status.proven
            if must_prove and not plan.status.proven:
                print(f"seed {seed}, {way}: not proved", flush=True)
            means[way].update(key for key, amount in plan.statistics.items() if amount)
    print(f"{count} cases, {disagreements} disagreements. Cases with: {dict(cases)}")
    for way, total in runs.items():
        used = f", with {dict(means[way])}" * way.endswith("tree")
        print(f"{way}: {total} runs, {proofs[way]} proved{used}")
    return disagreements > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
