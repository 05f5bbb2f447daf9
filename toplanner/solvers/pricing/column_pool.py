"""The column pool: tours that the search has seen. Looking through them is the cheapest pricing of all."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from toplanner.solvers.pricing.graph import Arcs
from toplanner.solvers.pricing.inputs import Prices
from toplanner.solvers.pricing.pricer import PATHS_AT_ONCE, Columns
from toplanner.solvers.search.archive import Archive

FROM_EACH_ARCHIVE = 8_000


class ColumnPool:
    def __init__(
        self, archives: list[Archive], number: NDArray[np.intp], places: int, tour_types: int
    ) -> None:
        """`number` gives each node's place."""
        width = max((int(archive.size.max(initial=0)) for archive in archives), default=0)
        paths, tour_type = np.zeros((0, width + 2), np.intp), np.zeros(0, np.intp)
        for archive in archives:
            slots = np.argsort(-archive.merit, kind="stable")[:FROM_EACH_ARCHIVE]
            slots = slots[archive.size[slots] > 0]
            inner = np.where(
                np.arange(width) < archive.size[slots, None],
                number[archive.stops[slots, :width]],
                places + 1,
            )
            start, end = (np.full((len(slots), 1), place) for place in (places, places + 1))
            paths, tour_type = (
                np.vstack([paths, np.hstack([start, inner, end])]),
                np.append(tour_type, archive.tour_type[slots]),
            )
        self._places = places
        self._all = [paths[tour_type == k] for k in range(tour_types)]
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

    def best(self, tour_type: int, prices: Prices, threshold: float) -> Columns:
        if prices.member.any():
            return []  # Without the cuts' prices, most of what it found would be of no use.
        paths, uses = self._usable[tour_type]
        reduced_costs = uses @ prices.reduced_cost.ravel()
        good = np.flatnonzero(reduced_costs > threshold)
        good = good[np.argsort(-reduced_costs[good], kind="stable")[:PATHS_AT_ONCE]]
        return [[place for place in row if place < self._places] for row in paths[good].tolist()]
