"""Column generation at one node of the tree. Scores are in the scale's unit.

Every bound is Lagrangian: it holds for any prices, however inexactly HiGHS has found them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.pricing.branching import Node
from toplanner.solvers.pricing.column_pool import ColumnPool
from toplanner.solvers.pricing.cuts import Cut
from toplanner.solvers.pricing.inputs import Prices
from toplanner.solvers.pricing.level import nearest_prices
from toplanner.solvers.pricing.master import Capacities, Master
from toplanner.solvers.pricing.pricer import Effort, Pricer
from toplanner.solvers.pricing.sweeper import PATHS_AT_ONCE
from toplanner.stopping import ShouldStop

EPSILON = 1e-6
#: Trial prices aim at this share of the way from the programme's value up to the centre's bound.
LEVEL = 0.25
#: The programme need only be solved to this share of its distance from the target.
NEAR_ENOUGH = 0.35
#: The labelling work allowed where the outcome cannot close the node.
BOUNDING_WORK = 1e8
QUICK, WIDE = Effort(0, 7, 0.01), Effort(0, 12, 0.002)
CAREFUL, THOROUGH = Effort(3, 10, 0.003), Effort(5, 9, 0.003, compares_cuts=True)
#: Exact pricing stands in for a careful heuristic if it costs no more than so many times as much.
EXACT_IS_CHEAP = 8
#: The tours of each type that are kept from earlier samples.
REMEMBERED = 30_000


class Certificate(NamedTuple):
    """`ceilings` bound the reduced costs by tour type, at `prices` unless the tours are listed."""

    bound: float
    ceilings: Floats
    prices: Prices | None
    goes_on: bool  # whether the programme should be solved further before it is judged


class ColumnGeneration:
    """`centre` holds the best prices known, and `value` the programme's last optimum.

    `target` gives the score that a better plan must reach, and `seen` are good tours by type.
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
        self._last_trial, self._has_sample = self.centre, False
        self._capacities: Capacities = {}
        self._listed: Sequence[ColumnPool] = ()

    def enter(self, node: Node) -> None:
        master = self.master
        if node.tours:
            master.keep(master.is_elementary())
        master.set_cuts(node.cuts)
        master.restrict(node.ranges)
        master.allow(node.arcs, node.pairs, node.capacities)
        for k, (pricer, arcs) in enumerate(zip(self.pricers, node.arcs, strict=True)):
            pricer.restrict(arcs, node.capacities.get(k, pricer.graph.capacity))
        self._capacities = node.capacities
        self.centre, self._listed = master.unnamed(node.duals), node.tours
        for i, j, together in node.pairs[-1:]:  # The earlier ones have had their effect.
            barred = 1 if together else 2
            self._listed = [pool.part(pool.count((i, j)) != barred) for pool in node.tours]

    def noted(self, node: Node) -> Node:
        """With all that has been learnt here, for another programme to go on from."""
        duals, cuts = self.master.named(self.centre), tuple(self.master.cuts.values())
        return replace(node, duals=duals, cuts=cuts, tours=tuple(self._listed))

    def remember(self, samples: Sequence[ColumnPool]) -> None:
        pairs = zip(self._seen, samples, strict=True)
        self._seen, self._has_sample = [old.joined(new, REMEMBERED) for old, new in pairs], True

    def known_tours(self) -> list[ColumnPool]:
        master, real = self.master, self.master.is_elementary()
        return [
            seen.joined(ColumnPool.of(master.paths[real & (master.tour_type == k)]), REMEMBERED)
            for k, seen in enumerate(self._seen)
        ]

    def set_cuts(self, cuts: Iterable[Cut]) -> None:
        centre = self.master.named(self.centre)
        self.master.set_cuts(cuts)
        self.centre = self.master.unnamed(centre)

    def halve_cuts(self) -> bool:
        """Keeps those with the highest prices. False if there were none."""
        cuts = list(self.master.cuts.values())
        order = np.argsort(-self.master.cut_duals(self.centre), kind="stable")
        self.set_cuts(cuts[at] for at in order[: len(cuts) // 2])
        return bool(cuts)

    def converge(self) -> None:
        """Adds tours by heuristics, until the programme is near enough its optimum to judge."""
        master, primal, self._converged_for = self.master, False, self._target()
        self._last_trial = self.centre
        self._price(self.centre, QUICK)
        while not self._should_stop():
            self.value = master.solve(primal)
            master.tidy(self.centre)
            primal = self._improve_prices() or self._spoil_centre(WIDE)
            if primal or (self.value >= self._target() and self._forbid_cycles()):
                continue
            if not (primal := self._spoil_centre(CAREFUL) or self._spoil_centre(THOROUGH)):
                return

    def certify(self) -> Certificate:
        """By the centre."""
        master, target, centre = self.master, self._target(), self.centre
        estimate, ceilings = self._estimate(centre), master.best_reduced_costs(centre)
        if estimate > self.value + self._tolerance() and target != self._converged_for:
            return Certificate(
                math.inf, ceilings, None, True
            )  # A better plan has moved the target.
        added, prices = 0, None
        if self._listed:
            for k, ceiling in enumerate(ceilings):
                ceilings[k] = self.inspect(k, centre, ceiling).max(initial=ceiling)
                added += (
                    self._add_inspected(k, centre, ceiling)
                    if ceilings[k] > ceiling + EPSILON
                    else 0
                )
        else:
            # Where the node is to be closed, the proof may use all the room below the target.
            spare = 0.99 * (target - estimate) if estimate < target else self._tolerance() / 2
            ceilings += spare / master.tours.sum()
            work, prices = math.inf if self.value < target else BOUNDING_WORK, master.prices(centre)
            for k, pricer in enumerate(self.pricers):
                ceilings[k], paths = pricer.price_exactly(prices, ceilings[k], work)
                added += master.add(k, paths)
        bound = master.dual_objective(centre) + float(master.tours @ ceilings)
        near_enough = self.value >= target and bound < self.value + 2 * self._tolerance()
        return Certificate(bound, ceilings, prices, added > 0 and not near_enough)

    def inspect(self, k: int, duals: Floats, floor: float) -> Floats:
        """The reduced costs of a type's listed or seen tours. Below `floor` they are not exact."""
        master, pool = self.master, (self._listed or self._seen)[k]
        costs = np.where(self.pricers[k].allowed, master.arc_costs(duals), -np.inf)
        found = pool.reduced_costs(costs, master.subset_rows, master.cut_duals(duals), floor)
        if k in self._capacities:
            above = np.flatnonzero(found >= floor)
            paths = pool.paths[pool.chosen[above]]
            found[above[master.amounts_of(k, paths) > self._capacities[k]]] = -np.inf
        return found

    def _tolerance(self) -> float:
        return max(NEAR_ENOUGH * abs(self._target() - self.value), EPSILON)

    def _estimate(self, duals: Floats) -> float:
        """The bound that these prices give, if no tour is better than those at hand."""
        master = self.master
        return master.dual_objective(duals) + float(master.tours @ master.best_reduced_costs(duals))

    def _add_inspected(self, k: int, duals: Floats, floor: float) -> int:
        reduced_costs = self.inspect(k, duals, floor)
        good = np.flatnonzero(reduced_costs > floor)
        good = good[np.argsort(-reduced_costs[good], kind="stable")[:PATHS_AT_ONCE]]
        return self.master.add(k, (self._listed or self._seen)[k].stops(good))

    def _price(self, duals: Floats, effort: Effort) -> int:
        """Adds tours that are better than those at hand, and counts them."""
        master, added = self.master, 0
        # A sample is so good that the quickest labelling adds little to it.
        labels = not (self._listed or (self._has_sample and effort is QUICK))
        prices = master.prices(duals) if labels else None
        for k, best in enumerate(master.best_reduced_costs(duals) + EPSILON / 100):
            added += self._add_inspected(k, duals, best)
            if prices is None:
                continue
            pricer = self.pricers[k]
            is_cheap = pricer.work < EXACT_IS_CHEAP * pricer.heuristic_work.get(effort, 0)
            if effort in (QUICK, WIDE) or not is_cheap:
                added += master.add(k, pricer.price_heuristically(prices, best, effort))
            elif effort is CAREFUL:
                added += master.add(k, pricer.price_exactly(prices, best, BOUNDING_WORK).paths)
        return added

    def _improve_prices(self) -> bool:
        """Moves the centre towards prices with a lower bound.

        Stops when it has tours that improve the programme, and then says so.
        """
        duals, enough = self.master.duals, self.value + self._tolerance()
        estimate, is_stuck = self._estimate(self.centre), False
        while estimate > enough and not self._should_stop():
            trial = duals if is_stuck else self._trial_prices(estimate)
            added = self._price(trial, QUICK)
            before, estimate = estimate, self._estimate(self.centre)
            if (reached := self._estimate(trial)) < estimate:
                self.centre, estimate = trial, reached
            if added and self._estimate(duals) > self.value + EPSILON:
                return True
            if is_stuck:
                break
            is_stuck = not added and estimate > before - (before - self.value) / 4
        return False

    def _trial_prices(self, estimate: float) -> Floats:
        """Among listed tours, pricing is so cheap that a projection would cost more than it saves."""
        level, found = self.value + LEVEL * (estimate - self.value), None
        if not self._listed:
            found = nearest_prices(self.master, self._last_trial, level)
        self._last_trial = (self.centre + self.master.duals) / 2 if found is None else found
        return self._last_trial

    def _spoil_centre(self, effort: Effort) -> bool:
        """Whether that effort finds tours which show that the centre is not near enough."""
        if self._listed or not self._price(self.centre, effort):
            return False
        return self._estimate(self.centre) > self.value + self._tolerance()

    def _forbid_cycles(self) -> bool:
        """Grows the ng-neighbourhoods to rule out the solution's tours that repeat a place."""
        master, neighbourhoods = self.master, self.pricers[0].ng
        grown = [neighbourhoods.forbid_cycles(master.stops(tour)) for tour in master.used()]
        if any(grown):
            allowed = master.is_elementary()
            for tour in np.flatnonzero(~allowed).tolist():
                allowed[tour] = neighbourhoods.allows(master.stops(tour))
            master.keep(allowed)
        return any(grown)
