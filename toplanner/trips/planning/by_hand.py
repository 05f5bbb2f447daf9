"""Turns stops that a person has arranged into an itinerary, whether or not they keep the rules."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from toplanner.checker import BrokenPlanError
from toplanner.plan import Plan, Status, Tours
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.geometry import add_route_geometry
from toplanner.trips.explanation.exclusions import (
    ExclusionReasons,
    exclusions_in_trip,
    find_exclusions,
)
from toplanner.trips.explanation.reasons import is_small
from toplanner.trips.model.itinerary import BY_HAND, Itinerary, Solved, Visits
from toplanner.trips.model.matching import counterparts
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.solving import explained, itinerary_of
from toplanner.trips.rules.locks import locks_of


def compile_for_stops(trip: Trip, indices: set[int], nights: Sequence[Site] = ()) -> CompiledTrip:
    """Compile a small trip whole, and a large one for those places alone, so that a move is quick.

    A road trip gets the `nights` of a plan, if there are any.
    """
    wanted = None if is_small(trip) else [index for index in trip.candidates if index in indices]
    compiled = CompiledTrip(trip, wanted)
    return compiled.with_nights(nights) if nights else compiled


def arranged_days(itinerary: Itinerary) -> frozenset[int]:
    """Return the days, from 0, whose stops the user has put in order."""
    return frozenset(day for day, tour in enumerate(itinerary.tours) if tour.arranged)


def stops_for(trip: Trip, solved: Solved | None) -> Tours:
    """Return a plan's stops as places of a later version of its trip, with that one's locked days.

    Stops that the later trip lacks, skips or has done are left out, as are those of past days.
    """
    locks, days = locks_of(trip), solved.itinerary.indices if solved else ()
    allowed = set(trip.candidates).difference(*locks.values())
    pairs = counterparts(solved.trip.places, trip.places) if solved else {}
    kept = {
        day: tuple(pairs[index] for index in stops if pairs.get(index) in allowed)
        for day, stops in enumerate(days)
        if not trip.is_over(day)
    }
    return tuple(locks.get(day, kept.get(day, ())) for day in range(trip.settings.tours))


def by_hand(
    compiled: CompiledTrip,
    visits: Visits,
    earlier: Itinerary | None = None,
    arranged: Collection[int] = (),
) -> Itinerary:
    """Time the stops in the order given, and say which rules they violate.

    The bound of an `earlier` plan for the same Problem holds for this one too. The `arranged` days
    are marked as keeping their order.
    """
    compiled = compiled.with_nights(compiled.nights, visits)
    trip, tours = compiled.trip, compiled.nodes(visits)
    nodes = [node for tour in tours for node in tour]
    if len(set(nodes)) != sum(map(len, visits)) or len(visits) != trip.settings.tours:
        raise BrokenPlanError("A stop is there twice, or is not one of the places.")
    if any(tours[tour] != stops for tour, stops in compiled.locks.items()):
        raise BrokenPlanError("The plan does not have the locked stops.")
    plan = Plan(Status.FEASIBLE, tours, compiled.score_of(nodes), method=BY_HAND)
    if len(compiled.indices) == len(trip.candidates):
        exclusions = find_exclusions(compiled)
        found = explained(compiled, itinerary_of(compiled, plan, exclusions), exclusions)
    else:
        exclusions = ExclusionReasons(exclusions_in_trip(trip))
        exclusions.subject = trip.digest, compiled.fingerprint
        found = itinerary_of(compiled, plan, exclusions)
    same_problem = earlier and earlier.fingerprint == found.fingerprint
    if earlier and same_problem and earlier.bound is not None and not found.is_broken:
        is_best = earlier.status is Status.OPTIMAL and found.visited == earlier.visited
        is_best = is_best or found.score >= earlier.bound
        status, bound = (Status.OPTIMAL, found.score) if is_best else (found.status, earlier.bound)
        found = replace(found, status=status, bound=bound, bound_by=earlier.bound_by)
    found = add_route_geometry(compiled, found)
    marked = (replace(tour, arranged=day in arranged) for day, tour in enumerate(found.tours))
    return replace(found, tours=tuple(marked))
