"""Finds the cheapest hotels for all nights together, by dynamic programming over the nights."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from toplanner.hotel_problem import HotelProblem, price_of
from toplanner.plan import Hotels
from toplanner.problem import CAPACITY_TOLERANCE, Floats, Row
from toplanner.solvers.relaxations import working_time

#: Prices count this much beside the other costs, in turn, until the nights are within the budget.
PRICE_WEIGHTS = (0.0, 0.03, 0.1, 0.3, 1.0, 3.0, 30.0, 1e4)


class Sequences:
    """The sequences of hotels that a problem admits. Costs are arrays over `problem.hotels`."""

    def __init__(self, problem: HotelProblem) -> None:
        self.problem, self.hotels = problem, np.array(problem.hotels)
        self._barred = np.array(
            [np.where(np.isin(self.hotels, night.hotels), 0.0, np.inf) for night in problem.nights]
        )
        self._priced = [row for row in problem.problem.rows if price_of(row, problem.hotels)]
        self._prices = np.zeros(len(self.hotels))
        for row in self._priced:
            prices = np.array([row.weights.get(hotel, 0.0) for hotel in problem.hotels])
            self._prices += prices / prices.max()
        #: What a day costs for each origin and destination: nothing, unless the way is too long.
        self.too_far = [self._too_far(day) for day in range(len(problem.days))]

    def ends_of(self, day: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the nodes at which the day may start, and those at which it may end."""
        problem, tour = self.problem, self.problem.days[day]
        shift = problem.problem.shifts[tour or 0]
        return (
            self.hotels if day else np.array([shift.start]),
            self.hotels if day < len(problem.nights) else np.array([shift.end]),
        )

    def has_long_stays(self) -> bool:
        """Return whether there is any sequence in which every stay is long enough."""
        free = [np.zeros(day.shape) for day in self.too_far]
        return self._shortest_path(self._barred, free, 0.0) is not None

    def has_any(self) -> bool:
        """Return whether there is a sequence with long stays, and each row has room for one."""
        return self.has_long_stays() and all(
            self.least_price(row) + sum(min(w, 0) for w in row.weights.values())
            <= row.high + row.tolerance
            for row in self._priced
        )

    def can_go_on_from(self, hotel: int) -> bool:
        """Return whether a sequence begins at the hotel, has direct ways after it, and fits the rows."""
        nights = self._barred + self._prices
        nights[0, self.hotels != hotel] = np.inf
        days = [
            np.where((far > 0) & (day > 0), np.inf, 0.0) for day, far in enumerate(self.too_far)
        ]
        found = self._shortest_path(nights, days, 0.0)
        return found is not None and all(
            price_of(row, found) <= row.high + row.tolerance for row in self._priced
        )

    def least_price(self, row: Row) -> float:
        """Return the least that all nights weigh in the row, however far apart their hotels are."""
        prices = np.array([row.weights.get(hotel, 0.0) for hotel in self.problem.hotels])
        free = [np.zeros(day.shape) for day in self.too_far]
        return price_of(row, self._shortest_path(self._barred + prices, free, 0.0) or ())

    def cheapest(
        self,
        nights: Floats,
        days: Sequence[Floats],
        change: float = 0.0,
        stops: Sequence[int] = (),
        thrift: float = 0.0,
    ) -> Hotels | None:
        """Return the cheapest sequence, or None if there is none that costs less than infinity.

        `nights[k, h]` is the cost of a hotel, `days[k][a, b]` that of a day between two of its
        `ends_of`, and `change` that of a change of hotel. As far as weighing prices finds one, the
        sequence leaves room in the rows for the `stops`. `thrift` is the least weight of prices.
        """
        room = [row.high + row.tolerance / 2 - price_of(row, stops) for row in self._priced]
        for weight in PRICE_WEIGHTS:
            priced = nights + (thrift + weight) * 4 * self.problem.change_cost * self._prices
            found = self._shortest_path(priced + self._barred, days, change)
            pairs = zip(self._priced, room, strict=True)
            if found is None or all(price_of(row, found) <= most for row, most in pairs):
                break
        return found

    def _shortest_path(
        self, nights: Floats, days: Sequence[Floats], change: float
    ) -> Hotels | None:
        """A state is a hotel, and how many nights beyond the first have been spent there in a row."""
        problem, count = self.problem, len(self.hotels)
        full, so_far = problem.min_nights - 1, problem.stay_so_far
        cost, first = np.full((full + 1, count), np.inf), days[0][0] + nights[0]
        if so_far is None or so_far.nights > full:
            cost[0] = first + change
        if so_far and so_far.hotel in problem.hotels:
            own = problem.hotels.index(so_far.hotel)
            cost[:, own] = np.inf
            cost[min(so_far.nights, full), own] = first[own]
        steps = []
        for night, day in zip(nights[1:], days[1:-1], strict=True):
            moves = cost[full, :, None] + day + change
            np.fill_diagonal(moves, np.inf)
            origin, stays = moves.argmin(axis=0), cost + day.diagonal()
            cost = np.vstack([moves[origin, np.arange(count)], stays[:-1]])
            is_long = stays[full] <= cost[full]
            cost[full] = np.minimum(cost[full], stays[full])
            cost += night
            steps.append((origin, is_long))
        total = cost[full] + days[-1][:, 0]
        hotel, run = int(total.argmin()), full
        if math.isinf(total[hotel]):
            return None
        path = [hotel]
        for origin, is_long in reversed(steps):
            if not (run == full and is_long[hotel]):
                hotel, run = (hotel, run - 1) if run else (int(origin[hotel]), full)
            path.append(hotel)
        return tuple(problem.hotels[hotel] for hotel in reversed(path))

    def _too_far(self, day: int) -> Floats:
        """A way that is too long is dear but not barred, as stops on the way may be a short cut."""
        problem, tour = self.problem.problem, self.problem.days[day]
        legs = np.ix_(*self.ends_of(day))
        if tour is None:
            return np.zeros(problem.times[legs].shape)
        shift = problem.shifts[tour]
        is_far = problem.times[legs] > working_time(shift) + problem.tolerance
        for amounts, most in zip(problem.resources, shift.capacities, strict=False):
            is_far |= amounts[legs] > most * (1 + CAPACITY_TOLERANCE)
        return np.asarray(is_far * 1e7 * (1 + self.problem.change_cost))
