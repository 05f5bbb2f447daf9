"""Branch-and-cut on the tightened ABF. Scores are in the scale's unit.

HiGHS solves the relaxations. Its own tree takes no cuts of ours, and is slowed by its dense ones.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from toplanner.checker import is_valid
from toplanner.solvers.frontier import Frontier
from toplanner.solvers.milp.compiled import Compiled
from toplanner.solvers.milp.cuts import Separator
from toplanner.solvers.milp.heuristic import rounded
from toplanner.solvers.milp.network import Network
from toplanner.solvers.milp.relaxation import Relaxation
from toplanner.solvers.reliability import Brancher, Node, Ranges, fractional
from toplanner.solvers.run import Run
from toplanner.solvers.stall import Stall

ROOT_STALL, NODE_STALL = (5, 0.02), (2, 0.08)
#: Below the root, covers pay where the visits are this close to whole, in all.
NEARLY_WHOLE = 2.0


class Tree:
    def __init__(
        self, run: Run, network: Network, model: Compiled, frontier: Frontier[Node]
    ) -> None:
        self._run, self._network, self._model, self._frontier = run, network, model, frontier
        self._programme, self._separator = Relaxation(run, model), Separator(network, model)
        self._brancher, self._target = Brancher(self._programme), frontier.target
        self._visits, self._arcs = (list(part.values()) for part in (model.visits, model.arcs))

    def dive(self, node: Node) -> bool:
        """Goes on with one child, whose programme is nearly solved. False if it was cut short."""
        while (node := self._bounded(node)).bound >= self._target():
            if self._run.finished():
                return False
            if self._run.options.is_model_alone and self._round() > node.bound:
                return True
            fixings = self._programme.fixings(self._target())
            if not (splits := self._splits()):
                return not self._run.finished()
            node, other = node.children(fixings, splits)
            self._frontier.push(other, other.bound)
            self._run.log.count("branchings")
        return True

    def _round(self) -> float:
        """Offer the plan nearest to the solution, as no search supplies any. Return the new target."""
        tours = rounded(self._network, self._model, self._programme.values)
        if is_valid(self._run.problem, tours):
            self._run.incumbent.offer(tours, "abf")
        return self._target()

    def _splits(self) -> list[Ranges]:
        """Empty if the node has no other plan than its solution, or the time is up."""
        programme = self._programme
        if programme.bring_in_edges() and not programme.solve(-math.inf):
            return []
        if np.isin(fractional(programme), self._arcs).any():
            return self._brancher.split(self._target())
        # The checker has the last word. Tolerances may have let in a late tour or a stray cycle.
        chosen = self._model.chosen(programme.values)
        if is_valid(self._run.problem, tours := self._network.tours_of(chosen)):
            self._run.incumbent.offer(tours, "abf")
        if programme.value < self._target():
            return []
        if len(fractional(programme)):
            return self._brancher.split(self._target())
        return self._brancher.around([self._model.arcs[arc] for arc in chosen])

    def _bounded(self, node: Node) -> Node:
        programme, stall = self._programme, Stall(*(NODE_STALL if node.depth else ROOT_STALL))
        if not programme.restrict(node.ranges):
            return replace(node, bound=-math.inf)
        while not self._run.finished():
            is_solved = programme.solve(target := self._target())
            if is_solved and node.depth == 0:
                self._run.log.statistics.setdefault(
                    "lp_bound", programme.value * self._run.scale.unit
                )
            node = replace(node, bound=min(node.bound, programme.value + 1e-6))
            self._frontier.tighten(node.bound)
            stall.note(programme.value)
            if not is_solved or node.bound < target or stall.is_reached(target):
                break
            visits = programme.values[self._visits]
            with_covers = node.depth == 0 or np.abs(visits - np.rint(visits)).sum() < NEARLY_WHOLE
            if not (cuts := list(self._separator.violated(programme.values, with_covers))):
                break
            programme.add_cuts(cuts)
        return node
