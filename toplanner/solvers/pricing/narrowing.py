"""What a bound rules out: no better plan has a tour more than the gap below its type's ceiling."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from toplanner.solvers.pricing.branching import Node
from toplanner.solvers.pricing.generation import EPSILON, Certificate, ColumnGeneration
from toplanner.solvers.pricing.listing import FIXING_WORK, Listed, list_tours


def narrowed(
    generation: ColumnGeneration, node: Node, found: Certificate, target: float
) -> tuple[Node, Node | None]:
    """The node with fewer arcs or tours. Where it has too many tours to list, the second is a part
    of it that has just the best."""
    master, gap = generation.master, found.bound - target + EPSILON
    node, floors = generation.noted(node), found.ceilings - gap
    master.keep(master.reduced_costs(generation.centre) >= floors[master.tour_type])
    if found.prices is None:
        costs = (generation.inspect(k, generation.centre, floor) for k, floor in enumerate(floors))
        kept = (
            pool.part(own >= floor)
            for pool, own, floor in zip(node.tours, costs, floors, strict=True)
        )
        return replace(node, tours=tuple(kept)), None
    pricing = list(zip(generation.pricers, found.ceilings, strict=True))
    if any(counted[0] == "edge" for counted in node.ranges):
        arcs = [pricer.useful_arcs(found.prices, top - gap, FIXING_WORK) for pricer, top in pricing]
        return replace(node, arcs=np.array(arcs)), None
    lists: list[Listed] = []
    for pricer, ceiling in pricing:
        wants_all = all(listed.is_complete for listed in lists)
        lists.append(list_tours(pricer, found.prices, ceiling, gap, wants_all))
    node = replace(node, arcs=np.array([listed.arcs for listed in lists]))
    tours = tuple(listed.tours for listed in lists if listed.tours is not None)
    if len(tours) < len(lists):
        return node, None
    # Listed tours need no labels, so their cuts may as well remember everything.
    cuts = tuple(cut._replace(memory=frozenset(range(master.places))) for cut in node.cuts)
    part = replace(node, tours=tours, cuts=cuts)
    return (part, None) if all(listed.is_complete for listed in lists) else (node, part)
