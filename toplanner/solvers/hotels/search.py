"""The heuristic for hotels and stops together: a population of plans, changed at their hotels.

Each move gives a sequence of hotels. That leaves an ordinary Problem, on which the usual annealing
makes a short run.
"""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache, partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from toplanner.checker import schedule
from toplanner.plan import Hotels, Tours
from toplanner.problem import Shift
from toplanner.solvers.hotels.long_tour import long_tour_of
from toplanner.solvers.hotels.moves import Move, Moves, Sketch
from toplanner.solvers.hotels.sequences import Sequences
from toplanner.solvers.rows import Rows, scaled_rows
from toplanner.solvers.run import Run
from toplanner.solvers.search.annealer import Annealer, Worth
from toplanner.solvers.search.chain import Chain
from toplanner.solvers.search.population import Legs, legs_of
from toplanner.solvers.search.setup import build_instance
from toplanner.solvers.search.starts import COLD, REFINING_HEAT, WARM
from toplanner.solvers.search.state import Instance
from toplanner.stopping import ShouldStop

POPULATION = 14
#: Of two plans that share this much of their legs, only the better is kept.
ALIKE = 0.95
#: A population whose best score has not risen in so many tries for each day is given up for a new one.
RESTART_TRIES = 150
#: The rounds of a first look at a sketch.
FIRST_LOOK = 50
#: A sketch that then comes within so many mean scores of its rival gets so many rounds for each place.
PROMISING, ROUNDS = 1.5, 2.0
#: A plan that is annealed again with the same hotels gets so many.
THOROUGH_ROUNDS = 8
#: The share of all rounds that the long tour gets: when its plans never come close to the best,
#: and when they always do.
LEAST_LONG_SHARE, MOST_LONG_SHARE = 0.03, 0.4
#: The chances of a plan with new hotels, of annealing a plan again, and of crossing two.
FRESH, AGAIN, CROSSED = 0.03, 0.03, 0.14
#: The other moves, with their chances.
CHANCES: dict[Move, float] = {
    Moves.neighbouring: 0.22,
    Moves.merged: 0.06,
    Moves.pulled: 0.22,
    Moves.shifted: 0.3,
    Moves.turned: 0.08,
    Moves.recut: 0.11,
    Moves.settled: 0.01,
}
#: While only changes and travel can improve: the chances, the heat, and the tries for each day.
POLISHING_CHANCES = {**CHANCES, Moves.merged: 0.4, Moves.settled: 0.05}
POLISHING_HEAT, POLISHING_TRIES = (0.03, 0.001), 25
#: The stops that are tried for a day that does not fit with none.
SEEDS_TRIED = 12


class Member(NamedTuple):
    """A plan whose tours fit. It may lack required places, or break rows."""

    worth: Worth
    plan: Sketch
    legs: Legs


class HotelSearch:
    """One chain for each thread, with what they share. They trade plans through the incumbent."""

    def __init__(self, sequences: Sequences, run: Run) -> None:
        self.sequences, self._run = sequences, run
        self.problem = problem = sequences.problem
        whole, self.long_tour = problem.problem, long_tour_of(problem, run)
        # A row that cannot bind with cheap hotels may do so with others, so all are kept.
        rows = scaled_rows(whole.rows, whole.size, run.places, exact=False)
        self.instance = build_instance(whole, run.tour_types, rows)
        self.rows_at = lru_cache(maxsize=1024)(self._rows_at)
        long = self.long_tour.run if self.long_tour and len(self.long_tour.run.places) else None
        instance = long and build_instance(long.problem, long.tour_types)
        self._chains = [
            HotelChain(self, run, k, Chain(long, instance, k, None) if long and instance else None)
            for k in range(1 if run.options.iterations else run.options.thread_count)
        ]

    @property
    def gains(self) -> int:
        """How often its own plans have raised the score."""
        return sum(chain.gains for chain in self._chains)

    def begin_from(self, tours: Tours, hotels: Hotels) -> None:
        """Try tours that need not fit: between those hotels, and cut into days anew."""
        self._chains[0].sketches.append(sketch := Sketch(hotels, tours))
        moves = self._chains[-1].moves
        self._chains[-1].sketches.append(moves.from_order(moves.order_of(sketch)))

    def run(self, until: Callable[[HotelChain], bool]) -> None:
        """Search on all threads, each until told to stop."""
        with ThreadPoolExecutor(len(self._chains)) as executor:
            try:
                list(executor.map(lambda chain: chain.advance(partial(until, chain)), self._chains))
            except BaseException:
                self._run.close()
                raise

    def tasks(self) -> list[Callable[[], None]]:
        """Each searches on the thread that calls it, until the run is finished."""
        return [partial(chain.advance, self._run.finished) for chain in self._chains]

    def polish(self, until: ShouldStop) -> None:
        """Look for fewer changes of hotel and less travel, at the best plan's score."""
        self._chains[0].polish(until)

    def _rows_at(self, hotels: Hotels) -> Rows:
        size = self.problem.problem.size
        return scaled_rows(self.problem.rows_at(hotels), size, self._run.places, exact=False)


class HotelChain:
    """One thread's search. It can be paused and taken up again."""

    def __init__(self, search: HotelSearch, run: Run, number: int, long: Chain | None) -> None:
        self._search, self._problem, self._run, self._long = search, search.problem, run, long
        self._random = np.random.default_rng([run.options.seed % 2**64, number])
        self._annealer = Annealer(search.instance, self._random)
        self.moves = Moves(search.sequences, search.instance, self._random)
        #: Sketches from outside, which are tried first.
        self.sketches: list[Sketch | None] = []
        self._members: list[Member] = []
        self._offered: Worth = (-math.inf, 0.0)
        self._adopted: Sketch | None = None
        #: The orders of stops that the long tour has given, and the share of them that were good.
        self._orders: set[tuple[int, ...]] = set()
        self._long_success = 0.5
        #: The steps made, those since its last better plan, and how often it has raised the score.
        self.tries = self.idle_tries = self.gains = 0
        self._rounds = self._stale_tries = 0

    def advance(self, until: ShouldStop) -> None:
        """Search until told to stop, or until the rounds that the options allow are made."""
        while not until() and self._rounds < (self._run.options.iterations or math.inf):
            self._adopt()
            while self.sketches:
                self._try(self.sketches.pop(), rounds=THOROUGH_ROUNDS)
            self._try_long_tour(until)
            self._step()
            self._stale_tries += 1
            if self._stale_tries > RESTART_TRIES * len(self._problem.days):
                self._members, self._stale_tries = [], 0
            self.tries += 1
            self.idle_tries += 1
            self._rounds += 1

    def polish(self, until: ShouldStop) -> None:
        """Anneal the best plan at a low heat, and try moves on it that may save changes or travel."""
        self._adopted = None  # The population may have been given up since.
        if (best := self._adopt()) is None:
            return
        self._try(best, rounds=THOROUGH_ROUNDS, heat=POLISHING_HEAT)
        self.idle_tries = 0
        while not until() and self.idle_tries < POLISHING_TRIES * len(self._problem.days):
            self.idle_tries += 1
            parent = self._members[0]
            self._try(self._moved(parent, POLISHING_CHANCES), parent, heat=POLISHING_HEAT)

    def _adopt(self) -> Sketch | None:
        """Take the incumbent into the population, and return it."""
        best = self._run.incumbent
        with best.lock:
            plan = None if best.tours is None else Sketch(best.hotels, best.tours)
        if plan != self._adopted:
            self._adopted = plan
            self._try(plan, rounds=0)
        return plan if self._members else None

    def _step(self) -> None:
        draw = self._random.random()
        if not self._members or draw < FRESH:
            self._try(self.moves.fresh())
        elif draw < FRESH + AGAIN:
            self._try(self._pick().plan, rounds=THOROUGH_ROUNDS, heat=(WARM, COLD), is_sure=True)
        elif draw < FRESH + AGAIN + CROSSED:
            self._try(self.moves.crossed((parent := self._pick()).plan, self._pick().plan), parent)
        else:
            self._try(self._moved(parent := self._pick(), CHANCES), parent)

    def _pick(self) -> Member:
        return self._members[int(len(self._members) * self._random.random() ** 2)]

    def _moved(self, parent: Member, chances: Mapping[Move, float]) -> Sketch | None:
        limits = list(accumulate(chances.values()))
        move = list(chances)[bisect(limits, self._random.random() * limits[-1])]
        return move(self.moves, parent.plan)

    def _try_long_tour(self, until: ShouldStop) -> None:
        """If it is the long tour's turn, anneal that, and cut an order that is new into days."""
        chain, tour = self._long, self._search.long_tour
        share = LEAST_LONG_SHARE + (MOST_LONG_SHARE - LEAST_LONG_SHARE) * self._long_success
        if not (chain and tour) or chain.rounds > share * (self._rounds + chain.rounds):
            return
        if not (found := chain.next_plan(until)):
            self._long = None
        start, end = self._search.instance.times[tour.nodes[[0, -1]]]
        orders = [
            tuple(tour.nodes[list(t[0])].tolist()) for t in (tour.run.incumbent.tours, found) if t
        ]
        if np.array_equal(start, end):
            orders += [order[::-1] for order in orders]
        if order := next((order for order in orders if order not in self._orders), None):
            self._orders.add(order)
            prize = self._try(self.moves.from_order(order))
            is_good = bool(self._members) and prize >= self._members[0].worth[0] - PROMISING
            self._long_success += 0.25 * (is_good - self._long_success)

    def _try(
        self,
        sketch: Sketch | None,
        parent: Member | None = None,
        rounds: float = ROUNDS,
        heat: tuple[float, float] = REFINING_HEAT,
        is_sure: bool = False,
    ) -> float:
        """Make a plan of the sketch and return its prize. Unless `is_sure`, a poor one is cut short."""
        if sketch is None or (parent and sketch == parent.plan):
            return -math.inf
        annealer, hotels = self._annealer, sketch.hotels
        shifts = self._problem.shifts_at(hotels)
        tours = tuple(map(self._search.instance.allowed_on, range(len(shifts)), sketch.tours))
        annealer.instance = self._instance_for(hotels, shifts, tours)
        if (fitted := self._fitted(shifts, tours)) is None:
            return -math.inf
        annealer.begin(shifts, fitted, 0.5)
        if rounds and len(annealer.instance.places):
            self._anneal(FIRST_LOOK, heat)
            rival = parent or (self._members[-1] if len(self._members) == POPULATION else None)
            if is_sure or not rival or annealer.best_worth[0] >= rival.worth[0] - PROMISING:
                size = min(
                    len(annealer.instance.places), 3 * sum(map(len, fitted)) + 10 * len(fitted)
                )
                self._anneal(int(rounds * size), heat)
        self._keep(hotels, shifts)
        return annealer.best_worth[0]

    def _anneal(self, rounds: int, heat: tuple[float, float]) -> None:
        self._annealer.anneal(rounds, *heat)
        self._rounds += rounds

    def _instance_for(self, hotels: Hotels, shifts: Sequence[Shift], tours: Tours) -> Instance:
        """Return the instance with only the places that are within reach of these hotels."""
        instance = self._search.instance
        starts, ends = ([getattr(shift, side) for shift in shifts] for side in ("start", "end"))
        alone = instance.times[starts] + instance.visit + instance.times_into[ends]
        within = alone <= instance.limit[:, None]
        allowed = np.zeros_like(instance.allowed)
        for tour, (kind, stops) in enumerate(zip(instance.tour_type, tours, strict=True)):
            allowed[kind] |= within[tour]
            allowed[kind, list(stops)] = True
        if instance.has_ties:  # No leg leads to the later members of a group, or from the earlier.
            allowed |= (instance.tied_to >= 0) | (instance.tied_from >= 0)
        allowed &= instance.allowed
        places = np.flatnonzero(allowed.any(axis=0)).astype(np.uint32)
        instance = instance._replace(allowed=allowed, places=places)
        if len(instance.row_high):
            instance = instance._replace(row_high=self._search.rows_at(tuple(sorted(hotels))).high)
        return instance

    def _fitted(self, shifts: Sequence[Shift], sketch: Tours) -> Tours | None:
        """Trim the tours. One that does not fit when empty may need a stop for its break."""
        tours, all_fit = self._annealer.trimmed(shifts, sketch)
        if all_fit:
            return tours
        problem, instance, seeded = self._problem.problem, self._annealer.instance, list(tours)
        for tour, shift in enumerate(shifts):
            if not seeded[tour] and not schedule(problem, shift, ()):
                free = set(np.flatnonzero(instance.allowed[instance.tour_type[tour]]).tolist())
                tried = self._random.permutation(sorted(free.difference(*seeded)))[:SEEDS_TRIED]
                fitting = ((n,) for n in tried.tolist() if schedule(problem, shift, (n,)))
                seeded[tour] = next(fitting, ())
        tours, all_fit = self._annealer.trimmed(shifts, tuple(seeded))
        return tours if all_fit else None

    def _keep(self, hotels: Hotels, shifts: Sequence[Shift]) -> None:
        annealer, problem, best = self._annealer, self._problem, self._run.incumbent
        tours, (prize, travel) = annealer.best_tours, annealer.best_worth
        worth = prize, travel - problem.cost_of_changes(hotels)
        legs = legs_of(tuple((s.start, *t, s.end) for s, t in zip(shifts, tours, strict=True)))
        alike = [old for old in self._members if len(old.legs & legs) >= ALIKE * len(legs)]
        if self._members and prize > self._members[0].worth[0]:
            self._stale_tries = 0
        if all(old.worth < worth for old in alike):
            kept = [Member(worth, Sketch(hotels, tours), legs)]
            kept += (old for old in self._members if old not in alike)
            self._members = sorted(kept, key=lambda member: member.worth, reverse=True)[:POPULATION]
        is_valid = annealer.best_keeps_rows and not problem.problem.required.difference(*tours)
        if worth > self._offered and is_valid:
            before, self._offered, self.idle_tries = best.score, worth, 0
            best.offer_with_hotels(problem, tours, hotels, "search")
            self.gains += best.score > before
