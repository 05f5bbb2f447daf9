"""One thread's work on the branch-and-cut tree. Scores are in the scale's unit."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from toplanner.plan import Tours
from toplanner.solvers.cutting.cuts import Cut
from toplanner.solvers.cutting.graph import END, FIRST_PLACE, START, Graph
from toplanner.solvers.cutting.programme import Bounded, Programme
from toplanner.solvers.cutting.separation import Separator
from toplanner.solvers.cutting.tours import IntegerSolution, sketch
from toplanner.solvers.frontier import Frontier
from toplanner.solvers.reliability import Brancher, Node, fractional
from toplanner.solvers.run import Run
from toplanner.solvers.stall import Stall

ROOT_STALL, NODE_STALL = (12, 0.01), (2, 0.05)
#: The solves for which a cut may have no price.
PATIENCE = 5
#: While there are more subtour cuts and their kin than this, no finer cuts are looked for.
MANY_CUTS = 30
#: At the root, a plan is made of the solution after so many rounds of cuts each time.
ROUNDS_BETWEEN_PLANS = 8
NEAREST = 5
#: Makes a plan of tours that need not fit, and offers it.
Mend = Callable[[Tours], None]


class Tree:
    def __init__(self, run: Run, graph: Graph, frontier: Frontier[Node], mend: Mend | None) -> None:
        self._run, self._graph, self._frontier, self._mend = run, graph, frontier, mend
        self._target = frontier.target
        self._programme = Programme(run, graph)
        self._brancher = Brancher(self._programme)
        self._random = np.random.default_rng(run.options.seed % 2**64)
        self._ruled_out_for, self._nodes, self._rounds = -math.inf, 0, 0
        self._programme.add_edges(self._first_edges())

    def dive(self, node: Node) -> bool:
        """Goes on with one child, whose programme is nearly solved. False if it was cut short."""
        while node.bound >= self._target():
            if node.depth and self._target() > self._ruled_out_for:
                self._ruled_out_for = self._target()
                if self._bounded(Node(math.inf), is_in_hand=False)[0].bound < self._target():
                    break
            node, found = self._bounded(node)
            if node.bound < self._target():
                break
            if found is None:
                return False
            self._nodes += 1
            if len(fractional(self._programme)):
                self._round()
                splits = self._brancher.split(self._target())
            elif not (splits := self._brancher.around(self._programme.support.columns.tolist())):
                break
            node, other = node.children(self._programme.fixings(found, self._target()), splits)
            self._frontier.push(other, other.bound)
            self._run.log.count("branchings")
        return True

    def _bounded(self, node: Node, is_in_hand: bool = True) -> tuple[Node, Bounded | None]:
        """Prices and cuts. There are no duals if the node is closed or the time is up."""
        programme, stall = self._programme, Stall(*(NODE_STALL if node.depth else ROOT_STALL))
        if not programme.restrict(node.ranges):
            return replace(node, bound=-math.inf), None
        while not self._run.finished():
            target = self._target()
            is_solved = programme.solve(target)
            found = programme.bounded()
            node = replace(node, bound=min(node.bound, found.bound))
            if is_in_hand:
                self._frontier.tighten(node.bound)
            if node.bound < target:
                break
            if not is_solved and not len(found.edges):
                is_solved, found = programme.solve(-math.inf), programme.bounded()
                if not is_solved and not len(found.edges):
                    return replace(node, bound=min(node.bound, found.bound)), None
            cuts: list[Cut] = []
            if is_solved:
                if not len(found.edges):
                    stall.note(programme.value)
                cuts = self._cuts(stall.is_reached(target))
                if target < self._target():
                    continue
                if not cuts and not len(found.edges):
                    return node, (found if node.depth else self._rule_out(found))
                self._rounds += 1
                if self._rounds % ROUNDS_BETWEEN_PLANS == 0 and not node.depth:
                    self._round()
                programme.drop_idle_cuts(PATIENCE)
            if cuts:  # First, as they name edges by their columns.
                programme.add_cuts(cuts)
                if not node.depth:
                    programme.drop_idle_edges(found)
            programme.add_edges(found.edges)
        return node, None

    def _rule_out(self, found: Bounded) -> Bounded:
        self._ruled_out_for = self._target()
        self._programme.rule_out(found, self._ruled_out_for)
        self._programme.solve(-math.inf)
        return self._programme.bounded()

    def _cuts(self, stalls: bool) -> list[Cut]:
        programme, target = self._programme, self._target()
        is_integer, support = not len(fractional(programme)), programme.support
        if stalls and not is_integer:
            return []
        separator = Separator(self._graph, programme.scores, support)
        cuts = [*separator.logical(), *separator.subtour(target)]
        if is_integer and not cuts:
            solution = IntegerSolution(self._run, self._graph, support)
            if (tours := solution.plan()) is not None:
                self._run.incumbent.offer(tours, "bc")
                return []
            cuts += solution.cuts()
        cuts += separator.connectivity(target)
        if not self._nodes:
            cuts += separator.around_clusters(target)
        # The finer cuts are wasted on a solution that is about to change so much.
        is_early = len(cuts) > MANY_CUTS
        if not is_early:
            cuts += separator.blossom()
        if not is_early or self._graph.tours > 1:
            cuts += separator.capacity()
        return cuts

    def _round(self) -> None:
        if self._mend and (self._nodes < 20 or self._nodes % 5 == 0):
            self._mend(sketch(self._run, self._graph, self._programme.support, self._random))

    def _first_edges(self) -> np.ndarray:
        """Those of the best plan, and from each of its stops and the depots to the nearest places."""
        graph, run = self._graph, self._run
        tours = [
            (FIRST_PLACE + np.searchsorted(run.places, t)).tolist()
            for t in run.incumbent.tours or ()
        ]
        home = START if graph.is_loop else END
        edges = [edge for tour in [list[int](), *tours] for edge in pairwise([START, *tour, home])]
        for depot in (START, END):
            edges += [
                (depot, v) for v in np.argsort(graph.depot_legs[depot])[: 4 * graph.tours + NEAREST]
            ]
        for vertex in (vertex for tour in tours for vertex in tour):
            nearest = np.argsort(graph.times[graph.node[vertex], run.places])[: NEAREST + 1]
            edges += [(vertex, FIRST_PLACE + other) for other in nearest.tolist()]
        return np.array(edges, np.int64)
