"""A plan as a person has arranged it."""

from __future__ import annotations

from dataclasses import replace

from toplanner.checker import BrokenPlanError
from toplanner.plan import Plan, Status
from toplanner.trips.itinerary import BY_HAND, Itinerary, Visits
from toplanner.trips.layout import Layout
from toplanner.trips.obstacles import Obstacles, find_obstacles, obstacles_in_trip
from toplanner.trips.planning import explained, itinerary_of
from toplanner.trips.reasons import is_small
from toplanner.trips.trip import Trip
from toplanner.trips.ways import with_ways


def layout_for(trip: Trip, indices: set[int]) -> Layout:
    """Of a large trip, only those places, so that a move need not wait for all travel times."""
    return Layout(trip, None if is_small(trip) else [i for i in trip.candidates if i in indices])


def by_hand(layout: Layout, visits: Visits, earlier: Itinerary | None = None) -> Itinerary:
    """Times the stops as they stand, and says what they break.

    The bound of an `earlier` plan for the same Problem holds for this one too.
    """
    trip, tours = layout.trip, layout.nodes(visits)
    nodes = [node for tour in tours for node in tour]
    if len(set(nodes)) != sum(map(len, visits)) or len(visits) != len(tours):
        raise BrokenPlanError("A stop is there twice, or is not one of the places.")
    if any(tours[tour] != stops for tour, stops in layout.locks.items()):
        raise BrokenPlanError("The plan does not have the locked stops.")
    plan = Plan(Status.FEASIBLE, tours, layout.score_of(nodes), method=BY_HAND)
    if len(layout.indices) == len(trip.candidates):
        obstacles = find_obstacles(layout)
        found = explained(layout, itinerary_of(layout, plan, obstacles), obstacles)
    else:
        obstacles = Obstacles(obstacles_in_trip(trip))
        obstacles.subject = trip.digest, layout.fingerprint
        found = itinerary_of(layout, plan, obstacles)
    same_problem = earlier and earlier.fingerprint == found.fingerprint
    if earlier and same_problem and earlier.bound is not None and not found.is_broken:
        is_best = earlier.status is Status.OPTIMAL and found.visited == earlier.visited
        is_best = is_best or found.score >= earlier.bound
        status, bound = (Status.OPTIMAL, found.score) if is_best else (found.status, earlier.bound)
        found = replace(found, status=status, bound=bound)
    return with_ways(layout, found)
