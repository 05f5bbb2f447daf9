"""Cuts one sequence of stops into days, at hotels."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from toplanner.hotel_problem import HotelProblem
from toplanner.plan import Hotels, Tours
from toplanner.problem import Floats
from toplanner.solvers.relaxations import working_time

#: At each cut, so many hotels are tried, and after each day so many partial splits are kept.
HOTELS_TRIED, BEAM = 4, 48
#: In a split, a unit of travel counts this much beside a unit of overtime.
TRAVEL_WEIGHT = 0.02


def split(
    problem: HotelProblem, order: tuple[int, ...], random: np.random.Generator, noise: float = 0.0
) -> tuple[Hotels, Tours]:
    """Cut a sequence of stops into days at hotels, with as little overtime as a beam search finds.

    The problem must have a tour for every day. The result need not keep any of its rules. `noise`
    is the share of a change's cost by which a hotel may seem dearer than it is.
    """
    whole, count = problem.problem, len(order)
    days = [tour for tour in problem.days if tour is not None]
    shifts = [whole.shifts[tour] for tour in days]
    limits = [working_time(shift) for shift in shifts]
    path = np.array([shifts[0].start, *order, shifts[-1].end])

    def times(origins: NDArray[np.intp], targets: NDArray[np.intp]) -> Floats:
        return np.minimum(whole.times[origins, targets], 10 * (1 + sum(limits)))

    # A cut at c has c stops before it. The clocks run from the arrival at the first stop.
    arrive = np.cumsum([0, *(whole.visits[path[1:-1]] + times(path[1:-1], path[2:]))])
    leave = np.append(0, arrive[:-1] + whole.visits[path[1:-1]])
    cuts, hotels, cost, layers = np.zeros(1, np.intp), path[:1], np.zeros(1), []
    for day, limit in enumerate(limits):
        if day < len(problem.nights):
            choices = np.array(problem.nights[day].hotels)
            extra = noise * problem.change_cost * random.random(len(choices))
            detours = times(path[:-1, None], choices) + times(choices, path[1:, None]) + extra
            tried = np.argsort(detours, axis=1)[:, :HOTELS_TRIED]
            new_cuts = np.repeat(np.arange(count + 1), tried.shape[1])
            new_hotels, extra = choices[tried.ravel()], extra[tried.ravel()]
        else:
            new_cuts, new_hotels, extra = np.array([count]), path[-1:], np.zeros(1)
        setting_out = times(hotels, path[cuts + 1]) - arrive[cuts]
        taken = setting_out[:, None] + leave[new_cuts] + times(path[new_cuts], new_hotels)
        taken = np.where(cuts[:, None] == new_cuts, times(hotels[:, None], new_hotels), taken)
        total = cost[:, None] + np.maximum(taken - limit, 0) + TRAVEL_WEIGHT * taken
        total[cuts[:, None] > new_cuts] = np.inf
        origin, cost = total.argmin(axis=0), total.min(axis=0) + extra
        ahead = times(new_hotels, path[new_cuts + 1]) + arrive[-1] - arrive[new_cuts]
        outlook = cost + np.maximum(ahead - sum(limits[day + 1 :]), 0) + TRAVEL_WEIGHT * ahead
        kept = np.argsort(outlook)[:BEAM]
        cuts, hotels, cost = new_cuts[kept], new_hotels[kept], cost[kept]
        layers.append((cuts, hotels, origin[kept]))
    state, ends = 0, list[tuple[int, int]]()
    for cuts, hotels, origin in reversed(layers):
        ends.insert(0, (int(cuts[state]), int(hotels[state])))
        state = origin[state]
    tours: list[tuple[int, ...]] = [()] * len(whole.shifts)
    for tour, (first, _), (last, _) in zip(days, [(0, 0), *ends], ends, strict=False):
        tours[tour] = order[first:last]
    return tuple(hotel for _, hotel in ends[:-1]), tuple(tours)
