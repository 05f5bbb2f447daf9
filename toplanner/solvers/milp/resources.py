"""Limits on distance and the like, on top of ABF. Amounts are shares of the largest capacity."""

from __future__ import annotations

import pyomo.environ as pyo

from toplanner.solvers.milp.network import Network
from toplanner.solvers.milp.routing import Model, constrain, total


def add_resources(model: Model, network: Network) -> None:
    """Limit each pool's sum. Tours that share their arcs also get a flow like that of (15)-(18)."""
    problem, types, x = network.problem, network.tour_types, model.x
    resources = range(len(problem.resources))
    type_of = {tour: k for k, tour_type in enumerate(types) for tour in tour_type.tours}

    def amount(r: int, k: int, i: int, j: int) -> float:
        return float(problem.resources[r][network.nodes_of((k, i, j))] / problem.capacity_scales[r])

    def least(r: int, k: int, side: int, node: int) -> float:
        return float(types[k].least_amounts[r, side, node]) if node >= 0 else 0.0

    pools = {type_of[pool[0]]: {type_of[tour] for tour in pool} for pool in problem.pools}
    constrain(
        model,
        "within_capacity",
        ((r, k) for r in resources for k in pools),
        lambda r, k: (
            pyo.quicksum(amount(r, *arc) * x[arc] for arc in network.time if arc[0] in pools[k])
            <= float(types[k].capacities[r]) * len(types[k].tours)
        ),
    )
    flowing = {k for k in pools if len(types[k].tours) > 1}
    arcs = [(r, *arc) for r in resources for arc in network.time if arc[0] in flowing]
    # What has been used on arriving at j, if the arc is taken.
    model.used = pyo.Var(arcs, domain=pyo.NonNegativeReals)
    used = model.used
    constrain(
        model,
        "used_at_least",
        arcs,
        lambda r, k, i, j: (
            used[r, k, i, j] >= (least(r, k, 0, i) + amount(r, k, i, j)) * x[k, i, j]
        ),
    )
    constrain(
        model,
        "used_at_most",
        arcs,
        lambda r, k, i, j: (
            used[r, k, i, j] <= (float(types[k].capacities[r]) - least(r, k, 1, j)) * x[k, i, j]
        ),
    )
    constrain(
        model,
        "use_grows",
        ((r, *stop) for r in resources for stop in network.stops if stop[0] in flowing),
        lambda r, *stop: (
            total(used, ((r, *arc) for arc in network.out_of[stop]))
            - total(used, ((r, *arc) for arc in network.into[stop]))
            == pyo.quicksum(amount(r, *arc) * x[arc] for arc in network.out_of[stop])
        ),
    )
