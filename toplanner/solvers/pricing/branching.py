"""How a node whose tours are fractional is split in two."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from toplanner.problem import Floats, Row
from toplanner.solvers.pricing.column_pool import ColumnPool
from toplanner.solvers.pricing.cuts import Cut
from toplanner.solvers.pricing.graph import Arcs
from toplanner.solvers.pricing.master import (
    Capacities,
    Counted,
    Master,
    NamedDuals,
    Pairs,
    RowRanges,
)

INTEGRALITY = 1e-5
#: How many splits are tried, down to which depth. Below it, half as many.
CANDIDATES, SHALLOW = 6, 6
#: A split of a capacity lies this share below an amount, which is far more than rounding.
JUST_BELOW = 1e-11


@dataclass(frozen=True)
class Node:
    bound: float
    ranges: RowRanges
    arcs: Arcs  # [type, from, to]
    duals: NamedDuals
    depth: int = 0
    cuts: tuple[Cut, ...] = ()
    #: By tour type, once they are enumerated: all the tours that a better plan can have.
    tours: tuple[ColumnPool, ...] = ()
    pairs: Pairs = ()
    gap_at_narrowing: float = np.inf
    capacities: Capacities = field(default_factory=dict)

    @property
    def nbytes(self) -> int:
        return self.arcs.nbytes + 100 * len(self.duals) + sum(pool.nbytes for pool in self.tours)

    def within(self, counted: Counted, low: float, high: float) -> Node:
        old_low, old_high = self.ranges.get(counted, (0.0, np.inf))
        return replace(
            self, ranges={**self.ranges, counted: (max(low, old_low), min(high, old_high))}
        )

    def without_place(self, place: int, tour_types: slice | list[int]) -> Node:
        arcs = self.arcs.copy()
        arcs[tour_types, place, :] = arcs[tour_types, :, place] = False
        return replace(self, arcs=arcs)

    def without_edge(self, i: int, j: int) -> Node:
        arcs = self.arcs.copy()
        arcs[:, i, j] = arcs[:, j, i] = False
        return replace(self, arcs=arcs)


Split = tuple[Node, Node]


def choose_split(master: Master, node: Node, value: float, places_first: bool) -> Split | None:
    """Tries several on the tours at hand, and takes the one that lowers both sides most.

    None means that the solution is integer, but for the order of stops within its tours.
    With `places_first`, no edge is tried while any place is only partly visited.
    """
    count = CANDIDATES if node.depth < SHALLOW else CANDIDATES // 2
    splits = list(_candidates(master, node, count, places_first))
    if len(splits) < 2:
        return splits[0] if splits else None

    def fall(child: Node) -> float:
        master.restrict(child.ranges)
        master.allow(child.arcs, child.pairs, child.capacities)
        return max(value - master.solve(primal=False), 1e-4)

    return max(splits, key=lambda split: fall(split[0]) * fall(split[1]))


class PoolSplit(NamedTuple):
    """The children, and by how much the solution's weights show that it cannot keep the pool."""

    excess: float
    children: Split


def split_on_pools(
    master: Master, node: Node, pools: Sequence[tuple[int, int, float]]
) -> PoolSplit | None:
    """For two tours that may together use more than the capacity that they share.

    For any amount, either the second uses less than that, or the first no more than the rest. The
    excess is positive if the solution is no mixture of these two cases.
    """
    used, best = master.used(), None
    for one, other, capacity in pools:
        firsts, seconds = (used[master.tour_type[used] == k] for k in (one, other))
        own, theirs = (
            master.amounts_of(k, master.paths[tours])
            for k, tours in ((one, firsts), (other, seconds))
        )
        for amount in np.unique(theirs) - JUST_BELOW:
            if not (too_long := own > capacity - amount + JUST_BELOW).any():
                continue
            weight = master.values[firsts[too_long]].sum()
            excess = float(weight + master.values[seconds[theirs > amount]].sum() - 1)
            if best is None or excess > best.excess:
                less = replace(node, capacities={**node.capacities, other: amount})
                rest = replace(node, capacities={**node.capacities, one: capacity - amount})
                best = PoolSplit(excess, (less, rest))
    return best


def split_on_rows(master: Master, node: Node, rows: Sequence[Row]) -> Split | tuple[()] | None:
    """For an integer solution that breaks a row by less than HiGHS's tolerance.

    The rows' weights are by place. No children means that the node has no plan.
    """
    used, visits = master.used(), np.zeros(master.places + 2)
    np.add.at(visits, master.paths[used], master.values[used, None])
    visited = set(np.flatnonzero(visits[:-2] > 0.5).tolist())
    for row in rows:
        ranges = {place: node.ranges.get(("stops", place), (0, 1)) for place in row.weights}
        decided = {p: least > 0 for p, (least, most) in ranges.items() if least > 0 or most == 0}
        decided |= dict.fromkeys(master.required.intersection(row.weights), True)
        open_weights = {p: w for p, w in row.weights.items() if w and p not in decided}
        sure = [row.weights[place] for place, is_in in decided.items() if is_in]
        least = math.fsum([*sure, *(w for w in open_weights.values() if w < 0)])
        most = math.fsum([*sure, *(w for w in open_weights.values() if w > 0)])
        low, high = row.low - row.tolerance, row.high + row.tolerance
        if least > high or most < low:
            return ()
        total = math.fsum(row.weights.get(place, 0.0) for place in visited)
        for place, weight in open_weights.items() if not low <= total <= high else ():
            if (weight > 0) == ((place in visited) == (total > high)):  # It is part of the breach.
                left_out = node.without_place(place, slice(None)).within(("stops", place), 0, 0)
                return left_out, node.within(("stops", place), 1, 1)
    return None


def _most_fractional(amounts: Floats, weights: Floats | float, count: int) -> list[int]:
    apart = np.abs(amounts - np.round(amounts)).ravel()
    order = np.argsort(-apart * weights, kind="stable")
    return [int(index) for index in order[apart[order] > INTEGRALITY][:count]]


def _candidates(master: Master, node: Node, count: int, places_first: bool) -> Iterator[Split]:
    places, tour_types = master.places, len(master.tours)
    used = master.used()
    flow = np.zeros(node.arcs.shape)
    paths = master.paths[used]
    np.add.at(
        flow, (master.tour_type[used, None], paths[:, :-1], paths[:, 1:]), master.values[used, None]
    )
    by_type = flow.sum(axis=1)[:, :places]
    visits, scores = by_type.sum(axis=0), master.scores[:places]

    # Places of equal or similar score stand in for each other, but their number is telling.
    levels = np.unique(np.quantile(scores, np.linspace(0, 1, 12, endpoint=False), method="lower"))
    groups = [np.flatnonzero(scores >= level) for level in levels]
    totals = np.array([visits[group].sum() for group in groups])
    for index in _most_fractional(totals, 1 + (np.arange(len(totals)) == 0), count // 3):
        counted: Counted = ("stops", *groups[index].tolist())
        low = np.floor(totals[index])
        yield node.within(counted, 0, low), node.within(counted, low + 1, np.inf)

    # A place with no score is visited for what it makes possible, as a hotel is, and that decides much.
    singles = _most_fractional(
        visits, np.where(scores, np.abs(scores), np.abs(scores).max()) + 1e-3, count
    )
    for place in singles:
        yield node.without_place(place, slice(None)), node.within(("stops", place), 1, 1)
    room = (count - len(singles)) // 2 if singles else count
    shares = np.where(visits > 1 - INTEGRALITY, by_type, 0)
    assigned = _most_fractional(shares, 1.0, room) if tour_types > 1 else []
    for tour_type, place in (divmod(index, places) for index in assigned):
        others = [other for other in range(tour_types) if other != tour_type]
        yield node.without_place(place, [tour_type]), node.without_place(place, others)
    if node.tours:
        on_tour = np.zeros((len(used), places + 2))
        on_tour[np.arange(len(used))[:, None], paths] = 1
        together = np.triu(((on_tour.T * master.values[used]) @ on_tour)[:places, :places], 1)
        for i, j in (divmod(k, places) for k in _most_fractional(together, 1.0, max(room, 2))):
            apart = replace(node, pairs=(*node.pairs, (i, j, False)))
            joined = replace(node, pairs=(*node.pairs, (i, j, True)))
            yield apart, joined.within(("stops", i), 1, 1)
        return
    if places_first and singles:
        return
    inner = flow.sum(axis=0)[:places, :places]
    for i, j in (
        divmod(k, places)
        for k in _most_fractional(np.triu(inner + inner.T), 1.0, room - len(assigned))
    ):
        yield node.without_edge(i, j), node.within(("edge", i, j), 1, np.inf)
