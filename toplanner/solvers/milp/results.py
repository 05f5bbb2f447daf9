"""What a MILP solver finds, passed on to the incumbent. Its word alone is never a proof."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from itertools import pairwise

import numpy as np

from toplanner.checker import broken_pools, broken_rows, is_valid, schedule
from toplanner.solvers.highs import LEEWAY, Highs
from toplanner.solvers.milp.network import END, START, Arc, Network
from toplanner.solvers.run import Run

#: In the scale's unit: how far below the incumbent a solver's tolerances may leave a bound.
BOUND_ERROR = 1e-3


def stray_arcs(network: Network, arcs: Collection[Arc]) -> list[Arc]:
    """Those of cycles that no tour reaches, which take so little time that tolerances allow them."""
    return list(set(arcs) - set(network.arcs_of(network.tours_of(arcs))))


def offer_arcs(run: Run, network: Network, arcs: Collection[Arc], method: str) -> bool:
    """Whether the arcs are a valid plan, all of them. Beyond tolerances, anything else is a fault."""
    tours, has_strays = network.tours_of(arcs), bool(stray_arcs(network, arcs))
    if has_strays and not is_valid(run.problem, tours):
        return False
    return run.incumbent.offer(tours, method, LEEWAY) and not has_strays


def post_solver_bound(run: Run, bound: float, method: str) -> None:
    """The model admits the incumbent, so a bound clearly below its score stays, as a fault."""
    score = run.incumbent.score
    close = bound > score - BOUND_ERROR * run.scale.unit
    run.incumbent.post_bound(max(bound, score) if close else bound, method)


def cut_off(highs: Highs, network: Network, columns: Mapping[Arc, int], chosen: list[Arc]) -> bool:
    """Forbid what only the tolerances let in: late tours, stray cycles and broken rows.

    Return whether the chosen arcs had any of those.
    """
    problem = network.problem
    tours, stray = network.tours_of(chosen), stray_arcs(network, chosen)
    arcs_of = {
        tour: [(k, i, j) for i, j in pairwise((START, *tours[tour], END))]
        for k, tour_type in enumerate(network.tour_types)
        for tour in tour_type.tours
    }
    faults = [
        arcs
        for tour, arcs in arcs_of.items()
        if schedule(problem, problem.shifts[tour], tours[tour]) is None
    ]
    faults += (arcs_of[one] + arcs_of[other] for one, other in broken_pools(problem, tours))
    for arcs in filter(None, [*faults, stray]):
        own = [columns[arc] for arc in arcs]
        highs.addRow(-np.inf, len(arcs) - 1, len(arcs), own, np.ones(len(arcs)))
    visited = [j for _, _, j in chosen if j >= 0]
    broken = broken_rows(problem, visited)
    for row in (problem.rows[number] for number in broken):
        # A no-good cut: some place of the row has to come in or go out.
        signs = {i: 1 if i in visited else -1 for i, weight in row.weights.items() if weight}
        terms = {c: signs[j] for (_, _, j), c in columns.items() if j in signs}
        most = sum(sign > 0 for sign in signs.values()) - 1
        highs.addRow(-np.inf, most, len(terms), list(terms), list(terms.values()))
    return bool(faults or stray or broken)
