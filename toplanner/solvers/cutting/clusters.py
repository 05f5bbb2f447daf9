"""Clusters of a solution's places: sets with a wide gap all round them, as single linkage finds them.

A minimum cut finds one subtour at a time, and the next solution joins that to its neighbour. So it
takes very many rounds until anything has to cross the wide gaps, where most of the time goes.
"""

from __future__ import annotations

import numpy as np

from toplanner.problem import Floats
from toplanner.solvers.cutting.cuts import Bools
from toplanner.solvers.cutting.graph import Graph, Ints

MOST_CLUSTERS = 40
#: Where the borders across a gap lie, as shares of the way from the cluster to the other places.
BORDERS = (0.1, 0.3, 0.5, 0.7, 0.9)


def clusters_of(graph: Graph, visited: Ints) -> Bools:
    """Return [cluster, vertex], those that stand out most first.

    Take the gap round a set of places, and subtract the widest gap within it. That is its moat. The set
    is a cluster if its moat is wider than the mean gap.
    """
    order, gaps = _spanning_order(graph, visited)
    least, moats = gaps.mean(), dict[tuple[int, int], float]()
    # In this order, each cluster is a run of places with a wider gap at both ends than within.
    pending = [(0, len(order), np.inf)]
    while pending:
        first, end, around = pending.pop()
        inner = gaps[first + 1 : end]
        widest = inner.max(initial=0)
        # A run from the start holds the depots, so all the other places are the cluster.
        run = (first, end) if first else (end, len(order))
        if around - widest > least and run[1] - run[0] > 2:
            moats[run] = max(moats.get(run, 0.0), around - widest)
        if widest > least:
            split = first + 1 + int(inner.argmax())
            pending += [(first, split, widest), (split, end, widest)]
    runs = sorted(moats, key=moats.__getitem__, reverse=True)[:MOST_CLUSTERS]
    clusters = np.zeros((len(runs), len(graph.node)), bool)
    for cluster, (first, end) in zip(clusters, runs, strict=True):
        cluster[order[first:end]] = True
    return clusters


def _spanning_order(graph: Graph, visited: Ints) -> tuple[Ints, Floats]:
    """Return a depot and the places in the order in which Prim's method joins them, and by what gaps."""
    nearest = graph.depot_legs[:, visited].min(axis=0).clip(max=1.0)
    nodes, joined = graph.node[visited], np.zeros(len(visited))
    order, gaps = [0], [0.0]
    for _ in visited:
        at = int(np.argmin(nearest + joined))
        order.append(visited[at])
        gaps.append(nearest[at])
        joined[at] = np.inf
        np.minimum(nearest, graph.times[nodes[at], nodes] * graph.per_unit, out=nearest)
    return np.array(order), np.array(gaps)


def with_borders(
    graph: Graph, cluster: Bools, visited: Ints, unvisited: Ints, apart: Floats
) -> Bools:
    """Return the cluster with ever more of the `unvisited` places, which are `apart` from the visited ones.

    A solution could cross any one border by a short subtour between two places that lie on either side.
    """
    own = apart[cluster[visited]].min(axis=0)
    other = apart[~cluster[visited]].min(axis=0, initial=np.inf)
    other = np.minimum(other, graph.depot_legs[:, unvisited].min(axis=0) / graph.per_unit).clip(
        max=1e100
    )
    found = np.tile(cluster, (len(BORDERS), 1))
    found[:, unvisited] = own < np.array(BORDERS)[:, None] * (own + other)
    return np.asarray(found[np.append(True, np.diff(found.sum(axis=1)) > 0)])
