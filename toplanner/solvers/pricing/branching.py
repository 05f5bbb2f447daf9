"""How a node whose tours are fractional is split in two."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.pricing.graph import Arcs
from toplanner.solvers.pricing.master import Counted, Limits, Master

WHOLE = 1e-5
#: How many splits are tried, down to which depth. Below it, half as many.
CANDIDATES, SHALLOW = 6, 6


@dataclass(frozen=True)
class Node:
    bound: float
    limits: Limits
    arcs: Arcs  # [kind, from, to]
    duals: Floats
    depth: int = 0
    priced_by: Master | None = None
    #: The gap when arcs were last ruled out.
    thinned_at: float = np.inf

    def within(self, counted: Counted, low: float, high: float) -> Node:
        old_low, old_high = self.limits.get(counted, (0.0, np.inf))
        return replace(
            self, limits={**self.limits, counted: (max(low, old_low), min(high, old_high))}
        )

    def without_place(self, place: int, kinds: slice | list[int]) -> Node:
        arcs = self.arcs.copy()
        arcs[kinds, place, :] = arcs[kinds, :, place] = False
        return replace(self, arcs=arcs)

    def without_edge(self, i: int, j: int) -> Node:
        arcs = self.arcs.copy()
        arcs[:, i, j] = arcs[:, j, i] = False
        return replace(self, arcs=arcs)


Split = tuple[Node, Node]


def choose_split(master: Master, node: Node, value: float) -> Split | None:
    """Tries several on the tours at hand, and takes the one that lowers both sides most.

    None means that the solution is whole, but for the order of stops within its tours.
    """
    splits = list(
        _candidates(master, node, CANDIDATES if node.depth < SHALLOW else CANDIDATES // 2)
    )
    if len(splits) < 2:
        return splits[0] if splits else None

    def fall(child: Node) -> float:
        master.limit(child.limits)
        master.allow(child.arcs)
        return max(value - master.solve(primal=False), 1e-4)

    return max(splits, key=lambda split: fall(split[0]) * fall(split[1]))


def _most_fractional(amounts: Floats, weights: Floats | float, count: int) -> list[int]:
    apart = np.abs(amounts - np.round(amounts)).ravel()
    order = np.argsort(-apart * weights, kind="stable")
    return [int(index) for index in order[apart[order] > WHOLE][:count]]


def _candidates(master: Master, node: Node, count: int) -> Iterator[Split]:
    places, kinds = master.places, len(master.tours)
    used = master.used()
    flow = np.zeros(node.arcs.shape)
    paths = master.paths[used]
    np.add.at(
        flow, (master.kind[used, None], paths[:, :-1], paths[:, 1:]), master.values[used, None]
    )
    by_kind = flow.sum(axis=1)[:, :places]
    visits, scores = by_kind.sum(axis=0), master.scores[:places]

    # Places of equal or similar score stand in for each other, but their number is telling.
    levels = np.unique(np.quantile(scores, np.linspace(0, 1, 12, endpoint=False), method="lower"))
    groups = [np.flatnonzero(scores >= level) for level in levels]
    totals = np.array([visits[group].sum() for group in groups])
    for index in _most_fractional(totals, 1 + (np.arange(len(totals)) == 0), count // 3):
        counted: Counted = ("stops", *groups[index].tolist())
        low = np.floor(totals[index])
        yield node.within(counted, 0, low), node.within(counted, low + 1, np.inf)

    singles = _most_fractional(visits, np.abs(scores) + 1e-3, count)
    for place in singles:
        yield node.without_place(place, slice(None)), node.within(("stops", place), 1, 1)
    room = (count - len(singles)) // 2 if singles else count
    shares = np.where(visits > 1 - WHOLE, by_kind, 0)
    assigned = _most_fractional(shares, 1.0, room) if kinds > 1 else []
    for kind, place in (divmod(index, places) for index in assigned):
        others = [other for other in range(kinds) if other != kind]
        yield node.without_place(place, [kind]), node.without_place(place, others)
    inner = flow.sum(axis=0)[:places, :places]
    for i, j in (
        divmod(k, places)
        for k in _most_fractional(np.triu(inner + inner.T), 1.0, room - len(assigned))
    ):
        yield node.without_edge(i, j), node.within(("edge", i, j), 1, np.inf)
