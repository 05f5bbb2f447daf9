"""The arc-based formulation: y(i,j) is the time of arrival at j if the arc is used, else 0."""

from __future__ import annotations

import pyomo.environ as pyo

from toplanner.solvers.milp.network import START, Network
from toplanner.solvers.milp.resources import add_resources
from toplanner.solvers.milp.routing import (
    Model,
    add_degrees,
    add_visits,
    arc_model,
    constrain,
    forbid_timeless_cycles,
    total,
)
from toplanner.solvers.milp.windows import add_windows_and_breaks


def paper_abf(network: Network) -> Model:
    """As published, with only the corrections."""
    model = arc_model(network, "ABF")
    add_degrees(model, network)
    _add_arrivals(model, network, tightened=False)
    return model


def tightened_abf(network: Network) -> Model:
    model = arc_model(network, "ABF")
    add_visits(model, network)
    _add_arrivals(model, network, tightened=True)
    if network.problem.pools:
        add_resources(model, network)
    return model


def _add_arrivals(model: Model, network: Network, tightened: bool) -> None:
    time = network.time
    x = model.x
    soonest = {(k, i, j): network.earliest(k, i) + t for (k, i, j), t in time.items()}
    if tightened:
        # Counting y from its lower bound makes (16) a sign condition, and halves the rows.
        model.delay = pyo.Var(list(time), domain=pyo.NonNegativeReals)
        model.y = pyo.Expression(
            list(time), rule=lambda _, *arc: soonest[arc] * x[arc] + model.delay[arc]
        )
    else:
        model.y = pyo.Var(list(time), domain=pyo.NonNegativeReals)
    y = model.y
    held_up, lingers = add_windows_and_breaks(model, network) if network.problem.timed else ({}, {})
    constrain(
        model,
        "first_leg_15",
        (arc for arc in time if arc[1] == START),
        lambda *arc: y[arc] == time[arc] * x[arc] + held_up.get(arc, 0),
    )
    constrain(
        model,
        "not_too_soon_16",
        (arc for arc in time if arc[1] != START and not tightened),
        lambda *arc: y[arc] >= soonest[arc] * x[arc],
    )
    constrain(
        model,
        "not_too_late_17",
        time,
        lambda k, i, j: (
            y[k, i, j] <= (network.latest(k, j) if tightened else network.tmax(k)) * x[k, i, j]
        ),
    )
    constrain(
        model,
        "time_passes_18",
        network.stops,
        lambda *stop: (
            total(y, network.out_of[stop]) - total(y, network.into[stop])
            == pyo.quicksum(time[arc] * x[arc] for arc in network.out_of[stop])
            + lingers.get(stop, 0)
        ),
    )
    forbid_timeless_cycles(model, network)
