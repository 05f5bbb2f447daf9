"""Turns a HotelProblem into an ordinary Problem with the same plans, which any exact method solves.

Each tour beside a night gets its own copy of each of that night's hotels, as a stop with no score.
The night's node is joined only to these copies, so the tour visits one of them first, or last. Rows
then make the tours around a night agree on the hotel, count its price, and keep stays long enough.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from toplanner.errors import InputError
from toplanner.hotel_problem import HotelProblem, less, price_of
from toplanner.plan import Hotels, Tours
from toplanner.problem import Floats, Problem, Row

MOST_NODES = 2_500
#: The node of the copy of each hotel.
Copies = dict[int, int]


def size_of_reduction(problem: HotelProblem) -> int:
    """Return the number of nodes that the reduction would have."""
    sizes = {night.node: len(night.hotels) for night in problem.nights if night.hotels[1:]}
    copies = sum(sizes.get(s.start, 0) + sizes.get(s.end, 0) for s in problem.problem.shifts)
    return problem.problem.size + copies


class Reduction:
    """The ordinary `problem`, and the way between its plans and those of the HotelProblem."""

    def __init__(self, original: HotelProblem) -> None:
        if size_of_reduction(original) > MOST_NODES:
            raise InputError("The exact models cannot take so many hotels and nights. Use auto.")
        self._original, whole = original, original.problem
        self._night_at = {n.node: k for k, n in enumerate(original.nights) if n.hotels[1:]}
        #: The node of the original problem that each node is, or is a copy of.
        self._nodes = list(range(whole.size))
        #: Each tour's copies for its start and for its end, and each night's copies.
        self._sides = [(self._copied(s.start), self._copied(s.end)) for s in whole.shifts]
        self._by_night: list[list[Copies]] = [[] for _ in original.nights]
        for shift, sides in zip(whole.shifts, self._sides, strict=True):
            for node, copies in zip((shift.start, shift.end), sides, strict=True):
                if copies:
                    self._by_night[self._night_at[node]].append(copies)
        added = range(whole.size, len(self._nodes))
        shifts = []
        for shift, (first, last) in zip(whole.shifts, self._sides, strict=True):
            others = set(added).difference(first.values(), last.values())
            shifts.append(replace(shift, windows={**shift.windows, **dict.fromkeys(others, ())}))
        self.problem = Problem(
            self._legs(whole.times, np.inf),
            np.pad(whole.scores, (0, len(added))),
            np.pad(whole.visits, (0, len(added))),
            tuple(shifts),
            whole.required,
            (*map(self._with_prices, whole.rows), *self._agreements(), *self._long_stays()),
            tuple(self._legs(amounts, 0.0) for amounts in whole.resources),
            whole.other_depots,
        )

    def tours_of(self, tours: Tours, hotels: Hotels) -> Tours:
        """Return a plan of the HotelProblem as one of the ordinary Problem."""
        shifts = self._original.shifts_at(hotels)
        return tuple(
            (*([first[shift.start]] if first else []), *stops, *([last[shift.end]] if last else []))
            for shift, (first, last), stops in zip(shifts, self._sides, tours, strict=True)
        )

    def plan_of(self, tours: Tours) -> tuple[Tours, Hotels]:
        """Return the tours and the hotels that a plan of the ordinary Problem stands for."""
        size, visited = self._original.problem.size, set[int]().union(*tours)
        hotels = tuple(
            next(h for h in night.hotels if not sides or sides[0][h] in visited)
            for night, sides in zip(self._original.nights, self._by_night, strict=True)
        )
        return tuple(tuple(node for node in stops if node < size) for stops in tours), hotels

    def original_node(self, node: int) -> int:
        """Return the node of the HotelProblem that the node is, or is a copy of."""
        return self._nodes[node]

    def _copied(self, node: int) -> Copies:
        hotels = (
            self._original.nights[self._night_at[node]].hotels if node in self._night_at else ()
        )
        copies = {hotel: len(self._nodes) + k for k, hotel in enumerate(hotels)}
        self._nodes += hotels
        return copies

    def _legs(self, legs: Floats, no_way: float) -> Floats:
        found, size = legs[np.ix_(self._nodes, self._nodes)], len(legs)
        nights = list(self._night_at)
        found[nights], found[:, nights] = no_way, no_way
        found[size:, size:] = no_way
        for shift, sides in zip(self._original.problem.shifts, self._sides, strict=True):
            first, last = (list(copies.values()) for copies in sides)
            found[:, first], found[last] = no_way, no_way
            found[shift.start, first], found[last, shift.end] = 0.0, 0.0
            found[np.ix_(first, last)] = legs[np.ix_(list(sides[0]), list(sides[1]))]
        return found

    def _spent_at(self, night: int, hotel: int) -> tuple[dict[int, float], float]:
        """Return weights and a constant whose sum is 1 if the night is spent at the hotel, else 0."""
        so_far, nights = self._original.stay_so_far, self._original.nights
        if night < 0:
            return {}, float(
                so_far is not None and so_far.hotel == hotel and -night <= so_far.nights
            )
        if night >= len(nights) or hotel not in nights[night].hotels:
            return {}, 0.0
        sides = self._by_night[night]
        return ({sides[0][hotel]: 1.0}, 0.0) if sides else ({}, 1.0)

    def _with_prices(self, row: Row) -> Row:
        pairs = zip(self._original.nights, self._by_night, strict=True)
        known = [night.hotels[0] for night, sides in pairs if not sides]
        copies = (pair for sides in self._by_night if sides for pair in sides[0].items())
        prices = {copy: row.weights[hotel] for hotel, copy in copies if hotel in row.weights}
        return less(replace(row, weights={**row.weights, **prices}), price_of(row, known))

    def _agreements(self) -> Iterator[Row]:
        for sides in self._by_night:
            for one, other in pairwise(sides):
                # Both visit exactly one copy, so the last hotel needs no row.
                for hotel in list(one)[:-1]:
                    yield Row({one[hotel]: 1.0, other[hotel]: -1.0}, 0.0, 0.0)

    def _long_stays(self) -> Iterator[Row]:
        """Whoever spends a night at a hotel, and not the night before, is still there `later`."""
        original, so_far = self._original, self._original.stay_so_far
        hotels = {*original.hotels, *([so_far.hotel] if so_far else [])}
        for night in range(-so_far.nights if so_far else 0, len(original.nights)):
            for hotel in sorted(hotels):
                for later in range(night + 1, night + original.min_nights):
                    weights, constant = dict[int, float](), 0.0
                    for at, sign in ((night, 1), (night - 1, -1), (later, -1)):
                        own, value = self._spent_at(at, hotel)
                        weights |= {node: sign * weight for node, weight in own.items()}
                        constant += sign * value
                    if constant + math.fsum(max(w, 0) for w in weights.values()) > 0:
                        yield Row(weights, high=-constant)
