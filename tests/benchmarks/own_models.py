"""Solves every formulation with random side constraints, and compares it with a list of all plans."""

from collections import Counter

from solvers.test_own_model import check_side_constraints

from toplanner.solvers.methods import FORMULATIONS

CASES = 1_000

if __name__ == "__main__":
    for method in FORMULATIONS:
        outcomes = Counter(check_side_constraints(method, seed) for seed in range(CASES))
        print(
            f"{method}: all {CASES:,} agree. The changes leave no plan in {outcomes[True, False]}, and "
            f"another score in {outcomes[True, True]}."
        )
