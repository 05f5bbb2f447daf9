"""Column generation at one node of the tree. Scores are in the scale's unit.

Every bound is Lagrangian: it holds for any prices, however inexactly HiGHS has found them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.pricing.branching import Node
from toplanner.solvers.pricing.column_pool import ColumnPool
from toplanner.solvers.pricing.master import Master
from toplanner.solvers.pricing.pricer import Pricer
from toplanner.stopping import ShouldStop

EPSILON = 1e-6
#: The centre's weight in the next trial prices.
SMOOTHING = 0.7
#: The programme need only be solved to this share of its distance from the target.
NEAR_ENOUGH = 0.35
#: The labelling work allowed where the outcome cannot close the node.
BOUNDING_WORK, ARC_FIXING_WORK = 1e8, 1.5e7


class ColumnGeneration:
    """`centre` holds the best prices known, and `value` the programme's last optimum.

    `target` gives the score that a better plan must reach.
    """

    def __init__(
        self,
        master: Master,
        pricers: list[Pricer],
        column_pool: ColumnPool,
        target: Callable[[], float],
        should_stop: ShouldStop,
    ) -> None:
        self.master, self.pricers, self.column_pool = master, pricers, column_pool
        self._target, self._should_stop = target, should_stop
        self.centre, self.value, self._converged_for = np.zeros(0), -math.inf, -math.inf

    def enter(self, node: Node) -> None:
        self.master.restrict(node.ranges)
        self.master.allow(node.arcs)
        self.column_pool.allow(node.arcs)
        for pricer, arcs in zip(self.pricers, node.arcs, strict=True):
            pricer.allowed = arcs
        self.centre = self.master.valid(node.duals)

    def converge(self) -> None:
        """Adds tours by heuristics, until the programme is near enough its optimum to judge."""
        master, primal, self._converged_for = self.master, False, self._target()
        self._price_heuristically(self.centre, 0)
        while not self._should_stop():
            self.value = master.solve(primal)
            master.tidy()
            primal = self._improve_prices()
            if not primal and not (self.value >= self._target() and self._forbid_cycles()):
                return

    def certify(self) -> tuple[float, Floats, bool]:
        """A bound from the centre, each type's ceiling on reduced cost, and whether to go on."""
        master, target = self.master, self._target()
        prices, estimate = master.prices(self.centre), self._estimate(self.centre)
        if estimate > self.value + self._tolerance() and target != self._converged_for:
            return math.inf, master.tours, True  # A better plan has moved the target.
        # Where the node is to be closed, the proof may use all the room below the target.
        spare = 0.99 * (target - estimate) if estimate < target else self._tolerance() / 2
        ceilings, added = master.best_reduced_costs(prices) + spare / master.tours.sum(), 0
        work = math.inf if self.value < target else BOUNDING_WORK
        for k, pricer in enumerate(self.pricers):
            ceilings[k], paths = pricer.price_exactly(prices, ceilings[k], work)
            added += master.add(k, paths)
        bound = master.dual_objective(self.centre) + float(master.tours @ ceilings)
        near_enough = self.value >= target and bound < self.value + 2 * self._tolerance()
        return bound, ceilings, added > 0 and bound >= target and not near_enough

    def fix_arcs(self, node: Node, ceilings: Floats) -> Node:
        """Reduced-cost arc fixing: no better plan has a tour more than the gap below its ceiling."""
        master = self.master
        gap = master.dual_objective(self.centre) + float(master.tours @ ceilings) - self._target()
        prices = master.prices(self.centre)
        arcs = [
            pricer.useful_arcs(prices, ceiling - gap - EPSILON, ARC_FIXING_WORK)
            for pricer, ceiling in zip(self.pricers, ceilings, strict=True)
        ]
        return replace(
            node, arcs=np.array(arcs), duals=self.centre, gap_at_fixing=self.value - self._target()
        )

    def _tolerance(self) -> float:
        return max(NEAR_ENOUGH * abs(self._target() - self.value), EPSILON)

    def _estimate(self, duals: Floats) -> float:
        """The bound that these prices give, if no tour is better than those at hand."""
        master = self.master
        return master.dual_objective(duals) + float(
            master.tours @ master.best_reduced_costs(master.prices(duals))
        )

    def _price_heuristically(self, duals: Floats, level: int) -> int:
        master = self.master
        prices = master.prices(duals)
        added = 0
        for k, best in enumerate(master.best_reduced_costs(prices) + EPSILON / 100):
            found: Iterable[list[int]] = self.pricers[k].price_heuristically(prices, best, level)
            added += master.add(k, [*found, *self.column_pool.best(k, prices, best)])
        return added

    def _improve_prices(self) -> bool:
        """Moves the centre towards the programme's own prices, which swing too wildly to use.

        Stops when it has tours that improve the programme or spoil the centre, and then says so.
        """
        duals, enough = self.master.duals, self.value + self._tolerance()
        estimate, weight = self._estimate(self.centre), 1.0
        while estimate > enough and weight > 0 and not self._should_stop():
            weight = max(weight - (1 - SMOOTHING), 0)
            trial = weight * self.centre + (1 - weight) * duals
            added = self._price_heuristically(trial, 0)
            if (reached := self._estimate(trial)) < estimate:
                self.centre, estimate = trial, reached
            if added and self._estimate(duals) > self.value + EPSILON:
                return True
        return any(
            self._price_heuristically(self.centre, level) and self._estimate(self.centre) > enough
            for level in (0, 3)
        )

    def _forbid_cycles(self) -> bool:
        """Grows the ng-neighbourhoods to rule out the solution's tours that repeat a place."""
        master, neighbourhoods = self.master, self.pricers[0].ng
        grown = [neighbourhoods.forbid_cycles(master.stops(tour)) for tour in master.used()]
        if any(grown):
            columns = range(len(master.paths))
            master.keep(np.array([neighbourhoods.allows(master.stops(t)) for t in columns]))
        return any(grown)
