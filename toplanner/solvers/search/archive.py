"""A hash table of the good tours that the search has seen, one for each set of stops."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.jit import kernel
from toplanner.solvers.search.state import Instance, Ints, Nodes, Routes, Solution


class Archive(NamedTuple):
    salt: NDArray[np.uint64]  # a random key for each node, then for each tour type
    key: NDArray[np.uint64]
    stops: Nodes
    size: Ints
    tour_type: Ints
    travel: Floats
    merit: Floats  # the prize of the best plan that the tour was part of


def filled_part(archive: Archive) -> Archive:
    slots = np.flatnonzero(archive.size)
    return Archive._make([archive.salt, *(column[slots] for column in archive[1:])])


@kernel
def remember(
    instance: Instance,
    solution: Solution,
    best: Routes,
    archive: Archive,
    margin: float,
    overtime_price: float,
) -> None:
    """Invariant: a slot with a size holds a tour that fits its type."""
    merit, record = -solution.penalty[0], -best.penalty[0]
    for tour in range(len(solution.size)):
        merit += solution.prize[tour]
        if solution.overtime[tour] > 0:
            merit -= overtime_price * solution.overtime[tour]
        record += best.prize[tour]
    if merit < record - margin:
        return
    for tour in range(len(solution.size)):
        size = solution.size[tour]
        if size == 0 or size > archive.stops.shape[1] or solution.overtime[tour] > 0:
            continue
        key = archive.salt[len(instance.prize) + instance.tour_type[tour]]
        for position in range(1, size + 1):
            key ^= archive.salt[solution.nodes[tour, position]]
        slot = key % np.uint64(len(archive.key))
        if archive.key[slot] == key:
            archive.merit[slot] = max(archive.merit[slot], merit)
            if solution.travel[tour] >= archive.travel[slot]:
                continue
        elif merit > archive.merit[slot]:
            archive.merit[slot] = merit
        else:
            continue
        archive.key[slot], archive.size[slot] = key, size
        archive.tour_type[slot], archive.travel[slot] = (
            instance.tour_type[tour],
            solution.travel[tour],
        )
        for position in range(size):
            archive.stops[slot, position] = solution.nodes[tour, position + 1]
