"""Reliability branching: a column is probed until its pseudo-costs can stand in for that."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from highspy import HighsModelStatus
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.column_bounds import ColumnBounds
from toplanner.solvers.simplex import Simplex

#: By a column's key, which is the same in every thread's programme.
Ranges = Mapping[int, tuple[float, float]]

INTEGRALITY = 1e-6
#: An urgent column goes first only if it is this far from whole.
DOUBTFUL = 0.05
#: Probes at a node, simplex steps in each, and the probes after which a column is known.
PROBES, STEPS, RELIABLE = 4, 35, 1


@dataclass(frozen=True)
class Node:
    bound: float
    #: For each level from the root, which relatives share: the fixings, and then the split.
    layers: tuple[Ranges, ...] = ()

    @property
    def depth(self) -> int:
        return len(self.layers) // 2

    @property
    def ranges(self) -> Ranges:
        ranges: dict[int, tuple[float, float]] = {}
        for layer in self.layers:
            ranges.update(layer)
        return ranges

    @property
    def nbytes(self) -> int:
        return 1_000 + 8 * len(self.layers) + 200 * sum(map(len, self.layers[-2:]))

    def children(self, fixings: Ranges, splits: list[Ranges]) -> list[Node]:
        return [Node(self.bound, (*self.layers, fixings, split)) for split in splits]


class Solved(Protocol):
    """A linear programme that maximises, after a solve."""

    simplex: Simplex
    bounds: ColumnBounds
    value: float
    values: Floats
    keys: NDArray[np.int64]

    @property
    def urgency(self) -> Floats:
        """By column. Those of none come last, and those with less than none need not be whole."""


def fractional(programme: Solved) -> NDArray[np.intp]:
    apart = np.abs(programme.values - np.rint(programme.values))
    return np.flatnonzero((apart > INTEGRALITY) & (programme.urgency >= 0))


class Brancher:
    def __init__(self, programme: Solved) -> None:
        self._programme = programme
        #: By key: the sums of the falls for a unit of change, down and up, and how many there are.
        self._seen = defaultdict[int, Floats](lambda: np.zeros(3))

    def split(self, target: float) -> list[Ranges]:
        """Two further ranges, the more promising first."""
        programme, columns = self._programme, fractional(self._programme)
        shares, urgency = programme.values[columns] % 1, programme.urgency[columns]
        doubt = np.minimum(shares, 1 - shares)
        order = np.lexsort((-urgency, -doubt.round(1)))
        is_urgent = ((urgency > 0) & (doubt > DOUBTFUL))[order]
        best, probes = (-math.inf, list[Ranges]()), PROBES
        for at in (order[is_urgent] if is_urgent.any() else order).tolist():
            column, key = int(columns[at]), int(programme.keys[columns[at]])
            low, high = programme.bounds.range_of(column)
            floor = math.floor(programme.values[column])
            sides = [(low, float(floor)), (floor + 1.0, high)]
            seen, steps = self._seen[key], np.array([shares[at], 1 - shares[at]])
            if seen[2] < RELIABLE and probes:
                probes -= 1
                falls = programme.value - np.array(self._probe(column, sides, target))
                seen += [*(falls / steps), 1]
            elif seen[2]:
                falls = steps * seen[:2] / seen[2]
            else:
                continue
            if (merit := float(falls.clip(min=1e-4).prod())) > best[0]:
                best = merit, [{key: sides[side]} for side in np.argsort(falls).tolist()]
        return best[1]

    def around(self, columns: list[int]) -> list[Ranges]:
        """For a whole solution that is no plan: splits on one of its columns that could be less.
        Empty if they are all forced."""
        programme = self._programme
        for column in columns:
            low, high = programme.bounds.range_of(column)
            if (value := round(programme.values[column])) > low:
                key = int(programme.keys[column])
                return [{key: (value, high)}, {key: (low, value - 1)}]
        return []

    def _probe(self, column: int, sides: list[tuple[float, float]], target: float) -> list[float]:
        """Estimates the value with the column in each of those ranges."""
        programme, highs = self._programme, self._programme.simplex.highs
        values, basis = [], highs.getBasis()
        for low, high in sides:
            highs.changeColBounds(column, low, high)
            is_empty = programme.simplex.advance(target, STEPS) == HighsModelStatus.kInfeasible
            values.append(target if is_empty else max(-highs.getObjectiveValue(), target))
            highs.setBasis(basis)
        highs.changeColBounds(column, *programme.bounds.range_of(column))
        return values
