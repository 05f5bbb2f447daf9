"""Column generation at one node of the tree. Scores are in the scale's unit.

Every bound is Lagrangian: it holds for any prices, however inexactly HiGHS has found them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.pricing.branching import Node
from toplanner.solvers.pricing.column_pool import ColumnPool
from toplanner.solvers.pricing.master import Counted, Master
from toplanner.solvers.pricing.pricer import Effort, Pricer
from toplanner.solvers.pricing.sweeper import PATHS_AT_ONCE
from toplanner.solvers.pricing.separation import violated
from toplanner.stopping import ShouldStop

EPSILON = 1e-6
#: The centre's weight in the next trial prices.
SMOOTHING = 0.7
#: The programme need only be solved to this share of its distance from the target.
NEAR_ENOUGH = 0.35
#: The labelling work allowed where the outcome cannot close the node.
BOUNDING_WORK, ARC_FIXING_WORK = 1e8, 5e7
EFFORTS = (Effort(0, 7, 0.01), Effort(0, 12, 0.002), Effort(3, 10, 0.003), Effort(5, 9, 0.003, True))
EXACT_IS_CHEAP = 8
CYCLES_AFTER = 2
SAMPLE_LABELS = 400_000
SEEN, POOL_ONLY, KEEP = True, True, 30_000
LISTED_LABELS = 2_000_000
MOST_CUTS, MOST_CUTS_AT_A_PLACE = 200, 60


class ColumnGeneration:
    """`centre` holds the best prices known, and `value` the programme's last optimum.

    `target` gives the score that a better plan must reach.
    """

    def __init__(
        self,
        master: Master,
        pricers: list[Pricer],
        seen: Sequence[ColumnPool],
        target: Callable[[], float],
        should_stop: ShouldStop,
    ) -> None:
        self.master, self.pricers, self._seen = master, pricers, seen
        self._target, self._should_stop = target, should_stop
        self.centre, self.value, self._converged_for = np.zeros(0), -math.inf, -math.inf
        self._has_sample = False
        self._enumerated: Sequence[ColumnPool] = ()

    def enter(self, node: Node) -> None:
        self.master.set_cuts(node.cuts)
        self.master.restrict(node.ranges)
        self.master.allow(node.arcs, node.pairs)
        for pricer, arcs in zip(self.pricers, node.arcs, strict=True):
            pricer.allowed = arcs
        self.centre = self.master.unnamed(node.duals)
        self._enumerated = node.tours
        for i, j, together in node.pairs[-1:]:  # The earlier ones have had their effect.
            self._enumerated = [
                pool.part(pool.count((i, j)) != (1 if together else 2)) for pool in node.tours
            ]

    def noted(self, node: Node) -> Node:
        """With all that has been learnt here, for another programme to go on from."""
        master, tours = self.master, tuple(self._enumerated)
        cuts = tuple(master.cuts.values())
        return replace(node, duals=master.named(self.centre), cuts=cuts, tours=tours)

    def converge(self) -> None:
        """Adds tours by heuristics, until the programme is near enough its optimum to judge."""
        master, primal, self._converged_for = self.master, False, self._target()
        self._price_heuristically(self.centre, 0)
        while not self._should_stop():
            self.value = master.solve(primal)
            master.tidy()
            primal = self._improve_prices(range(1, CYCLES_AFTER))
            if primal or (self.value >= self._target() and self._forbid_cycles()):
                continue
            if not (primal := self._improve_prices(range(CYCLES_AFTER, len(EFFORTS)), False)):
                return

    def _forbid_cycles(self) -> bool:
        """Grows the ng-neighbourhoods to rule out the solution's tours that repeat a place."""
        master, neighbourhoods = self.master, self.pricers[0].ng
        grown = [neighbourhoods.forbid_cycles(master.stops(tour)) for tour in master.used()]
        if any(grown):
            columns = range(len(master.paths))
            master.keep(np.array([neighbourhoods.allows(master.stops(t)) for t in columns]))
        return any(grown)

    def certify(self) -> tuple[float, Floats, bool]:
        """A bound from the centre, each type's ceiling on reduced cost, and whether to go on."""
        master, target = self.master, self._target()
        estimate = self._estimate(self.centre)
        if estimate > self.value + self._tolerance() and target != self._converged_for:
            return math.inf, master.tours, True  # A better plan has moved the target.
        ceilings, added = master.best_reduced_costs(self.centre), 0
        if self._enumerated:
            for k, pool in enumerate(self._enumerated):
                ceilings[k] = self._inspect(k, pool, self.centre, ceilings[k]).max(initial=ceilings[k])
        else:
            # Where the node is to be closed, the proof may use all the room below the target.
            spare = 0.99 * (target - estimate) if estimate < target else self._tolerance() / 2
            ceilings += spare / master.tours.sum()
            work, prices = math.inf if self.value < target else BOUNDING_WORK, master.prices(self.centre)
            self._certified = prices
            for k, pricer in enumerate(self.pricers):
                ceilings[k], paths = pricer.price_exactly(prices, ceilings[k], work)
                added += master.add(k, paths)
        bound = master.dual_objective(self.centre) + float(master.tours @ ceilings)
        near_enough = self.value >= target and bound < self.value + 2 * self._tolerance()
        return bound, ceilings, added > 0 and bound >= target and not near_enough

    def narrowed(self, node: Node, ceilings: Floats) -> Node:
        """No better plan has a tour more than the gap below its ceiling. That rules out arcs, and
        may leave few enough tours to list."""
        master, target = self.master, self._target()
        gap = master.dual_objective(self.centre) + float(master.tours @ ceilings) - target
        self.sample = None
        floors = ceilings - gap - EPSILON
        node = replace(self.noted(node), gap_at_fixing=self.value - target)
        master.keep(master.reduced_costs(self.centre) >= floors[master.tour_type])
        if self._enumerated:
            pools = enumerate(self._enumerated)
            kept = (p.part(self._inspect(k, p, self.centre, floors[k]) >= floors[k]) for k, p in pools)
            return replace(node, tours=tuple(kept))
        listed = [
            pricer.list_tours(self._certified, ceiling, gap + EPSILON)
            for pricer, ceiling in zip(self.pricers, ceilings, strict=True)
        ]
        node = replace(node, arcs=np.array([found.arcs for found in listed]))
        tours = tuple(found.tours for found in listed if found.tours is not None)
        if len(tours) < len(listed):
            return node
        everywhere = frozenset(range(master.places))
        cuts = tuple(cut._replace(memory=everywhere) for cut in node.cuts)
        if all(found.is_complete for found in listed) and all(key[0] != "edge" for key in node.ranges):
            master.keep(np.array([len(set(master.stops(t))) == len(master.stops(t)) for t in range(len(master.paths))], bool))
            return replace(node, tours=tours, cuts=cuts)
        self._seen, self._has_sample = [old.joined(new, KEEP) for old, new in zip(self._seen, tours)], True
        self.sample = replace(node, tours=tours, cuts=cuts)
        return node

    def cut(self, apart: Floats) -> bool:
        """Adds cuts that the last solution violates, in place of those without a price."""
        master = self.master
        used, centre = master.used(), master.named(self.centre)
        priced = master.named(master.duals).keys()
        cuts = {key: cut for key, cut in master.cuts.items() if key in priced}
        load, has_new = np.zeros(master.places, int), False
        for cut in cuts.values():
            load[list(cut.memory)] += 1
        for cut in violated(master.paths[used], master.values[used], apart):
            key: Counted = ("cut", *cut.places)
            memory = cut.memory.union(master.cuts.get(key, cut).memory)
            if self._enumerated:
                memory = frozenset(range(master.places))
            elif load[list(memory)].max() >= MOST_CUTS_AT_A_PLACE:
                continue
            if len(cuts) < MOST_CUTS:
                load[list(memory)] += 1
                cuts[key], has_new = cut._replace(memory=memory), True
        if has_new:
            master.set_cuts(cuts.values())
            self.centre = master.unnamed(centre)
        return has_new

    def _inspect(self, k: int, pool: ColumnPool, duals: Floats, floor: float) -> Floats:
        master = self.master
        costs = np.where(self.pricers[k].allowed, master.arc_costs(duals), -np.inf)
        return pool.reduced_costs(costs, master.subset_rows, master.cut_duals(duals), floor)

    def _tolerance(self) -> float:
        return max(NEAR_ENOUGH * abs(self._target() - self.value), EPSILON)

    def _estimate(self, duals: Floats) -> float:
        """The bound that these prices give, if no tour is better than those at hand."""
        master = self.master
        return master.dual_objective(duals) + float(master.tours @ master.best_reduced_costs(duals))

    def _price_heuristically(self, duals: Floats, level: int) -> int:
        master, added = self.master, 0
        prices = None if self._enumerated else master.prices(duals)
        for k, best in enumerate(master.best_reduced_costs(duals) + EPSILON / 100):
            pool = (self._enumerated or self._seen)[k]
            reduced_costs = self._inspect(k, pool, duals, best)
            good = np.flatnonzero(reduced_costs > best)
            found = pool.stops(good[np.argsort(-reduced_costs[good], kind="stable")[:PATHS_AT_ONCE]])
            if prices and not (self._has_sample and level == 0 and (found or POOL_ONLY)):
                pricer, effort = self.pricers[k], EFFORTS[level]
                if level > 1 and pricer.work < EXACT_IS_CHEAP * pricer.heuristic_work.get(effort, 0):
                    found += pricer.price_exactly(prices, best, BOUNDING_WORK).paths if level == 2 else []
                else:
                    found += pricer.price_heuristically(prices, best, effort)
            added += master.add(k, found)
        return added

    def _improve_prices(self, levels, smooth=True) -> bool:
        """Moves the centre towards the programme's own prices, which swing too wildly to use.

        Stops when it has tours that improve the programme or spoil the centre, and then says so.
        """
        duals, enough = self.master.duals, self.value + self._tolerance()
        estimate, weight = self._estimate(self.centre), float(smooth)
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
            for level in (() if self._enumerated else levels)
        )
