"""The work at one node: bounding, cutting, narrowing and splitting. Scores are in the scale's unit."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from toplanner.solvers.pricing.branching import Node, choose_split, split_on_pools, split_on_rows
from toplanner.solvers.pricing.generation import EPSILON, Certificate, ColumnGeneration
from toplanner.solvers.pricing.narrowing import narrowed
from toplanner.solvers.pricing.pricer import Pricer
from toplanner.solvers.pricing.rounding import add_best_plan, offer_rounded
from toplanner.solvers.pricing.separation import renewed_cuts
from toplanner.solvers.pricing.setup import Setup

#: Cuts are added for so many rounds, while each closes this share of the gap. Among listed tours
#: they cost least.
ROOT_ROUNDS, NODE_ROUNDS, LISTED_ROUNDS, STALL = 4, 3, 5, 0.03
#: Where visits take most of the time, nodes that are not listed get no cuts until this depth.
DEPTH_WITHOUT_CUTS = 5
#: A node is narrowed again once its gap has shrunk to this share.
NARROW_AGAIN = 0.5
#: A bound that leaves this many times the programme's gap rules out too little.
LOOSE = 3
#: A shared capacity is split before anything else if so much of the solution exceeds it.
POOL_EXCESS = 0.1


class Explorer:
    """Bounds one node after another, in one programme. It tells of each bound."""

    def __init__(
        self,
        setup: Setup,
        pricers: list[Pricer],
        target: Callable[[], float],
        tell: Callable[[float], None],
    ) -> None:
        self._setup, self._run, self._master = setup, setup.run, setup.new_master()
        self._target, self._tell = target, tell
        #: If the last node had too many tours to list, that node with just the best of them.
        self.sample: Node | None = None
        self.generation = ColumnGeneration(
            self._master, pricers, setup.seen, target, self._run.finished
        )

    def children(self, node: Node) -> tuple[Node, ...] | None:
        """None if the node could be neither closed nor split."""
        generation, master = self.generation, self._master
        self.sample = None
        add_best_plan(self._setup, master)
        generation.enter(node)
        gap, rounds = math.inf, 0
        while True:
            node = self._bounded(node)
            if node.bound < self._target():
                return ()
            if self._run.finished():
                return None
            before, gap = gap, generation.value - self._target()
            if not (rounds < self._most_rounds(node) and 0 <= gap < (1 - STALL) * before):
                break
            if not (cuts := renewed_cuts(master, self._setup.apart, bool(node.tours))):
                break
            rounds += 1
            generation.set_cuts(cuts)
            self._run.log.count("cut_rounds")
            if fives := sum(len(cut.places) == 5 for cut in cuts):
                self._run.log.count("five_row_cuts", fives)
        parent = replace(generation.noted(node), depth=node.depth + 1)
        by_pool = split_on_pools(master, parent, self._setup.pools)
        is_urgent = by_pool and by_pool.excess > POOL_EXCESS
        # Where visits take most of the time, another edge does nearly as well as any that is barred.
        places_first = self._setup.is_mostly_visits
        split = None if is_urgent else choose_split(master, parent, generation.value, places_first)
        if by_pool and not split:
            self._run.log.count("pool_branchings")
            return by_pool.children
        if split and split[0].pairs != node.pairs:
            self._run.log.count("pair_branchings")
        return split or split_on_rows(master, parent, self._setup.rows)

    def _most_rounds(self, node: Node) -> int:
        if node.tours:
            return LISTED_ROUNDS
        if self._setup.is_mostly_visits and node.depth < DEPTH_WITHOUT_CUTS:
            # The gap then comes from fitting whole visits into a tour. Branching on the number of stops
            # closes that sooner than cuts, which make labelling several times as slow.
            return 0
        return NODE_ROUNDS if node.depth else ROOT_ROUNDS

    def _bounded(self, node: Node) -> Node:
        """Solves the node's programme. Exact pricing is dear, so it is only done where it may
        close the node, or where the gap has shrunk enough to rule out more."""
        generation, master = self.generation, self._master
        while not self._run.finished():
            generation.converge()
            offer_rounded(self._setup, master, self._target())
            gap = generation.value - self._target()
            is_due = node.tours or gap <= max(NARROW_AGAIN * node.gap_at_narrowing, 0)
            if self._run.finished() or not (is_due or master.slack > EPSILON):
                break
            found = generation.certify()
            node = replace(node, bound=min(node.bound, found.bound))
            self._tell(node.bound)
            if node.bound < self._target() or self._run.finished():
                break
            if found.goes_on or (master.slack > EPSILON and master.raise_penalty()):
                continue
            if gap < 0 and not node.tours and generation.halve_cuts():
                continue  # They may be why pricing could not close the node.
            node = replace(node, gap_at_narrowing=gap)
            if found.bound - self._target() > LOOSE * max(gap, 1):
                break
            node, has_changed = self._narrowed(node, found)
            if not has_changed:
                break
        return node

    def _narrowed(self, node: Node, found: Certificate) -> tuple[Node, bool]:
        """Also says whether the programme's solution, or the target, has changed by that."""
        generation, master, log = self.generation, self._master, self._run.log
        used, target = set(map(master.stops, master.used())), self._target()
        if found.bound < target:  # Another thread has just found a better plan.
            return node, False
        before, (node, sample) = node, narrowed(generation, node, found, target)
        log.count("arcs_fixed", int(before.arcs.sum() - node.arcs.sum()))
        if is_listed := bool(node.tours) and not before.tours:
            self.sample = None
            log.count("enumerations")
        if sample:
            generation.remember(sample.tours)
            self.sample = sample
        generation.enter(node)
        generation.value = master.solve(primal=False)
        is_same = used == set(map(master.stops, master.used())) and target == self._target()
        return node, is_listed or not is_same
