"""A hash table of the good tours that the search has seen, one for each set of stops."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.jit import kernel
from toplanner.solvers.search.state import Draft, Instance, Ints, Nodes, Routes


class Pool(NamedTuple):
    salt: NDArray[np.uint64]  # a random key for each node, then for each kind
    key: NDArray[np.uint64]
    stops: Nodes
    size: Ints
    kind: Ints
    travel: Floats
    merit: Floats  # the prize of the best plan that the tour was part of


def filled_part(pool: Pool) -> Pool:
    slots = np.flatnonzero(pool.size)
    return Pool._make([pool.salt, *(column[slots] for column in pool[1:])])


@kernel
def remember(instance: Instance, draft: Draft, best: Routes, pool: Pool, margin: float) -> None:
    merit = record = 0.0
    for tour in range(len(draft.size)):
        merit += draft.prize[tour]
        record += best.prize[tour]
    if merit < record - margin:
        return
    for tour in range(len(draft.size)):
        size = draft.size[tour]
        if size == 0 or size > pool.stops.shape[1]:
            continue
        key = pool.salt[len(instance.prize) + instance.kind[tour]]
        for position in range(1, size + 1):
            key ^= pool.salt[draft.nodes[tour, position]]
        slot = key % np.uint64(len(pool.key))
        if pool.key[slot] == key:
            pool.merit[slot] = max(pool.merit[slot], merit)
            if draft.travel[tour] >= pool.travel[slot]:
                continue
        elif merit > pool.merit[slot]:
            pool.merit[slot] = merit
        else:
            continue
        pool.key[slot], pool.size[slot] = key, size
        pool.kind[slot], pool.travel[slot] = instance.kind[tour], draft.travel[tour]
        for position in range(size):
            pool.stops[slot, position] = draft.nodes[tour, position + 1]
