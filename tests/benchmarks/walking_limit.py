"""Proofs of the city trips with a limit of 6 km a day. Run as `make benchmark-walking_limit`."""

from toplanner import solve
from toplanner.benchmarks.catalogue import select
from toplanner.benchmarks.library import Library

KM, SECONDS = 6, 10

if __name__ == "__main__":
    library, entries, gaps = Library(), select(["city"]), []
    solve(library.trip(entries[0]).with_settings(max_km=KM))  # This loads the compiled kernels.
    for entry in entries:
        plan = solve(library.trip(entry).with_settings(max_km=KM), time_limit=SECONDS, threads=2)
        assert all(tour.km <= KM + 1e-6 for tour in plan.tours)
        if not plan.status.proven:
            gaps.append(plan.gap)
            print(f"{entry.name}: within {plan.gap:.2%}", flush=True)
    print(f"{len(entries) - len(gaps)} of {len(entries)} are proved in {SECONDS} s.")
