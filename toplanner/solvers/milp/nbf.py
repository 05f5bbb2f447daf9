"""The node-based formulation: v(i) is the time of arrival at i if it is visited, else 0."""

from __future__ import annotations

from typing import Any

import pyomo.environ as pyo

from toplanner.solvers.milp.network import END, START, Network
from toplanner.solvers.milp.routing import (
    Model,
    add_degrees,
    arc_model,
    constrain,
    forbid_timeless_cycles,
    total,
)


def nbf(network: Network) -> Model:
    model = arc_model(network, "NBF")
    add_degrees(model, network)
    model.v = pyo.Var(network.stops, domain=pyo.NonNegativeReals)  # (14)
    x, v, time, tmax = model.x, model.v, network.time, network.tmax

    def term(base: float, sign: int, *arc: int) -> Any:
        """(base + sign * t) * x, which is 0 for an arc that was removed."""
        key = (arc[0], arc[1], arc[2])
        return (base + sign * time[key]) * x[key] if key in time else 0

    constrain(
        model,
        "not_too_soon_10",
        network.stops,
        lambda k, i: (
            v[k, i]
            >= pyo.quicksum(term(network.earliest(k, a[1]), 1, *a) for a in network.into[k, i])
        ),
    )
    constrain(
        model,
        "not_too_late_11",
        network.stops,
        lambda k, i: v[k, i] <= network.latest(k, i) - term(network.latest(k, i), -1, k, START, i),
    )
    constrain(
        model,
        "zero_unless_visited_12",
        network.stops,
        lambda k, i: v[k, i] <= tmax(k) * total(x, network.into[k, i]),
    )
    inner = [(k, i, j) for k, i, j in time if i != START and j != END]
    constrain(
        model,
        "time_passes_13",
        sorted({*inner, *((k, j, i) for k, i, j in inner)}),
        lambda k, i, j: (
            v[k, i] - v[k, j] + term(tmax(k), 1, k, i, j) + term(tmax(k), -1, k, j, i) <= tmax(k)
        ),
    )
    # (11) allows for the shortest way to the end, which the direct leg may exceed.
    constrain(
        model,
        "last_leg_fits",
        (
            (k, i)
            for k, i, j in time
            if i != START and j == END and network.latest(k, i) + time[k, i, j] > tmax(k) + 1e-9
        ),
        lambda k, i: v[k, i] + term(0, 1, k, i, END) <= tmax(k),
    )
    forbid_timeless_cycles(model, network)
    return model
