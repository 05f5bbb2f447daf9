"""The search on long tours with wide windows. Run as `make benchmark-wide_windows DATA=FOLDER`.

They are Cordeau's pr01 to pr10, whose windows are made twice as long and to open between 60 and 300.
Nobody has published scores for them. So the reference is the best that our own runs have found, and
the gap to the optimum may be wider. Further arguments are the seconds and the seed; a run that beats
the reference updates it.
"""

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean

from toplanner import solve
from toplanner.benchmarks.catalogue import select
from toplanner.benchmarks.library import Library
from toplanner.trips.compiled_trip import CompiledTrip

REFERENCE = Path(__file__).with_suffix(".json")


def widened(opens, closes):
    sooner = 60 + (opens - 60) * 4 / 7
    return sooner, sooner + 2 * (closes - opens)


def score(folder, seconds, seed, entry):
    problem = CompiledTrip(Library(Path(folder)).trip(entry)).problem
    given = problem.shifts[0].windows
    windows = {node: tuple(widened(*span) for span in spans) for node, spans in given.items()}
    problem = replace(problem, shifts=tuple(replace(s, windows=windows) for s in problem.shifts))
    return solve(problem, method="search", time_limit=seconds, threads=1, seed=seed).score


def main(folder, seconds="5", seed="0"):
    entries, best = select(["toptw"], ["pr0*", "pr10*"]), json.loads(REFERENCE.read_text())
    with ProcessPoolExecutor(2) as pool:
        scores = list(pool.map(partial(score, folder, float(seconds), int(seed)), entries))
    gaps = {}
    for entry, found in zip(entries, scores, strict=True):
        best[entry.name] = max(best.get(entry.name, 0), round(found))
        gaps[entry.name] = 100 * (1 - found / best[entry.name])
    REFERENCE.write_text(json.dumps(best, indent=1) + "\n")
    print(", ".join(f"{name} {gap:.2f}%" for name, gap in gaps.items() if gap))
    at_best = list(gaps.values()).count(0)
    print(f"{len(gaps)} instances: mean gap {mean(gaps.values()):.3f}%, {at_best} at the reference")


if __name__ == "__main__":
    main(*sys.argv[1:])
