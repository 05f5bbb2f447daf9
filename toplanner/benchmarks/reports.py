"""Results as tables, ours beside the paper's."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import mean
from typing import Any

from toplanner.benchmarks.catalogue import CHAO_SETS, GROUPS, catalogue
from toplanner.benchmarks.results import Result
from toplanner.plan import Plan, Status
from toplanner.solvers.methods import METHODS

Row = dict[str, Any]

EXACT = set(METHODS) - {"search"}
PAPER_SETTING = "CPLEX 12.6, 7200 s an instance"
#: Derya et al. (2016), Tables 1 and 2, by set, for m = 2, 3 and 4.
PAPER = {
    "Paper VF": {"1": (16, 12, 16), "2": (11, 11, 11), "3": (18, 13, 14)},
    "Paper NBF": {"1": (9, 10, 15), "2": (10, 11, 11), "3": (4, 10, 13)},
    "Paper ABF": {
        **{"1": (18, 18, 18), "2": (11, 11, 11), "3": (20, 20, 20)},
        **{"4": (16, 8, 7), "5": (26, 24, 24), "6": (14, 14, 14), "7": (20, 16, 13)},
    },
    "Paper mean s": {
        **{"4": (3081, 4640, 4790), "5": (499, 4342, 4029)},
        **{"6": (1118, 1077, 716), "7": (2049, 5050, 4755)},
    },
}


def series(result: Result) -> str:
    """A method under its limits."""
    solver = "" if result.solver == "highs" else f", {result.solver}"
    threads = "" if result.threads == 1 else f", {result.threads} threads"
    helped = ", with the search" if result.alone is False else ""
    return f"{result.method} ({result.time_limit:g} s{threads}{solver}{helped})"


def provers(results: Iterable[Result]) -> str:
    """Return how many proofs each author gave, such as `bp: 280; bound: 93`."""
    counts = Counter(result.proved_by or "unknown" for result in results if result.proven)
    return "; ".join(f"{author}: {count}" for author, count in counts.most_common())


def gap(result: Result) -> float | None:
    """In percent of the best-known score; negative above it."""
    best = entry.best_known if (entry := catalogue().get(result.instance)) else None
    if best is None:
        return None
    return 100 * (best - result.score) / best if best else 0.0


def suspicion(result: Result) -> str | None:
    """Where a result and the literature cannot both be right, or a record is claimed."""
    best = catalogue()[result.instance].best_known
    if best is None or result.error:
        return None
    who = f"{result.instance}, {result.method}"
    bound = 0 if result.status == "infeasible" else result.bound
    # With hotels, the listed figure is itself a bound, which no plan may be known to reach.
    if bound is not None and bound < best - 1e-6 and catalogue()[result.instance].set != "ophs":
        return f"{who}: the bound {bound:g} is below the best known, {best:g}"
    if result.score > best + 1e-6:
        return f"{who}: the score {result.score:g} is above the best known, {best:g}"
    return None


def early_gap(result: Result) -> float | None:
    """How far the plan after one second was below the final one, in percent."""
    if not result.trace or result.score <= 0:
        return None
    early = max((score or 0 for seconds, score, _ in result.trace if seconds <= 1), default=0)
    return 100 * (1 - early / result.score)


def details(results: Iterable[Result]) -> list[Row]:
    return [
        {
            "instance": result.instance,
            "set": entry.set if (entry := catalogue().get(result.instance)) else None,
            "method": series(result),
            "status": result.status,
            "score": result.score,
            "best known": entry and entry.best_known,
            "gap %": None if (percent := gap(result)) is None else round(percent, 3),
            "bound": result.bound,
            "seconds": result.seconds,
            "by": result.by,
            "found by": result.found_by,
            "proved by": result.proved_by,
            "variables": result.statistics.get("variables"),
            "constraints": result.statistics.get("constraints"),
            "LP bound": result.statistics.get("lp_bound"),
            "error": result.error,
        }
        for result in results
    ]


def summary(results: Iterable[Result]) -> list[Row]:
    groups = defaultdict(list)
    for result in results:
        family = catalogue()[result.instance].set
        groups["chao" if family in CHAO_SETS else family, series(result)].append(result)
    rows = []
    for (family, name), group in groups.items():
        gaps = [percent for percent in map(gap, group) if percent is not None]
        early = [percent for percent in map(early_gap, group) if percent is not None]
        proofs = (Plan(Status.FEASIBLE, score=r.score, bound=r.bound) for r in group if r.tours)
        to_bound = [100 * plan.gap for plan in proofs if plan.gap is not None]
        rows.append(
            {
                "family": family,
                "method": name,
                "instances": len(group),
                "proved": sum(result.proven for result in group),
                "proved by": provers(group) or None,
                "at best known": sum(percent <= 1e-9 for percent in gaps) if gaps else None,
                "mean gap %": round(mean(gaps), 3) if gaps else None,
                "mean gap to bound %": round(mean(to_bound), 3) if to_bound and not gaps else None,
                "below final at 1 s %": round(mean(early), 3) if early else None,
                "mean s": round(mean(result.seconds for result in group), 2),
                "slowest proof s": max((r.seconds for r in group if r.proven), default=None),
                "errors": sum(bool(result.error) for result in group),
            }
        )
    return sorted(rows, key=lambda row: row["family"])


def paper_table(results: Iterable[Result], number: int) -> list[Row]:
    """Table 1 or 2: instances proved, by set and m. Empty if none of its sets was run."""
    sets = GROUPS["small" if number == 1 else "medium"]
    groups: dict[tuple[str, int], dict[str, list[Result]]] = defaultdict(lambda: defaultdict(list))
    names: dict[str, None] = {}
    for result in results:
        if (entry := catalogue()[result.instance]).set in sets:
            groups[entry.set, entry.m][series(result)].append(result)
            names[series(result)] = None
    rows = []
    for (set_name, m), ran in sorted(groups.items()):
        entries = [e for e in catalogue().values() if (e.set, e.m) == (set_name, m)]
        row: Row = {"Set": set_name, "n": entries[0].nodes, "m": m, "Instances": len(entries)}
        row |= {
            title: by_set[set_name][m - 2] for title, by_set in PAPER.items() if set_name in by_set
        }
        for name in names:
            row[name] = sum(result.proven for result in ran[name]) if ran[name] else None
            if number == 2:
                row[f"{name} mean s"] = (
                    round(mean(r.seconds for r in ran[name]), 1) if ran[name] else None
                )
        row["Run"] = max(map(len, ran.values()))
        rows.append(row)
    if not rows:
        return []
    counts = [key for key in list(rows[0])[3:] if not key.endswith("mean s")]
    total = {key: sum(row[key] or 0 for row in rows) for key in counts}
    rows.append({**dict.fromkeys(rows[0]), "Set": "All", **total})
    whole = total["Run"] == total["Instances"]
    return [{key: value for key, value in row.items() if key != "Run" or not whole} for row in rows]


def proofs_over_time(results: Iterable[Result]) -> list[Row]:
    times = defaultdict(list)
    limits = {}
    for result in results:
        limits[series(result)] = result.time_limit
        if result.proven:
            times[series(result)].append(max(result.seconds, 0.01))
    return [
        {"method": name, "seconds": seconds, "proved": min(count, len(proofs))}
        for name, proofs in times.items()
        for count, seconds in enumerate([*sorted(proofs), max(limits[name], *proofs)], 1)
    ]
