"""The problem's linear rows in the one form that all solvers take."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats, Problem, Row
from toplanner.solvers.scale import common_divisor


class Rows(NamedTuple):
    """`low <= weights @ visited <= high`, with each row scaled to a largest weight of 1.

    The sides are infinite where no choice of places reaches them.
    """

    weights: Floats  # [row, node]
    low: Floats
    high: Floats


def rows_of(problem: Problem, places: NDArray[np.intp], exact: bool = True) -> Rows:
    """Those of the problem's rows that can bind, as `scaled_rows` gives them."""
    weights, low, high = scaled_rows(problem.rows, problem.size, places, exact)
    binding = np.isfinite(low) | np.isfinite(high)
    return Rows(weights[binding], low[binding], high[binding])


def scaled_rows(rows: Sequence[Row], size: int, places: NDArray[np.intp], exact: bool) -> Rows:
    """Over the given places. The checker's tolerance is in the sides.

    An `exact` method's rows admit every plan that the checker does. A heuristic's admit no other.
    """
    weights, low, high = np.zeros((len(rows), size)), [], []
    for row, line in zip(rows, weights, strict=True):
        line[places] = [row.weights.get(place, 0.0) for place in places.tolist()]
        slack = row.tolerance * (1 if exact else 0.5)
        least, most = row.low - slack, row.high + slack
        if step := common_divisor(line):
            # Sums are multiples of the step, so the sides can be too, which tightens an LP.
            room = 0.0 if exact else step / 2
            least, most = np.ceil(least / step) * step - room, np.floor(most / step) * step + room
        largest = float(np.abs(line).max()) or 1.0
        line /= largest
        least, most = least / largest, most / largest
        smallest_sum, largest_sum = line.clip(max=0).sum(), line.clip(min=0).sum()
        # A side that cannot be met stays so, within a range that solvers handle.
        low.append(-math.inf if least <= smallest_sum else min(least, largest_sum + 1))
        high.append(math.inf if most >= largest_sum else max(most, smallest_sum - 1))
    return Rows(weights, np.array(low, float), np.array(high, float))


def renumbered(row: Row, places: list[int], first: int = 0) -> Row:
    """The row over just those places, numbered from `first`. It admits what it did before."""
    weights = {new: row.weights[old] for new, old in enumerate(places, first) if old in row.weights}
    lost = row.tolerance - Row(weights).tolerance
    return Row(weights, row.low - lost, row.high + lost)
