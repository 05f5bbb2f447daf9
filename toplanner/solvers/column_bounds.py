"""The bounds of a programme's columns, kept in step with HiGHS as it moves between nodes."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.highs import Highs


class ColumnBounds:
    """Both are [lower | upper, column]. `usual` hold in the whole tree, and `present` at the node."""

    def __init__(self, highs: Highs, usual: Floats) -> None:
        self._highs, self.usual, self.present = highs, usual, usual.copy()

    def range_of(self, column: int) -> tuple[float, float]:
        return float(self.present[0, column]), float(self.present[1, column])

    def restrict(self, columns: NDArray[np.intp], sides: Floats) -> bool:
        """The other columns get their usual bounds. False if that leaves one no value."""
        bounds = self.usual.copy()
        bounds[0, columns] = np.maximum(bounds[0, columns], sides[0])
        bounds[1, columns] = np.minimum(bounds[1, columns], sides[1])
        if (bounds[0] > bounds[1]).any():
            return False
        changed = np.flatnonzero((bounds != self.present).any(axis=0))
        self._highs.changeColsBounds(len(changed), changed, *bounds[:, changed])
        self.present = bounds
        return True

    def extend(self, bounds: Floats) -> None:
        """For columns that HiGHS has been given."""
        self.usual = np.hstack([self.usual, bounds])
        self.present = np.hstack([self.present, bounds])

    def keep(self, kept: NDArray[np.bool_]) -> None:
        self.usual, self.present = self.usual[:, kept], self.present[:, kept]
