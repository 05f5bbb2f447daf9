"""Reliability branching: a column is probed until its pseudo-costs can stand in for that."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from toplanner.solvers.cutting.programme import Programme, Ranges

INTEGRALITY = 1e-5
#: Probes at a node, simplex steps in each, and the probes after which a column is known.
PROBES, STEPS, RELIABLE = 8, 25, 2


@dataclass(frozen=True)
class Node:
    bound: float
    ranges: Ranges
    depth: int = 0

    @property
    def nbytes(self) -> int:
        return 100 + 40 * len(self.ranges)


def fractional(programme: Programme) -> np.ndarray:
    return np.flatnonzero(np.abs(programme.values - np.rint(programme.values)) > INTEGRALITY)


class Brancher:
    def __init__(self, programme: Programme) -> None:
        self._programme = programme
        #: By key: the sums of the falls for a unit of change, down and up, and how many there are.
        self._seen = defaultdict[int, np.ndarray](lambda: np.zeros(3))

    def split(self, target: float) -> list[Ranges]:
        """Two further ranges, the more promising first. Visits come before edges."""
        programme, columns = self._programme, fractional(self._programme)
        shares = programme.values[columns] % 1
        doubt = np.minimum(shares, 1 - shares)
        is_visit = (columns < programme.first_edge) & (doubt > 0.05)
        if is_visit.any():
            columns, shares, doubt = columns[is_visit], shares[is_visit], doubt[is_visit]
        weight = programme.scores.take(columns, mode="clip")
        weight[columns == programme.size] = np.inf
        best, probes = (-math.inf, list[Ranges]()), PROBES
        for at in np.lexsort((-weight, -doubt.round(1))).tolist():
            column, key = int(columns[at]), int(programme.keys[columns[at]])
            low, high = programme.range_of(column)
            floor = math.floor(programme.values[column])
            sides = [(low, float(floor)), (floor + 1.0, high)]
            seen, steps = self._seen[key], np.array([shares[at], 1 - shares[at]])
            if seen[2] < RELIABLE and probes:
                probes -= 1
                falls = programme.value - np.array(programme.probe(column, sides, target, STEPS))
                seen += [*(falls / steps), 1]
            elif seen[2]:
                falls = steps * seen[:2] / seen[2]
            else:
                continue
            if (merit := float(falls.clip(min=1e-4).prod())) > best[0]:
                best = merit, [{key: sides[side]} for side in np.argsort(falls).tolist()]
        return best[1]

    def around(self) -> list[Ranges]:
        """For an integer solution that is no plan: splits on a used edge that is still free."""
        programme = self._programme
        for column in programme.support.columns.tolist():
            low, high = programme.range_of(column)
            if (value := round(programme.values[column])) > low:
                key = int(programme.keys[column])
                return [{key: (value, high)}, {key: (low, value - 1)}]
        return []  # The edges are all forced, and with them the solution, but for further tours.
