"""Every exact method against the oracle. Run as `make benchmark-against_oracle`; it is not a test.

The formulations are slow to prove even 14 places. They take turns, and their time is short: what
counts is that no bound or plan on the way disagrees.
"""

import sys
from collections import Counter

import oracle
from cases import mixed_problem
from trials import UNTIMED, try_way

from toplanner.errors import SolverError

MILP_SECONDS = 0.5


def ways_for(seed, problem):
    yield "tree"
    yield ["bp", "auto on one thread", "auto on two threads"][seed % 3]
    if seed % 4 == 0:
        yield "abf" if problem.timed else ["abf", *UNTIMED][seed // 4 % 4]


def main(first, count):
    runs, proofs, cases, disagreements = Counter(), Counter(), Counter(), 0
    for seed in range(first, first + count):
        problem = mixed_problem(seed)
        best = oracle.best_score(problem)
        cases.update([*map(str, problem.rules), *["no plan"] * (best is None)])
        for way in ways_for(seed, problem):
            runs[way] += 1
            seconds = MILP_SECONDS if way in ("abf", *UNTIMED) else 60
            try:
                plan = try_way(way, problem, best, seed, seconds)
            except (AssertionError, SolverError) as error:
                disagreements += 1
                print(f"seed {seed}, {way}: {error!r}", flush=True)
                continue
            proofs[way] += plan.status.proven
            if seconds > MILP_SECONDS and not plan.status.proven:
                print(f"seed {seed}, {way}: not proved", flush=True)
            if way == "tree":
                cases.update(
                    key for key in ("cut_rounds", "arcs_fixed") if plan.statistics.get(key)
                )
                cases["branched"] += plan.statistics.get("nodes", 0) > 1
    print(f"{count} cases, {disagreements} disagreements. Cases with: {dict(cases)}")
    for way, total in runs.items():
        print(f"{way}: {total} runs, {proofs[way]} proved")
    return disagreements > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:] or (0, 5_000))))
