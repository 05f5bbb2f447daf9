"""Calls the annealing kernels on one walk, and keeps their tuning up to date."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from toplanner.plan import Tours
from toplanner.problem import Shift
from toplanner.solvers.kernel_cache import INTERPRETED
from toplanner.solvers.search import overtime
from toplanner.solvers.search.anneal import anneal, make_fit, restart
from toplanner.solvers.search.setup import new_archive, new_walk, start_from
from toplanner.solvers.search.state import Instance, Routes
from toplanner.solvers.search.tuning import tuned

#: A plan's prize less its penalty, and its travel with a minus sign. More is better.
Worth = tuple[float, float]
#: As plain Python, a round takes hundreds of times as long, so only one in so many is made.
ROUNDS_FOR_ONE_INTERPRETED = 20


def _tours_of(routes: Routes) -> Tours:
    return tuple(
        tuple(routes.nodes[tour, 1 : size + 1].tolist()) for tour, size in enumerate(routes.size)
    )


class Annealer:
    """One walk through the plans of an instance.

    Before `trimmed` or `begin`, the caller may give it another `instance` with arrays of the same
    sizes. Only the starts and ends of the `shifts` are read.
    """

    def __init__(self, instance: Instance, random: np.random.Generator) -> None:
        self.instance = instance
        self._walk = new_walk(instance, random)
        self.archive = new_archive(instance, random)
        self._tuning = tuned(instance, (instance.limit.mean() or 1) / 50)
        self._overtime_price = overtime.OvertimePrice()

    @property
    def best_tours(self) -> Tours:
        return _tours_of(self._walk.best)

    @property
    def best_worth(self) -> Worth:
        best = self._walk.best
        return round(float(best.prize.sum() - best.penalty[0]), 9), -float(best.travel.sum())

    @property
    def best_keeps_rows(self) -> bool:
        return bool(self._walk.best.penalty[0] == 0)

    def trimmed(self, shifts: Sequence[Shift], sketch: Tours) -> tuple[Tours, bool]:
        """Return the tours, shortened and trimmed, and whether all of them fit now."""
        start_from(self._walk, shifts, sketch)
        all_fit = make_fit(self.instance, self._walk)
        return _tours_of(self._walk.current), all_fit

    def begin(self, shifts: Sequence[Shift], tours: Tours, noise: float) -> None:
        """Start from tours that fit, and fill them."""
        start_from(self._walk, shifts, tours)
        restart(self.instance, self._walk, self._tuning, noise)
        stops, busy = self._walk.current.size.sum(), self._walk.solution.busy.sum()
        per_stop = busy / stops if stops and busy else self.instance.limit.mean() / 10
        self._tuning = tuned(self.instance, per_stop)

    def anneal(self, rounds: int, hot: float, cold: float) -> None:
        """Make so many rounds, while the temperature falls from `hot` to `cold`."""
        if INTERPRETED:
            rounds = math.ceil(rounds / ROUNDS_FOR_ONE_INTERPRETED)
        for first in range(0, rounds, overtime.ROUNDS):
            count = min(overtime.ROUNDS, rounds - first)
            begin, end = (hot * (cold / hot) ** (at / rounds) for at in (first, first + count))
            price = self._overtime_price.value / self._tuning.base_cost
            tuning = self._tuning._replace(overtime_price=price)
            fitting = anneal(self.instance, self._walk, self.archive, tuning, count, (begin, end))
            self._overtime_price.follow(fitting, count)
