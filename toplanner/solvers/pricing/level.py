"""The level method of Lemaréchal, Nemirovskii and Nesterov, which says at which prices to look next.

The programme's own prices swing too wildly to use. So pricing goes to the nearest prices at which the
known tours would give a much lower bound than the best so far. Either they do, or a new tour shows why not.
"""

from __future__ import annotations

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.pricing.master import Master

#: A tour type's price counts for so much less in the distance, as it follows from many others.
TYPE_SCALE = 5.0
#: So many of the conditions that are nearest to binding go into a projection, in each of its passes.
CONDITIONS, PASSES = 120, 3


def nearest_prices(master: Master, prices: Floats, level: float) -> Floats | None:
    """Return the prices nearest to those at which the open tours give a bound of `level` or less.

    They need only be near the true projection, as any prices give a valid bound. None means that
    none were found.
    """
    types = slice(master.places, master.places + len(master.tours))
    origin, scale = prices.copy(), np.ones(len(prices))
    origin[types], scale[types] = master.best_reduced_costs(prices), TYPE_SCALE
    lower, upper = master.lower, master.upper
    scale[np.isinf(lower) & np.isinf(upper)] = 0
    # Each row is priced on the side that the programme's own prices use, so that those are a solution.
    is_upper = np.isfinite(upper) & ((master.duals >= 0) | np.isinf(lower))
    sides = np.where(is_upper, upper, np.where(np.isinf(lower), 0, lower))
    signs = np.diag(np.where(is_upper, 1.0, -1.0))[lower != upper]
    entries, scores = master.open_columns()
    conditions = np.vstack([-sides, signs, entries])
    lacking = np.concatenate([[-level], np.zeros(len(signs)), scores]) - conditions @ origin
    step = _shortest_step(conditions * scale, lacking)
    return None if step is None else master.valid(origin + scale * step)


def _shortest_step(conditions: Floats, least: Floats) -> Floats | None:
    """Return the shortest x with `conditions @ x >= least`, by Lawson and Hanson's reduction."""
    from scipy.optimize import nnls  # It is slow to load, and most solves end before they need it.

    unit = max(float(least.max()), 1e-9)
    lengths = np.linalg.norm(conditions, axis=1) + 1e-12
    step, chosen = np.zeros(conditions.shape[1]), np.zeros(1, np.intp)
    wanted = np.append(step, 1.0)
    for number in range(PASSES):
        beyond = (least - conditions @ step) / lengths
        if number and beyond.max() < 0.01 * np.linalg.norm(step):
            break
        chosen = np.union1d(chosen, np.argsort(-beyond)[:CONDITIONS])
        matrix = np.vstack([conditions[chosen].T, least[chosen] / unit])
        try:
            weights = nnls(matrix, wanted)[0]
        except RuntimeError:  # It has run out of iterations.
            return None
        residual = matrix @ weights - wanted
        if residual[-1] > -1e-12:
            return None
        step, chosen = -unit * residual[:-1] / residual[-1], chosen[weights > 0]
    return step
