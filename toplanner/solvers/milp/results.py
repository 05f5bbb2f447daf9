"""What a MILP solver finds, passed on to the incumbent. Its word alone is never a proof."""

from __future__ import annotations

from collections.abc import Collection

from toplanner.checker import is_valid
from toplanner.solvers.highs import LEEWAY
from toplanner.solvers.milp.network import Arc, Network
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
