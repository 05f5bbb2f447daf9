"""What the formulations share: equations (1)-(6) and (9) of Derya et al. (2016), corrected."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from toplanner.solvers.milp.network import END, START, Arc, Network
from toplanner.solvers.rows import rows_of

Model = Any  # Pyomo has no type annotations.

#: Arcs shorter than this share of Tmax might form a cycle within the solver's tolerance.
NEGLIGIBLE = 1e-4


def total(variable: Any, indices: Iterable[Any]) -> Any:
    return pyo.quicksum(variable[index] for index in indices)


def constrain(model: Model, name: str, indices: Iterable[Any], rule: Callable[..., Any]) -> None:
    """Adds a family of constraints. One with no variable left in it is plain true or false."""

    def checked(_: Model, *index: int) -> Any:
        relation = rule(*index)
        if isinstance(relation, bool):
            return pyo.Constraint.Skip if relation else model.zero == 1
        return relation

    model.add_component(name, pyo.Constraint(list(indices), rule=checked))


def arc_model(network: Network, name: str) -> Model:
    """A model with the arc variables x, and with each tour leaving 1 and entering n."""
    model = pyo.ConcreteModel(name)
    model.zero = pyo.Var(bounds=(0, 0))
    tours = [len(tour_type.tours) for tour_type in network.tour_types]
    # (9), except that the idle arc from 1 to n may carry every tour.
    model.x = pyo.Var(
        list(network.time),
        domain=pyo.NonNegativeIntegers,
        bounds=lambda _, k, i, j: (0, tours[k] if (i, j) == (START, END) else 1),
    )
    x, tour_types = model.x, range(len(tours))
    constrain(
        model, "leave_start_2", tour_types, lambda k: total(x, network.out_of[k, START]) == tours[k]
    )
    constrain(
        model, "enter_end_3", tour_types, lambda k: total(x, network.into[k, END]) == tours[k]
    )
    return model


def add_degrees(model: Model, network: Network) -> None:
    """The objective and (4)-(6), in x alone as the paper has them."""
    x, problem = model.x, network.problem

    def over_types(arcs: dict[tuple[int, int], list[Arc]], place: int) -> Any:
        return total(x, (arc for k in range(len(network.tour_types)) for arc in arcs[k, place]))

    set_score(model, network, lambda i: over_types(network.out_of, i))
    add_rows(model, network, lambda i: over_types(network.out_of, i))
    constrain(model, "enter_once_4", network.places, lambda j: over_types(network.into, j) <= 1)
    constrain(model, "leave_once_5", network.places, lambda i: over_types(network.out_of, i) <= 1)
    constrain(
        model,
        "keep_flow_6",
        network.stops,
        lambda k, j: total(x, network.into[k, j]) == total(x, network.out_of[k, j]),
    )
    constrain(model, "must_see", problem.required, lambda j: over_types(network.into, j) == 1)


def add_visits(model: Model, network: Network) -> None:
    """The objective and (4)-(6) through a binary z for each visit, which is better to branch on."""
    model.z = pyo.Var(network.stops, domain=pyo.Binary)
    x, z = model.x, model.z

    def visited(place: int) -> Any:
        return total(z, ((k, place) for k in range(len(network.tour_types)) if (k, place) in z))

    set_score(model, network, visited)
    add_rows(model, network, visited)
    constrain(model, "enter_4", network.stops, lambda k, j: total(x, network.into[k, j]) == z[k, j])
    constrain(
        model, "leave_5_6", network.stops, lambda k, i: total(x, network.out_of[k, i]) == z[k, i]
    )
    if len(network.tour_types) > 1:
        constrain(model, "visit_once", network.places, lambda i: visited(i) <= 1)
    constrain(model, "must_see", network.problem.required, lambda i: visited(i) == 1)


def set_score(model: Model, network: Network, visited: Callable[[int], Any]) -> None:
    scores = network.problem.scores
    score = pyo.quicksum(float(scores[i]) * visited(i) for i in network.places)
    model.score_1 = pyo.Objective(expr=score + model.zero, sense=pyo.maximize)


def add_rows(model: Model, network: Network, visited: Callable[[int], Any]) -> None:
    weights, low, high = rows_of(network.problem, np.array(network.places, np.intp))

    def activity(row: int) -> Any:
        terms = (float(weights[row, i]) * visited(i) for i in np.flatnonzero(weights[row]).tolist())
        return pyo.quicksum(terms)

    lows, highs = (np.flatnonzero(np.isfinite(side)).tolist() for side in (low, high))
    constrain(model, "row_at_least", lows, lambda row: activity(row) >= float(low[row]))
    constrain(model, "row_at_most", highs, lambda row: activity(row) <= float(high[row]))


def forbid_timeless_cycles(model: Model, network: Network) -> None:
    """Time alone cannot rule out a cycle that takes none, so such arcs also carry an order."""
    timeless = [
        (k, i, j)
        for (k, i, j), time in network.time.items()
        if i != START and j != END and time <= NEGLIGIBLE * network.tmax(k)
    ]
    twins = sorted({place for _, i, j in timeless for place in (i, j)})
    model.order = pyo.Var(twins, bounds=(1, len(twins)))
    constrain(
        model,
        "order_twins",
        timeless,
        lambda k, i, j: model.order[i] - model.order[j] + 1 <= len(twins) * (1 - model.x[k, i, j]),
    )
