"""Edge assembly: a plan takes over some of the ways in which another differs from it.

The legs that only one of two plans has fall into cycles whose legs are from each in turn. Swapping
a cycle's legs keeps every degree, if a place that is left out counts as a leg to itself.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from toplanner.plan import Tours
from toplanner.problem import Problem
from toplanner.solvers.search.state import Instance

#: Between two ports. Node i is left by port 2i, and entered by that too if tours can be turned
#: round, or else by 2i + 1. Each tour type's start and end are nodes below 0.
Leg = tuple[int, int]
#: The mother's legs, and the father's.
Cycle = tuple[list[Leg], list[Leg]]


class Assembly:
    def __init__(self, problem: Problem, instance: Instance, random: np.random.Generator) -> None:
        self._shifts, self._instance, self._random = problem.shifts, instance, random
        self._way_in = int(instance.timed or not instance.symmetric)
        self._depots = [
            (-1 - 2 * k, -1 - 2 * k - (shift.start != shift.end))
            for k, shift in zip(instance.tour_type.tolist(), problem.shifts, strict=True)
        ]

    def cycles(self, mother: Tours, father: Tours) -> list[Cycle]:
        places = {node for tour in (*mother, *father) for node in tour}
        hers, his = self._legs(mother, places), self._legs(father, places)
        return list(self._alternating([self._ends(hers - his), self._ends(his - hers)]))

    def child(self, mother: Tours, cycles: list[Cycle]) -> Tours:
        """Its tours need not fit."""
        legs = self._legs(mother, set())
        for hers, his in cycles:
            legs.subtract(hers)
            legs.update(his)
        ends = self._ends(Counter({(a, b): n for (a, b), n in legs.items() if a // 2 != b // 2}))
        tours = [self._walk(ends, start) for start, _ in self._depots]
        for _, end in self._depots:  # Where a tour has come back to a start.
            if stops := self._walk(ends, end):
                tours[min(range(len(tours)), key=lambda tour: len(tours[tour]))] += stops
        for port in [port for port in ends if port >= 0 and port % 2 == 0]:
            if ends[port]:
                self._splice(tours, [port // 2, *self._walk(ends, port // 2)])
        return tuple(self._instance.allowed_on(tour, stops) for tour, stops in enumerate(tours))

    def _legs(self, tours: Tours, places: set[int]) -> Counter[Leg]:
        pairs = [(node, node) for node in places.difference(*tours)]
        for (start, end), tour in zip(self._depots, tours, strict=True):
            pairs += pairwise((start, *tour, end))
        ports = ((2 * i, 2 * j + self._way_in) for i, j in pairs)
        return Counter((a, b) if a < b else (b, a) for a, b in ports)

    def _ends(self, legs: Counter[Leg]) -> dict[int, list[int]]:
        """By port, the other ends of its legs, in a random order."""
        ends, listed = defaultdict(list), list(legs.elements())
        for at in self._random.permutation(len(listed)).tolist():
            a, b = listed[at]
            ends[a].append(b)
            ends[b].append(a)
        return ends

    def _alternating(self, ends: list[dict[int, list[int]]]) -> Iterator[Cycle]:
        for first in list(ends[0]):
            path, seen = [first], {(first, 0): 0}
            while ends[side := (len(path) - 1) % 2][path[-1]]:
                port = ends[side][path[-1]].pop()
                ends[side][port].remove(path[-1])
                path.append(port)
                at = seen.setdefault((port, 1 - side), len(path) - 1)
                if at < len(path) - 1:
                    legs = [(min(leg), max(leg)) for leg in pairwise(path[at:])]
                    yield legs[at % 2 :: 2], legs[1 - at % 2 :: 2]
                    for step in range(at + 1, len(path) - 1):
                        del seen[path[step], step % 2]
                    del path[at + 1 :]

    def _walk(self, ends: dict[int, list[int]], first: int) -> list[int]:
        """Uses up the legs from a node to a depot, or back to itself, and lists the stops between."""
        stops, port = list[int](), 2 * first
        while ends[port]:
            ends[after := ends[port].pop()].remove(port)
            if after < 0 or after // 2 == first:
                break
            stops.append(after // 2)
            port = after // 2 * 2
        return stops

    def _splice(self, tours: list[list[int]], ring: list[int]) -> None:
        """Opens a ring that touches no depot into the tour where that adds least travel."""
        times, best = self._instance.times, (np.inf, 0, 0, ring)
        for number, (shift, tour) in enumerate(zip(self._shifts, tours, strict=True)):
            nodes = np.array([shift.start, *tour, shift.end])
            tails, heads = nodes[:-1, None], nodes[1:, None]
            for way in (ring, ring[::-1])[: 2 - self._way_in]:
                last = np.roll(way, 1)
                added = (
                    times[tails, way] + times[last, heads] - times[tails, heads] - times[last, way]
                )
                leg, first = divmod(int(added.argmin()), len(way))
                best = min(best, (added[leg, first], number, leg, way[first:] + way[:first]))
        _, number, leg, stops = best
        tours[number][leg:leg] = stops
