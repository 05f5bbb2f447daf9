"""Finds the subset-row cuts that a solution violates: all on three places, and some on five."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.pricing.cuts import Cut, Paths
from toplanner.solvers.pricing.master import Master

WORTHWHILE = 0.03
AT_ONCE, FOR_EACH_PLACE = 30, 3
MOST_PLACES = 120
#: In all, and with one place in their memory, where each takes one of a label's 64 bits.
MOST_CUTS, MOST_AT_A_PLACE = 200, 56
#: So many of the best triples are grown to five places.
SEEDS = 40
#: How much less violated a cut may be for having places that lie close together.
CLOSENESS = 0.1

Visits = NDArray[np.float32]


def renewed_cuts(master: Master, apart: Floats, remembers_all: bool) -> list[Cut]:
    """The cuts that have a price, and some that the last solution violates. Empty if none is."""
    priced, used = master.named(master.duals), master.used()
    old = {cut.places: cut for cut in master.cuts.values()}
    cuts = {cut.places: cut for key, cut in master.cuts.items() if key in priced}
    load, has_new = np.zeros(master.places, int), False
    for cut in cuts.values():
        load[list(cut.memory)] += 1
    for cut in violated(master.paths[used], master.values[used], apart):
        memory = cut.memory | old.get(cut.places, cut).memory
        if remembers_all:
            memory = frozenset(range(master.places))
        if len(cuts) < MOST_CUTS and (remembers_all or load[list(memory)].max() < MOST_AT_A_PLACE):
            load[list(memory)] += 1
            cuts[cut.places], has_new = cut._replace(memory=memory), True
    return list(cuts.values()) if has_new else []


def violated(paths: Paths, values: Floats, apart: Floats) -> Iterator[Cut]:
    """The best first, each with the memory that the solution's tours need."""
    visits = np.zeros((len(paths), len(apart) + 2), np.float32)
    visits[np.arange(len(paths))[:, None], paths] = 1
    shared = (values * (values < 0.999)) @ visits[:, :-2]
    places = np.argsort(-shared, kind="stable")[: min(MOST_PLACES, np.count_nonzero(shared > 0.3))]
    if len(places) < 3:
        return
    visits, weights = visits[:, places], values.astype(np.float32)
    near = np.minimum(apart[np.ix_(places, places)], 1e18)
    near /= max(np.median(near), 1e-9)
    triples, excess = _triples(visits, weights)
    merit = excess - CLOSENESS * _spread(triples, near)
    order = np.argsort(-merit, kind="stable")[:3000]
    found = [(merit[at], triples[at].tolist()) for at in order[excess[order] > WORTHWHILE]]
    chosen = list(_varied(found, visits))
    if len(chosen) < AT_ONCE:
        seeds = triples[order[:: max(len(order) // SEEDS, 1)]]
        fives = sorted(
            filter(None, (_grown(s, visits, weights, near) for s in seeds)), reverse=True
        )
        chosen = list(_varied([*((0.0, local) for local in chosen), *fives], visits))
    for local in chosen:
        rows = tuple(sorted(places[local].tolist()))
        counted = paths[visits[:, local].sum(axis=1) >= 2].tolist()
        yield Cut(rows, frozenset(rows).union(*(_between(path, rows) for path in counted)))


def _triples(visits: Visits, weights: Visits) -> tuple[NDArray[np.intp], Visits]:
    """Those that are violated or nearly so, and by how much."""
    weighted = visits.T * weights
    pairs = weighted @ visits
    all_three = (weighted[:, None, :] * visits.T) @ visits
    excess = pairs[:, :, None] + pairs[:, None, :] + pairs - 2 * all_three - 1
    found = np.argwhere(excess > -0.1)
    found = found[(found[:, 0] < found[:, 1]) & (found[:, 1] < found[:, 2])]
    return found, excess[tuple(found.T)]


def _spread(sets: NDArray[np.intp], near: Floats) -> Floats:
    """Places that lie close together need little memory."""
    pairs = combinations(range(sets.shape[1]), 2)
    return np.asarray(np.mean([near[sets[:, a], sets[:, b]] for a, b in pairs], axis=0))


def _grown(
    seed: NDArray[np.intp], visits: Visits, weights: Visits, near: Floats
) -> tuple[float, list[int]] | None:
    """Adds the best two places to three, and then to three of those five, a few times."""
    kept, best = seed, None
    for _ in range(3):
        held = visits[:, kept].sum(axis=1)
        # A tour with an odd count gains a pair from either place, and any other only from both.
        odd = weights * (held % 2)
        single = odd @ visits
        excess = weights @ (held // 2) - 2 + single[:, None] + single
        excess += (visits.T * (weights - 2 * odd)) @ visits
        distance = near[kept].mean(axis=0)
        merit = excess - CLOSENESS * (distance[:, None] + distance) / 2
        merit[kept], merit[:, kept] = -np.inf, -np.inf
        np.fill_diagonal(merit, -np.inf)
        pair = np.unravel_index(np.argmax(merit), merit.shape)
        five = np.array([*kept, *pair])
        if excess[pair] > WORTHWHILE and merit[pair] > (best[0] if best else -np.inf):
            best = float(merit[pair]), five.tolist()
        kept = five[2:]
    return best


def _varied(found: list[tuple[float, list[int]]], visits: Visits) -> Iterator[list[int]]:
    uses, patterns = Counter[int](), set[bytes]()
    for _, local in found:
        if max(uses[place] for place in local) >= FOR_EACH_PLACE:
            continue
        pattern = (visits[:, local].sum(axis=1) // 2).tobytes()
        if pattern not in patterns:
            patterns.add(pattern)
            uses.update(local)
            yield local
            if len(patterns) == AT_ONCE:
                return


def _between(path: list[int], rows: tuple[int, ...]) -> list[int]:
    """The fewest stops that have to be remembered for the tour to count in full."""
    at = [position for position, place in enumerate(path) if place in rows]
    unpaired = [at[:k] + at[k + 1 :] for k in range(0, len(at), 2)] if len(at) % 2 else [at]
    options = (
        [place for a, b in zip(ends[::2], ends[1::2], strict=True) for place in path[a + 1 : b]]
        for ends in unpaired
    )
    return min(options, key=len)
