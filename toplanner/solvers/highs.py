"""The few lines that every use of HiGHS shares. Everything is posed as a minimisation."""

from __future__ import annotations

from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from toplanner.errors import SolverError

Range = tuple[ArrayLike, ArrayLike]


def new_highs(**options: Any) -> Any:
    # HiGHS fixes its thread count at a thread's first solve and then refuses any other.
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SolverError(f"HiGHS does not accept the option {name}={value}.")
    return highs


def load(
    highs: Any,
    costs: ArrayLike,
    matrix: sparse.csc_array,
    rows: Range,
    columns: Range,
    integer: ArrayLike = False,
) -> None:
    height, width = matrix.shape
    highs.passModel(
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
