"""Tours that the search has already seen. Looking through them is the cheapest pricing of all."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from toplanner.solvers.pricing.graph import Arcs
from toplanner.solvers.pricing.labelling import Prices
from toplanner.solvers.pricing.pricer import PATHS_AT_ONCE, Paths
from toplanner.solvers.search.pool import Pool

FROM_EACH_POOL = 8_000


class Stock:
    def __init__(
        self, pools: list[Pool], number: NDArray[np.intp], places: int, kinds: int
    ) -> None:
        """`number` gives each node's place."""
        width = max((int(pool.size.max(initial=0)) for pool in pools), default=0)
        paths, kind = np.zeros((0, width + 2), np.intp), np.zeros(0, np.intp)
        for pool in pools:
            slots = np.argsort(-pool.merit, kind="stable")[:FROM_EACH_POOL]
            slots = slots[pool.size[slots] > 0]
            inner = np.where(
                np.arange(width) < pool.size[slots, None],
                number[pool.stops[slots, :width]],
                places + 1,
            )
            start, end = (np.full((len(slots), 1), place) for place in (places, places + 1))
            paths, kind = (
                np.vstack([paths, np.hstack([start, inner, end])]),
                np.append(kind, pool.kind[slots]),
            )
        self._places = places
        self._all = [paths[kind == k] for k in range(kinds)]
        self._usable: list[tuple[NDArray[np.intp], sparse.csr_array]] = []

    def allow(self, arcs: Arcs) -> None:
        self._usable = []
        for paths, allowed in zip(self._all, arcs, strict=True):
            legs = paths[:, :-1] * len(allowed) + paths[:, 1:]
            usable = allowed.ravel()[legs].all(axis=1)
            legs = legs[usable]
            starts = np.arange(len(legs) + 1) * legs.shape[1]
            uses = sparse.csr_array(
                (np.ones(legs.size), legs.ravel(), starts), (len(legs), allowed.size)
            )
            self._usable.append((paths[usable], uses))

    def best(self, kind: int, prices: Prices, threshold: float) -> Paths:
        if prices.member.any():
            return []  # Without the cuts' prices, most of what it found would be of no use.
        paths, uses = self._usable[kind]
        gains = uses @ prices.gain.ravel()
        good = np.flatnonzero(gains > threshold)
        good = good[np.argsort(-gains[good], kind="stable")[:PATHS_AT_ONCE]]
        return [[place for place in row if place < self._places] for row in paths[good].tolist()]
