"""Puts close neighbours on the same day, where that costs no score and little travel."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from toplanner.checker import Schedule, own_share, schedule
from toplanner.plan import Tours
from toplanner.problem import Problem
from toplanner.travel.straight import in_space
from toplanner.trips.compiled_trip import CompiledTrip

#: Places within so many metres of each other are neighbours.
CLOSE_METRES = 200
#: The plan's travel may grow by this share in all.
MORE_TRAVEL = 0.1
#: Days that are to be even may come to differ by this share of their time.
UNEVEN = 0.125
#: A count of trials, rather than a time, bounds the work, so that the result repeats.
MOST_TRIALS = 150


def with_neighbours_together(
    compiled: CompiledTrip, problem: Problem, tours: Tours, among: Sequence[int], keeps_even: bool
) -> Tours:
    """Return valid tours with the same stops, in which fewer neighbours are on different days."""
    trip, stops = compiled.trip, [node for tour in among for node in tours[tour]]
    if trip.planar or trip.settings.plain or trip.settings.parties or len(among) < 2 or not stops:
        return tours
    points = in_space(np.array([compiled.sites[node].position for node in stops], float))
    close = KDTree(points).query_pairs(CLOSE_METRES)
    pairs = [(stops[a], stops[b]) for a, b in sorted(close)]
    shifts = {tour: own_share(problem, tour, tours) for tour in among}

    def split(plan: Tours) -> list[tuple[int, int]]:
        tour_of = {node: tour for tour in among for node in plan[tour]}
        return [(a, b) for a, b in pairs if tour_of[a] != tour_of[b]]

    def timetables(plan: Tours) -> list[Schedule]:
        return list(filter(None, (schedule(problem, shifts[k], plan[k]) for k in among)))

    def unevenness(found: list[Schedule]) -> float:
        return float(
            np.ptp([t.duration / (shifts[k].limit or 1) for k, t in zip(among, found, strict=True)])
        )

    if not split(tours):
        return tours
    first, trials = timetables(tours), 0
    most_travel = (1 + MORE_TRAVEL) * sum(timetable.travel for timetable in first)
    most_uneven = max(unevenness(first), UNEVEN) if keeps_even else np.inf
    while apart := split(tours):
        for plan in (plan for pair in apart for plan in _joining(tours, among, pair)):
            if len(split(plan)) >= len(apart):
                continue
            if (trials := trials + 1) > MOST_TRIALS:
                return tours
            if len(found := timetables(plan)) == len(among) and (
                sum(timetable.travel for timetable in found) <= most_travel
                and unevenness(found) <= most_uneven
            ):
                tours = plan
                break
        else:
            break
    return tours


def _joining(tours: Tours, among: Sequence[int], pair: tuple[int, int]) -> Iterator[Tours]:
    """Yield the plans in which one of the pair has moved beside the other, alone or in an exchange."""
    for moving, staying in (pair, pair[::-1]):
        source, target = (next(k for k in among if node in tours[k]) for node in (moving, staying))
        for leaving in (None, *(node for node in tours[target] if node != staying)):
            left = tuple(
                node
                for stop in tours[source]
                if (node := leaving if stop == moving else stop) is not None
            )
            others = tuple(node for node in tours[target] if node != leaving)
            for at in (others.index(staying) + 1, others.index(staying)) if left else ():
                changed = {source: left, target: (*others[:at], moving, *others[at:])}
                yield tuple(changed.get(tour, stops) for tour, stops in enumerate(tours))
