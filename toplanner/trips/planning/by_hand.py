"""A plan as a person has arranged it."""

from __future__ import annotations

from dataclasses import replace

from toplanner.checker import BrokenPlanError
from toplanner.plan import Plan, Status
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.geometry import add_route_geometry
from toplanner.trips.explanation.exclusions import (
    ExclusionReasons,
    exclusions_in_trip,
    find_exclusions,
)
from toplanner.trips.explanation.reasons import is_small
from toplanner.trips.model.itinerary import BY_HAND, Itinerary, Visits
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.solving import explained, itinerary_of


def compile_for_stops(trip: Trip, indices: set[int]) -> CompiledTrip:
    """Of a large trip, only those places, so that a move need not wait for all travel times."""
    return CompiledTrip(
        trip, None if is_small(trip) else [i for i in trip.candidates if i in indices]
    )


def by_hand(compiled: CompiledTrip, visits: Visits, earlier: Itinerary | None = None) -> Itinerary:
    """Times the stops as they stand, and says what they break.

    The bound of an `earlier` plan for the same Problem holds for this one too.
    """
    trip, tours = compiled.trip, compiled.nodes(visits)
    nodes = [node for tour in tours for node in tour]
    if len(set(nodes)) != sum(map(len, visits)) or len(visits) != len(tours):
        raise BrokenPlanError("A stop is there twice, or is not one of the places.")
    if any(tours[tour] != stops for tour, stops in compiled.locks.items()):
        raise BrokenPlanError("The plan does not have the locked stops.")
    plan = Plan(Status.FEASIBLE, tours, compiled.score_of(nodes), method=BY_HAND)
    if len(compiled.indices) == len(trip.candidates):
        obstacles = find_exclusions(compiled)
        found = explained(compiled, itinerary_of(compiled, plan, obstacles), obstacles)
    else:
        obstacles = ExclusionReasons(exclusions_in_trip(trip))
        obstacles.subject = trip.digest, compiled.fingerprint
        found = itinerary_of(compiled, plan, obstacles)
    same_problem = earlier and earlier.fingerprint == found.fingerprint
    if earlier and same_problem and earlier.bound is not None and not found.is_broken:
        is_best = earlier.status is Status.OPTIMAL and found.visited == earlier.visited
        is_best = is_best or found.score >= earlier.bound
        status, bound = (Status.OPTIMAL, found.score) if is_best else (found.status, earlier.bound)
        found = replace(found, status=status, bound=bound)
    return add_route_geometry(compiled, found)
