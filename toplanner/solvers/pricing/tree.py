"""One thread's work on the branch-and-price tree. Scores are in the scale's unit."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from toplanner.checker import is_valid, schedule
from toplanner.errors import SolverError
from toplanner.plan import Tours
from toplanner.problem import Floats
from toplanner.solvers.highs import LEEWAY, NumericalTroubleError
from toplanner.solvers.pricing.branching import Node, choose_split, split_on_rows
from toplanner.solvers.pricing.column_pool import seen_by_search
from toplanner.solvers.frontier import Frontier
from toplanner.solvers.pricing.generation import EPSILON, ColumnGeneration
from toplanner.solvers.pricing.graph import TourGraph
from toplanner.solvers.pricing.labelling import new_sweep
from toplanner.solvers.pricing.master import Master, NamedDuals
from toplanner.solvers.pricing.neighbourhoods import NgNeighbourhoods
from toplanner.solvers.pricing.pricer import MOST_LABELS, Pricer
from toplanner.solvers.rows import renumbered, rows_of
from toplanner.solvers.run import Run
from toplanner.solvers.search.archive import Archive

#: Cuts are added while a round closes this share of the gap, and pricing stays cheap.
ROOT_ROUNDS, STALL, WORK_FOR_CUTS = 4, 0.03, 5e7
#: Arcs are ruled out again once the gap has shrunk to this share.
FIX_AGAIN = 0.5
LOOSE = 3
DIVE_DEPTH, DIVE_NODES, DIVE_ROUNDS, DEBUG = 0, 20, 5, False
NODE_ROUNDS = 3


class Tree:
    def __init__(
        self,
        run: Run,
        archives: Sequence[Archive] = (),
        most_labels: int = MOST_LABELS,
        frontier: Frontier | None = None,
    ) -> None:
        problem = run.problem
        self._run, self._nodes = run, run.places
        places = len(self._nodes)
        self._number = np.zeros(problem.size, np.intp)
        self._number[self._nodes] = range(places)
        scores = problem.scores[self._nodes] / run.scale.unit
        self._frontier = frontier or Frontier(run, "bp")
        self._target = self._frontier.target
        required = self._number[list(problem.required)].tolist()
        rows = rows_of(problem, self._nodes)
        side_rows = rows._replace(weights=rows.weights[:, self._nodes])
        self._rows = [renumbered(row, self._nodes.tolist()) for row in problem.rows]
        self._new_master = lambda: Master(scores, required, [len(t.tours) for t in run.tour_types], side_rows)
        self._master = self._new_master()
        self._stack = None
        legs = problem.times[np.ix_(self._nodes, self._nodes)] + problem.visits[self._nodes, None]
        self._apart = np.minimum(legs, legs.T)
        neighbourhoods = NgNeighbourhoods(
            self._apart, 1e-4 * max(shift.limit for shift in problem.shifts)
        )
        graphs = [TourGraph(tour_type, self._nodes) for tour_type in run.tour_types]
        sweep = new_sweep(max(graph.size for graph in graphs), most_labels)
        pricers = [Pricer(graph, neighbourhoods, sweep, run.finished) for graph in graphs]
        seen = seen_by_search(archives, self._number, places, len(graphs))
        self._generation = ColumnGeneration(
            self._master, pricers, seen, self._target, run.finished
        )
        self._known: Tours | None = None
        arcs = np.array([graph.arcs for graph in graphs])
        prices = self._first_prices(legs).tolist()
        duals: NamedDuals = {("stops", place): price for place, price in enumerate(prices)}
        self._frontier.plant(Node(math.inf, {}, arcs, duals))
        self._rounds = ROOT_ROUNDS
        # With few places the tree is small, so branching soon becomes cheaper than more cuts.
        self._work_for_cuts = WORK_FOR_CUTS * min(1.0, places / 50) ** 4

    def run(self) -> None:
        while node := self._frontier.take():
            settled = False
            try:
                with contextlib.suppress(NumericalTroubleError):
                    settled = node.bound < self._target() or self._explore(node)
            finally:
                self._frontier.release(settled)

    def _first_prices(self, legs: Floats) -> Floats:
        """As if time were a knapsack: a place's price is what it scores above the going rate."""
        scores = self._master.scores[:-2]
        ways = np.sort(legs + np.diag(np.full(len(legs), np.inf)), axis=1)[:, :2]
        cost = np.clip(ways.mean(axis=1), 1e-9, 1e18)
        order = np.argsort(-scores / cost)
        room = sum(shift.limit for shift in self._run.problem.shifts)
        last = order[min(int(np.searchsorted(np.cumsum(cost[order]), 0.8 * room)), len(order) - 1)]
        rate = float(max(scores[last], 0) / cost[last])
        return np.asarray(np.maximum(scores - rate * cost, 0))

    def _explore(self, node: Node) -> bool:
        """Whether the node could be closed or split."""
        generation, master = self._generation, self._master
        generation.enter(node)
        self._add_best_plan()
        gap, rounds, self._rounds = math.inf, self._rounds, NODE_ROUNDS
        while True:
            node = self._bounded(node)
            if node.bound < self._target() or self._run.finished():
                return node.bound < self._target()
            before, gap = gap, generation.value - self._target()
            if not (rounds and 0 <= gap < (1 - STALL) * before and generation.cut(self._apart)):
                break
            rounds -= 1
            self._run.log.count("cut_rounds")
        parent = replace(generation.noted(node), depth=node.depth + 1)
        split = choose_split(master, parent, generation.value) or split_on_rows(
            master, parent, self._rows
        )
        for child in split or ():
            if self._stack is None:
                self._frontier.push(child, generation.value)
            else:
                self._stack.append(child)
        return split is not None

    def _bounded(self, node: Node) -> Node:
        """Solves the node's programme. Exact pricing is dear, so it is only done where it may
        close the node, or where the gap has shrunk enough to rule out more arcs."""
        generation, master = self._generation, self._master
        while not self._run.finished():
            generation.converge()
            self._round()
            gap = generation.value - self._target()
            if self._run.finished() or (
                gap >= 0 and master.slack < EPSILON and gap > FIX_AGAIN * node.gap_at_fixing and not node.tours
            ):
                break
            bound, ceilings, again = generation.certify()
            node = replace(node, bound=min(node.bound, bound))
            if self._stack is None:
                self._frontier.tighten(node.bound)
            if node.bound < self._target():
                break
            if again:
                continue
            if not math.isfinite(bound):
                break
            if master.slack > EPSILON and master.raise_penalty():
                continue
            if bound - self._target() > LOOSE * max(gap, 1):
                return replace(node, gap_at_fixing=gap)
            used = {master.stops(tour) for tour in master.used()}
            before, node = node, generation.narrowed(node, ceilings)
            self._run.log.count("arcs_fixed", int(before.arcs.sum() - node.arcs.sum()))
            if node.tours and not before.tours:
                self._run.log.count("enumerations")
                self._run.log.count("tours_enumerated", sum(map(len, node.tours)))
            generation.enter(node)
            if not node.tours and node.depth <= DIVE_DEPTH:
                target = self._target()
                if sample := generation.sample:
                    self._dive(sample)
                    if self._target() > target:
                        continue
            generation.value = master.solve(primal=False)
            if bool(node.tours) == bool(before.tours) and used == {master.stops(tour) for tour in master.used()}:
                break
        return node

    def _dive(self, node: Node) -> None:
        kept = self._master, self._generation, self._rounds, self._known
        self._master, self._stack, self._rounds = self._new_master(), [node], DIVE_ROUNDS
        self._generation = ColumnGeneration(self._master, kept[1].pricers, (), self._target, self._run.finished)
        import time; t0 = time.time()
        for n in range(DIVE_NODES):
            if not self._stack:
                break
            if (child := self._stack.pop()).bound >= self._target():
                self._explore(child)
        if DEBUG: print("dive", [len(p) for p in node.tours], n, round(time.time() - t0, 2), self._run.incumbent.score)
        self._master, self._generation, self._rounds, self._known = kept
        self._stack = None
        for pricer, arcs in zip(self._generation.pricers, node.arcs, strict=True):
            pricer.allowed = arcs

    def _add_best_plan(self) -> None:
        tours = self._run.incumbent.tours
        if tours is not None and tours is not self._known:
            self._known = tours
            for k, tour_type in enumerate(self._run.tour_types):
                self._master.add(
                    k, (self._number[list(tours[tour])].tolist() for tour in tour_type.tours)
                )

    def _round(self) -> None:
        """Takes the programme's tours greedily. That need not give a plan, but each must fit."""
        master, tour_types, problem = self._master, self._run.tour_types, self._run.problem
        tours: list[list[int]] = [[] for _ in problem.shifts]
        free, taken = [list(tour_type.tours) for tour_type in tour_types], set[int]()
        filled = []
        for tour in master.used():
            stops, slots = list(dict.fromkeys(master.stops(tour))), free[master.tour_type[tour]]
            if stops and slots and taken.isdisjoint(stops):
                taken.update(stops)
                tours[slot := slots.pop(0)] = self._nodes[stops].tolist()
                filled += [slot] * (len(stops) == len(master.stops(tour)))
        if master.scores[list(taken)].sum() < self._target():
            return
        if is_valid(problem, tours):
            self._run.incumbent.offer(tours, "bp")
        elif not all(schedule(problem, problem.shifts[k], tours[k], LEEWAY) for k in filled):
            raise SolverError("Pricing made a tour that does not fit.")
