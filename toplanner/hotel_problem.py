"""The Orienteering Problem with Hotel Selection: each day begins where the last one ended."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from toplanner.errors import InputError
from toplanner.plan import Hotels
from toplanner.problem import Floats, Problem, Row, Shift, fingerprint_of

#: Among plans of equal score, a change of hotel must save this share of the longest day in travel.
CHANGE_SHARE = 0.25


class Night(NamedTuple):
    """A night whose hotel is to be chosen."""

    #: A node that stands for the hotel, as the start or the end of the tours around this night.
    node: int
    hotels: Hotels


class Stay(NamedTuple):
    """So many nights in a row at one hotel."""

    hotel: int
    nights: int


@dataclass(frozen=True, eq=False)
class HotelProblem:
    """A Problem in which some tours start or end at a night's hotel, which is to be chosen.

    In `problem`, a night's node is as near to everything as the nearest of its hotels. That makes
    it a relaxation: every plan is valid in it. A hotel's weight in a row is the price of each night
    there. Every stay lasts at least `min_nights`, and the first may continue the `stay_so_far`.
    """

    problem: Problem
    nights: tuple[Night, ...]
    min_nights: int = 1
    stay_so_far: Stay | None = None

    def __post_init__(self) -> None:
        problem, nights = self.problem, self.nights
        if not (nights and all(night.hotels for night in nights) and self.min_nights >= 1):
            raise InputError("Choosing hotels needs at least one night, with a hotel for each.")
        for row in problem.rows:
            prices = [row.weights.get(hotel, 0) for hotel in self.hotels]
            if any(prices) and (min(prices) < 0 or row.low > -math.inf):
                raise InputError("A hotel's weight is a price, in a row that has only a high.")
        relaxed = replace(
            problem,
            times=by_nearest_hotels(problem.times, nights),
            resources=tuple(by_nearest_hotels(amounts, nights) for amounts in problem.resources),
            other_depots=problem.other_depots.union(self.hotels, (night.node for night in nights)),
        )
        object.__setattr__(self, "problem", relaxed)

    @cached_property
    def hotels(self) -> Hotels:
        """Every hotel that some night may be spent at."""
        return tuple(sorted({hotel for night in self.nights for hotel in night.hotels}))

    @cached_property
    def days(self) -> tuple[int | None, ...]:
        """The tour that leads to each night, and last the one that leaves the last night.

        It is None where the Problem has no such tour, as for a day that is locked.
        """
        number = {night.node: k for k, night in enumerate(self.nights)}
        found: list[int | None] = [None] * (len(self.nights) + 1)
        for tour, shift in enumerate(self.problem.shifts):
            if shift.start != shift.end and number.keys() & {shift.start, shift.end}:
                found[number.get(shift.end, len(self.nights))] = tour
        return tuple(found)

    @cached_property
    def change_cost(self) -> float:
        """The travel time that a change of hotel counts as, among plans of equal score."""
        return CHANGE_SHARE * max(shift.limit for shift in self.problem.shifts)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of every field. A proof holds for one fingerprint."""
        return fingerprint_of(self)

    def shifts_at(self, hotels: Hotels) -> tuple[Shift, ...]:
        """Return the tours' rules with these hotels as their starts and ends."""
        chosen = {night.node: hotel for night, hotel in zip(self.nights, hotels, strict=True)}
        return tuple(
            shift.between(chosen.get(shift.start, shift.start), chosen.get(shift.end, shift.end))
            for shift in self.problem.shifts
        )

    def rows_at(self, hotels: Hotels) -> tuple[Row, ...]:
        """Return the rows with the room that these nights leave."""
        return tuple(less(row, price_of(row, hotels)) for row in self.problem.rows)

    def at(self, hotels: Hotels) -> Problem:
        """Return the ordinary Problem that is left once these hotels are chosen."""
        return replace(self.problem, shifts=self.shifts_at(hotels), rows=self.rows_at(hotels))

    def stays(self, hotels: Hotels) -> list[Stay]:
        """Return the stays that these nights make, beginning with the stay so far."""
        before = [self.stay_so_far.hotel] * self.stay_so_far.nights if self.stay_so_far else []
        return [Stay(hotel, len(list(run))) for hotel, run in groupby([*before, *hotels])]

    def admits(self, hotels: Hotels) -> bool:
        """Return whether each night has one of its hotels, and no stay is too short."""
        return (
            len(hotels) == len(self.nights)
            and all(h in night.hotels for h, night in zip(hotels, self.nights, strict=True))
            and all(stay.nights >= self.min_nights for stay in self.stays(hotels))
        )

    def cost_of_changes(self, hotels: Hotels) -> float:
        """Return the travel time that all changes of hotel count as."""
        return self.change_cost * (len(self.stays(hotels)) - 1)


def by_nearest_hotels(legs: Floats, nights: Sequence[Night]) -> Floats:
    """Return the matrix with each night's node as near to everything as its nearest hotel."""
    found = legs.copy()
    for night in nights:
        found[night.node] = found[list(night.hotels)].min(axis=0)
    for night in nights:
        found[:, night.node] = found[:, list(night.hotels)].min(axis=1)
    return found


def price_of(row: Row, hotels: Sequence[int]) -> float:
    """Return what those nights weigh in the row."""
    return math.fsum(row.weights.get(hotel, 0.0) for hotel in hotels)


def less(row: Row, price: float) -> Row:
    """Return the row with less room. It keeps the hotels' weights, and so its tolerance."""
    return replace(row, high=row.high - price) if price else row


def reachable_hotels(
    choices: Sequence[Hotels],
    legs: Floats,
    visits: Floats,
    limits: Sequence[float],
    places: int,
) -> list[Hotels]:
    """Return the choices without the hotels that no chain of days leads to, or leads on from.

    Day k goes from one of `choices[k]` to one of `choices[k + 1]` within `limits[k]`, by way of
    any of the first `places` nodes. If there is no such chain at all, some choice is left empty.
    """
    found = list(choices)
    for day in reversed(range(len(limits))):
        found[day] = _within(legs.T, visits, found[day + 1], found[day], limits[day], places)
    for day, limit in enumerate(limits):
        found[day + 1] = _within(legs, visits, found[day], found[day + 1], limit, places)
    return found


def _within(
    legs: Floats, visits: Floats, origins: Hotels, targets: Hotels, limit: float, places: int
) -> Hotels:
    """Return the targets that Dijkstra's method reaches from any origin within the limit."""
    most, wanted = limit * (1 + 1e-8) + 1e-8, list(targets)
    least = legs[list(origins)].min(axis=0, initial=np.inf)
    settled = np.where(np.arange(len(legs)) < places, 0.0, np.inf)
    while least[wanted].max(initial=0) > most:
        node = int(np.argmin(least + settled))
        if least[node] + settled[node] > most or settled[node]:
            break
        settled[node] = np.inf
        np.minimum(least, least[node] + visits[node] + legs[node], out=least)
    return tuple(hotel for hotel in targets if least[hotel] <= most and origins)
