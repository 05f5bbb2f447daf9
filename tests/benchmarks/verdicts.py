"""Checks every claim of the verdicts on many more trips than the test does: `make benchmark-verdicts`."""

from scenarios import claims
from scenarios.test_verdicts import check_study, random_study

TRIPS = 200

if __name__ == "__main__":
    for seed in range(TRIPS):
        check_study(random_study(seed, with_limits=seed % 5 == 4))
    print(f"{TRIPS} trips, {sum(map(claims.seen.get, claims.claim_names())):,} claims, all true.")
