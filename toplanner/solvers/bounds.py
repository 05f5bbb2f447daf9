"""Bounds that need no solver."""

from __future__ import annotations

import math

import numpy as np

from toplanner.problem import Floats, Problem
from toplanner.solvers.reach import Kind, reachable


def score_step(scores: Floats) -> float:
    """The scores' greatest common divisor, or 0 if they have none worth using."""
    for decimals in range(7):
        scaled = scores * 10**decimals
        if scaled.max(initial=0) > 1e12:
            break
        whole = np.round(scaled)
        if (np.abs(scaled - whole) <= 1e-13 * scaled).all():
            divisor = math.gcd(*(int(value) for value in whole))
            # A step below the solvers' own accuracy cannot be relied on.
            return divisor / 10**decimals if whole.max(initial=0) <= 1e6 * divisor else 0.0
    return 0.0


def knapsack_bound(problem: Problem, kinds: list[Kind]) -> float:
    """Each stop costs at least its visit and half of its shortest ways in and out."""
    places = reachable(kinds)
    way_in, way_out = np.full(problem.size, np.inf), np.zeros(problem.size)
    for node in range(problem.size):
        row = problem.times[node].copy()
        row[node] = np.inf
        way_out[node] = row.min()
        np.minimum(way_in, row, out=way_in)
    cost = problem.visits + (way_in + way_out) / 2
    required = list(problem.required)
    room = sum(shift.limit + problem.tolerance for shift in problem.shifts) - cost[required].sum()
    if room < 0:
        return -math.inf
    bound = float(problem.scores[required].sum())
    optional = [i for i in places if problem.scores[i] > 0 and i not in problem.required]
    for node in sorted(optional, key=lambda i: cost[i] / problem.scores[i]):
        if cost[node] > room:
            return bound + float(problem.scores[node] * room / cost[node])
        bound += float(problem.scores[node])
        room -= cost[node]
    return bound
