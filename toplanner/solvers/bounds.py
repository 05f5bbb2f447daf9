"""Bounds that need no solver."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import CAPACITY_TOLERANCE, Floats, Problem
from toplanner.solvers.rows import rows_of


def knapsack_bound(problem: Problem, places: NDArray[np.intp]) -> float:
    """The tightest of the fractional knapsacks: of time, of each resource, and of each row's sides.

    A stop costs at least half of its shortest ways in and out, and in time also its visit.
    """
    time = sum(shift.limit + problem.tolerance for shift in problem.shifts)
    knapsacks = [(problem.visits + _half_legs(problem.times), time)]
    if problem.resources and all(shift.capacities for shift in problem.shifts):
        each = np.array([problem.shifts[pool[0]].capacities for pool in problem.pools])
        totals = (each + 2 * CAPACITY_TOLERANCE * problem.capacity_scales).sum(axis=0)
        knapsacks += zip(map(_half_legs, problem.resources), totals, strict=True)
    for weights, low, high in zip(*rows_of(problem, places), strict=True):
        if low > high:
            return -math.inf
        knapsacks += [(weights, high + 1e-9), (-weights, 1e-9 - low)]
    required = list(problem.required)
    optional = np.setdiff1d(places, required)
    return float(problem.scores[required].sum()) + min(
        _fractional_knapsack(problem.scores[optional], cost[optional], room - cost[required].sum())
        for cost, room in knapsacks
    )


def _half_legs(legs: Floats) -> Floats:
    way_in, way_out = np.full(len(legs), np.inf), np.zeros(len(legs))
    for node in range(len(legs)):
        row = legs[node].copy()
        row[node] = np.inf
        way_out[node] = row.min()
        np.minimum(way_in, row, out=way_in)
    return np.asarray((way_in + way_out) / 2)


def _fractional_knapsack(values: Floats, costs: Floats, room: float) -> float:
    """Dantzig's bound. An item that makes room is taken, and leaving it out is the item instead."""
    frees = costs < 0
    # Summed exactly, as a huge value that is taken and left out again would swallow the others.
    taken, room = values[frees].tolist(), room - float(costs[frees].sum())
    if room < 0:
        return -math.inf
    values, costs = np.where(frees, -values, values), np.abs(costs)
    for item in sorted(np.flatnonzero(values > 0), key=lambda item: costs[item] / values[item]):
        if costs[item] > room:
            return math.fsum([*taken, values[item] * room / costs[item]])
        taken.append(values[item])
        room -= costs[item]
    return math.fsum(taken)
