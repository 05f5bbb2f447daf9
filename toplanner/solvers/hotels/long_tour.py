"""The whole trip as one long tour with no nights and no clock: a bound, and a source of plans."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from toplanner.hotel_problem import HotelProblem, less
from toplanner.plan import Hotels
from toplanner.problem import CAPACITY_TOLERANCE, Floats, Problem, Shift
from toplanner.solvers.hotels.inner_runs import RelaxedRun
from toplanner.solvers.relaxations import working_time
from toplanner.solvers.rows import renumbered
from toplanner.solvers.run import Run


@dataclass(frozen=True)
class LongTour:
    """A run on the relaxation, whose node n stands for the node `nodes[n]` of the HotelProblem."""

    run: Run
    nodes: NDArray[np.intp]


def long_tour_of(problem: HotelProblem, run: Run) -> LongTour | None:
    """Return the relaxation, or None if the tours that can visit places do not form one chain."""
    whole, nights = problem.problem, {night.node for night in problem.nights}
    chain = [tour for tour, s in enumerate(whole.shifts) if {s.start, s.end} & nights]
    apart = (kind for kind in run.tour_types if kind.tours[0] not in chain)
    first, *_, last = problem.days
    if first is None or last is None or None in problem.days or any(len(k.places) for k in apart):
        return None
    nodes = np.concatenate([[whole.shifts[first].start], run.places, [whole.shifts[last].end]])
    shifts, places = [whole.shifts[tour] for tour in chain], run.places.tolist()
    limit = math.fsum(working_time(shift) + 2 * whole.tolerance for shift in shifts)
    resources: list[Floats] = []
    capacities: list[float] = []
    if all(shift.capacities for shift in shifts):
        each = np.array(
            [whole.shifts[pool[0]].capacities for pool in whole.pools if pool[0] in chain]
        )
        capacities = (each + 2 * CAPACITY_TOLERANCE * whole.capacity_scales).sum(axis=0).tolist()
        resources = [_by_way_of_hotels(legs, nodes, problem.hotels) for legs in whole.resources]
    least_prices = (
        math.fsum(min(row.weights.get(h, 0.0) for h in night.hotels) for night in problem.nights)
        for row in whole.rows
    )
    relaxed = Problem(
        _by_way_of_hotels(whole.times, nodes, problem.hotels),
        whole.scores[nodes],
        whole.visits[nodes],
        (Shift(0, len(nodes) - 1, limit, capacities=tuple(capacities)),),
        frozenset(1 + places.index(node) for node in whole.required),
        tuple(
            renumbered(less(*pair), places, 1)
            for pair in zip(whole.rows, least_prices, strict=True)
        ),
        tuple(resources),
    )
    return LongTour(RelaxedRun(relaxed, run), nodes)


def _by_way_of_hotels(legs: Floats, nodes: NDArray[np.intp], hotels: Hotels) -> Floats:
    """Return the legs between the nodes, with any short cuts that nights between them would make."""
    own = np.array(hotels, np.intp)
    direct, to_hotel = legs[np.ix_(nodes, nodes)], legs[np.ix_(nodes, own)]
    from_hotel, between = legs[np.ix_(own, nodes)], legs[np.ix_(own, own)]
    is_symmetric = np.array_equal(direct, direct.T)
    for k in range(len(own)):  # This is Floyd and Warshall's method, by way of hotels alone.
        np.minimum(direct, to_hotel[:, k, None] + from_hotel[k], out=direct)
        np.minimum(to_hotel, to_hotel[:, k, None] + between[k], out=to_hotel)
        np.minimum(from_hotel, between[:, k, None] + from_hotel[k], out=from_hotel)
        np.minimum(between, between[:, k, None] + between[k], out=between)
    return np.asarray(np.minimum(direct, direct.T) if is_symmetric else direct)
