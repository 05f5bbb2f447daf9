"""Opening windows and breaks, on top of ABF's arrival times."""

from __future__ import annotations

from typing import Any

import pyomo.environ as pyo

from toplanner.solvers.milp.network import END, START, Arc, Network, TypedPlace
from toplanner.solvers.milp.routing import Model, constrain, total


def add_windows_and_breaks(
    model: Model, network: Network
) -> tuple[dict[Arc, Any], dict[TypedPlace, Any]]:
    """Returns the time that passes without travel or visits: before first legs, and at stops."""
    model.wait = pyo.Var(network.stops, domain=pyo.NonNegativeReals)
    begin = {stop: total(model.y, network.into[stop]) + model.wait[stop] for stop in network.stops}
    hosts = _add_windows(model, network, begin)
    held_up = _add_breaks(model, network, begin, hosts)
    rests = dict(model.rest.items())
    return held_up, {stop: model.wait[stop] + rests.get(stop, 0) for stop in network.stops}


def _add_windows(
    model: Model, network: Network, begin: dict[TypedPlace, Any]
) -> dict[TypedPlace, Any]:
    """Returns, for each stop, what is 1 if its visit takes the place of the break."""
    apart = {(k, i): network.tour_types[k].windows_apart(i) for k, i in network.stops}
    windows = {(k, i): apart[k, i] + network.tour_types[k].windows_hosting(i) for k, i in apart}
    split = [stop for stop in network.stops if len(windows[stop]) != 1]
    choices = [(*stop, number) for stop in split for number in range(len(windows[stop]))]
    model.window = pyo.Var(choices, domain=pyo.Binary)

    def chosen(stop: TypedPlace) -> list[Any]:
        if len(windows[stop]) == 1:
            return [model.z[stop]]
        return [model.window[*stop, number] for number in range(len(windows[stop]))]

    def edge(stop: TypedPlace, side: int) -> Any:
        pairs = zip(windows[stop], chosen(stop), strict=True)
        return pyo.quicksum(
            (network.scale * window[side] + side * network.slack) * used for window, used in pairs
        )

    constrain(model, "one_window", split, lambda *stop: sum(chosen(stop)) == model.z[stop])
    constrain(model, "after_opening", network.stops, lambda *stop: begin[stop] >= edge(stop, 0))
    constrain(model, "before_closing", network.stops, lambda *stop: begin[stop] <= edge(stop, 1))
    return {stop: sum(chosen(stop)[len(apart[stop]) :]) for stop in network.stops}


def _add_breaks(
    model: Model, network: Network, begin: dict[TypedPlace, Any], hosts: dict[TypedPlace, Any]
) -> dict[Arc, Any]:
    """`owed` flows along each tour until the break is taken, or the tour ends in time."""
    scale = network.scale
    pauses = {
        k: tour_type.shift.pause
        for k, tour_type in enumerate(network.tour_types)
        if tour_type.shift.pause
    }
    length = {k: pause.length * scale for k, pause in pauses.items()}
    over = {k: (pause.earliest + pause.length) * scale for k, pause in pauses.items()}
    latest = {
        k: min(pause.latest * scale + network.slack, network.tmax(k)) for k, pause in pauses.items()
    }
    stops = [stop for stop in network.stops if stop[0] in pauses]
    arcs = [arc for arc in network.time if arc[0] in pauses and arc[1:] != (START, END)]
    model.owed = pyo.Var(arcs, bounds=(0, 1))
    model.pause = pyo.Var(stops, domain=pyo.Binary)
    model.rest = pyo.Var(stops, domain=pyo.NonNegativeReals)
    first_legs = [arc for arc in arcs if arc[1] == START]
    for arc in first_legs:
        model.owed[arc].domain = pyo.Binary
    x, z, owed, pause, rest = model.x, model.z, model.owed, model.pause, model.rest

    def free(k: int, i: int) -> Any:
        return begin[k, i] + scale * float(network.problem.visits[i]) * z[k, i]

    constrain(model, "owed_on_used_arcs", arcs, lambda *arc: owed[arc] <= x[arc])
    constrain(
        model,
        "break_settles",
        stops,
        lambda *stop: (
            total(owed, network.into[stop]) - total(owed, network.out_of[stop])
            == pause[stop] + hosts[stop]
        ),
    )
    constrain(model, "break_lasts", stops, lambda k, i: rest[k, i] >= length[k] * pause[k, i])
    constrain(
        model,
        "break_not_early",
        stops,
        lambda k, i: free(k, i) + rest[k, i] >= over[k] * pause[k, i],
    )
    constrain(
        model,
        "break_not_late",
        stops,
        lambda k, i: (
            free(k, i) <= latest[k] * pause[k, i] + network.tmax(k) * (z[k, i] - pause[k, i])
        ),
    )
    constrain(
        model,
        "owed_only_until_latest",
        (arc for arc in arcs if arc[2] == END),
        lambda *arc: (
            model.y[arc] <= latest[arc[0]] * owed[arc] + network.tmax(arc[0]) * (x[arc] - owed[arc])
        ),
    )
    return {arc: over[arc[0]] * (x[arc] - owed[arc]) for arc in first_legs}
