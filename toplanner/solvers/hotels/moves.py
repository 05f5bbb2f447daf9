"""The moves on a plan's hotels. Each gives a sketch, whose tours annealing then trims and fills."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from toplanner.plan import Hotels, Tours
from toplanner.problem import Floats
from toplanner.solvers.hotels.placement import hotels_for
from toplanner.solvers.hotels.sequences import Sequences
from toplanner.solvers.hotels.split import split
from toplanner.solvers.search.state import Instance

#: A night that a move is about is drawn to its node so many times as strongly as the others.
INSISTENCE = 20.0


class Sketch(NamedTuple):
    """Hotels that the problem admits, and tours that need not fit between them."""

    hotels: Hotels
    tours: Tours


class Moves:
    """Makes sketches from plans. A move returns None where it finds no sequence of hotels."""

    def __init__(
        self, sequences: Sequences, instance: Instance, random: np.random.Generator
    ) -> None:
        self._sequences, self._instance, self._random = sequences, instance, random
        self._problem = problem = sequences.problem
        self._nights, self._required = len(problem.nights), sorted(problem.problem.required)
        hotels, times = sequences.hotels, instance.times
        #: `_apart[node, h]` is the time between a node and a hotel, in the quicker direction.
        self._apart: Floats = np.minimum(times[:, hotels], times[hotels].T)

    def near(
        self, nodes: Sequence[int], tours: Tours, insisting: Sequence[int] = ()
    ) -> Sketch | None:
        """Spend each night as near to its node as the rules allow, above all those `insisting`."""
        costs, random = self._apart[list(nodes)], self._random
        costs[list(insisting)] *= INSISTENCE
        thrift = random.random() ** 2 if random.random() < 0.3 else 0.0
        sequences = self._sequences
        hotels = sequences.cheapest(costs, sequences.too_far, 0.0, self._required, thrift)
        return None if hotels is None else Sketch(hotels, tours)

    def fresh(self) -> Sketch | None:
        """Spend each night near a place that its day could visit, with no stops yet."""
        nodes = [self._target(set(), day) for day in range(self._nights)]
        return self.near(nodes, ((),) * len(self._instance.limit))

    def from_order(self, order: tuple[int, ...], noise: float = 0.0) -> Sketch | None:
        """Cut a sequence of stops into days."""
        if None in self._problem.days:
            return None
        return self.near(*split(self._problem, order, self._random, noise))

    def order_of(self, plan: Sketch) -> tuple[int, ...]:
        """Return the stops of all days in one sequence, without those of the evenings."""
        return tuple(node for stops in self._daytimes(plan) for node in stops)

    def recut(self, plan: Sketch) -> Sketch | None:
        """Keep the order of the stops, or turn it round, and cut it into days anew."""
        order, is_turned = self.order_of(plan), self._random.random() < 0.2
        return self.from_order(order[::-1] if is_turned else order, self._random.random())

    def neighbouring(self, plan: Sketch) -> Sketch | None:
        """Move one night, or all that are spent at its hotel, to a hotel nearby."""
        random, night = self._random, int(self._random.integers(self._nights))
        old, choices = plan.hotels[night], self._problem.nights[night].hotels
        nearest = np.argsort(self._instance.times[old, list(choices)])
        new = choices[nearest[int(random.geometric(0.3)) % len(choices)]]
        same = [k for k, hotel in enumerate(plan.hotels) if hotel == old]
        return self._moved(plan, same if random.random() < 0.5 else [night], new)

    def merged(self, plan: Sketch) -> Sketch | None:
        """Spend a run of nights at the hotel of one of them, or at one near their days' stops."""
        random, first = self._random, int(self._random.integers(self._nights))
        count = self._nights if random.random() < 0.15 else 1 + int(random.geometric(0.5))
        first = max(min(first, self._nights - count), 0)
        nights = range(first, min(first + count, self._nights))
        stops = [node for stops in self._daytimes(plan)[first : nights.stop + 1] for node in stops]
        nodes = stops if stops and random.random() < 0.3 else [plan.hotels[k] for k in nights]
        return self._moved(plan, nights, nodes[random.integers(len(nodes))])

    def settled(self, plan: Sketch) -> Sketch | None:
        """Keep each day's stops, and take the hotels that suit them best."""
        hotels = hotels_for(self._sequences, plan.tours)
        return None if hotels is None else Sketch(hotels, plan.tours)

    def pulled(self, plan: Sketch) -> Sketch | None:
        """Draw the night before or after a day, or both, to a place that the plan leaves out."""
        day = int(self._random.integers(self._nights + 1))
        node = self._target({node for stops in plan.tours for node in stops}, day)
        around = [night for night in (day - 1, day) if 0 <= night < self._nights]
        is_both = self._random.random() < 0.3
        return self._moved(plan, around if is_both else [self._random.choice(around)], node)

    def shifted(self, plan: Sketch) -> Sketch | None:
        """Join two days into one, and spend the night that this frees at another point of the trip."""
        random, nodes, days = self._random, list(plan.hotels), self._daytimes(plan)
        freed, spent = random.integers(self._nights, size=2).tolist()
        del nodes[freed]
        days[freed : freed + 2] = [days[freed] + days[freed + 1]]
        stops, cut = days[spent], int(random.integers(len(days[spent]) + 1))
        if nodes and random.random() < 0.4:
            node, cut = (nodes[spent], len(stops)) if spent < len(nodes) else (nodes[-1], 0)
        elif stops and random.random() < 0.5:
            node = stops[max(cut - 1, 0)]
        else:
            node = self._target({node for stops in plan.tours for node in stops}, spent)
        nodes.insert(spent, node)
        days[spent : spent + 1] = [stops[:cut], stops[cut:]]
        return self.near(nodes, self._with_daytimes(plan, days))

    def turned(self, plan: Sketch) -> Sketch | None:
        """Travel a part of the trip the other way round."""
        first, last = sorted(self._random.integers(self._nights, size=2).tolist())
        nodes, days = list(plan.hotels), self._daytimes(plan)
        nodes[first : last + 1] = nodes[first : last + 1][::-1]
        days[first : last + 2] = [stops[::-1] for stops in days[first : last + 2][::-1]]
        return self.near(nodes, self._with_daytimes(plan, days))

    def crossed(self, mother: Sketch, father: Sketch) -> Sketch | None:
        """Put a run of the father's days, with the nights around them, in place of the mother's."""
        first, last = sorted(self._random.integers(self._nights + 1, size=2).tolist())
        nights = range(first - 1, last + 1)
        nodes = [(father if k in nights else mother).hotels[k] for k in range(self._nights)]
        own = {
            tour: father.tours[tour]
            for tour in self._problem.days[first : last + 1]
            if tour is not None
        }
        taken = {node for stops in own.values() for node in stops}
        tours = tuple(
            own.get(tour, tuple(node for node in stops if node not in taken))
            for tour, stops in enumerate(mother.tours)
        )
        return self.near(nodes, tours)

    def _moved(self, plan: Sketch, nights: Sequence[int], node: int) -> Sketch | None:
        nodes = [node if night in nights else hotel for night, hotel in enumerate(plan.hotels)]
        return self.near(nodes, plan.tours, nights)

    def _target(self, visited: set[int], day: int) -> int:
        """Return a place that the day could visit and the plan lacks, by the chance of its prize."""
        instance, tour = self._instance, self._problem.days[day] or 0
        chances = instance.allowed[instance.tour_type[tour]] * np.maximum(instance.prize, 1e-3) ** 2
        chances[list(visited)] *= 1e-9 / (1 + instance.prize[list(visited)] ** 2)
        chances[self._sequences.hotels] = 1e-9
        return int(np.argmax(chances / self._random.exponential(size=len(chances))))

    def _daytimes(self, plan: Sketch) -> list[tuple[int, ...]]:
        return [() if tour is None else plan.tours[tour] for tour in self._problem.days]

    def _with_daytimes(self, plan: Sketch, days: list[tuple[int, ...]]) -> Tours:
        own = dict(zip(self._problem.days, days, strict=True))
        return tuple(own.get(tour, stops) for tour, stops in enumerate(plan.tours))


#: One of the methods of `Moves` that change one plan.
Move = Callable[[Moves, Sketch], Sketch | None]
