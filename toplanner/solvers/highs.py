"""What every use of HiGHS shares. Everything is posed as a minimisation.

HiGHS fixes its thread count at a thread's first solve, and then refuses any other. So it is only
run on threads of our own, never on the caller's.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus, HighsStatus
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from toplanner.errors import SolverError
from toplanner.problem import Floats

Range = tuple[ArrayLike, ArrayLike]
#: How far HiGHS's tolerances can take a solution past a rule, as the checker counts it.
LEEWAY = 1e-3
#: The outcomes of a run that has failed for numerical reasons, rather than by a fault of ours.
_NUMERICAL = (
    HighsModelStatus.kPresolveError,
    HighsModelStatus.kSolveError,
    HighsModelStatus.kPostsolveError,
    HighsModelStatus.kUnknown,
)


class NumericalTroubleError(Exception):
    """HiGHS could not solve a linear programme."""


class Highs:
    """highspy's Highs, except that a call that returns an error raises it."""

    def __init__(self, **options: Any) -> None:
        self._highs = highspy.Highs()
        for name, value in {"output_flag": False, "threads": 1, **options}.items():
            self.setOptionValue(name, value)

    def __getattr__(self, name: str) -> Any:
        member = getattr(self._highs, name)
        if callable(member) and not name.startswith("cb"):
            member = _checked(name, member)
        setattr(self, name, member)
        return member

    def run(self) -> Any:
        """Returns the model's status, which the caller has to look at."""
        refused = self._highs.run() == HighsStatus.kError
        status = self._highs.getModelStatus()
        if refused and status not in _NUMERICAL:
            raise SolverError(f"HiGHS refused to run ({status.name}).")
        return status

    def load(
        self,
        costs: ArrayLike,
        matrix: sparse.csc_array,
        rows: Range,
        columns: Range,
        integer: ArrayLike = False,
    ) -> None:
        height, width = matrix.shape
        self.passModel(
            width,
            height,
            matrix.nnz,
            highspy.MatrixFormat.kColwise,
            highspy.ObjSense.kMinimize,
            0.0,
            np.asarray(costs, np.float64),
            *(np.full(width, side, np.float64) for side in columns),
            *(np.full(height, side, np.float64) for side in rows),
            matrix.indptr,
            matrix.indices,
            matrix.data,
            np.full(width, integer, np.int32),
        )


def packed(lines: Floats) -> tuple[int, NDArray[np.intp], NDArray[np.intp], Floats]:
    """Dense rows or columns, as HiGHS takes them: the count, starts, indices and values."""
    line, index = np.nonzero(lines)
    return len(line), np.searchsorted(line, np.arange(len(lines))), index, lines[line, index]


def _checked(name: str, method: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        result = method(*arguments)
        if isinstance(result, HighsStatus) and result == HighsStatus.kError:
            raise SolverError(f"HiGHS returned an error from {name}.")
        return result

    return call
