"""The dual simplex method of HiGHS, as a branch-and-cut uses it: again and again, from its basis."""

from __future__ import annotations

import math
from typing import Any

from highspy import HighsModelStatus

from toplanner.solvers.highs import Highs, NumericalTroubleError
from toplanner.stopping import ShouldStop

#: Only a solve that takes longer asks whether to stop, as that takes the GIL at every step. It
#: cannot go on in slices: each start undoes the progress on a degenerate plateau.
UNWATCHED_SECONDS = 0.1
ANY_STEPS = 2**30
WEIGHTS, DANTZIG, DEVEX, STEEPEST_EDGE = "simplex_dual_edge_weight_strategy", 0, 1, 2
METHOD, DUAL, PRIMAL = "simplex_strategy", 1, 4
USUAL = {WEIGHTS: DEVEX, "presolve": "off", METHOD: DUAL}
#: The usual way is quickest, but can fail to prove a programme infeasible, even from scratch. So
#: can each of these, though seldom on the same programme.
FALLBACKS_WITH_RAY = (WEIGHTS, STEEPEST_EDGE), (WEIGHTS, DANTZIG), (WEIGHTS, DEVEX)
FALLBACKS = *FALLBACKS_WITH_RAY, ("presolve", "on"), (METHOD, PRIMAL)
_ANSWERS = (
    HighsModelStatus.kOptimal,
    HighsModelStatus.kObjectiveBound,
    HighsModelStatus.kInfeasible,
    HighsModelStatus.kTimeLimit,
)


class Simplex:
    """The programme minimises minus the score."""

    def __init__(self, should_stop: ShouldStop, **options: Any) -> None:
        self._usual = USUAL | options
        self.highs = Highs(**self._usual)
        self._should_stop = should_stop

    def solve(self, target: float) -> HighsModelStatus:
        """Optimal, infeasible, at its objective bound below `target`, or at its time limit."""
        status = self.advance(target, ANY_STEPS)
        for option, value in FALLBACKS:
            if status not in _ANSWERS:
                self.highs.clearSolver()
                self.highs.setOptionValue(option, value)
                status = self.advance(target, ANY_STEPS)
                self.highs.setOptionValue(option, self._usual[option])
        if status not in _ANSWERS:
            raise NumericalTroubleError
        return status

    def advance(self, target: float, steps: int) -> HighsModelStatus:
        highs = self.highs
        highs.setOptionValue("objective_bound", -target + 1e-5)
        highs.setOptionValue("simplex_iteration_limit", steps)
        # An LP's time limit counts all earlier solves on the same object.
        highs.setOptionValue("time_limit", highs.getRunTime() + UNWATCHED_SECONDS)
        status: HighsModelStatus = highs.run()
        if status != HighsModelStatus.kTimeLimit or self._should_stop():
            return status
        highs.setOptionValue("time_limit", math.inf)
        highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(self._should_stop()))
        try:
            status = highs.run()
        finally:
            highs.cbSimplexInterrupt.clear()
        return HighsModelStatus.kTimeLimit if status == HighsModelStatus.kInterrupt else status
