"""Good plans that differ, and new starts made from them.

Annealing perfects a plan but seldom changes which regions its tours go to. The starts do that.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from toplanner.checker import schedule
from toplanner.plan import Tours
from toplanner.problem import Problem
from toplanner.solvers.search.state import Instance

SIZE = 20
#: Of two plans that share this much of their legs, only the better is kept.
ALIKE = 0.75
Legs = frozenset[tuple[int, int]]


def legs_of(tours: Tours) -> Legs:
    legs = (leg for tour in tours for leg in pairwise((-1, *tour, -1)))
    return frozenset((i, j) if i < j else (j, i) for i, j in legs)


class Member(NamedTuple):
    worth: tuple[float, float]
    tours: Tours
    legs: Legs


class Population:
    def __init__(self, problem: Problem, instance: Instance, random: np.random.Generator) -> None:
        self._problem, self._instance, self._random = problem, instance, random
        self.members: list[Member] = []

    def add(self, tours: Tours, worth: tuple[float, float]) -> None:
        legs = legs_of(tours)
        new = Member(worth, tours, legs)
        alike = [old for old in self.members if len(old.legs & legs) >= ALIKE * len(legs)]
        if all(old.worth < worth for old in alike):
            kept = [new, *(old for old in self.members if old not in alike)]
            self.members = sorted(kept, key=lambda member: member.worth, reverse=True)[:SIZE]

    def pick(self) -> Tours:
        """The better of two."""
        return self.members[int(self._random.integers(len(self.members), size=2).min())].tours

    def seeded(self, tours: Tours, chosen: list[int]) -> Tours:
        """Each chosen tour becomes a visit to one random place, to grow from there."""
        result = list(tours)
        for tour in chosen:
            others = {node for other, stops in enumerate(result) if other != tour for node in stops}
            for node in self._random.choice(self._instance.places, 8).tolist():
                if (
                    node not in others
                    and self._instance.prize[node] > 0
                    and self._fits(tour, (node,))
                ):
                    result[tour] = (node,)
                    break
        return tuple(result)

    def crossed(self, mother: Tours, father: Tours) -> Tours:
        """Some of the father's tours, each in place of the mother's that is most like it."""
        tour_type, child = self._instance.tour_type, list(mother)
        order = self._random.permutation(len(father)).tolist()
        free = set(order)
        for tour in order[: self._random.integers(1, max(len(order), 2))]:
            stops = set(father[tour])
            slot = max(
                (other for other in sorted(free) if tour_type[other] == tour_type[tour]),
                key=lambda other: len(stops.intersection(mother[other])),
            )
            free.remove(slot)
            for other in free:
                child[other] = tuple(node for node in child[other] if node not in stops)
            child[slot] = father[tour]
        return tuple(child) if all(self._fits(tour, child[tour]) for tour in free) else mother

    def exchanged(self) -> Tours | None:
        """Two tours of different types take each other's stops, which need not fit. None if all are alike."""
        tour_type, random = self._instance.tour_type, self._random
        one = int(random.integers(len(tour_type)))
        if not len(others := np.flatnonzero(tour_type != tour_type[one])):
            return None
        two, plan = int(random.choice(others)), self.pick()
        tours = list(plan)
        for tour, stops in ((one, plan[two]), (two, plan[one])):
            tours[tour] = self._instance.allowed_on(tour, stops)
        return tuple(tours)

    def _fits(self, tour: int, stops: tuple[int, ...]) -> bool:
        return schedule(self._problem, self._problem.shifts[tour], stops) is not None
