"""Chooses the hotels for tours whose stops are given."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from toplanner.checker import schedule
from toplanner.plan import Hotels, Tours
from toplanner.problem import Floats
from toplanner.solvers.hotels.sequences import Sequences
from toplanner.solvers.relaxations import working_time

#: So many sequences are tried, if opening hours or breaks rule out the cheapest.
TRIES = 25
#: In days: what it costs to break a rule, and to spend a night at another hotel than the one wanted.
BROKEN, UNWANTED = 1e3, 1e7


def hotels_for(
    sequences: Sequences, tours: Tours, wanted: Sequence[int | None] = ()
) -> Hotels | None:
    """Return the hotels with the fewest changes and the least travel, between which the tours fit.

    Those `wanted` are kept as far as the problem admits. If the tours fit nowhere, they overrun as
    little as can be seen without a clock. None means that the problem admits no hotels at all.
    """
    problem, hotels = sequences.problem, sequences.hotels
    whole, unit = problem.problem, 4 * problem.change_cost or 1.0
    nights = np.zeros((len(problem.nights), len(hotels)))
    for night, hotel in zip(nights, wanted, strict=False):
        night += 0 if hotel is None else UNWANTED * unit * (hotels != hotel)
    number = {night.node: k for k, night in enumerate(problem.nights)}
    evenings = {t: number[s.end] for t, s in enumerate(whole.shifts) if s.start == s.end in number}
    for tour, k in evenings.items():
        nights[k] += _costs(sequences, tour, tours[tour], hotels, hotels, unit).diagonal()
    days = [
        sequences.too_far[day].copy()
        if tour is None
        else _costs(sequences, tour, tours[tour], *sequences.ends_of(day), unit)
        for day, tour in enumerate(problem.days)
    ]
    stops, first = [node for tour in tours for node in tour], None
    for _ in range(TRIES):
        found = sequences.cheapest(nights, days, problem.change_cost, stops)
        if found is None:
            break
        first, shifts = first or found, problem.shifts_at(found)
        unfit = [
            k
            for k, pair in enumerate(zip(shifts, tours, strict=True))
            if not schedule(whole, *pair)
        ]
        if not unfit:
            return found
        at = [0, *map(problem.hotels.index, found), 0]
        for tour in unfit:
            if tour in evenings:
                nights[evenings[tour], at[evenings[tour] + 1]] += BROKEN * unit
            elif tour in problem.days:
                day = problem.days.index(tour)
                days[day][at[day], at[day + 1]] += BROKEN * unit
    return first


def _costs(
    sequences: Sequences,
    tour: int,
    stops: tuple[int, ...],
    starts: np.ndarray,
    ends: np.ndarray,
    unit: float,
) -> Floats:
    """Return the tour's travel for each start and end, with a penalty for running over a limit."""
    problem = sequences.problem.problem
    shift = problem.shifts[tour]

    def totals(legs: Floats) -> Floats:
        if not stops:
            return np.asarray(legs[np.ix_(starts, ends)])
        between = sum(legs[leg] for leg in pairwise(stops))
        return np.asarray(legs[starts, stops[0], None] + between + legs[stops[-1], ends])

    travel = np.minimum(totals(problem.times), BROKEN * unit)
    excess = (travel + problem.visits[list(stops)].sum() - working_time(shift)) / unit
    for amounts, most, scale in zip(
        problem.resources, shift.capacities, problem.capacity_scales, strict=False
    ):
        excess = np.maximum(excess, (totals(amounts) - most) / scale)
    return np.asarray(travel + np.where(excess > 1e-9, BROKEN * unit * (1 + excess), 0.0))
