"""A model's linear relaxation, strengthened by cuts, with variables fixed by reduced cost."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from highspy import HighsModelStatus
from numpy.typing import NDArray
from scipy import sparse

from toplanner.problem import Floats
from toplanner.solvers.highs import Highs
from toplanner.solvers.milp.cuts import Separator
from toplanner.solvers.milp.results import post_solver_bound
from toplanner.solvers.run import Run

#: Cutting ends once this many rounds have closed less than this share of the gap.
STALL_ROUNDS, STALL_SHARE = 4, 0.02


@dataclass(frozen=True)
class Programme:
    """A minimisation: the costs are minus the scores, in the scale's unit."""

    costs: Floats
    matrix: sparse.csc_array
    rows: tuple[Floats, Floats]
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]

    def into(self, highs: Highs, integer: bool) -> Highs:
        highs.load(
            self.costs,
            self.matrix,
            self.rows,
            (self.lower, self.upper),
            self.integer & integer,
        )
        return highs


def strengthened(
    programme: Programme, run: Run, method: str, separator: Separator | None
) -> tuple[Programme, float]:
    """Posts the relaxation's bounds, and returns the programme to branch on, with its bound.

    With a separator, that programme may lack plans that are worse than the incumbent.
    """
    highs = programme.into(Highs(), integer=False)
    highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(run.finished()))
    bounds: list[float] = []
    cuts: list[sparse.csr_array] = []
    while True:
        # An LP's time limit counts all earlier solves on the same object.
        highs.setOptionValue("time_limit", highs.getRunTime() + max(run.deadline.remaining, 1e-3))
        if highs.run() != HighsModelStatus.kOptimal:
            return programme, run.incumbent.bound
        bounds.append(-highs.getObjectiveValue())
        run.log.statistics.setdefault("lp_bound", bounds[0] * run.scale.unit)
        post_solver_bound(run, (bounds[-1] + 1e-6) * run.scale.unit, method)
        if separator is None or run.finished():
            return programme, run.incumbent.bound
        solution = highs.getSolution()
        gap = bounds[-1] - max(run.incumbent.score / run.scale.unit, 0.9 * bounds[-1])
        if (
            len(bounds) > STALL_ROUNDS
            and bounds[-1 - STALL_ROUNDS] - bounds[-1] < STALL_SHARE * gap
        ):
            break
        if not (found := list(separator.violated(np.array(solution.col_value)))):
            break
        for columns, weights in found:
            highs.addRow(0, np.inf, len(columns), columns, weights)
            cuts.append(
                sparse.csr_array((weights, columns, [0, len(columns)]), (1, len(programme.costs)))
            )
    duals = np.array(solution.row_dual)[programme.matrix.shape[0] :]
    binding = [cut for cut, dual in zip(cuts, duals, strict=True) if abs(dual) > 1e-9]
    extra = np.zeros(len(binding)), np.full(len(binding), np.inf)
    # Moving an integer variable off its bound costs at least its reduced cost.
    reduced, room = (
        np.array(solution.col_dual),
        bounds[-1] - run.incumbent.score / run.scale.unit + 1e-4,
    )
    smaller = replace(
        programme,
        matrix=sparse.csc_array(sparse.vstack([programme.matrix, *binding])),
        rows=(np.append(programme.rows[0], extra[0]), np.append(programme.rows[1], extra[1])),
        lower=np.where(programme.integer & (-reduced > room), programme.upper, programme.lower),
        upper=np.where(programme.integer & (reduced > room), programme.lower, programme.upper),
    )
    return smaller, bounds[-1] * run.scale.unit
