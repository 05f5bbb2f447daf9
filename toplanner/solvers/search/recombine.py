"""Puts plans together from remembered tours.

A linear programme tells which tours could be part of a good plan. Long tours seldom fit together
exactly, so they may share places: each tour in turn becomes the one that adds most to the others.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from toplanner.plan import Tours
from toplanner.problem import Floats
from toplanner.solvers.highs import Highs
from toplanner.solvers.reach import TourType
from toplanner.solvers.search.archive import Archive
from toplanner.solvers.search.state import Instance

#: Rough prices will do, so tours are priced in only so many times, so many at once.
PRICING_ROUNDS, PRICED_AT_ONCE = 12, 60
#: The tours of each type to choose from, and the plans that are built side by side.
MOST_TOURS, MOST_TRIES = 3_000, 128
#: Large problems get fewer of both: at most so many entries in a matrix, and multiplications.
MOST_ENTRIES, MOST_WORK = 1_000_000, 1e9
#: A shared place leaves one tour with time to spare. This is its worth, for up to three of them.
SPARE = 0.2


class Choice(NamedTuple):
    """The most promising tours of one type, best first, and then an idle one."""

    stops: NDArray[np.float32]  # [tour, node]
    reduced: NDArray[np.float32]
    slots: NDArray[np.intp]


class Recombiner:
    def __init__(
        self,
        instance: Instance,
        tour_types: list[TourType],
        archive: Archive,
        random: np.random.Generator,
    ) -> None:
        self._instance, self._archive, self._random = instance, archive, random
        self._weights, room = _side_rows(instance)
        self._types, tours = len(tour_types), [len(tour_type.tours) for tour_type in tour_types]
        #: The programme's rows are the nodes, the tour types and the side rows.
        self._capacity = np.concatenate([np.ones(len(instance.prize)), tours, room])
        self._duals: Floats | None = None

    def plans(self) -> Iterator[Tours]:
        """The best first. Without the triangle inequality, a tour that has lost a stop need not fit."""
        archive = self._archive
        if not archive.size.any():
            return
        choices, prize = self._choices()
        by_tour = [choices[k] for k in self._instance.tour_type]
        chosen, visits = _best_responses(by_tour, prize, self._random)
        shared = (visits - 1).clip(min=0).sum(axis=1)
        worth = (visits > 0) @ prize + SPARE * shared.clip(max=3)
        for attempt in np.unique(worth, return_index=True)[1][::-1]:
            tours, taken = list[tuple[int, ...]]([()] * len(by_tour)), set[int]()
            for tour in self._random.permutation(len(by_tour)):
                if chosen[tour, attempt] < len(slots := by_tour[tour].slots):
                    slot = slots[chosen[tour, attempt]]
                    stops = archive.stops[slot, : archive.size[slot]].tolist()
                    tours[tour] = tuple(stop for stop in stops if stop not in taken)
                    taken.update(stops)
            yield tuple(tours)

    def _choices(self) -> tuple[list[Choice], NDArray[np.float32]]:
        """By tour type. With them come the prizes, less the price of what a place takes of the rows."""
        archive, types = self._archive, self._types
        prize = self._instance.prize.clip(min=-1e9)  # Within the range of single precision.
        n, slots = len(prize), np.flatnonzero(archive.size)
        if archive.size.sum() > MOST_ENTRIES:
            slots = slots[np.argsort(-archive.merit[slots], kind="stable")]
            slots = slots[archive.size[slots].cumsum() <= MOST_ENTRIES]
        matrix = self._matrix(slots)
        prizes = matrix.T @ np.pad(prize, (0, len(self._capacity) - n))
        merit = archive.merit[slots] if self._duals is None else prizes + matrix.T @ self._duals
        self._duals = duals = _duals(matrix, prizes, self._capacity, np.argsort(-merit))
        reduced, most = prizes + matrix.T @ duals, min(MOST_TOURS, MOST_ENTRIES // (n * types) + 1)
        order, choices = np.argsort(-reduced, kind="stable"), []
        for k in range(types):
            best = order[archive.tour_type[slots[order]] == k][:most]
            stops = np.zeros((len(best) + 1, n), np.float32)
            stops[:-1] = matrix[:, best].T.astype(np.float32).toarray()[:, :n]
            own = np.append(reduced[best], duals[n + k]).astype(np.float32)
            choices.append(Choice(stops, own, slots[best]))
        return choices, (prize + duals[n + types :] @ self._weights).astype(np.float32)

    def _matrix(self, slots: NDArray[np.intp]) -> sparse.csc_array:
        archive, n = self._archive, len(self._instance.prize)
        sizes, own_type = archive.size[slots], n + archive.tour_type[slots]
        rows = np.column_stack([own_type, archive.stops[slots, : sizes.max()]]).astype(np.int32)
        entries = rows[np.arange(rows.shape[1]) <= sizes[:, None]]
        starts, shape = np.append(0, np.cumsum(sizes + 1)), (n + self._types, len(slots))
        tours = sparse.csc_array((np.ones(len(entries)), entries, starts), shape)
        if not len(self._weights):
            return tours
        loads = sparse.csr_array(self._weights) @ tours[:n]
        return sparse.csc_array(sparse.vstack([tours, loads]))


def _best_responses(
    by_tour: list[Choice], prize: NDArray[np.float32], random: np.random.Generator
) -> tuple[NDArray[np.intp], NDArray[np.float32]]:
    """[tour, attempt]: what is chosen, around a first tour at random. [attempt, node]: the visits."""
    work = 2 * sum(choice.stops.size for choice in by_tour)
    tries = int(np.clip(MOST_WORK / work, 4, MOST_TRIES))
    chosen, (first, *others) = (
        np.zeros((len(by_tour), tries), np.intp),
        random.permutation(len(by_tour)),
    )
    chosen[first] = len(by_tour[first].slots) * random.random(tries) ** 2
    visits = by_tour[first].stops[chosen[first]]
    for tour in others:
        stops, reduced, _ = by_tour[tour]
        chosen[tour] = (reduced - (prize * (visits > 0)) @ stops.T).argmax(axis=1)
        visits += stops[chosen[tour]]
    for tour in [*others, first, *others]:
        stops = by_tour[tour].stops
        visits -= stops[chosen[tour]]
        chosen[tour] = ((prize * (visits == 0)) @ stops.T).argmax(axis=1)
        visits += stops[chosen[tour]]
    return chosen, visits


def _side_rows(instance: Instance) -> tuple[Floats, Floats]:
    """As `weights @ visits <= room`. Only those that hold with no tour, as the programme begins."""
    weights = np.vstack([instance.row_weight.T, -instance.row_weight.T])
    room = np.concatenate([instance.row_high, -instance.row_low])
    kept = np.isfinite(room) & (room >= 0)
    return weights[kept], room[kept]


def _duals(
    matrix: sparse.csc_array, prizes: Floats, capacity: Floats, order: NDArray[np.intp]
) -> Floats:
    """Of set packing's relaxation. Tours are priced in as needed, and few of them ever are."""
    highs, duals = Highs(presolve="off", simplex_strategy=4), np.zeros(len(capacity))
    entering = order[:PRICED_AT_ONCE]
    highs.load(-prizes[entering], matrix[:, entering], (-np.inf, capacity), (0, np.inf))
    for _ in range(PRICING_ROUNDS):
        if highs.run() != highspy.HighsModelStatus.kOptimal:
            break
        duals = np.array(highs.getSolution().row_dual)
        reduced = prizes + matrix.T @ duals
        entering = np.flatnonzero(reduced > 1e-5)
        entering = entering[np.argsort(-reduced[entering], kind="stable")[:PRICED_AT_ONCE]]
        if len(entering) == 0:
            break
        new, count = matrix[:, entering], len(entering)
        bounds = np.zeros(count), np.full(count, np.inf)
        highs.addCols(count, -prizes[entering], *bounds, new.nnz, new.indptr, new.indices, new.data)
    return duals
