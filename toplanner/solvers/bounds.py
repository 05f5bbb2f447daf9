"""Bounds that need no solver."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats, Problem
from toplanner.solvers.rows import rows_of


def knapsack_bound(problem: Problem, places: NDArray[np.intp]) -> float:
    """The tightest of the fractional knapsacks: of time, and of each side of each row.

    In time, each stop costs at least its visit and half of its shortest ways in and out.
    """
    way_in, way_out = np.full(problem.size, np.inf), np.zeros(problem.size)
    for node in range(problem.size):
        row = problem.times[node].copy()
        row[node] = np.inf
        way_out[node] = row.min()
        np.minimum(way_in, row, out=way_in)
    time = sum(shift.limit + problem.tolerance for shift in problem.shifts)
    knapsacks = [(problem.visits + (way_in + way_out) / 2, time)]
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
