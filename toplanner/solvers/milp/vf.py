"""The paper's baseline, from Vansteenwegen, Souffriau and Van Oudheusden (2011).

Its network has one tour type for each tour, so x(k,i,j) is its x(i,j,k), and z(k,i) its y(i,k).
"""

from __future__ import annotations

import pyomo.environ as pyo

from toplanner.solvers.milp.network import END, START, Network
from toplanner.solvers.milp.routing import Model, add_visits, arc_model, constrain


def vf(network: Network) -> Model:
    model = arc_model(network, "VF")
    add_visits(model, network)
    n = len(network.places) + 2
    model.u = pyo.Var(network.stops, bounds=(2, n))
    x, u, time = model.x, model.u, network.time
    constrain(
        model,
        "within_tmax",
        range(len(network.tour_types)),
        lambda k: (
            pyo.quicksum(t * x[arc] for arc, t in time.items() if arc[0] == k) <= network.tmax(k)
        ),
    )
    constrain(
        model,
        "positions_rise",
        (arc for arc in time if arc[1] != START and arc[2] != END),
        lambda k, i, j: u[k, i] - u[k, j] + 1 <= (n - 1) * (1 - x[k, i, j]),
    )
    return model
